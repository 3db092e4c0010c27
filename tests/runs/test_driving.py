import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

import lattice_tui as lt

pytestmark = pytest.mark.filterwarnings("ignore:waves reached", "ignore:the blow-up at")


def pulse(t):
    return np.exp(-((t - 15) ** 2))


def by_scipy(height, sites, t_end):
    """The quadratic lattice's inner sites, from rest, with a pulse of this height at the left end."""

    def rate(t, u):
        squares = np.concatenate([[height * pulse(t)], u, [0]]) ** 2
        return (squares[:-2] - squares[2:]) / 2

    return solve_ivp(rate, (0, t_end), np.zeros(sites - 2), max_step=0.5, rtol=1e-10, atol=1e-20).y[:, -1]


@pytest.mark.parametrize("model", ["quadratic", "quartic"])
@pytest.mark.slow
def test_a_short_pulse_in_a_long_run_is_not_missed(model):
    short, long = (
        lt.simulate(np.zeros(200), t_end, boundary=lt.Driven(pulse, 0), times=[60], model=model) for t_end in (100, 2e4)
    )
    assert long.u[0] == approx(short.u[0], abs=1e-5)
    assert model != "quadratic" or long.u[0, 1:-1] == approx(by_scipy(1, 200, 60), abs=1e-3)


def test_a_pulse_between_the_rows_of_a_long_table_is_not_missed():
    t = np.union1d(np.linspace(0, 1e4, 1001), np.linspace(5, 25, 401))
    run = lt.simulate(np.zeros(200), 1e4, boundary=lt.Driven((t, pulse(t)), 0), times=[60])
    assert run.u[0, 1:-1] == approx(by_scipy(1, 200, 60), abs=1e-3)


def test_a_weak_pulse_shortens_the_step():
    """Its height alone would allow a step of 125."""
    run = lt.simulate(np.zeros(6), 1000, boundary=lt.Driven(lambda t: 1e-3 * pulse(t), 0), times=2)
    assert run.u[-1, 1] == approx(by_scipy(1e-3, 6, 1000)[0], rel=2e-4)


def test_signals_that_outgrow_a_run_are_refused_on_resuming():
    run = lt.simulate(np.full(20, 1e-4), 5, boundary=lt.Driven(lambda t: 1e-4 + pulse(t), 1e-4), dt=0.1)
    with pytest.raises(lt.InputError, match="start a new run"):
        lt.resume(run, 100)
