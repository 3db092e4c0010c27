import pickle
from pathlib import Path

import numpy as np
import pytest
import xarray
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicHermiteSpline

import lattice_tui as lt
from lattice_tui import analysis

FORCES = {
    "fput:alpha=0.25,beta=1": lambda r: r + r**2 / 4 + r**3,
    "toda": lambda r: 1 - np.exp(-r),
    "hertz:d=2,p=1.7": lambda r: 2**1.7 - (2 - r) ** 1.7,
    "chain:(1 - exp(-a*r))**2/2, a=0.5": lambda r: (1 - np.exp(-r / 2)) * np.exp(-r / 2) / 2,
}
ENDS = {
    "periodic": "periodic",
    "fixed": "fixed",
    "free": "free",
    "driven": lt.Driven(lambda t: 0.2 * np.sin(t), -0.05),
    "driven and free": lt.Driven(lambda t: 0.2 * np.sin(t), "free"),
    "free and fixed": lt.Driven("free", 0),
}


def random_state(particles, is_ring, seed=0, has_walls=False):
    r, v = 0.15 * np.random.default_rng(seed).standard_normal((2, particles))
    v[[0, -1]] *= not has_walls
    return lt.ChainState(r if is_ring else r[:-1], v)


def by_scipy(force, state, ends, times):
    """Newton's law for the positions, written with no thought of the kernel. Gives x and v."""
    size, stretch = len(state.v), state.r.sum()
    sides = (ends.left, ends.right) if isinstance(ends, lt.Driven) else (0 if ends == "fixed" else "free",) * 2

    def velocities(t, v):
        v = v.copy()
        for end, side in zip((0, -1), sides, strict=True):
            if side != "free":
                v[end] = side(t) if callable(side) else side
        return v

    def rate(t, y):
        x = y[:size]
        last = force(x[0] + stretch - x[-1]) if ends == "periodic" else 0.0
        return np.append(velocities(t, y[size:]), np.diff([last, *force(np.diff(x)), last]))

    start = np.concatenate([[0], np.cumsum(state.r[: size - 1]), state.v])
    y = solve_ivp(rate, (0, times[-1]), start, "DOP853", times, rtol=1e-12, atol=1e-13).y.T
    return y[:, :size], np.array([velocities(t, v) for t, v in zip(times, y[:, size:], strict=True)])


@pytest.mark.parametrize(("model", "ends"), [*zip([*FORCES, *FORCES], ENDS, strict=False)])
def test_runs_agree_with_scipy(model, ends):
    state = random_state(13, ends == "periodic", has_walls=ends == "fixed")
    run = lt.simulate(state, 12, model=model, boundary=ENDS[ends], times=4, probes=[5, 12])
    x, v = by_scipy(FORCES[model], state, ENDS[ends], run.t)
    assert run.n.tolist() == list(range(13))
    assert run.x == approx(x, abs=1e-8)
    assert run.v == approx(v, abs=1e-8)
    assert run.r[:, :12] == approx(np.diff(x), abs=1e-8)
    assert run.r.shape[1] == len(state.r)
    assert np.abs([run.monitor.energy_drift, run.monitor.momentum_drift]).max() < 1e-8
    assert run.monitor.max_abs[-1] == np.abs(run.r[-1]).max()
    v = by_scipy(FORCES[model], state, ENDS[ends], run.probes.t)[1]
    assert run.probes.v[-1] == approx(v[-1, [5, 12]], abs=1e-8)
    assert run.probes.r_rate[-1, 0] == approx(v[-1, 6] - v[-1, 5], abs=1e-8)
    assert np.isnan(run.probes.r[-1, 1]) == (ends != "periodic")


@pytest.mark.parametrize(("data", "left"), [(lt.Piston(0.7), 0.7), (lt.Impact(0.7), "free")])
def test_a_chain_with_no_far_end_is_a_long_one(data, left):
    run = lt.simulate(data, 15, model="toda", times=3)
    x, v = by_scipy(FORCES["toda"], lt.ChainState(np.zeros(49), [0.7] + [0] * 49), lt.Driven(left, 0), run.t)
    assert (run.x[:, :40], run.v[:, :40]) == (approx(x[:, :40], abs=1e-8), approx(v[:, :40], abs=1e-8))


def toda_soliton(n, t, kappa=0.8):
    z = kappa * n - t * np.sinh(kappa)
    r = -np.log1p((np.sinh(kappa) / np.cosh(z + kappa / 2)) ** 2)
    return r, np.sinh(kappa) * (np.tanh(z + kappa / 2) - np.tanh(z - kappa / 2))


