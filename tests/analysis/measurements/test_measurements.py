import numpy as np
import pytest
from pytest import approx

import lattice_tui as lt
from lattice_tui import analysis

# From the paper, section 4; the further digits of -0.724 are those in test_whitham_shocks.py.
BOUNDARIES = {"falling": (-1, -0.724519, 0, 1), "rising": (-1, -0.26, 0.18, 1)}


def seeded_steps():
    """Just outside the margin of each boundary, and at random between; scaled, and mirrored at random."""
    rng = np.random.default_rng(7)
    for kind, boundaries in BOUNDARIES.items():
        margins = [edge + shift for edge in boundaries for shift in (-0.031, 0.031)]
        for ratio in [*margins[1:-1], *rng.uniform(-1, 1, 6)]:
            if min(abs(ratio - edge) for edge in boundaries) > 0.03:
                scale = 10 ** rng.uniform(-2, 2)
                left, right = scale * np.array((1, ratio) if kind == "falling" else (ratio, 1))
                yield (-right, -left) if rng.random() < 0.5 else (left, right)


@pytest.mark.parametrize("step", [*seeded_steps(), (2, 2), (-3, 3), (3, -3), (0, 0)])
def test_classify_is_right_or_says_that_it_cannot_tell(step):
    scale, expected = max(map(abs, step)) or 1, analysis.regime(*step)
    run = lt.simulate(lt.Riemann(*step), 3000 / scale, times=21)
    assert analysis.classify(run) == expected
    for time in np.array([20, 260, 500]) / scale:
        try:
            assert analysis.classify(run, time=time) == expected
        except analysis.RunTooShortError as error:
            assert "too short" in str(error)


def test_classify_does_not_read_the_table_of_boundaries(step_run):
    """A wide step through zero is a plain fan, whatever the table says of the sharp one."""
    assert analysis.regime(-0.5, 1) == "DSW+SS+RW"
    assert analysis.classify(lt.simulate(lt.Riemann(-0.5, 1, width=20), 2000)) == "RW"


def test_classify_refuses_what_it_cannot_name(step_run):
    with pytest.raises(analysis.RunTooShortError):
        analysis.classify(step_run(1, -0.8, 500))
    with pytest.raises(lt.InputError, match="from a step"):
        analysis.classify(lt.simulate(np.ones(8), 1, boundary="periodic"))
    with pytest.raises(lt.InputError, match="none of the regimes"):
        analysis.classify(step_run(-1, 1, 1500, center=0.3))


@pytest.mark.parametrize(("mean", "model"), [(1, "quadratic"), (-1, "quadratic"), (0.6, "quartic")])
def test_an_exact_wave_is_measured_exactly(mean, model):
    wave = lt.periodic_wave(mean, 0.8, 2 * np.pi / 5, model=model)
    run = lt.simulate(wave, 100, sites=40, boundary="periodic")
    found = analysis.measure_wavetrain(run, 3)
    for name in ("mean", "amplitude", "wavenumber", "frequency", "speed"):
        assert getattr(found, name) == approx(getattr(wave, name), abs=1e-5)
    envelope = analysis.measure_envelope(run)
    assert envelope.upper - envelope.lower == approx(0.8, abs=1e-4)


def test_a_wave_stands_still_in_its_comoving_frame():
    wave = lt.periodic_wave(1, 0.3, 2 * np.pi / 12)
    run = lt.simulate(wave, 7.3, sites=120, boundary="periodic")
    x, u = analysis.comoving_profile(run, wave.speed, window=(-20, 10))
    assert (x[0], x[-1]) == approx((-20, 10), abs=1 / 8)
    assert u == approx(wave.at(x), abs=2e-3)


def test_mesoscopic_averages_obey_both_laws_and_the_theory(step_run):
    averages = analysis.mesoscopic_averages(step_run(1, 0.5, 2000), window=(500, 2900))
    assert averages.mass == approx(analysis.dsw_modulation(1, 0.5).at(averages.n / 2000).mean, abs=5e-4)
    for flux, residual in (
        (averages.mass_flux, averages.mass_residual),
        (averages.energy_flux, averages.energy_residual),
    ):
        assert np.abs(residual).max() < 1e-3 * np.abs(np.gradient(flux)).max()


# Exact: F' = 2 u on the two levels that the fan joins.
@pytest.mark.parametrize(("step", "edges"), [((0.5, 1), (1, 2)), ((-1, -0.5), (-1, -2)), ((-0.5, 1), (1.5, 2))])
def test_fan_edges(step_run, step, edges):
    fan = analysis.measure_fan(step_run(*step, 1000))
    assert (fan.inner_speed, fan.outer_speed) == approx(edges, abs=3e-3)


