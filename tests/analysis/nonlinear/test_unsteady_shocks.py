from functools import cache

import numpy as np
import pytest
from pytest import approx

import lattice_tui as lt
from lattice_tui import analysis
from lattice_tui.analysis.nonlinear.floquet import core_multipliers

orbit = cache(analysis.unsteady_shock)


# Computed for this project by an independent prototype: a periodic fit to a run by RK4.
@pytest.mark.parametrize(
    ("u_minus", "mass_flux", "product", "cycles"),
    [(-0.16, 0.33640, 0.113189, 0.18045), (0, 0.25003, 0.063529, 0.13798)],
)
def test_both_sides_have_the_same_fluxes_and_frequency(step_run, u_minus, mass_flux, product, cycles):
    sides = analysis.measure_unsteady_shock(step_run(u_minus, 1, 2000))
    for wave in (sides.left, sides.right):
        assert (wave.mass_flux, 2 * wave.energy_flux, abs(wave.frequency) / (2 * np.pi)) == approx(
            (mass_flux, product, cycles), abs=2e-5
        )
    assert sides.left.speed < 0 < sides.right.speed


def test_the_poincare_section_stands_still_only_at_the_period(step_run):
    run, period = step_run(-0.16, 1, 2000), 2 * np.pi / 1.13379
    assert np.ptp(analysis.poincare_section(run, period).u, axis=0).max() < 1e-4
    assert np.ptp(analysis.poincare_section(run, 1.03 * period).u, axis=0).max() > 0.1


def test_the_orbit_has_the_reference_waves():
    """Computed for this project by an independent prototype: Fourier collocation, at the frequency of its run."""
    shock = orbit(-0.16, 1)
    assert shock.frequency == approx(1.133790, abs=2e-6)
    assert (shock.left.mean, shock.left.amplitude, shock.left.wavenumber) == approx(
        (-0.5668617, 0.3471844, 1.5636107), abs=1e-5
    )
    assert (shock.right.mean, shock.right.amplitude, shock.right.wavenumber) == approx(
        (0.5799269, 0.0260398, 1.3583223), abs=1e-5
    )


@pytest.mark.parametrize("step", [(-0.16, 1), (0, 1), (-2, 0)])
def test_the_orbit_closes_on_the_lattice(step):
    shock, n = orbit(*step), np.arange(-300, 301)
    assert shock.residual < 1e-10
    assert analysis.jump_conditions(shock.left, shock.right) == approx(0, abs=1e-10)
    run = lt.simulate(lt.Profile(shock.at(n), -300), shock.period, dt=0.01, times=[shock.period / 3])
    inside = np.abs(run.n) < 200
    assert run.u[0, inside] == approx(shock.at(run.n[inside], shock.period / 3), abs=1e-10)
    assert run.u[1, inside] == approx(shock.at(run.n[inside]), abs=1e-10)


@pytest.mark.slow
def test_the_orbit_has_a_double_multiplier_one_and_none_larger():
    multipliers = orbit(0, 1).floquet_multipliers()
    assert multipliers[:2] == approx([1, 1], abs=1e-3)
    assert np.abs(multipliers[2:]).max() < 1


def test_the_multipliers_find_a_known_instability():
    """Ripples on this steady binary oscillation grow at the rate 2 sqrt(-alpha beta) = 1."""
    largest = core_multipliers(lambda n, t: np.where(n % 2, -0.25, 1.0), 1.0, 120)[0]
    assert abs(largest) == approx(np.e, rel=0.01)


@pytest.mark.parametrize("u_minus", [-0.28, -0.05, 0.001, 0.03, 0.12])
@pytest.mark.slow
def test_the_predicted_frequency_and_waves_are_those_of_a_run(step_run, u_minus):
    report, seen = (
        analysis.predict(u_minus, 1),
        analysis.measure_unsteady_shock(step_run(u_minus, 1, 4000), distance=64).left,
    )
    assert report["frequency"].predicted == approx(-seen.frequency, abs=3e-5)
    if u_minus > -0.26:  # nearer the family's birth, the core is wider than the wave's own stretch
        assert report["left_amplitude"].predicted == approx(seen.amplitude, rel=1e-3)


def test_the_predicted_edges_bound_the_waves_of_a_run(step_run):
    report, run = analysis.predict(-0.05, 1), step_run(-0.05, 1, 4000)
    xi, u = run.n / 4000, run.u[-1]
    assert xi[np.abs(u + 0.05) > 0.3][0] == approx(report["left_front_speed"].predicted, abs=5e-3)
    calm = (xi > 1.1 * report["right_harmonic_speed"].predicted) & (xi < 0.9 * report["fan_inner_speed"].predicted)
    assert 2 * u[calm].mean() == approx(report["fan_inner_speed"].predicted, abs=1e-4)
    full = (xi > 0.05) & (xi < 0.9 * report["right_plateau_speed"].predicted)
    assert 8**0.5 * u[full].std() == approx(report["right_amplitude"].predicted, rel=0.01)


def test_a_prediction_says_where_it_cannot_be_trusted():
    assert "unstable" in " ".join(analysis.predict(0.06, 1).notes)
    beyond = analysis.predict(0.17, 1)
    assert "frequency" not in beyond.quantities
    assert "not predicted" in beyond.notes[0]
