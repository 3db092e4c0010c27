import numpy as np
import pytest
from numpy import pi
from pytest import approx
from scipy.special import ellipe, ellipj, ellipk

import lattice_tui as lt
from lattice_tui import analysis


@pytest.mark.parametrize("kappa", [0.1, 1.0, 2.5])
def test_todas_soliton(kappa):
    n, t = np.arange(-30, 31), 1.3
    z = kappa * n - t * np.sinh(kappa)
    for given in ({"speed": np.sinh(kappa) / kappa}, {"amplitude": -2 * np.log(np.cosh(kappa))}):
        wave = lt.solitary_wave(0, **given, model="toda")
        assert wave.at(n, t) == approx(-np.log1p((np.sinh(kappa) / np.cosh(z + kappa / 2)) ** 2), abs=1e-10)
        assert wave.velocity(n, t) == approx(
            np.sinh(kappa) * (np.tanh(z + kappa / 2) - np.tanh(z - kappa / 2)), abs=1e-10
        )


@pytest.mark.parametrize(("m", "k"), [(0.3, 0.5), (0.9, 1.0), (0.99, 2.8)])
def test_todas_periodic_wave(m, k):
    quarter, ratio, theta = ellipk(m), ellipe(m) / ellipk(m), np.linspace(0, 2 * pi, 257)[:-1]
    omega = pi / quarter / np.sqrt(ellipj(quarter * k / pi, m)[0] ** -2 - 1 + ratio)
    r = -np.log1p((quarter * omega / pi) ** 2 * (ellipj(quarter * theta / pi, m)[2] ** 2 - ratio))
    wave = lt.periodic_wave(r.mean(), r[0] - r[128], k, model="toda")
    assert (wave.frequency, wave(theta)) == (approx(omega, abs=1e-10), approx(r, abs=1e-10))


# Computed for this project by an independent prototype: Newton-GMRES on a cosine series, and averages over that wave.
@pytest.mark.parametrize(
    ("model", "amplitude", "k", "frequency", "speeds"),
    [
        ("toda", -1, pi / 3, 1.058016489266, [-1.0002507289, 0.7440121834, 0.9932086548, 1.0264971474]),
        ("fput:alpha=0.25", 1, pi / 2, 1.419648771159, [-0.9922497910, 0.6251965744, 0.7780117681, 0.9928953447]),
        ("hertz:d=1", -0.8, pi / 2, 1.732010221231, [-1.2122321324, 0.7691817584, 0.9450002076, 1.2127560745]),
    ],
)
def test_periodic_waves_and_their_whitham_speeds(model, amplitude, k, frequency, speeds):
    wave = lt.periodic_wave(0, amplitude, k, model=model)
    assert wave.frequency == approx(frequency, abs=1e-11)
    assert analysis.whitham(0, amplitude, k, model=model).speeds == approx(speeds, abs=1e-9)
    run = lt.simulate(wave, 10, times=2)
    assert run.v[-1] == approx(wave.velocity(run.n, 10), abs=1e-8)


def test_a_wave_across_an_inflection_may_have_complex_speeds():
    """The value is from the same prototype as the table above."""
    speeds = analysis.whitham(0, 1, 2, model="fput:beta=1").speeds
    assert speeds[np.argmax(speeds.imag)] == approx(0.6314 + 0.2438j, abs=1e-4)


# Computed for this project by an independent prototype, from the wave's equation in Fourier space. The last row follows
# from the one before, since with no load Hertz's speed scales exactly as amplitude^(1/4).
@pytest.mark.parametrize(
    ("model", "amplitude", "speed"),
    [
        ("fput:alpha=0.25", 1, 1.081554070904),
        ("fput:beta=1", 1, 1.247431971586),
        ("hertz:d=1", -1, 1.314820269105),
        ("hertz", -1, 0.905515776419),
        ("hertz", -16, 2 * 0.905515776419),
    ],
)
@pytest.mark.filterwarnings("ignore:r passes")
def test_solitary_waves_have_their_speeds_and_keep_their_shapes(model, amplitude, speed):
    wave = lt.solitary_wave(0, amplitude=amplitude, model=model)
    assert wave.speed == approx(speed, abs=1e-10)
    run = lt.simulate(wave, 10, times=2)
    assert run.r[-1] == approx(wave.at(run.n, 10), abs=1e-5 * abs(amplitude) if model == "hertz" else 1e-8)


def test_branches_follow_todas_closed_form():
    branch = lt.wave_branch(lt.solitary_wave(0, amplitude=-0.5, model="toda"), "amplitude", -3, points=4)
    kappa = np.arccosh(np.exp(-branch["amplitude"] / 2))
    assert (branch.complete, branch["speed"]) == (True, approx(np.sinh(kappa) / kappa, abs=1e-10))
    assert lt.wave_branch(lt.periodic_wave(0, -1, 1, model="toda"), "wavenumber", pi, points=3).complete


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: lt.solitary_wave(0, 0.9, model="toda"), "must outrun sound"),
        (lambda: lt.solitary_wave(0, amplitude=1, model="toda"), "speed of sound rises"),
        (lambda: lt.solitary_wave(0, amplitude=1, model="fput"), "is linear"),
        (lambda: lt.periodic_wave(-3, 0.1, 1, model="fput:alpha=0.25"), "not positive"),
        (lambda: lt.traveling_front(0, 1, model="toda"), "is a chain"),
        (lambda: analysis.growth_rate(lt.solitary_wave(0, 1.5, model="toda")), "not computed"),
        (lambda: analysis.floquet_spectrum(lt.periodic_wave(0, -1, 1, model="toda")), "not computed"),
    ],
)
def test_what_does_not_exist_is_refused(call, words):
    with pytest.raises(lt.InputError, match=words):
        call()