@pytest.mark.filterwarnings("ignore:waves from the ring")
def test_measurements_refuse_what_is_not_there(step_run):
    dsw = step_run(1, 0.5, 1000)
    for call, words in [
        (lambda: analysis.measure_dsw(step_run(1, 0.5, 30)), "too few waves|no front"),
        (lambda: analysis.measure_dsw(step_run(0.5, 1, 1000)), "is in RW"),
        (lambda: analysis.measure_fan(dsw), "no fan"),
        (lambda: analysis.measure_wavetrain(dsw, 2100), "nothing oscillates"),
        (lambda: analysis.measure_wavetrain(dsw, 0, time=2000), "time must lie"),
        (lambda: analysis.measure_envelope(step_run(1, -0.8, 1000)), "before its onset"),
        (lambda: analysis.measure_dsw(step_run(1, 0.5, 1000, boundary="periodic", sites=1000)), "ends may affect"),
    ]:
        with pytest.raises(lt.InputError, match=words):
            call()


def test_a_series_is_not_spoilt_by_the_cut_around_it():
    """For this step the piece that holds the origin ends in waves of both signs, and blows up there."""
    step = lt.Riemann(0.05, 0.85)
    series = lt.time_series(lt.simulate(step, 1000, times=41), 2, 953, 1047)
    whole = lt.simulate(step, 1047, times=2, probes=[2]).probes
    assert series.u[:-1, 0] == approx(np.interp(series.t[:-1], whole.t, whole.u[:, 0]), abs=1e-6)


@pytest.mark.parametrize(
    ("step", "t", "model"),
    [
        ((1, 0.999), 1000, "quadratic"),
        ((0.01, 0.005), 1000, "quartic"),
        ((1, 1 - 1e-9), 300, "quadratic"),
        ((-0.5, 1), 3, "quadratic"),
    ],
)
def test_a_dsw_that_has_not_formed_gets_no_name_and_no_numbers(step_run, step, t, model):
    report = analysis.compare(step_run(*step, t, model=model))
    assert report.observed is None
    assert any("too short" in note for note in report.notes)
    assert all(row.measured is None for name, row in report.quantities.items() if name != "plateau")


def test_a_long_wave_gets_the_harmonics_that_it_needs():
    run = lt.simulate(lt.periodic_wave(1, 1, 0.1), 400)
    assert analysis.measure_wavetrain(run, 0, duration=300).amplitude == approx(1, abs=1e-4)


def test_what_is_not_the_steps_own_wave_is_not_taken_for_it(step_run):
    for call, words in [
        (lambda: analysis.measure_dsw(step_run(1, 0.5, 500, center=2)), "may send out a soliton"),
        (lambda: analysis.measure_tdsw(step_run(1, 0.5, 500, model="quartic")), "no steady front"),
        (lambda: analysis.classify(step_run(1, 0.5, 100, threshold=1.3)), "too low"),
    ]:
        with pytest.raises(lt.InputError, match=words):
            call()


@pytest.mark.slow
def test_a_step_is_measured_before_its_seam_blows_up():
    with pytest.warns(lt.LatticeWarning, match="seam"):
        run = lt.simulate(lt.Riemann(-0.8, 1), 1000, boundary="periodic", sites=20_000)
    assert analysis.compare(run).observed == "DSW+SS+RW"


def test_a_dsw_ends_on_the_stationary_shock(step_run):
    edge = analysis.compare(step_run(-0.27, 1, 2000))["harmonic_speed"]
    assert edge.predicted == edge.measured == 0


def test_the_harmonic_edge_converges(step_run):
    """On Volterra's lattice cos k = 2 u_plus/u_minus - 1 exactly."""
    short, long = (analysis.measure_dsw(step_run(1, 0.1, t, model="volterra")) for t in (500, 2000))
    assert long.harmonic_wavenumber == approx(np.arccos(-0.8), abs=3e-3)
    assert abs(long.harmonic_wavenumber - np.arccos(-0.8)) < abs(short.harmonic_wavenumber - np.arccos(-0.8)) / 2


@pytest.mark.parametrize(("k", "t_end"), [(3.05, 100), (3.05, 5), (2 * np.pi * 49 / 100, 50), (0.1, 100), (1, 1)])
def test_slow_waves_get_a_window_to_suit(k, t_end):
    wave = lt.periodic_wave(1, 1, k)
    run = lt.simulate(wave, t_end)
    envelope, found = analysis.measure_envelope(run), analysis.measure_wavetrain(run, 0)
    assert envelope.upper - envelope.lower == approx(1, abs=1e-4)
    assert (found.amplitude, found.frequency) == approx((1, wave.frequency), abs=1e-4)
