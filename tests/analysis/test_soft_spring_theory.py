"""Theory on chains with a wall or a breaking point. What a run does is from SciPy's DOP853 on Newton's law."""

import numpy as np
import pytest
from pytest import approx

import lattice_tui as lt
from lattice_tui import analysis

MORSE, LJ, FENE = "chain:(1-exp(-r))**2/2", "chain:4*(r**-12-r**-6)", "chain:-log(1-r**2)/2"
DOUBLE_WELL, LOG_WALL = "chain:(r**2-1)**2/4", "chain:r-log(1+r)"


@pytest.mark.parametrize(("model", "r", "v"), [(MORSE, 0, 0.36), (LJ, 2 ** (1 / 6), 0.47), (DOUBLE_WELL, 1, -0.37)])
def test_no_fans_are_predicted_where_the_first_overshoot_breaks_a_spring(model, r, v):
    report = analysis.predict(lt.ChainStep(r, -v, r, v), model=model)
    assert report.regime is None
    assert "has broken, or snapped" in report.notes[0]


def test_a_spring_may_swing_past_its_stable_range_and_come_back():
    assert analysis.predict(lt.ChainStep(1, -0.3, 1, 0.3), model="chain:-r*exp(-r)").regime == "RW+RW"


def test_a_double_well_has_no_gap():
    assert analysis.classify(lt.simulate(lt.ChainStep(1, 0.37, 1, -0.37), 500, model=DOUBLE_WELL)) == "inflection"


def test_todas_gap_has_a_mirror_image():
    report = analysis.compare(lt.simulate(lt.ChainStep(0, 3, 0, -3), 100, model="chain:exp(r)-r-1"))
    assert (report.regime, report["gap_rate"].predicted) == ("gap", approx(-2))
    assert report["gap_rate"].measured == approx(-2, abs=1e-2)


@pytest.mark.slow
def test_a_piston_on_a_wall_leaves_a_wake():
    report = analysis.predict(lt.Piston(1.5), model=LOG_WALL)
    assert report.regime == "DSW+wake"
    measured = analysis.compare(lt.simulate(lt.Piston(1.5), 150, model=LOG_WALL))["wake_lowest_r"].measured
    assert report["wake_lowest_r"].predicted == approx(measured, abs=1e-2)


@pytest.mark.parametrize("alpha", [0.01, -1e-10, 1e10])
def test_the_critical_piston_follows_the_units_of_r(alpha):
    assert analysis.critical_piston(f"fput:alpha={alpha}") * alpha == approx(-11.05066, abs=1e-4)


def test_the_critical_piston_follows_the_units_of_t():
    """Toda's is 2, by Holian, Flaschka and McLaughlin (1981)."""
    assert analysis.critical_piston("chain:1e-8*(exp(-r/1e6) + r/1e6)") / 1e-4 == approx(2, abs=1e-4)


@pytest.mark.parametrize(("model", "slow", "fast"), [(LOG_WALL, 0.5, 1), ("fput:alpha=0.01,beta=1", -0.7, -2)])
def test_a_critical_piston_lies_between_a_run_with_no_wake_and_one_with(model, slow, fast):
    assert abs(slow) < analysis.critical_piston(model) * np.sign(slow) < abs(fast)
    swings = [np.ptp(lt.simulate(lt.Piston(v), 80, model=model).r[-50:, 0]) for v in (slow, fast)]
    assert swings[0] < 0.01 < 0.05 < swings[1]


@pytest.mark.parametrize("t_end", [50, 200])
def test_a_piston_just_beyond_the_critical_speed_is_no_dsw(t_end):
    run = lt.simulate(lt.Piston(2.3), t_end, model="toda")
    with pytest.raises(analysis.RunTooShortError, match="too short"):
        analysis.classify(run)
    report = analysis.compare(run)
    assert "too short" in str(report)
    assert all((row.measured or 0) <= np.pi for name, row in report.quantities.items() if "wavenumber" in name)


def test_a_solitary_wave_near_a_wall_is_found_by_its_speed():
    assert lt.solitary_wave(background=0, speed=3, model=FENE).amplitude == approx(-0.99747591, abs=1e-8)


@pytest.mark.parametrize("seed", range(4))
def test_a_solitary_wave_follows_its_units(seed):
    """On Toda's chain the wave of speed sinh(1) has the amplitude -2 log cosh(1)."""
    length, time = (10 ** np.random.default_rng(seed).uniform(-10, 10, 2)).tolist()
    rest = 5 * length * (seed % 2)
    model = f"chain:{(length / time) ** 2!r}*(exp(-(r - {rest!r})/{length!r}) + r/{length!r})"
    wave = lt.solitary_wave(background=rest, speed=np.sinh(1) / time, model=model)
    assert wave.amplitude / length == approx(-2 * np.log(np.cosh(1)), rel=1e-7)
