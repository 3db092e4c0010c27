import numpy as np
import pytest
from pytest import approx

import lattice_tui as lt
from lattice_tui import analysis


def test_regimes_are_unchanged_by_scale_and_mirror():
    left, right = np.random.default_rng(1).uniform(-1, 1, (2, 500))
    names = analysis.regime(left, right)
    assert len(set(names)) == 6
    assert (analysis.regime(7 * left, 7 * right) == names).all()
    assert (analysis.regime(-right, -left) == names).all()


@pytest.mark.parametrize(
    ("step", "model"), [((0.5, 1), "quadratic"), ((-1, -0.5), "quadratic"), ((0.3, 0.7), "quartic")]
)
def test_the_rarefaction_matches_the_lattice(step_run, step, model):
    run = step_run(*step, 1000, model=model)
    error = np.abs(run.u[-1] - analysis.rarefaction(*step, (run.n - 0.5) / 1000, model=model))
    middle = np.abs(run.u[-1] - np.mean(step)) < 0.1
    assert error.max() < 0.02
    assert error[middle].max() < 5e-4


def test_dsw_fitting_has_the_reference_values():
    """The paper's formulas (section 4.2), evaluated for this project by an independent prototype."""
    edges = analysis.dsw_fitting(1, [0.9, 0.5, 0.1])
    assert edges.harmonic_wavenumber == approx([0.64350, 1.57080, 2.49809], abs=1e-5)
    assert edges.harmonic_speed == approx([1.6, 0, -1.6])
    assert edges.soliton_speed == approx([1.93146, 1.60456, 1.04340], abs=1e-5)
    assert edges.soliton_amplitude == approx([0.19718, 0.90683, 1.26510], abs=1e-5)
    inside = analysis.dsw_fitting([-0.8, -0.5], 1)
    assert [*inside.soliton_speed, *inside.harmonic_speed] == approx([-1.73123, -1.31519, -1.4, -0.5], abs=1e-5)


@pytest.mark.parametrize(
    ("step", "model"), [((1, 0.7), "quadratic"), ((-1.4, -2), "quadratic"), ((0.6, 0.4), "quartic")]
)
def test_dsw_fitting_holds_for_moderate_steps(step_run, step, model):
    fitted, measured = (
        analysis.dsw_fitting(*step, model=model),
        analysis.measure_dsw(step_run(*step, 1000, model=model)),
    )
    assert measured.soliton_speed == approx(fitted.soliton_speed, rel=3e-3)
    assert measured.soliton_amplitude == approx(fitted.soliton_amplitude, rel=0.04)
    assert measured.harmonic_speed == approx(fitted.harmonic_speed, rel=0.05)


def test_bbm_waves_solve_their_equation():
    """The numbers are the paper's formulas (section 4.4.1), evaluated for this project by an independent prototype."""
    wave, soliton = analysis.bbm_wave(0.3, 0.5, 1.2), analysis.bbm_soliton(0.5, 1.3)
    assert (wave.mean, wave.wavenumber, wave.frequency / (2 * np.pi)) == approx(
        (1.1937222993, 2.1844352378, 0.4635515546)
    )
    x, h = np.linspace(-3, 3, 13), 1e-4
    for phi, constant in ((wave, -0.1466666667), (soliton, 0.5**2 - 1.3 * 0.5)):
        curvature = (phi(x + h) - 2 * phi(x) + phi(x - h)) / h**2
        assert phi.speed / 6 * curvature - phi.speed * phi(x) + phi(x) ** 2 == approx(constant, abs=1e-6)


def test_the_bbm_soliton_is_near_a_small_lattice_one():
    x = np.linspace(-20, 20, 81)
    assert analysis.bbm_soliton(1, 2.02)(x) == approx(lt.solitary_wave(1, speed=2.02)(x), abs=2e-4)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_fit_recovers_a_bbm_wave(sign):
    n, wave = np.arange(100, 160), analysis.bbm_wave(*sign * np.array([0.3, 0.8, 1.2]))
    assert analysis.fit_bbm_wave(n, wave(n - 0.3)).roots == approx(wave.roots, abs=1e-6)
    t = np.linspace(50, 70, 200)
    assert analysis.fit_bbm_wave(t, wave(7 - wave.speed * t), along="t").roots == approx(wave.roots, abs=1e-6)


