import numpy as np
import pytest
from pytest import approx

import lattice_tui as lt
from lattice_tui import analysis

FORMULA = "flux:u**2 + u**4/5"


@pytest.mark.parametrize("ratio", [0.2, 0.5, 0.85])
def test_volterras_dsw_has_its_closed_form(ratio):
    dsw, decay = analysis.dsw_modulation(1, ratio, model="volterra"), 2 * np.arccosh(ratio**-0.5)
    assert np.cos(dsw.harmonic_wavenumber) == approx(2 * ratio - 1, abs=1e-5)
    assert dsw.harmonic_speed == approx(2 * (2 * ratio - 1), abs=1e-5)
    assert dsw.soliton_speed == approx(2 * ratio * np.sinh(decay) / decay, abs=1e-5)


# By this project's measure_dsw at t = 2500, which uses no modulation theory.
@pytest.mark.parametrize(
    ("model", "u_plus", "speed"),
    [("quartic", 0.5, 3.08288), ("quartic", 0.2, 2.66075), ("power:1.5", 0.3, 1.26700), ("power:3", 0.4, 1.85910)],
)
def test_the_soliton_edge_has_the_speed_seen_in_runs(model, u_plus, speed):
    assert analysis.dsw_modulation(1, u_plus, model=model).soliton_speed == approx(speed, abs=3e-4)


# By this project's measure_tdsw at t = 2000, which uses no modulation theory.
@pytest.mark.parametrize(("model", "speed", "k"), [(FORMULA, 0.928268, 2.149858), ("power:3", 0.869213, 2.166052)])
def test_the_traveling_dsw_has_the_front_seen_in_runs(model, speed, k):
    shock = analysis.tdsw_modulation(1, -0.4, model=model)
    assert (shock.front_speed, shock.wavenumber) == approx((speed, k), abs=3e-4)


def test_the_envelope_of_a_formula_lies_on_the_run():
    run = lt.simulate(lt.Riemann(1, 0.2), 2000, model=FORMULA)
    dsw = analysis.dsw_modulation(1, 0.2, model=FORMULA)
    for xi in (-1.0, 0.0, 1.0):
        u = lt.time_series(run, [round(2000 * xi)], 1985, 2000).u
        assert (u.min(), u.max()) == approx(dsw.envelope(xi), abs=0.01)


@pytest.mark.parametrize("step", [(1, 0.3), (1, -0.3), (-0.6, 1), (-0.1, 1)])
def test_a_quadratic_flux_in_disguise_gets_all_the_theory(step):
    # F = 2u - u^2 is the paper's lattice in v = 1 - u.
    plain, other = analysis.predict(*step), analysis.predict(1 - step[0], 1 - step[1], model="flux:2*u - u**2")
    assert other.regime == plain.regime is not None
    assert plain.quantities
    for name, row in plain.quantities.items():
        flipped = name.endswith("_mean") or name == "mass_flux"
        assert other[name].predicted == approx(1 - row.predicted if flipped else row.predicted, abs=1e-5)


@pytest.mark.parametrize(
    ("step", "expected"), [((1, 0.5), "DSW"), ((0.6, 1), "RW"), ((1, -0.4), "TDSW"), ((1, -1), "SS"), ((0.05, 1), None)]
)
def test_regimes_are_named_only_where_theory_gives_them(step, expected):
    assert analysis.regime(*step, model=FORMULA) == expected


def test_a_step_across_an_inflection_is_labelled_and_measured():
    run = lt.simulate(lt.Riemann(1, -0.5), 600, model="quartic")
    report = analysis.compare(run)
    assert report.regime == report.observed == "inflection"
    assert report["front_speed"].measured == approx(run.n[run.u[-1] > 0.25][-1] / 600, abs=0.05)


@pytest.mark.slow
def test_a_rate_is_classified_and_measured_with_no_theory():
    report = analysis.compare(lt.simulate(lt.Riemann(1, 0.5), 1000, model="rate:(left**2 - right**2)/2"))
    assert (report.regime, report.observed) == (None, "DSW")
    assert report["soliton_speed"].measured == approx(analysis.dsw_modulation(1, 0.5).soliton_speed, abs=1e-3)


def test_a_step_in_an_array_is_measured_where_it_stands():
    data = lt.Profile(np.repeat([1.0, 0.5], 30), 270)
    moved, plain = (analysis.compare(lt.simulate(each, 600)) for each in (data, lt.Riemann(1, 0.5)))
    assert moved.observed == "DSW"
    assert moved["soliton_speed"].measured == approx(plain["soliton_speed"].measured, abs=1e-9)


def test_theory_refuses_a_corner_and_a_level_outside_the_domain():
    assert "straight stretch" in analysis.predict(1, -0.5, model="flux:abs(u)").notes[0]
    with pytest.raises(lt.InputError, match="outside the domain"):
        analysis.predict(1, -2, model="flux:log(u)")


def test_an_undecided_rarefaction_keeps_its_edges_but_gets_no_verdict():
    report = analysis.predict(0.05, 1, model="power:3")
    assert (report.regime, report["fan_outer_speed"].predicted) == (None, 3)