def test_todas_exact_soliton_crosses_the_infinite_chain():
    run = lt.simulate(lt.ChainState(*toda_soliton(np.arange(-40, 41), 0), -40), 100, model="toda", times=2)
    r, v = toda_soliton(run.n, 100)
    assert (run.r[-1], run.v[-1]) == (approx(r, abs=1e-9), approx(v, abs=1e-9))
    series = lt.time_series(run, [50], 40, 50)
    assert series.r[:, 0] == approx(toda_soliton(50, series.t)[0], abs=1e-7)


@pytest.mark.parametrize(("method", "order"), [("split2", 2), ("split4", 4), ("split6", 6), ("rk4", 4)])
@pytest.mark.filterwarnings("ignore:the energy drifted")
def test_each_method_keeps_its_order_at_a_driven_and_a_free_end(method, order):
    state, ends = random_state(9, False), ENDS["driven and free"]
    exact = by_scipy(FORCES["toda"], state, ends, [0, 8])[1][-1]
    steps = (0.5, 0.25) if order == 6 else (0.1, 0.05)
    runs = [lt.simulate(state, 8, model="toda", boundary=ends, method=method, dt=dt, times=2) for dt in steps]
    coarse, fine = (np.abs(run.v[-1] - exact).max() for run in runs)
    assert np.log2(coarse / fine) == approx(order, abs=0.4)


def test_a_step_lies_where_it_is_said_to_and_has_its_mirror_image():
    run, mirror = (
        lt.simulate(lt.ChainStep(*levels), 30, model="toda", times=2)
        for levels in ((0.3, 0.4, -0.1, 0.2), (-0.1, -0.2, 0.3, -0.4))
    )
    at = np.searchsorted(run.n, [-1, 0, 1])
    assert (run.r[0, at].tolist(), run.v[0, at].tolist()) == ([0.3, -0.1, -0.1], [0.4, 0.4, 0.2])
    assert run.monitor.energy_drift[-1] == approx(0, abs=1e-10)
    middle = mirror.v[-1, np.abs(mirror.n) < 10].mean()
    assert run.v[-1, np.abs(run.n) < 10].mean() == approx(-middle, abs=5e-3)


def test_the_recurrence_of_1955():
    """The values were computed for this project by an independent prototype, in which dt = 1/4 and 1/8 agree."""
    run = lt.simulate(lt.Mode(1), 9376, model="fput:alpha=0.25", times=2)
    start, end = analysis.mode_energies(run)
    assert (start[0], len(start)) == (approx(0.0770443732, abs=1e-10), 31)
    assert (end[0] / start[0], end[0] / end.sum()) == approx((0.98126666, 0.98130198), abs=1e-8)


@pytest.mark.parametrize(("ends", "size"), [("periodic", 8), ("periodic", 9), ("fixed", 9), ("free", 9)])
def test_a_linear_chains_modes_keep_their_energies(ends, size):
    run = lt.simulate(
        random_state(size, ends == "periodic", has_walls=ends == "fixed"),
        20,
        model="chain:r**2",
        boundary=ends,
        times=3,
    )
    energies = analysis.mode_energies(run)
    assert energies == approx(np.tile(energies[0], (3, 1)), abs=1e-9)
    r, v = run.r[0], run.v[0]
    in_no_mode = v.sum() ** 2 / size / 2 * (ends != "fixed") + r.sum() ** 2 / len(r) * (ends != "free")
    assert energies[0].sum() + in_no_mode == approx(run.monitor.energy[0])


def test_an_impact_on_beads_sends_out_nesterenkos_wave_with_a_warning():
    with pytest.warns(lt.LatticeWarning, match="contacts open or close"):
        run = lt.simulate(lt.Impact(1), 40, model="hertz", probes=[25], times=2)
    v = CubicHermiteSpline(run.probes.t, run.probes.v, run.probes.v_rate)(np.arange(0, 39, 0.01))
    assert v.max() == approx(0.6816315, abs=1e-4)  # computed for this project by an independent prototype of the chain
    assert run.outcome == "completed"  # though the first beads fly off for ever


def test_springs_that_run_away_blow_up():
    run = lt.simulate(lt.ChainStep(0, 1.3, 0, -1.3), 500, model="fput:alpha=0.25", times=2)
    assert (run.outcome, abs(run.blow_up.site) <= 2) == ("blow-up", True)
    assert np.abs(run.r[-1]).max() == approx(run.spec.threshold, rel=1e-3)
    assert lt.simulate(lt.ChainStep(0, 1, 0, -1), 100, model="fput:alpha=0.25", times=2).blow_up is None


