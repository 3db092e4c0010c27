"""Toda's values and the limits of a gap are exact.

The other numbers were computed for this project by an independent prototype. It follows Whitham's four equations from
the soliton edge by RK4, and has its own DSW fitting.
"""

import numpy as np
import pytest
from pytest import approx

import lattice_tui as lt
from lattice_tui import analysis, figures

ALPHA, HERTZ = "fput:alpha=0.25", "hertz:d=1"


def predicted(report, *names):
    return [report[name].predicted for name in names]


@pytest.mark.parametrize("w", [1e-3, 1, pytest.param(1.8, marks=pytest.mark.slow)])
def test_todas_piston_in_closed_form(w):
    report, kappa = analysis.predict(lt.Piston(w), model="toda"), np.arccosh(1 + w)
    exact = {
        "middle_r": -2 * np.log1p(w / 2),
        "soliton_speed": np.sinh(kappa) / kappa,
        "soliton_amplitude": -2 * np.log1p(w),
        "harmonic_speed": 1 - w / 2,
        "harmonic_wavenumber": 2 * np.arccos((2 - w) / (2 + w)),
    }
    for name, value in exact.items():
        assert (report[name].predicted, report[name].paper) == approx((value, value), abs=1e-5)


@pytest.mark.parametrize(
    ("model", "w", "whitham", "fitting"),
    [
        (ALPHA, -1, [0.904171, 1.135047, 0.807312], [1.1333, 0.7949]),
        (HERTZ, 1, [-0.755298, 1.348350, 1.058130], [1.3458, 1.0397]),
    ],
)
def test_pistons(model, w, whitham, fitting):
    report = analysis.predict(lt.Piston(w), model=model)
    assert predicted(report, "middle_r", "soliton_speed", "harmonic_speed") == approx(whitham, abs=1e-5)
    assert [report["soliton_speed"].paper, report["harmonic_speed"].paper] == approx(fitting, abs=1e-4)


def test_a_step_into_a_fan_and_a_dsw_and_its_mirror_image():
    report, mirror = (analysis.predict(lt.ChainStep(*step), model=ALPHA) for step in ((1, 0, 0, 0), (0, 0, 1, 0)))
    assert (report.regime, mirror.regime) == ("RW+DSW", "DSW+RW")
    values = predicted(report, "middle_r", "middle_v", "right_soliton_speed", "right_harmonic_speed")
    assert values == approx([0.524983, -0.558098, 1.081589, 0.879798], abs=1e-5)
    assert predicted(mirror, "middle_v", "left_soliton_speed") == approx([-values[1], -values[2]], abs=1e-6)


@pytest.mark.parametrize(
    ("data", "model", "middle", "speeds"),
    [
        (
            lt.ChainStep(-0.5, 1.5, 0, 0),
            HERTZ,
            {"r": -0.807191, "v": 1.073471},
            [-1.398349, -1.291767, 1.355348, 1.050411],
        ),
        (
            lt.Binary(1, 0.5, 0.7, 0.4),
            "quadratic",
            {"even": 0.892513, "odd": 0.638637},
            [-1.478116, -1.322935, 1.349075, 0.632453],
        ),
    ],
)
def test_two_dsws(data, model, middle, speeds):
    report = analysis.predict(data, model=model)
    assert predicted(report, *(f"middle_{name}" for name in middle)) == approx([*middle.values()], abs=1e-5)
    names = [f"{side}_{edge}_speed" for side in ("left", "right") for edge in ("soliton", "harmonic")]
    assert predicted(report, *names) == approx(speeds, abs=1e-5)


@pytest.mark.slow
def test_a_binary_steps_dsw_starts_behind_its_kink():
    report = analysis.compare(lt.simulate(lt.Binary(1.2, 0.9, 0.5, 0.6), 8000))
    names = "left_kink_speed", "left_soliton_speed", "left_harmonic_speed", "middle_even", "middle_odd"
    assert predicted(report, *names) == approx([-2.1, -2.09874, -2.04852, 1.018798, 1.091294], abs=1e-5)
    assert report["left_kink_speed"].measured == approx(-2.1, abs=2e-3)


@pytest.mark.parametrize(
    ("levels", "tolerances"),
    [
        (
            (1.5, 0.7, 0.4, 0.8),
            {"left_soliton_speed": 2e-4, "left_harmonic_speed": 0.05},
        ),
        ((-0.4, -0.8, -1.5, -0.7), {"right_soliton_speed": 2e-4, "right_soliton_amplitude": 5e-3}),
        ((1.3, 0.8, 0.9, 1.9), {"left_fan_inner_speed": 2e-3, "left_fan_outer_speed": 2e-3}),
    ],
)
def test_the_wave_behind_a_binary_kink_is_measured(levels, tolerances):
    report = analysis.compare(lt.simulate(lt.Binary(*levels), 1000, times=21))
    assert any(name.endswith("kink_speed") for name in report.quantities)
    for name, tolerance in tolerances.items():
        assert report[name].difference == approx(0, abs=tolerance), name


def test_a_soliton_that_still_touches_its_kink_is_not_measured():
    report = analysis.compare(lt.simulate(lt.Binary(1.2, 0.9, 0.5, 0.6), 600, times=21))
    assert report["left_soliton_amplitude"].measured is None
    assert any("has not parted from the kink" in note for note in report.notes)


