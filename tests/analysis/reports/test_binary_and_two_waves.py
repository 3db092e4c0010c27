import numpy as np
import pytest
from pytest import approx

import lattice_tui as lt
from lattice_tui import analysis
from lattice_tui.analysis.reports.comparisons import compare_quickly


# In closed form: the middle keeps alpha^1.5 + beta^1.5 from the left, and alpha^1.5 - beta^1.5 from the right.
@pytest.mark.parametrize(
    ("levels", "middle"), [((1, 0.8, 1.1, 1), (0.9559, 0.8480)), ((1, 0.5, 0.7, 0.4), (0.8925, 0.6386))]
)
def test_a_binary_step_has_the_middle_state_of_a_run(levels, middle):
    assert analysis.binary_riemann(*levels).middle == approx(middle, abs=2e-4)
    report = analysis.compare(lt.simulate(lt.Binary(*levels), 500))
    assert report.regime == report.observed == "binary"
    assert (report["middle_even"].measured, report["middle_odd"].measured) == approx(middle, abs=3e-4)


@pytest.mark.parametrize("levels", [(0.8, 0.5, 1.2, 0.6), (-1.2, -0.6, -0.8, -0.5), (1, 1, 1.5, 0.9)])
def test_the_fans_of_a_binary_step_lie_on_a_run(levels):
    run, step = lt.simulate(lt.Binary(*levels), 1000), analysis.binary_riemann(*levels)
    even, odd = step.hopf_solution(run.n / 1000)
    assert np.median(np.abs(np.where(run.n % 2, odd, even) - run.u[-1])) < 2e-3


def test_levels_of_mixed_sign_are_refused():
    with pytest.raises(lt.InputError, match="one sign"):
        analysis.binary_riemann(1, -0.5, 1, 0.5)


def test_a_sweep_measures_binary_steps():
    (row,) = lt.sweep(binary=["1,0.8,1.1,1"], t_end=400, workers=1).rows
    assert (row["regime"], row["middle_even"]) == ("binary", approx(0.9559, abs=3e-4))


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.slow
def test_both_waves_travel_with_the_front_before_blow_up(sign):
    """The speed was computed for this project by an independent prototype: a periodic fit to a run by RK4."""
    report = compare_quickly(lt.simulate(lt.Riemann(1, -0.8) if sign > 0 else lt.Riemann(0.8, -1), 300))
    for name in ("front_speed", "left_speed", "right_speed"):
        assert report[name].measured == approx(0.229 * sign, abs=1e-3)
    assert (report["mass_flux_jump"].measured, report["energy_flux_jump"].measured) == approx((0, 0), abs=3e-3)
    assert report["left_growth_rate" if sign > 0 else "right_growth_rate"].measured > 5e-3


@pytest.mark.parametrize("step", [(1, -0.77), (1.6, -2)])
@pytest.mark.slow
def test_the_predicted_shock_of_two_waves_is_that_of_a_run(step):
    report = compare_quickly(lt.simulate(lt.Riemann(*step), 350 / max(map(abs, step))))
    assert report["front_speed"].difference == approx(0, abs=4e-4)
    for name in ("mean", "amplitude", "wavenumber"):
        assert (report[f"left_{name}"].difference, report[f"right_{name}"].difference) == approx((0, 0), abs=0.01)


def test_no_shock_of_two_waves_is_predicted_outside_its_range():
    assert not analysis.predict(1, -0.9).quantities