def test_the_fit_follows_a_lattice_wave_and_refuses_noise():
    n, wave = np.arange(60), lt.periodic_wave(1, 0.8, 0.7)
    fit = analysis.fit_bbm_wave(n, wave.at(n))
    assert (fit.mean, fit.amplitude, fit.wavenumber, fit.speed) == approx((1, 0.8, 0.7, wave.speed), rel=0.03)
    with pytest.raises(lt.ConvergenceError):
        analysis.fit_bbm_wave(n, np.random.default_rng(0).uniform(0.5, 1.5, 60))


@pytest.mark.parametrize(
    ("u_minus", "center"), [(-0.5, None), (-0.9, None), (-1, 0.3), (-1, -0.5), (-1, 1.3), (-0.5, 1), (-0.5, -0.2)]
)
def test_the_plateau_rule_holds_to_five_decimals(step_run, u_minus, center):
    levels = analysis.measure_plateaus(step_run(u_minus, 1, 1500, center=center))
    mu = analysis.plateau_level(u_minus, 1, center)
    assert (levels.left, levels.right) == approx((-mu, mu), abs=2e-5)


def test_the_non_unique_family_matches_the_lattice(step_run):
    run = step_run(-1, 1, 1500, center=0.3)
    assert (
        np.abs(run.u[-1] - analysis.stationary_shock(-1, 1, 0.3).hopf_solution(run.n / 1500))[run.n != 0].max() < 0.04
    )
    assert analysis.stationary_shock(-1, 1, 1.7).hopf_solution([-2.8, -2.6, 2.6, 2.8]) == approx([-1, -1.7, 1.7, 1])


def test_the_weak_tdsw_has_the_reference_values():
    """The paper's equations (section 4.4.2), with the fan's invariant corrected, solved by an independent prototype."""
    shock = analysis.weak_tdsw(1, [-0.1, -0.5, -0.7])
    assert shock.amplitude == approx([1.33344, 1.26951, 1.11502], abs=1e-5)
    assert shock.front_speed == approx([1.02525, 0.57999, 0.35217], abs=1e-5)
    assert shock.harmonic_wavenumber == approx([2.34193, 2.87817, 3.11200], abs=1e-5)
    lower, upper = analysis.weak_tdsw(1, -0.2).envelope([-1.9, -1.2, 1])
    assert upper - lower == approx([0, 0.409, 0], abs=1e-3)


@pytest.mark.parametrize("step", [(1, -0.7), (0.7, -1)])
def test_the_weak_tdsw_is_within_its_accuracy_at_its_best(step_run, step):
    shock = analysis.weak_tdsw(*step)
    for name, value in vars(analysis.measure_tdsw(step_run(*step, 2000))).items():
        assert getattr(shock, name) == approx(value, rel=0.015)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: analysis.dsw_fitting(1, [0.5, -0.5]), r"\(1, -0.5\) is in TDSW"),
        (lambda: analysis.dsw_fitting(0.5, -0.4, model="quartic"), "convex or concave"),
        (lambda: analysis.rarefaction(0, 1, 0.5), "is in US"),
        (lambda: analysis.weak_tdsw(1, -0.8), "is in blow-up"),
        (lambda: analysis.plateau_level(0.2, 1), "u_minus < 0"),
        (lambda: analysis.stationary_shock(-0.2, 1), "unsteady"),
        (lambda: analysis.bbm_soliton(1, 1.5), "speed must lie outside"),
        (lambda: analysis.bbm_wave(1, 0.5, 2), "roots must have r1 < r2 < r3"),
    ],
)
def test_theories_refuse_outside_their_range(call, words):
    with pytest.raises(lt.InputError, match=words):
        call()


def test_fitting_is_exact_on_volterras_lattice_and_for_tiny_jumps(step_run):
    fitted, measured = (
        analysis.dsw_fitting(1, 0.5, model="volterra"),
        analysis.measure_dsw(step_run(1, 0.5, 1000, model="volterra")),
    )
    assert (measured.soliton_speed, measured.soliton_amplitude) == approx(
        (fitted.soliton_speed, fitted.soliton_amplitude), rel=1e-3
    )
    assert analysis.dsw_fitting(1, 1 - 1e-8).soliton_amplitude / 2e-8 == approx(1, rel=1e-5)