def test_a_strong_piston_leaves_a_wake():
    report = analysis.predict(lt.Piston(3), model="toda")
    assert report.regime == "DSW+wake"
    assert predicted(report, "wake_lowest_r", "wake_highest_r") == approx(-2 * np.log([3, 2]), abs=1e-5)


@pytest.mark.slow
def test_critical_pistons():
    assert analysis.critical_piston("toda") == approx(2, abs=1e-5)
    assert analysis.critical_piston("fput:alpha=2") == approx(-11.0502 / 2, rel=1e-4)
    with pytest.raises(lt.InputError, match="no critical piston"):
        analysis.critical_piston(HERTZ)


@pytest.mark.parametrize(("model", "limit"), [("toda", 4), (HERTZ, 1.6 * 1.5**0.5)])
def test_a_gap_opens_when_the_fans_cannot_keep_up(model, limit):
    within, beyond = (analysis.predict(lt.ChainStep(0, 0, 0, limit + more), model=model) for more in (-0.1, 0.1))
    assert (within.regime, beyond.regime) == ("RW+RW", "gap")
    assert beyond["gap_rate"].predicted == approx(0.1, abs=1e-6)


@pytest.mark.parametrize(
    ("data", "model", "t_end"),
    [
        (lt.Piston(-1), ALPHA, 600),
        pytest.param(lt.Piston(1), HERTZ, 2000, marks=pytest.mark.slow),
        pytest.param(lt.Piston(-1), "toda", 500, marks=pytest.mark.slow),
        pytest.param(lt.Piston(-30), "fput:alpha=1", 2000, marks=pytest.mark.slow),
        pytest.param(lt.ChainStep(1, 0, 0, 0), ALPHA, 2000, marks=pytest.mark.slow),
        pytest.param(lt.ChainStep(0, -2.5, 0, 2.5), "toda", 500, marks=pytest.mark.slow),
        pytest.param(lt.ChainStep(0, 0.5, 0, -0.3), "chain:(1 - exp(-r))**2/2", 700, marks=pytest.mark.slow),
    ],
)
def test_runs_show_every_prediction(data, model, t_end):
    report = analysis.compare(lt.simulate(data, t_end, model=model, times=21))
    assert report.observed == report.regime is not None
    assert report.quantities
    for name, row in report.quantities.items():
        assert row.difference == approx(0, abs=0.04 if "harmonic" in name or "gap" in name else 4e-3), name


@pytest.mark.parametrize(
    ("data", "model", "words"),
    [
        (lt.ChainStep(0.5, 0, -0.5, 0), "fput:beta=1", "inflection"),
        (lt.ChainStep(-3, 0, 0, 0), ALPHA, "P' is negative"),
        (lt.ChainStep(0, 2, 0, -2), ALPHA, "P' <= 0"),
        (lt.ChainStep(0, 1.3, 0, -1.3), ALPHA, "blows up"),
        (lt.Piston(1), "hertz", "speed of sound is zero"),
        (lt.Piston(1), "fput", "linear"),
    ],
)
def test_outside_the_theory_there_is_a_reason_and_no_number(data, model, words):
    report = analysis.predict(data, model=model)
    assert (dict(report.quantities), words in report.notes[0]) == ({}, True)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:r passes")
def test_a_shock_with_no_theory_is_still_measured():
    report = analysis.compare(lt.simulate(lt.Piston(1), 300, model="hertz"))
    lead = lt.solitary_wave(0, amplitude=report["soliton_amplitude"].measured, model="hertz")
    assert (report["soliton_speed"].predicted, report["soliton_speed"].measured) == (None, approx(lead.speed, abs=2e-3))


def test_a_compressive_soliton_is_measured_with_its_sign():
    """On Toda's chain a piston of speed w sends out one of amplitude -2 log(1 + w)."""
    report = analysis.compare(lt.simulate(lt.Piston(1), 300, model="toda", times=11))
    assert report["soliton_amplitude"].measured == approx(-2 * np.log(2), abs=0.01)


def test_dsw_fitting_is_exact_on_todas_chain():
    report = analysis.predict(lt.Piston(1), model="toda")
    assert [report[name].paper for name in ("harmonic_speed", "soliton_speed")] == approx([0.5, 1.315191], abs=1e-6)


@pytest.mark.parametrize(
    ("data", "model", "words"),
    [
        (lt.ChainStep(0, 2.5, 0, -2.5), "toda", "reach k = pi"),
        (lt.Piston(-0.7), "chain:r**2/2 + r**3/6 - r**4/24", "inflection within r = 0 to 1."),
        (lt.Binary(1, 0.1, 0.98, 0.1), "quadratic", "ripples may reach across zero"),
    ],
)
def test_a_step_whose_waves_would_leave_the_theory_gets_no_number(data, model, words):
    report = analysis.predict(data, model=model)
    assert not report.quantities
    assert words in report.notes[0]


def test_a_pistons_rays_start_from_the_piston():
    run = lt.simulate(lt.Piston(-1), 40, model="toda")
    rays = figures.spacetime(run, theory=True).axes[0].lines
    assert [line.get_xdata()[0] for line in rays] == [0, 0]
