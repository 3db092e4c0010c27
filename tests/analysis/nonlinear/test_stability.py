import numpy as np
import pytest

import lattice_tui as lt
from lattice_tui import analysis


# Computed for this project by an independent prototype of Hill's method, and checked by time stepping on a ring.
@pytest.mark.parametrize(
    ("q", "rate"),
    [
        ((1, 1.7, 2.76), 0.116393394666),
        ((-1, 1.2, 2.68), 0.0251046),
        ((0.947, 1.115, 2.79), 0.0129588),
        ((1, 1, 1), 0),
        ((0.9170634, 1.3827359, 2.2842745), 0),
    ],
)
def test_reference_growth_rates(q, rate):
    assert analysis.growth_rate(lt.periodic_wave(*q)) == pytest.approx(rate, abs=5e-8)


@pytest.mark.parametrize(
    ("model", "q"), [("quadratic", (1, 1.7, 2 * np.pi * 44 / 100)), ("quartic", (0, 1.5, 2 * np.pi * 40 / 100))]
)
def test_noise_on_a_ring_grows_at_that_rate(model, q):
    wave, sites = lt.periodic_wave(*q, model=model), 100
    rate = analysis.floquet_spectrum(wave, 2 * np.pi * np.arange(sites // 2 + 1) / sites).growth_rate
    u0, noise = wave.at(np.arange(sites)), 1e-13 * np.random.default_rng(0).normal(size=sites)
    runs = [lt.simulate(u, 20 / rate, boundary="periodic", model=model, dt=0.02) for u in (u0, u0 + noise)]
    distance = np.log(np.linalg.norm(runs[1].u - runs[0].u, axis=1))
    assert np.polyfit(runs[0].t[120:], distance[120:], 1)[0] == pytest.approx(rate, rel=0.03)


def test_a_small_wave_has_the_linear_spectrum():
    wave = lt.periodic_wave(1, 1e-7, 1)
    found = analysis.floquet_spectrum(wave, 0.3).eigenvalues
    m = np.arange(-5, 6)
    assert np.abs(found[:, None] - 1j * (m * wave.frequency - 2 * np.sin(m + 0.3))).min(axis=0).max() < 1e-9


def test_refusals():
    with pytest.raises(lt.InputError, match="periodic waves only"):
        analysis.floquet_spectrum(lt.solitary_wave(0, 1))
    with pytest.raises(lt.InputError, match="too long or too slow for Hill's method"):
        analysis.growth_rate(lt.periodic_wave(1, 1, 3.13))


@pytest.mark.slow
def test_an_unstable_solitary_wave_grows_as_it_does_in_a_run():
    wave, n = lt.solitary_wave(0, 1.1, model="flux:u + u**10"), np.arange(-150, 151)
    run = lt.simulate(lt.Profile(wave.at(n) + 1e-9 * np.exp(-(n**2) / 9), -150), 300, times=[200], model=wave.model)
    early, late = (np.abs(u - wave.at(run.n, t)).max() for u, t in zip(run.u, run.t, strict=True))
    assert analysis.growth_rate(wave) == pytest.approx(np.log(late / early) / 100, rel=0.03)


@pytest.mark.slow
def test_a_solitary_wave_and_a_front_of_the_paper_are_stable():
    assert analysis.growth_rate(lt.solitary_wave(-0.5, -1.5)) == 0
    assert analysis.growth_rate(lt.traveling_front(-0.5, 0.59)) == 0
