"""A flux for each parity, tried on Toda's chain: u_{2n} = v_n and u_{2n+1} = r_n."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

import lattice_tui as lt
from lattice_tui.lattice.models import as_model
from lattice_tui.lattice.models.flux_lattices import Alternating
from lattice_tui.lattice.states import State

TODA = Alternating(*(as_model(f"flux:{text}").fluxes[0] for text in ("-2*u", "2*exp(-u) - 2")))


def toda(_, state):
    v, r = state.reshape(2, -1)
    return np.concatenate([np.exp(-np.roll(r, 1)) - np.exp(-r), np.roll(v, -1) - v])


@pytest.mark.parametrize("method", ["split6", "rk4"])
@pytest.mark.parametrize("particles", [5, 2500])
@pytest.mark.parametrize("first", [0, -7])
def test_a_ring_follows_scipy_and_keeps_its_energy(method, particles, first):
    v, r = np.random.default_rng(0).uniform(-0.5, 0.5, (2, particles))
    data = lt.Profile(np.roll(np.column_stack([v, r]).ravel(), -first), first)
    run = lt.simulate(data, 5, model=TODA, boundary="periodic", method=method, times=2, probes=[0, 1])
    exact = solve_ivp(toda, (0, 5), np.concatenate([v, r]), "DOP853", rtol=1e-12, atol=1e-12).y[:, -1]
    assert np.roll(run.u[-1], first).reshape(-1, 2).T.ravel() == approx(exact, abs=1e-7)
    assert run.monitor.energy == approx(-2 * np.sum(v**2 / 2 + np.exp(-r) + r - 1), rel=1e-8)
    assert run.probes.rate[0] == approx(toda(0, np.concatenate([v, r]))[[0, particles]])


@pytest.mark.parametrize("method", ["split6", "rk4"])
def test_the_work_of_a_piston_is_counted(method):
    data, ends = lt.Profile(np.zeros(60), 0), lt.Driven(lambda t: 0.5 * np.sin(t), 0)
    run = lt.simulate(data, 8, model=TODA, boundary=ends, method=method)
    assert abs(run.monitor.energy[-1]) > 1
    assert np.abs(run.monitor.energy_drift[run.monitor.t > 1]).max() < 1e-7


def test_long_waves_run_at_the_geometric_mean_of_the_slopes():
    assert TODA.speeds(State(0.3, -1)) == approx(2 * np.exp(0.5) * np.array([-1, 1]))
    assert np.isnan(as_model("quadratic").speeds(State(1, -1))).all()