def test_an_accuracy_is_met_and_the_error_is_estimated():
    options = {"model": "toda", "times": 2}
    loose, exact = lt.simulate(lt.Piston(1), 40, accuracy=1e-4, **options), lt.simulate(lt.Piston(1), 40, **options)
    error = max(np.abs(getattr(loose, name)[-1, :70] - getattr(exact, name)[-1, :70]).max() for name in "rv")
    assert 1e-9 < error < 1e-4
    assert lt.estimate_error(loose).error[-1] == approx(error, rel=0.5)


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (lt.Piston(1), {"model": "hertz:d=1"}),
        (lt.Impact(0.5), {"model": "toda", "sites": 9}),
        (lt.Mode(2, 0.5, 12), {"model": "fput:beta=1", "probes": [3]}),
        (lt.ChainStep(1, 0, 0, 0), {"model": "chain:cosh(r)"}),
        (random_state(9, False), {"model": "toda", "boundary": lt.Driven("free", 0.1)}),
    ],
)
def test_a_run_file_holds_the_run_and_resumes_bit_for_bit(tmp_path, data, options):
    first = lt.simulate(data, 10, times=3, out=tmp_path / "a.h5", **options)
    for copy in (lt.load(tmp_path / "a.h5"), pickle.loads(pickle.dumps(first))):
        assert (str(copy.spec), copy.r.tolist(), copy.x) == (str(first.spec), first.r.tolist(), approx(first.x))
        assert np.array_equal(copy.monitor.momentum, first.monitor.momentum)
    ends = options.get("boundary")
    later, whole = lt.resume(tmp_path / "a.h5", 120, times=[120], boundary=ends), lt.simulate(data, 120, **options)
    shared = np.isin(whole.n, later.n), np.isin(later.n, whole.n)
    assert np.array_equal(whole.v[-1, shared[0]], later.v[-1, shared[1]])
    with xarray.open_dataset(tmp_path / "a.h5", engine="h5netcdf") as file:
        assert np.array_equal(file.n, later.n)
        assert (np.array_equal(file.v, later.v), np.array_equal(file.r, later.r)) == (True, True)


def test_format_version_3_opens_and_resumes():
    run = lt.resume(lt.load(Path(__file__).parents[1] / "data/format-3.h5"), 8)
    whole = lt.simulate(lt.Piston(1), 8, model="hertz:d=1", times=5, probes=[1], dt=run.spec.dt)
    assert np.array_equal(run.r[:, :20], whole.r[:, :20])
    assert np.array_equal(run.probes.v, whole.probes.v)


def test_a_chains_file_of_format_version_4_opens_and_resumes():
    ends, state = lt.Driven("free", 0.25), lt.ChainState([0.1, -0.2, 0, 0.3], [0, 0.2, -0.1, 0, 0.25], -1)
    run = lt.resume(lt.load(Path(__file__).parents[1] / "data/format-4-chain.h5"), 8, boundary=ends)
    whole = lt.simulate(state, 8, model="fput:alpha=0.25", boundary=ends, times=5, probes=[0, 3], dt=run.spec.dt)
    for stored, fresh in ((run.n, whole.n), (run.r, whole.r), (run.x, whole.x), (run.probes.r, whole.probes.r)):
        assert np.array_equal(stored, fresh, equal_nan=True)


@pytest.mark.slow
def test_threads_do_not_change_the_bits():
    one, two = (
        lt.simulate(random_state(60_000, False), 40, model="toda", boundary="free", threads=count, times=2)
        for count in (1, 2)
    )
    assert np.array_equal(one.v, two.v)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: lt.simulate(lt.Piston(1), 1), "is data for a chain"),
        (lambda: lt.simulate(lt.Riemann(1, 0), 1, model="toda"), "needs both r and v"),
        (lambda: lt.simulate([1, 2, 3], 1, model="toda"), "needs both r and v"),
        (lambda: lt.ChainState([0, 0], [0, 0, 0, 0]), "2 values of r and 4 of v"),
        (lambda: lt.simulate(random_state(5, True), 1, model="toda", boundary="fixed"), "has 4 springs"),
        (lambda: lt.simulate(random_state(5, False), 1, model="toda", boundary="periodic"), "has 5 springs"),
        (lambda: lt.simulate(lt.Piston(1), 1, model="toda", boundary="periodic"), "sets the left end"),
        (lambda: lt.simulate(lt.Piston(1), 1, model="fput:gamma=1"), "alpha and beta, not gamma"),
        (lambda: lt.simulate(lt.Piston(1), 1, model="chain:u**2"), "u is unknown; it may use r,"),
        (lambda: lt.simulate(lt.Riemann(1, 0), 1, boundary="fixed", sites=8), "boundary must be"),
        (lambda: lt.Mode(32), "modes 1 to 31"),
        (lambda: lt.simulate(lt.Piston(1), 1, model="toda").u, "has r, v and x"),
        (lambda: analysis.mode_energies(lt.simulate(lt.Piston(1), 1, model="toda")), "normal modes need"),
    ],
)
def test_a_slip_gets_one_clear_message(call, words):
    with pytest.raises(lt.InputError, match=words):
        call()
