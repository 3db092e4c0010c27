"""The integrator against SciPy, reference values and the methods' orders."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import lattice_tui as lt
from lattice_tui import kernels

pytestmark = pytest.mark.filterwarnings("ignore:waves reached the free", "ignore:the energy drifted")

RATES = {
    "quadratic": lambda left, u, right: (left**2 - right**2) / 2,
    "quartic": lambda left, u, right: (left + left**3 - right - right**3) / 2,
    "polynomial:1,0.5,0,0,-0.1,0.2": lambda left, u, right: (
        np.subtract(*(x / 2 - x**4 / 10 + x**5 / 5 for x in (left, right))) / 2
    ),
    "power:1.5": lambda left, u, right: (left**1.5 - right**1.5) / 2,
    "power:2.3": lambda left, u, right: (left**2.3 - right**2.3) / 2,
    "volterra": lambda left, u, right: u * (left - right),
    "flux:cosh(u) + u*log(u)/2": lambda left, u, right: (
        np.subtract(*(np.cosh(x) + x * np.log(x) / 2 for x in (left, right))) / 2
    ),
    "rate:-(left + u + right)*(right - left)/3": lambda left, u, right: -(left + u + right) * (right - left) / 3,
}
ORDERS = {"split2": (2, 0.02), "split4": (4, 0.1), "split6": (6, 0.25), "rk4": (4, 0.025), "tuned6": (6, 0.5)}
SIGNALS = (lambda t: 0.8 + 0.1 * np.sin(2 * t), lambda t: 0.7 + 0.1 * np.cos(1.3 * t))


def scipy_solution(u0, t_end, model, boundary):
    def with_ends(t, u):
        return np.r_[SIGNALS[0](t), u[1:-1], SIGNALS[1](t)] if boundary == "driven" else u

    def rate(t, u):
        padded = np.pad(with_ends(t, u), 1, "wrap" if boundary == "periodic" else "edge")
        return RATES[model](padded[:-2], padded[1:-1], padded[2:])

    return with_ends(t_end, solve_ivp(rate, (0, t_end), u0, "DOP853", rtol=1e-13, atol=1e-14).y[:, -1])


@pytest.mark.parametrize("boundary", ["infinite", "periodic", "free", "driven"])
@pytest.mark.parametrize("model", RATES)
def test_each_method_has_its_order_and_conserves_to_it(model, boundary):
    u0 = 0.75 + 0.1 * np.random.default_rng(1).uniform(-1, 1, 22 if boundary == "periodic" else 23)
    padding = 60 if boundary == "infinite" else 0
    exact = scipy_solution(np.pad(u0, padding, "edge"), 2.0, model, boundary)[padding : padding + len(u0)]
    ends = lt.Driven(*SIGNALS) if boundary == "driven" else boundary
    for method, (order, dt) in ORDERS.items():
        if model.startswith("rate") and method != "rk4":
            continue
        if model.startswith(("power:1.5", "poly", "flux")):  # slow lattices, whose error would be round-off
            dt *= 2
        runs = [lt.simulate(u0, 2.0, model=model, boundary=ends, method=method, dt=h, times=3) for h in (dt, dt / 2)]
        errors = [
            np.abs(run.u[-1][np.isin(run.n, np.arange(len(u0)) - (len(u0) - 1) // 2)] - exact).max() for run in runs
        ]
        assert np.log2(errors[0] / errors[1]) > order - 0.4, method
        for drift in (runs[1].monitor.mass_drift, runs[1].monitor.energy_drift):
            assert np.abs(drift).max() < 5 * errors[1] + 1e-14, method


@pytest.mark.parametrize("sites", [2, 3, 7, 64, 65, 129, 3500])
def test_rings_of_any_length(sites):
    u0 = 1 + 0.2 * np.random.default_rng(sites).uniform(-1, 1, sites)
    result = kernels.integrate(u0, 5.05)
    assert result.t == 5.05
    assert result.u == pytest.approx(scipy_solution(u0, 5.05, "quadratic", "periodic"), abs=1e-8)


# {n: u_n}, computed for this project by an independent prototype, with SciPy's DOP853 at a tolerance of 1e-13 or less.
@pytest.mark.parametrize(
    ("model", "step", "t_end", "values"),
    [
        ("quadratic", (1, 0.5), 1000, {-1500: 1.00220488, 0: 1.01282854, 1000: 0.74270937, 1600: 1.39130806}),
        ("quadratic", (0.5, 1), 1000, {-500: 0.49985149, 0: 0.49600568, 1500: 0.75014751}),
        ("quadratic", (-0.5, 1), 1000, {-1200: -0.72889328, 0: -0.74999808, 1: 0.75000482, 1700: 0.85029459}),
        ("quadratic", (1, -0.5), 1000, {-1000: 0.65208148, 0: 1.37527495, 500: 0.45612048}),
        ("quadratic", (0, 1), 1000, {-300: -0.08379490, -5: -0.78119946, 5: 0.45233618, 300: 0.56226064}),
        ("quartic", (1, 0), 200, {0: 1.34145244, 100: 1.39943778, 300: 1.42020406}),
        ("volterra", (1, 0.5), 200, {0: 0.96819195, 100: 0.89048743, 300: 1.58484083}),
    ],
)
def test_reference_values(model, step, t_end, values):
    run = lt.simulate(lt.Riemann(*step), t_end, model=model, times=2)
    assert run.u[-1][np.isin(run.n, list(values))] == pytest.approx(list(values.values()), abs=1e-7)


def test_default_step_meets_its_bound_on_the_hardest_step():
    coarse, fine = (lt.simulate(lt.Riemann(1, 0), 1000, dt=dt, sites=6000, times=2) for dt in (None, 0.05))
    assert np.abs(coarse.u[-1] - fine.u[-1]).max() < 1e-6


def test_scaling_is_exact_and_the_mirror_holds():
    base = lt.simulate(lt.Riemann(1, -0.3), 100, times=2)
    assert np.array_equal(lt.simulate(lt.Riemann(4, -1.2), 25, times=2).u, 4 * base.u)
    assert -lt.simulate(lt.Riemann(0.3, -1), 100, times=2).u[-1, ::-1] == pytest.approx(base.u[-1], abs=1e-7)


@pytest.mark.parametrize("data", [lt.Riemann(-0.7, 0.7), lt.Riemann(0.3, -0.3), lt.Riemann(0, 0), lt.Binary(1, -0.25)])
def test_steady_states_stay_exact(data):
    run = lt.simulate(data, 300, times=3)
    assert np.array_equal(run.u[-1], run.u[0])
    assert np.abs(run.monitor.energy_drift).max() < 1e-15
