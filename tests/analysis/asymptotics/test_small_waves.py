import numpy as np
import pytest
from pytest import approx

import lattice_tui as lt
from lattice_tui import analysis


# The paper's formulas (section 3.4), evaluated for this project by an independent prototype.
@pytest.mark.parametrize(
    ("model", "mean", "k", "harmonic", "shift"),
    [
        ("quadratic", 1, np.pi / 3, 0.0625, 0.054127),
        ("quadratic", 1, 2 * np.pi / 3, -0.020833, -0.018042),
        ("quartic", 0.5, np.pi / 3, 0.107143, 0.301562),
        ("quartic", 0.5, 2 * np.pi / 3, -0.035714, 0.115986),
    ],
)
def test_stokes_wave_has_its_frequency_shift_on_a_ring(model, mean, k, harmonic, shift):
    wave, linear = analysis.stokes_wave(mean, 0.05, k, model=model), analysis.dispersion(k, mean, model=model)
    assert wave.second_harmonic / 0.05**2 == approx(harmonic, abs=1e-6)
    assert (wave.frequency - linear) / 0.05**2 == approx(shift, abs=1e-6)
    n = np.arange(12)
    run = lt.simulate(wave(k * n), 200, boundary="periodic", model=model, times=801)
    measured = -np.polyfit(run.t, np.unwrap(np.angle(run.u @ np.exp(-1j * k * n))), 1)[0]
    assert (measured - linear) / 0.05**2 == approx(shift, rel=0.01)


def test_a_packet_moves_at_the_group_velocity():
    n = np.arange(-299, 301)
    run = lt.simulate(1 + 1e-6 * np.exp(-((n / 40) ** 2)) * np.cos(2 * n), 200, boundary="periodic")
    assert np.average(n, weights=(run.u[-1] - 1) ** 2) / 200 == approx(analysis.group_velocity(2, 1), rel=1e-3)


def test_weak_whitham_has_the_reference_speeds_and_the_papers_vectors():
    """The speeds are the eigenvalues of the paper's system (section 3.4), by an independent prototype."""
    system = analysis.weak_whitham(1, 0.01, 1)
    assert system.speeds == approx([1.07529478, 1.08589747, 1.99998750], abs=1e-8)
    vector = np.array([0.01 / (4 * np.sin(0.5)), -4 * np.sin(0.5), np.sqrt(2 - np.cos(1))])  # in a, not in a^2
    assert system.vectors[:, 1] == approx(vector / np.linalg.norm(vector), abs=3e-3)
    assert analysis.weak_whitham(1, [0.66, 0.69], 0.5).hyperbolic.tolist() == [True, False]


@pytest.mark.parametrize("model", ["quadratic", "quartic"])
def test_the_full_system_tends_to_the_weak_one(model):
    amplitudes = [0.04, 0.02]
    full, weak = (system(0.8, amplitudes, 1.3, model=model) for system in (analysis.whitham, analysis.weak_whitham))
    for name, order in (("speeds", 2), ("fluxes", 4)):
        errors = np.abs(getattr(full, name) - getattr(weak, name)).max(axis=1)
        assert np.log2(errors[0] / errors[1]) == approx(order, abs=0.2)


def test_the_full_system_has_the_reference_values():
    """Computed for this project by an independent prototype: Newton's method on each wave's cosine series."""
    system = analysis.whitham(1, [1, 1, 1.5], [1, 2, 2.5])
    speeds = [[0.4981898513, 1.5342981243, 1.9228732687], [-1.2072221709, -0.3453932078, 1.8662523666]]
    assert system.speeds[:2] == approx(np.array(speeds), abs=1e-9)
    assert system.densities[2, 1] == approx(0.629498944011, abs=1e-11)
    assert system.fluxes[2, :2] == approx([1.305105472235, 0.398486294006], abs=1e-11)
    elliptic = analysis.whitham(1, 3, 2.3)
    assert not elliptic.hyperbolic
    assert elliptic.speeds[2] == approx(0.783102147 + 1.792802439j, abs=1e-8)


def test_the_induced_mean_and_its_invariant_hold_in_a_simulated_fan(step_run):
    """The invariants were computed for this project by an independent prototype: periodic fits to a run by RK4."""
    run = step_run(1, -0.2, 2000)
    waves = [analysis.measure_wavetrain(run, site) for site in (-2800, -2400, -2000)]
    packet = analysis.induced_mean(1, [wave.amplitude for wave in waves], [wave.wavenumber for wave in waves])
    assert packet.mean == approx([wave.mean for wave in waves], abs=2e-3)
    assert packet.slow_invariant / np.sqrt(8) == approx([2.614, 2.617, 2.620], abs=3e-3)


@pytest.mark.parametrize("beta", [0.25, -0.25])
def test_ripples_on_binary_oscillations_follow_their_speed(beta):
    n, q = np.arange(200), np.pi / 25
    base = np.where(n % 2, beta, 1.0)
    ripple = 1e-7 * np.cos(q * n) * (n % 2 == 0)
    run = lt.simulate(base + ripple, 10, boundary="periodic", dt=0.02)
    system = analysis.binary_modulation(1, beta)
    assert system.hyperbolic == (beta > 0)
    assert (run.u[-1, 0] - 1) / 1e-7 == approx(np.cos(system.speed * np.sin(q) * 10).real, abs=1e-4)


@pytest.mark.parametrize(
    ("tail", "step", "first", "last", "error"),
    [
        (analysis.stationary_phase_tail, (0.999, 1), -999, 999, 1e-3),
        (analysis.stationary_phase_tail, (0.9, 1), -1558, -900, 0.012),
        (analysis.stationary_phase_tail, (1, 0.9), -1732, -1000, 0.012),
        (analysis.stationary_phase_tail, (-0.9, -1), 1000, 1732, 0.012),
        (analysis.airy_tail, (0.9, 1), -1828, -1752, 0.006),
        (analysis.airy_tail, (1, 0.5), -2030, -1950, 0.022),
        (analysis.airy_tail, (-0.5, -1), 1951, 2031, 0.022),
    ],
)
def test_linear_tails_match_the_lattice(step_run, tail, step, first, last, error):
    run = step_run(*step, 1000)
    shown = (run.n >= first) & (run.n <= last)
    u, level = run.u[-1, shown], step[sum(step) < 0]
    assert np.linalg.norm(tail(*step, run.n[shown], 1000) - u) < error * np.linalg.norm(u - level)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: analysis.stokes_wave(1, 1, 0.1), "must be small"),
        (lambda: analysis.stokes_wave(0, 0.01, 1), "have no speed"),
        (lambda: analysis.weak_whitham(1, 0.1, np.pi), "strictly between"),
        (lambda: analysis.whitham(1, 1e-9, 1), "weak_whitham"),
        (lambda: analysis.stationary_phase_tail(1, 0.5, 500, 1000), "main wave"),
        (lambda: analysis.stationary_phase_tail(0.9, 1, 1795, 1000), "keep away"),
        (lambda: analysis.airy_tail(1, 0.5, -1000, 1000), "Airy lengths"),
        (lambda: analysis.airy_tail(1, -0.5, -2000, 1000), "is in TDSW"),
        (lambda: analysis.dispersion([1, 2], [1, 2, 3]), "broadcast"),
        (lambda: analysis.dispersion(np.nan, 1), "finite"),
    ],
)
def test_theories_refuse_outside_their_range(call, words):
    with pytest.raises(lt.InputError, match=words):
        call()
