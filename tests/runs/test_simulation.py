import pickle
import signal
import subprocess
import sys

import numpy as np
import pytest

import lattice_tui as lt

STEP = lt.Riemann(1, 0.5)


def test_frames_are_at_exactly_the_times_asked_for():
    run = lt.simulate(STEP, 10, times=[np.pi, 0.1, 7])
    assert run.t.tolist() == [0.1, np.pi, 7, 10]
    assert set(run.t) <= set(run.monitor.t)
    assert np.all(np.diff(run.monitor.t) > 0)
    fine = lt.simulate(STEP, np.pi, dt=np.pi / 200, sites=len(run.n))
    assert run.u[1] == pytest.approx(fine.u[-1], abs=1e-9)


def test_initial_data():
    def start(data, **options):
        run = lt.simulate(data, 0.01, times=2, **options)
        return dict(zip(run.n.tolist(), run.u[0], strict=True))

    assert [start(lt.Riemann(1, 2, center=5))[n] for n in (-1, 0, 1)] == [1, 5, 2]
    assert start(lt.Riemann(1, 3, width=4))[3] == pytest.approx(2 + np.tanh(2.5 / 4))
    assert [start(lt.Binary(1, 2, 3, 4))[n] for n in (-2, -1, 0, 1, 2)] == [1, 2, 1, 4, 3]
    assert start([5, 6, 7, 8], boundary="periodic") == {-1: 5, 0: 6, 1: 7, 2: 8}
    assert [start(lt.Profile([5, 6], 10))[n] for n in (3, 10, 11, 20)] == [5, 5, 6, 6]


@pytest.mark.parametrize("kind", [list, np.int32, np.float32, "strided", "read-only"])
def test_the_callers_array_is_only_read(kind):
    values = np.array([2.0, 3, 2, 4, 3, 2])
    given = {list: values.tolist(), "strided": np.repeat(values, 2)[::2], "read-only": np.broadcast_to(values, 6)}
    data = given[kind] if kind in given else values.astype(kind)
    run = lt.simulate(data, 1, boundary="periodic")
    assert np.array_equal(data, values)
    assert np.array_equal(run.u, lt.simulate(values, 1, boundary="periodic").u)
    with pytest.raises(ValueError, match="read-only"):
        run.u[0, 0] = 0


@pytest.mark.parametrize("data", [STEP, lt.Binary(1, 0.5, 0.9, 0.7), lt.Profile([0.2, 1, 0.6], 40)])
@pytest.mark.parametrize("model", ["quadratic", "volterra"])
def test_monitors_are_the_sums_over_a_lattice_that_grows(data, model):
    run, roomy = (lt.simulate(data, 400, sites=sites, times=9, model=model) for sites in (10, 6000))
    assert np.array_equal(run.u, roomy.u[:, np.isin(roomy.n, run.n)])
    at_frames = np.isin(run.monitor.t, run.t)
    energy = np.log(run.u) if model == "volterra" else run.u**3 / 3
    assert run.monitor.mass[at_frames] == pytest.approx(run.u.sum(axis=1), rel=1e-12)
    assert run.monitor.energy[at_frames] == pytest.approx(energy.sum(axis=1), rel=1e-11)
    assert np.array_equal(run.monitor.max_abs[at_frames], np.abs(run.u).max(axis=1))
    assert np.abs([run.monitor.mass_drift, run.monitor.energy_drift]).max() < 1e-8


def test_the_papers_ring():
    """M(0) = 0.1 and E(0) = 0.0813 are the paper's, from its section on blow-up."""
    run = lt.simulate(lt.Riemann(1, -0.8), 100, boundary="periodic", sites=2000)
    assert run.n[[0, -1]].tolist() == [-999, 1000]
    assert run.monitor.mass / 2000 == pytest.approx(0.1)
    assert run.monitor.energy / 2000 == pytest.approx(0.0813, abs=5e-5)


@pytest.mark.parametrize("boundary", ["infinite", "periodic", lt.Driven(lambda t: 1 + 0.1 * np.sin(t), 1.0)])
def test_probes_and_series_on_demand(boundary):
    u0, sites = 1 + 0.1 * np.sin(np.arange(40)), [20, -19, 3]
    run = lt.simulate(u0, 20, boundary=boundary, probes=sites, dt=0.02, times=5)
    assert np.array_equal(run.probes.u[::250], run.u[:, np.array(sites) - run.n[0]])
    assert run.probes.rate[1:-1] == pytest.approx(np.gradient(run.probes.u, 0.02, axis=0)[1:-1], abs=2e-4)
    again = lt.time_series(lt.simulate(u0, 20, boundary=boundary, dt=0.02, times=5), sites, 12, 20)
    assert again.t == pytest.approx(run.probes.t[600:])
    assert again.u == pytest.approx(run.probes.u[600:], abs=1e-12)


