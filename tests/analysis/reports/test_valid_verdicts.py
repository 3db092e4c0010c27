"""No verdict without its wave, none that turns on round-off, and no measurement of a wave that is not there."""

import warnings

import numpy as np
import pytest
from pytest import approx

import lattice_tui as lt
from lattice_tui import analysis

QUARTIC_WELL = "flux:u**2-u**4/6"


@pytest.mark.parametrize(
    ("model", "step"),
    [
        ("flux:u*(1-u)", (0.3, 0.7)),
        ("flux:u*(1-u)", (0.7, 0.3)),
        ("flux:cosh(u - 0.1)", (0.7, -0.5)),
        ("flux:u**3 - u", (1, 0)),
        ("quadratic", (0.1 + 0.2, -0.3)),
    ],
)
def test_levels_of_equal_flux_stand_still(model, step):
    assert analysis.predict(*step, model=model).regime == analysis.regime(*step, model=model) == "SS"
    assert analysis.classify(lt.simulate(lt.Riemann(*step), 300, model=model, times=2)) == "SS"


@pytest.mark.parametrize("model", ["quadratic", "flux:u**2 + u**4/5"])
def test_the_antidiagonal_is_all_stationary(model):
    x = np.linspace(-1, 1, 21)
    assert list(analysis.regime(x, x[::-1], model=model)) == ["SS"] * 10 + ["constant"] + ["SS"] * 10


@pytest.mark.parametrize(("step", "verdict"), [((0.18, 1), "US"), ((-0.26, 1), "US"), ((1, 0), "DSW")])
def test_a_step_on_a_boundary_has_one_verdict_at_any_scale_and_shift(step, verdict):
    scales = np.linspace(0.1, 3, 30)
    assert set(analysis.regime(step[0] * scales + 0.3, step[1] * scales + 0.3, model="flux:(u - 0.1 - 0.2)**2")) == {
        verdict
    }


# The times are regression values.
@pytest.mark.parametrize(("flux", "time"), [("sqrt(u)", "0.884"), ("u**1.5", "0.556")])
def test_a_step_that_leaves_the_domain_has_no_regime(flux, time):
    report = analysis.predict(0.2, 1, model=f"flux:{flux}")
    assert (report.regime, report.quantities) == (None, {})
    assert f"leaves the domain of the flux at t = {time}" in report.notes[0]
    assert analysis.regime(0.2, 1, model=f"flux:{flux}") is None


@pytest.mark.slow
def test_a_dsw_that_cannot_be_solved_has_no_regime():
    report = analysis.predict(1, 0.05, model=QUARTIC_WELL)
    assert (report.regime, report.quantities) == (None, {})


def test_a_dsw_whose_crests_cross_an_inflection_has_the_edge_of_a_run():
    """The values were measured in a run of this project, which uses no modulation theory."""
    report = analysis.predict(1.05, 1.7, model=QUARTIC_WELL)
    assert (report["soliton_speed"].predicted, report["soliton_amplitude"].predicted) == approx(
        (0.947, 1.218), abs=1e-3
    )


@pytest.mark.slow
def test_a_dsw_whose_first_guess_is_unstable_is_still_found():
    """The value was measured in a run of this project to t = 2800, which uses no modulation theory."""
    assert analysis.predict(0.5, 1, model="flux:sqrt(u)")["soliton_speed"].predicted == approx(0.6401, abs=1e-4)


@pytest.mark.parametrize("extra", ["0.02*exp(-1000*(u-0.7)**2)", "1e-9*exp(-1e12*(u-0.7)**2)", "0.01*(u > 0.7)"])
def test_a_narrow_feature_is_no_quadratic(extra):
    assert analysis.predict(1, 0.5, model=f"flux:u**2+{extra}").regime == "inflection"


@pytest.mark.parametrize("flux", ["abs(u)**2", "(u+1)*(u-1)", "((u + 1)**3 - u**3)/3 - u"])
def test_a_quadratic_is_known_however_it_is_written(flux):
    assert analysis.regime(-0.1, 1, model=f"flux:{flux}") == "US"


