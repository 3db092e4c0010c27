"""Chains with a rest length, a wall or a breaking point, and in other units.

Unless a test says otherwise, its values are from SciPy's DOP853 on Newton's law, at a relative tolerance of 1e-12.
"""

import resource
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

import lattice_tui as lt
from lattice_tui import analysis
from lattice_tui.runs.spec import describe

MORSE, LJ, FENE = "chain:(1-exp(-r))**2/2", "chain:4*(r**-12-r**-6)", "chain:-log(1-r**2)/2"
LOG_WALL, REST_OF_LJ = "chain:r-log(1+r)", 2 ** (1 / 6)


def uniform(springs, r, kick=0.0, is_ring=False):
    return lt.ChainState(np.full(springs, r), np.append(kick, np.zeros(springs - is_ring)))


@pytest.mark.parametrize(
    ("model", "r", "last_r"), [(MORSE, 15, 14.9999454), (MORSE, 10, 9.97606979), (LJ, 10, 9.99799774)]
)
def test_a_stretched_ring_meets_its_cores(model, r, last_r):
    run = lt.simulate(uniform(8, r, 1, is_ring=True), 50, model=model, boundary="periodic")
    assert (run.outcome, run.r[-1, 0]) == ("completed", approx(last_r, abs=1e-7))


@pytest.mark.parametrize(
    ("model", "r", "last_v"), [(LJ, 1.24, -0.802972), ("toda", 6, 2.93675549), (MORSE, 0.69, 0.38075626)]
)
def test_free_ends_release_a_prestress(model, r, last_v):
    assert lt.simulate(uniform(19, r), 20, model=model, boundary="free").v[-1, 0] == approx(last_v, abs=5e-6)


@pytest.mark.parametrize(
    ("data", "model", "last_r"),
    [
        (lt.Piston(3), LOG_WALL, -0.82099252),
        (lt.Piston(2.5), FENE, -0.873462986),
        (lt.Impact(6), FENE, 0.000410269),
        (lt.Impact(4.5), FENE, 0.00116223),
    ],
)
def test_no_step_jumps_a_wall(data, model, last_r):
    run = lt.simulate(data, 2, sites=40, model=model)
    assert (run.outcome, run.r[-1, 0]) == ("completed", approx(last_r, abs=2e-7))
    assert run.r.min() > -1


def test_a_wall_that_is_a_zero_of_a_cosine_holds_too():
    run = lt.simulate(lt.Impact(5), 3, model="chain:-log(cos(r))")
    assert run.monitor.max_abs.max() < np.pi / 2
    assert run.monitor.energy[-1] == approx(5**2 / 2, rel=1e-6)


def test_contacts_that_close_and_open_between_two_frames_get_their_warning():
    """Equal beads hand on their velocity, so the first ends at rest against the place of the second."""
    with pytest.warns(lt.LatticeWarning, match="contacts open or close"):
        run = lt.simulate(uniform(9, 2, 0.1), 40, model="hertz", boundary="free", times=2)
    assert run.r.min() > 0
    assert run.v[-1, :3] == approx([0, 0.1, 0], abs=1e-5)
    assert lt.simulate(uniform(9, 2, 0.1), 15, model="hertz", boundary="free", times=2).warnings == ()


def test_a_contact_that_opens_between_two_frames_gets_its_warning():
    state = lt.ChainState([0, 0], [0, 2.2, 0])
    with pytest.warns(lt.LatticeWarning, match="contacts open or close"):
        dense, sparse = (lt.simulate(state, 2, model="hertz:d=1", boundary="fixed", times=times) for times in (99, 2))
    assert sparse.r.max() < 1 < dense.r.max()
    assert sparse.warnings == dense.warnings


def test_trust_is_set_against_the_range_that_each_field_sweeps():
    """By DOP853 the first run's v is off by half its range at the end, and the second run is good to 5e-13."""
    rough = lt.simulate(uniform(8, 1.12, 1e-3, is_ring=True), 200, model=LJ, boundary="periodic", method="rk4", dt=0.05)
    estimate = lt.estimate_error(rough)
    assert estimate.trusted_until < 10
    assert estimate.field_errors["v"][-1] == approx(3.7e-4, rel=0.5)
    driven = lt.simulate(uniform(99, 0), 50, model="toda", boundary=lt.Driven(lambda t: 0.1 * np.sin(t), "free"))
    assert lt.estimate_error(driven).trusted_until == 50


