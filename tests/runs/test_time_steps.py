"""A time step that nobody checked is never passed off as good."""

import warnings

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

import lattice_tui as lt
from lattice_tui import kernels


def error_of(run, rate):
    """At every frame, against SciPy."""

    def lattice(_, u):
        padded = np.pad(u, 1, "wrap" if run.spec.boundary == "periodic" else "edge")
        return rate(padded[:-2], u, padded[2:])

    exact = solve_ivp(lattice, run.t[[0, -1]], run.u[0], "DOP853", run.t, rtol=1e-11, atol=1e-12).y.T
    return np.abs(run.u - exact).max(axis=1)


def of_flux(flux):
    return lambda left, _, right: (flux(left) - flux(right)) / 2


@pytest.mark.parametrize(
    ("model", "step", "t_end", "rate"),
    [
        ("flux:tanh(100*u)", (2, -1.1), 3, of_flux(lambda u: np.tanh(100 * u))),
        (
            "flux:u**2 + exp(-1000*(u-0.7)**2)/50",
            (1, 0.5),
            8,
            of_flux(lambda u: u**2 + np.exp(-1e3 * (u - 0.7) ** 2) / 50),
        ),
        ("flux:u**2 + tanh(60*(u-1.2))/50", (1, 0.5), 8, of_flux(lambda u: u**2 + np.tanh(60 * (u - 1.2)) / 50)),
        ("rate:tanh(10*left)-tanh(10*right)", (2, -1), 5, of_flux(lambda u: 2 * np.tanh(10 * u))),
        ("rate:(left - u)*(1 + sin(40*u)/2)", (1, 0), 10, lambda left, u, _: (left - u) * (1 + np.sin(40 * u) / 2)),
        ("rate:max(left - u, 0) - abs(right - u)/3", (1, 0), 5, lambda a, u, b: np.maximum(a - u, 0) - abs(b - u) / 3),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_default_step_resolves_a_narrow_feature(model, step, t_end, rate):
    run = lt.simulate(lt.Riemann(*step), t_end, model=model, times=8)
    assert run.outcome == "completed"
    assert error_of(run, rate).max() < 2e-5


def test_a_rate_shortens_its_step_where_it_meets_a_feature():
    """Nothing near the data shows the ramp at u = 5, which it reaches at t = 8.5."""
    model = "rate:u*(1 + 2*exp(-(50*(u - 5))**2))"
    run = lt.simulate([1e-3, 1.1e-3], 9, model=model, boundary="periodic", threshold=100)
    assert run.spec.dt == 1 / 128
    exact = solve_ivp(
        lambda _, u: u * (1 + 2 * np.exp(-((50 * (u - 5)) ** 2))),
        (0, 9),
        run.u[0],
        rtol=1e-11,
        atol=0,
        max_step=5e-4,
        t_eval=run.t,
    )
    assert run.u == approx(exact.y.T, rel=1e-5)
    # Where the frames fall, and where a run is paused, change no bit.
    halves = lt.resume(lt.simulate(run.u[0], 8.517, model=model, boundary="periodic", threshold=100, times=2), 9)
    assert np.array_equal(halves.u[-1], run.u[-1])
    assert np.array_equal(kernels.integrate(run.u[0], 9, model=model, threshold=100).u, run.u[-1])


def test_round_off_in_a_tiny_jump_is_not_blamed_on_the_step():
    assert lt.simulate(lt.Riemann(1, 1 + 1e-10), 100, model="flux:cosh(u)", times=2).warnings == ()


def test_a_rate_meets_its_accuracy():
    run = lt.simulate(lt.Riemann(2, -1), 10, model="rate:tanh(10*left)-tanh(10*right)", accuracy=1e-6, times=2)
    assert error_of(run, of_flux(lambda u: 2 * np.tanh(10 * u)))[-1] < 2e-6


def test_a_step_that_the_user_chose_is_named_if_it_misses_a_feature():
    with pytest.warns(lt.LatticeWarning, match="does not resolve this model|the energy drifted"):
        lt.simulate(lt.Riemann(1, 0.5), 30, model="flux:u**2 + exp(-1000*(u-0.7)**2)/50", dt=0.6)


@pytest.mark.parametrize("accuracy", [1e-8, 1e-10])
def test_a_corner_in_a_signal_is_named(accuracy):
    with pytest.warns(lt.LatticeWarning) as caught:
        lt.simulate(np.ones(100), 20, boundary=lt.Driven(lambda t: 1 + 0.5 * min(t / 5, 1), 1), accuracy=accuracy)
    assert any("has a corner" in str(warning.message) for warning in caught)


def test_an_accuracy_that_a_corner_spoils_is_named():
    with warnings.catch_warnings(action="ignore"):
        notes = " ".join(lt.simulate(lt.Riemann(1, -0.2), 100, model="power:1.5", accuracy=1e-10, times=2).warnings)
    assert "accuracy 1e-10 may not be met" in notes
    assert "u crosses 0" in notes


def test_so_is_one_that_chaos_spoils():
    ring = np.random.default_rng(0).uniform(0.3, 1.7, 12)
    with pytest.warns(lt.LatticeWarning, match="accuracy 1e-06 may not be met"):
        lt.simulate(ring, 3000, model="quartic", boundary="periodic", accuracy=1e-6, times=2)


@pytest.mark.parametrize("t_end", [0.5, 0.8, 2.5])
def test_the_error_of_a_run_shorter_than_its_step_is_seen(t_end):
    with warnings.catch_warnings(action="ignore"):
        run = lt.simulate(lt.Riemann(1, 0.5), t_end, method="rk4", dt=1, times=6)
    ratios = lt.estimate_error(run).error[1:] / error_of(run, of_flux(np.square))[1:]
    assert np.abs(np.log(ratios)).max() < np.log(1.5)


@pytest.mark.parametrize("model", ["flux:cosh(u)", "flux:cosh(u) - 1", "rate:(cosh(left) - cosh(right))/2"])
@pytest.mark.parametrize("size", [1e-5, 1e-8])
@pytest.mark.slow
def test_cancellation_is_named_and_counted_in_the_error(model, size):
    with pytest.warns(lt.LatticeWarning, match="loses its digits"):
        run = lt.simulate(lt.Riemann(size, size / 2), 100 / size, model=model, times=2)
    exact = lt.simulate(lt.Riemann(size, size / 2), 100 / size, model="flux:2*sinh(u/2)**2", times=2)
    true = np.abs(np.interp(exact.n, run.n, run.u[-1]) - exact.u[-1]).max()
    assert true / 3 < lt.estimate_error(run).error[-1] < 100 * true