def test_another_flux_gets_its_plateau_for_the_plain_step_only():
    model = "flux:u**2 + u**4/5"
    plateau = analysis.compare(lt.simulate(lt.Riemann(-0.6, 1), 300, model=model))["plateau"]
    assert plateau.difference == approx(0, abs=1e-3)
    assert not analysis.predict(-0.6, 1, center=0.1, model=model).quantities
    smooth = lt.simulate(lt.Riemann(-0.6, 1, width=5), 1000, model=model, times=5)
    assert analysis.predict(-0.6, 1, width=5, model=model).regime == analysis.classify(smooth) == "RW"


def test_round_off_is_not_taken_for_a_stationary_shock():
    with warnings.catch_warnings(action="ignore"):
        run = lt.simulate(lt.Riemann(1e-8, 5e-9), 1e11, model="flux:cosh(u)", times=2)
    with pytest.raises(lt.InputError, match="round-off"):
        analysis.classify(run)
    # At this size cosh u is 1 + u^2/2, so the step is the quadratic lattice's (1, 0.5).
    assert analysis.regime(1e-8, 5e-9, model="flux:cosh(u)") == "DSW"


@pytest.mark.parametrize("levels", [(0.5, 0.5, 0.5, 1), (1, -0.5, 0.8, 0.5)])
@pytest.mark.parametrize("model", ["quadratic", "flux:u**2 + u**4/50"])
def test_a_binary_step_that_blows_up_has_no_regime(levels, model):
    assert lt.simulate(lt.Binary(*levels), 100, model=model, times=2).outcome == "blow-up"
    report = analysis.predict(lt.Binary(*levels), model=model)
    assert (report.regime, report.quantities) == (None, {})


@pytest.mark.parametrize(
    ("levels", "side", "wave"),
    [
        ((1.3, 0.7, 0.7, 1.3), "left", "none"),
        ((1.3, 0.7, 0.7, 1.4), "left", "fan"),
        ((-0.7, -1.4, -1.3, -0.7), "right", "fan"),
    ],
)
def test_a_kink_swaps_the_even_and_the_odd_level(levels, side, wave):
    step, run = analysis.binary_riemann(*levels), lt.simulate(lt.Binary(*levels), 2000, times=2)
    assert getattr(step, f"{side}_wave") == wave
    assert abs(analysis.predict(lt.Binary(*levels))[f"{side}_kink_speed"].predicted) == approx(2)
    even, odd = step.hopf_solution(run.n / 2000)
    assert np.count_nonzero(np.abs(np.where(run.n % 2, odd, even) - run.u[-1]) > 0.05) < 15


# The outer edges, and both of Volterra's, are the exact speeds of long waves. The others are regression values.
@pytest.mark.parametrize(
    ("model", "step", "edges"),
    [
        ("flux:u**2+u**3", (-0.8, 0.5), (0.917, 1.75)),
        ("flux:u**4-u**2", (-0.3, 1.2), (1.564, 4.512)),
        ("flux:u**4-u**2", (-1.2, 0.3), (-1.564, -4.512)),
        ("volterra", (-0.6, 1), (-1.2, 2)),
    ],
)
def test_a_fan_is_found_in_the_data(model, step, edges):
    fan = analysis.measure_fan(lt.simulate(lt.Riemann(*step), 1000, model=model, times=2))
    assert (fan.inner_speed, fan.outer_speed) == approx(edges, abs=0.01)


def test_the_fan_of_a_smooth_step_through_zero_starts_at_the_origin():
    fan = analysis.measure_fan(lt.simulate(lt.Riemann(-0.5, 1, width=5), 600, times=5))
    assert (fan.inner_speed, fan.outer_speed) == approx((0, 2), abs=0.01)


def test_an_initial_width_is_not_taken_for_a_fan():
    with pytest.raises(analysis.RunTooShortError):
        analysis.measure_fan(lt.simulate(lt.Riemann(0.99, 1, width=40), 1000, times=2))


@pytest.mark.slow
def test_a_measurement_is_not_spoiled_by_its_own_cut_through_the_waves():
    run = lt.simulate(lt.Riemann(0.3, 0.15), 2229, model="flux:u*log(u)")
    assert analysis.classify(run) == "DSW"
    whitham = analysis.dsw_modulation(0.3, 0.15, model="flux:u*log(u)")  # which uses no run
    assert analysis.measure_dsw(run).soliton_speed == approx(whitham.soliton_speed, abs=1e-4)
