import numpy as np
import pytest

import lattice_tui as lt
from lattice_tui.waves.averages import densities_and_fluxes, jacobians
from lattice_tui.waves.branches import follow

# Mean, amplitude, wavenumber, frequency and phi(pi). Computed for this project by an independent prototype, with
# Newton-GMRES on a cosine series, refined by a residual in 30-digit arithmetic.
REFERENCE = [
    (1, 0.1, 1, 1.683559625371, 0.950733973434),
    (1, 1, 1, 1.740572250614, 0.568103300779),
    (1, 1, 0.3, 0.709713771975, 0.836410538066),
    (1, 1, 0.1, 0.257816267412, 0.943522675850),
    (0.5, 2, 0.6, 0.939372614999, 0.057361018692),
    (1, 1, 2, 1.801770383074, 0.481586192908),
    (1, 1.5, 2.5, 1.160256856555, 0.188388668271),
    (0.947, 1.115, 2.79, 0.640014003412, 0.357610011569),
    (1, 0.5, 3, 0.281290562682, 0.744215508364),
    (1, 3, 2.3, 1.320610054576, -0.745796610935),
    (0, 1, 1, 0.207513884657, -0.300154228927),
]


@pytest.mark.parametrize(("mean", "amplitude", "k", "frequency", "trough"), REFERENCE)
def test_reference_waves_and_their_mirror_images(mean, amplitude, k, frequency, trough):
    wave = lt.periodic_wave(mean=mean, amplitude=amplitude, wavenumber=k)
    assert (wave.frequency, wave(np.pi), wave(0)) == pytest.approx((frequency, trough, trough + amplitude), abs=1e-11)
    assert wave.convergence.residual < 1e-13
    if mean:
        mirrored = lt.periodic_wave(-mean, amplitude, k)
        assert (mirrored.frequency, mirrored(0)) == pytest.approx((-frequency, -trough), abs=1e-11)


def test_the_exact_wave():
    wave, theta = lt.periodic_wave(1, 3, np.pi / 2), np.linspace(0, 6, 9)
    assert wave.speed == pytest.approx(4 / np.pi, abs=1e-14)
    assert wave(theta) == pytest.approx(1 + 1.5 * np.cos(theta), abs=1e-14)


def test_extremes_away_from_the_crest():
    wave = lt.periodic_wave(1, 3, 2.3)
    values = wave(np.linspace(0, np.pi, 200_001))
    assert (wave.minimum, wave.maximum) == pytest.approx((values.min(), values.max()), abs=1e-7)
    assert wave.maximum > wave(0) + 1e-3


def test_500_cold_starts_end_on_the_branch_from_small_waves():
    rng = np.random.default_rng(2024)
    for _ in range(500):
        mean, k = rng.choice([-1, 1]) * 10 ** rng.uniform(-2, 2), rng.uniform(0.02, np.pi - 0.01)
        amplitude, small = abs(mean) * rng.uniform(0, 4), abs(mean) * min(k**2, np.pi - k) / 20
        continued, obstacle = follow(lt.periodic_wave(mean, small, k), "amplitude", amplitude, step=0.01)
        assert not obstacle
        assert lt.periodic_wave(mean, amplitude, k).speed == pytest.approx(continued.speed, rel=1e-10)


@pytest.mark.parametrize(
    "model", ["quadratic", "quartic", "polynomial:0,-1,0.5,0,0.1", "volterra", "flux:-cosh(u)", "power:2"]
)
@pytest.mark.parametrize(("mean", "k"), [(0.6, 1.0), (-0.7, 2 * np.pi / 3), (0.4, 0.25)])
def test_waves_travel_unchanged(model, mean, k):
    wave = lt.periodic_wave(mean, 0.3, k, model=model)
    run = lt.simulate(wave, 20, dt=0.02, times=3)
    assert run.spec.boundary_name == ("periodic" if k > 2 else "driven")
    assert run.u[-1] == pytest.approx(wave(k * run.n - wave.frequency * 20), abs=1e-10)


@pytest.mark.parametrize(
    ("model", "q"), [("quadratic", (1, 1, 2)), ("quadratic", (-1, 0.5, 0.7)), ("quartic", (-0.5, 1, 1))]
)
def test_derivatives_match_differences(model, q):
    def averages(point):
        return np.array(densities_and_fluxes(lt.periodic_wave(*point, model=model)))

    differences = np.stack([(averages(q + h) - averages(q - h)) / 2e-5 for h in 1e-5 * np.eye(3)], axis=-1)
    assert np.array(jacobians(lt.periodic_wave(*q, model=model))) == pytest.approx(differences, abs=1e-8)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((1, 1, np.pi), lt.InputError, "between 0 and pi"),
        ((1, 0, 1), lt.InputError, "positive"),
        ((1, 7, 2.1), lt.InputError, "cannot be trusted"),
        ((0, 1, 1.45), lt.ConvergenceError, "could be followed only to mean 0.0"),
        ((1, 1, 1e-6), lt.ConvergenceError, "Fourier modes"),
    ],
)
def test_no_wave_is_an_error(arguments, error, message):
    with pytest.raises(error, match=message):
        lt.periodic_wave(*arguments)


def test_a_wave_must_suit_its_lattice():
    with pytest.raises(lt.InputError, match="need a flux"):
        lt.periodic_wave(1, 1, 1, model="rate:u*(left - right)")
    with pytest.raises(lt.InputError, match=r"nearest that does is 1\.005"):
        lt.simulate(lt.periodic_wave(1, 1, 1), 1, boundary="periodic", sites=100)
    with pytest.raises(lt.InputError, match="belongs to the model"):
        lt.simulate(lt.periodic_wave(1, 1, 1), 1, model="quartic")


def test_the_stated_range_is_true():
    for k in np.linspace(1.1, np.pi / 2, 25):
        assert lt.periodic_wave(1 / 16, 1, k).convergence.residual < 1e-12
    with pytest.raises(lt.ConvergenceError, match=r"at most 16 \|mean\|"):
        lt.periodic_wave(1 / 40, 1, 1.26)
