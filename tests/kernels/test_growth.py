"""Blow-up is growth without bound, and its onset belongs to the lattice, however that is written."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

import lattice_tui as lt
from lattice_tui import kernels

LOGISTIC = "rate:u*(1-u)"


def scipy_crossing(flux, step, half_width, t_end, event):
    """The first time at which event(u) is zero, for a step, by SciPy's DOP853."""

    def rate(t, u):
        f = flux(np.pad(u, 1, "edge"))
        return (f[:-2] - f[2:]) / 2

    def crossing(t, u):
        return event(u)

    crossing.terminal = True
    options = {"rtol": 1e-11, "atol": 1e-12, "max_step": 0.05, "t_eval": [], "events": crossing}
    return solve_ivp(rate, (0, t_end), np.repeat(step, half_width), "DOP853", **options).t_events[0][0]


@pytest.fixture(scope="module")
def papers_onset():
    """When the step (1, -0.8) of the paper's lattice first gets twice as far from u = 0 as its data."""
    return scipy_crossing(np.square, (1, -0.8), 1700, 800, lambda u: np.abs(u).max() - 2)


# Each limit is exact: the rate's first zero above the seed.
@pytest.mark.parametrize("seed", [1e-4, 1e-12])
@pytest.mark.parametrize(
    ("rate", "limit"),
    [
        ("left - 2*u + right + u*(1-u)", 1),
        ("u*(1-u)", 1),
        ("u - u**3/1e6", 1000),
        ("sin(u)", np.pi),
        ("2*tanh(u) - u", 1.915008),
        ("u*(1 - u)*(1 + 50*u)", 1),
    ],
)
@pytest.mark.slow
def test_a_seed_that_levels_off_is_no_blow_up(rate, limit, seed):
    run = lt.simulate(lt.Riemann(0, 0, center=seed), 60, model=f"rate:{rate}", times=2)
    assert (run.outcome, run.u.max()) == ("completed", approx(limit, rel=1e-5))


@pytest.mark.filterwarnings("ignore:the energy drifted")  # which is 1e-12 to begin with
def test_a_seed_of_a_flux_whose_energy_bounds_it_is_no_blow_up():
    """Phi = u^3/3 + u^4/4. While it is small, this ring grows as 1/(1 - t/20000)."""
    for model in ("flux:u**2 + u**3", "polynomial:0,0,1,1"):
        run = lt.simulate(np.array([-1, 1, 0] * 2) * 1e-4, 21_000, model=model, boundary="periodic")
        assert run.outcome == "completed"
        assert 0.3 < run.monitor.max_abs.max() < 3


def test_a_seed_that_does_blow_up_is_followed_to_the_end():
    blow_up = lt.simulate([1e-6, 1e-6], 30, model="rate:u + u**2", boundary="periodic").blow_up
    assert blow_up.time == approx(np.log(1 + 1e6), abs=0.02)


@pytest.mark.parametrize("options", [{}, {"dt": 0.01}, {"accuracy": 1e-8}])
@pytest.mark.parametrize("other", [0.5, 0.5001, 0.5005])
def test_data_that_starts_where_the_frequency_vanishes(other, options):
    run = lt.simulate([0.5, other], 10, model=LOGISTIC, boundary="periodic", **options)
    assert run.u == approx(1 / (1 + (1 / run.u[0] - 1) * np.exp(-run.t[:, None])), abs=5e-9)
    assert kernels.integrate([0.5, other], 10, model=LOGISTIC).u == approx(run.u[-1], abs=1e-8)


@pytest.mark.parametrize(
    ("model", "shift"), [("flux:(u-1)**2", 1), ("flux:(u-5)**2", 5), ("flux:(u+30)**2", -30), ("polynomial:0,-4,1", 2)]
)
@pytest.mark.slow
def test_the_onset_does_not_depend_on_a_shift(model, shift, papers_onset):
    run = lt.simulate(lt.Riemann(1 + shift, -0.8 + shift), 1000, model=model, times=2)
    assert run.blow_up.onset == approx(papers_onset, abs=0.01)


@pytest.mark.parametrize("model", ["flux:cosh(u - c)", "rate:(u - c)**2", "rate:exp(u - c)", "rate:u - c"])
def test_nor_does_it_for_other_lattices(model):
    runs = [lt.simulate(np.array([-1, 1, 0] * 2) + c, 30, model=f"{model}, c={c}", boundary="periodic") for c in (0, 7)]
    assert runs[1].blow_up.onset == approx(runs[0].blow_up.onset, rel=1e-6)


@pytest.mark.parametrize(("flux", "step"), [("sqrt(u)", (0.2, 1)), ("-sqrt(3 - u)", (2.8, 2))])
def test_the_edge_of_a_domain_is_no_blow_up(flux, step):
    with pytest.warns(lt.LatticeWarning, match="leaves the domain"):
        run = lt.simulate(lt.Riemann(*step), 10, model=f"flux:{flux}")
    # The second lattice is the first in 3 - u, so both end when sqrt's argument reaches zero.
    reached = scipy_crossing(lambda u: np.sqrt(np.abs(u)), (0.2, 1), 30, 10, np.min)
    assert (run.outcome, run.t[-1]) == ("out-of-domain", approx(reached, abs=2e-3))


def test_nor_is_a_pole():
    """(1 - u)^2 falls at the rate 2, so the site that starts at 1/2 reaches the pole at t = 1/8."""
    with pytest.warns(lt.LatticeWarning, match="ends at u = 1"):
        run = lt.simulate([0.0, 0.5], 1, model="rate:1/(1 - u)", boundary="periodic")
    assert (run.outcome, run.t[-1]) == ("out-of-domain", approx(0.125, abs=1e-3))