def test_series_on_a_large_lattice_come_from_a_piece_of_it():
    run = lt.simulate(STEP, 100, boundary="periodic", sites=100_000, probes=[60], times=3)
    assert lt.time_series(run, 60, 50, 100).u == pytest.approx(run.probes.u[400:], abs=1e-13)


def test_sampled_signals_reproduce_the_inside_of_a_run():
    whole = lt.simulate(STEP, 30, probes=[-10, 10], dt=0.05)
    ends = lt.Driven(*((whole.probes.t, column) for column in whole.probes.u.T))
    inside = np.abs(whole.n) <= 10
    assert lt.simulate(whole.u[0, inside], 30, boundary=ends).u == pytest.approx(whole.u[:, inside], abs=1e-6)


def test_warnings():
    with pytest.warns(lt.LatticeWarning, match="free left end"):
        lt.simulate(STEP, 22, boundary="free", sites=100)
    with pytest.warns(lt.LatticeWarning, match="seam"):
        lt.simulate(STEP, 100, boundary="periodic", sites=100)
    with pytest.warns(lt.LatticeWarning, match="energy drifted"):
        lt.simulate(STEP, 100, method="rk4", dt=0.5)
    with pytest.warns(lt.LatticeWarning, match="changes too fast"):
        lt.simulate([1] * 9, 1, boundary=lt.Driven(lambda t: 1 + 0.01 * np.sin(100 * t), 1))


def test_ctrl_c_keeps_what_was_computed(step_run):
    def interrupt(state):
        if state.t > 100:
            signal.raise_signal(signal.SIGINT)

    with pytest.warns(lt.LatticeWarning, match="interrupted"):
        part = lt.simulate(STEP, 1000, progress=interrupt)
    assert part.outcome == "interrupted"
    assert 100 < part.t[-1] < 1000
    finished, whole = lt.resume(pickle.loads(pickle.dumps(part))), step_run(1, 0.5, 1000)
    assert np.array_equal(finished.u, whole.u)
    assert np.array_equal(finished.monitor.energy_drift, whole.monitor.energy_drift)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"t_end": -1}, "t_end must be positive"),
        ({"t_end": np.nan}, "t_end must be finite"),
        ({"t_end": "5"}, "t_end must be a number"),
        ({"t_end": 1e9}, "sites"),
        ({"t_end": 1e300}, "steps"),
        ({"initial": [1, np.nan]}, "value 2 of 2"),
        ({"initial": [1j, 2]}, "complex"),
        ({"initial": [[1, 2], [3, 4]]}, "one-dimensional"),
        ({"initial": []}, "at least 2"),
        ({"initial": lt.Riemann(1e200, 0)}, "rescale"),
        ({"initial": [1, 2, 3], "boundary": "periodic", "method": "split6"}, "odd length"),
        ({"initial": [1, 2, 3, 4], "boundary": "free", "sites": 6}, "has 4 values"),
        ({"boundary": "periodic"}, "number of sites"),
        ({"boundary": "driven"}, "need their signals"),
        ({"boundary": lt.Driven(1, (range(6), range(6))), "sites": 8}, "covers t = 0 to 5"),
        ({"sites": 2.7}, "whole number"),
        ({"sites": 10**8, "times": 10**4}, "GB"),
        ({"times": [11]}, "between 0 and t_end"),
        ({"times": 5.0}, "count of frames"),
        ({"probes": [9], "boundary": "free", "sites": 8}, "off the lattice"),
        ({"threshold": 0.5}, "must exceed"),
        ({"threads": 0}, "at least 1"),
        ({"model": "cubic"}, "model must be"),
        ({"model": "power:0.5"}, "exceed 1"),
        ({"model": "power:500"}, "double precision"),
        ({"dt": 0}, "dt must be positive"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(lt.InputError, match=message):
        lt.simulate(**{"initial": STEP, "t_end": 10, **options})


def test_the_core_loads_no_ui_or_plotting():
    code = "import sys, lattice_tui; assert not {'textual', 'matplotlib', 'scipy', 'h5py'} & set(sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