@pytest.mark.parametrize("alpha", [1, -0.25, 1e-5, 1e-10, 1e10])
def test_the_onset_is_when_a_spring_turns_unstable_in_any_units(alpha):
    """It is DOP853's event r = -1/(2 alpha)."""
    blow_up = lt.simulate(lt.Piston(0.5 / alpha), 50, model=f"fput:alpha={alpha}").blow_up
    assert (blow_up.onset, blow_up.time) == (approx(1.1730295, abs=1e-6), approx(6.8737, abs=1e-3))


def test_argon_in_metres_and_seconds_is_the_reduced_chain():
    sigma, speed = 3.4e-10, 24900**0.5
    model = "chain:4*24900*((3.4e-10/r)**12-(3.4e-10/r)**6)"
    run = lt.simulate(uniform(9, 3.8164e-10, 10), 1e-11, model=model, boundary="free")
    reduced = lt.simulate(uniform(9, 3.8164e-10 / sigma, 10 / speed), 1e-11 * speed / sigma, model=LJ, boundary="free")
    assert run.v[-1] / speed == approx(reduced.v[-1], abs=1e-8)


def test_an_accuracy_is_relative_to_each_fields_own_size():
    state = lt.ChainState(1e-7 * np.sin(np.arange(10) * np.pi / 5), np.zeros(10))
    model = "chain:1e10*(r**2/2+1e6*r**3/3)"
    assert lt.simulate(state, 1e-3, model=model, boundary="periodic", accuracy=1e-6).warnings == ()


@pytest.mark.filterwarnings("ignore:for data of this size")
def test_a_faint_impact_on_beads_keeps_its_energy():
    assert lt.simulate(lt.Impact(1e-7), 20, model="hertz:d=1").monitor.energy[-1] / 5e-15 == approx(1, abs=1e-7)


@pytest.mark.parametrize(("model", "rest"), [(LJ, REST_OF_LJ), ("chain:(r-1)**2/2", 1), ("chain:(r**2-1)**2/4", 1)])
def test_a_rest_length_is_in_no_mode(model, rest):
    state = lt.ChainState(np.full(19, rest), np.r_[1e-3, np.zeros(18), -1e-3])
    energies = analysis.mode_energies(lt.simulate(state, 5, model=model, boundary="free"))
    assert energies.sum(axis=1) / 1e-6 == approx(1, abs=2e-3)


def test_a_wall_says_that_it_stops_a_moving_particle():
    with pytest.warns(lt.LatticeWarning, match="fixed left end is held at v = 0, and the data there is 1"):
        lt.simulate(uniform(9, 0, 1), 1, model="toda", boundary="fixed")


def test_a_chain_that_will_outgrow_the_memory_is_refused_at_once(monkeypatch):
    monkeypatch.setattr("lattice_tui.support.memory.total_memory", lambda: 16e9)
    with pytest.raises(lt.InputError, match=r"would need .* reduce t_end"):
        describe(lt.Piston(1e6), 50, model=MORSE)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces ulimit -v")
def test_a_limit_on_the_address_space_counts():
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (4 * 2**30, 4 * 2**30))

    call = "import lattice_tui as lt; lt.Mode(1, springs=10**8)"
    ended = subprocess.run([sys.executable, "-c", call], preexec_fn=limit, capture_output=True, text=True)
    assert "InputError: a chain of 100,000,000 springs would need 9.6 GB" in ended.stderr


@pytest.mark.parametrize("seed", range(6))
def test_a_scalar_lattice_follows_its_scaling_and_its_mirror(seed):
    """If u_n(t) is a solution, so are a u_n(a t) and -u_{1-n}(t)."""
    rng = np.random.default_rng(seed)
    u_plus, a = (0.5, -0.9, 1.7)[seed % 3], 10 ** rng.uniform(-10, 10)
    run, other = lt.simulate(lt.Riemann(1, u_plus), 30), lt.simulate(lt.Riemann(-a * u_plus, -a), 30 / a)
    assert (other.outcome, other.spec.dt * a) == (run.outcome, approx(run.spec.dt))
    assert -np.interp(1 - run.n, other.n, other.u[3]) / a == approx(run.u[3], abs=1e-7)
    assert lt.estimate_error(other).trusted_until * a == approx(lt.estimate_error(run).trusted_until, rel=0.2)
    assert analysis.regime(-a * u_plus, -a) == analysis.regime(1, u_plus)
    assert run.blow_up is None or other.blow_up.onset * a == approx(run.blow_up.onset, rel=1e-4)
