import resource
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray

import lattice_tui as lt

DATA = Path(__file__).parents[2] / "data"
LONG_RUN = "run --u-minus 1 --u-plus 0.5 --t-end 1e6 --boundary periodic --sites 2000 --times 2001 --out run.h5"


def assert_same(a, b):
    assert (a.outcome, a.blow_up, str(a.spec)) == (b.outcome, b.blow_up, str(b.spec))
    for x, y in [(a.n, b.n), (a.t, b.t), (a.u, b.u), (a.probes.u, b.probes.u), (a.probes.rate, b.probes.rate)]:
        assert np.array_equal(x, y)
    for name, column in vars(a.monitor).items():
        assert np.array_equal(column, getattr(b.monitor, name))


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (lt.Riemann(1, 0.5, center=0.2, width=2), {"probes": [3, -4], "times": [1, 2.5]}),
        (lt.Binary(1, 0.5, 0.8, 0.6), {"model": lt.PowerLaw(1.5), "sites": 4}),
        ([-1, 1, 0], {"boundary": "periodic"}),
        (np.ones(9), {"boundary": lt.Driven(lambda t: 1 + np.sin(t) / 9, 1), "model": lt.Polynomial([0, 0.1, 1])}),
    ],
)
def test_a_file_holds_the_whole_run(tmp_path, data, options):
    run = lt.simulate(data, 30, out=tmp_path / "a.h5", **options)
    assert_same(lt.load(tmp_path / "a.h5"), run)
    run.save(tmp_path / "b.h5")
    assert_same(lt.load(tmp_path / "b.h5"), run)


def test_xarray_opens_it(tmp_path):
    run = lt.simulate(lt.Riemann(1, 0.5), 10, out=tmp_path / "a.h5", probes=[2])
    with xarray.open_dataset(tmp_path / "a.h5") as data:
        assert data.u.sel(t=10, n=2) == run.probes.u[-1, 0]
        assert (data.attrs["u_plus"], data.attrs["format_version"], data.attrs["outcome"]) == (0.5, 4, "completed")
    with xarray.open_dataset(tmp_path / "a.h5", group="monitor") as data:
        assert data.energy.sel(t=10) == run.monitor.energy[-1]


def test_format_version_1_opens_and_resumes(tmp_path):
    path = shutil.copy(DATA / "format-1.h5", tmp_path)
    stored = lt.load(path)
    assert (stored.spec.initial, stored.t.tolist(), stored.probes.n.tolist()) == (lt.Riemann(1, 0.5), [0, 2, 4], [1])
    lt.resume(path, 8)
    whole = lt.simulate(lt.Riemann(1, 0.5), 8, times=5, probes=[1], dt=0.125)
    assert lt.load(path).u == pytest.approx(whole.u, abs=1e-14)
    assert lt.load(path).probes.u == pytest.approx(whole.probes.u, abs=1e-14)


def test_a_driven_run_needs_its_signals_to_go_further(tmp_path):
    ends = lt.Driven(lambda t: 1 + np.sin(t) / 9, 1)
    lt.simulate(np.ones(9), 5, boundary=ends, out=tmp_path / "a.h5", dt=0.1)
    with pytest.raises(lt.InputError, match="give them again"):
        lt.resume(tmp_path / "a.h5", 9)
    further = lt.resume(tmp_path / "a.h5", 90, boundary=ends)
    assert np.array_equal(further.u[-1], lt.simulate(np.ones(9), 90, boundary=ends, dt=0.1).u[-1])


def test_refusals(tmp_path):
    path = tmp_path / "a.h5"
    lt.simulate([-1, 1, 0], 5, boundary="periodic", out=path)
    whole = path.read_bytes()
    with pytest.raises(lt.InputError, match="exists"):
        lt.simulate([1, 2], 1, out=path)
    with pytest.raises(lt.InputError, match="ended in blow-up"):
        lt.resume(path, 9)
    assert path.read_bytes() == whole
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 99
    with pytest.raises(lt.InputError, match="newer"):
        lt.load(path)
    h5py.File(path, "w").close()
    with pytest.raises(lt.InputError, match="not a lattice-tui run file"):
        lt.load(path)
    for content, message in [(b"1,2", "not HDF5"), (whole[:5000], "damaged")]:
        path.write_bytes(content)
        with pytest.raises(lt.InputError, match=message):
            lt.load(path)


def start(folder, **options):
    command = [sys.executable, "-m", "lattice_tui", *LONG_RUN.split()]
    return subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options)


def assert_resumes_as_if_unbroken(path):
    saved = lt.load(path)
    assert saved.outcome == "interrupted"
    goal = 500 * (saved.t[-1] // 500 + 1)

    def stop_at_goal(state):
        if state.t >= goal:
            signal.raise_signal(signal.SIGINT)

    resumed = lt.resume(path, progress=stop_at_goal)
    whole = lt.simulate(lt.Riemann(1, 0.5), goal, boundary="periodic", sites=2000, times=int(goal // 500) + 1)
    assert np.array_equal(resumed.u, whole.u)


@pytest.mark.filterwarnings("ignore::lattice_tui.LatticeWarning")
@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 130), (signal.SIGKILL, -9)])
@pytest.mark.slow
def test_a_stopped_run_opens_and_resumes(tmp_path, number, status):
    with start(tmp_path, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler)) as process:
        path, deadline = tmp_path / "run.h5", time.monotonic() + 60
        while time.monotonic() < deadline and not (path.exists() and path.stat().st_size > 300_000):
            time.sleep(0.05)
        with pytest.raises(lt.InputError, match="another run is writing"):
            lt.simulate([1, 2], 1, out=path, overwrite=True)
        process.send_signal(number)
        assert process.wait(30) == status
    assert_resumes_as_if_unbroken(path)


@pytest.mark.filterwarnings("ignore::lattice_tui.LatticeWarning")
@pytest.mark.slow
def test_a_full_disk_leaves_a_run_that_resumes(tmp_path):
    with start(tmp_path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10**6, 10**6))) as process:
        _, error = process.communicate(timeout=60)
    assert process.returncode == 1
    assert error.count("\n") == 1
    assert "can be resumed" in error
    assert_resumes_as_if_unbroken(tmp_path / "run.h5")
