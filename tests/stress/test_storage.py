import itertools
import os
import signal
import time

import numpy as np
import pytest

import lattice_tui as lt
from lattice_tui.runs import simulation

pytestmark = pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")
DATA, T_END = lt.Binary(1, 0.8, 0.5, 0.6), 400
OPTIONS = {"sites": 10, "times": 81, "probes": [1], "threads": 1}  # the lattice widens several times


@pytest.fixture(autouse=True)
def commit_at_every_turn(monkeypatch):
    monkeypatch.setattr(simulation, "_SAVE_SECONDS", 0)
    monkeypatch.setattr(simulation, "_WORK_PER_SAVE", 0)


@pytest.fixture(scope="module")
def unbroken():
    return lt.simulate(DATA, T_END, **OPTIONS)


def forked(work):
    if pid := os.fork():
        return pid
    status = 1
    try:
        work()
        status = 0
    except lt.InputError:
        status = 2
    finally:
        os._exit(status)


def status_of(pid):
    return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])


def carry_on(path):
    return lt.resume(path) if path.exists() else lt.simulate(DATA, T_END, out=path, **OPTIONS)


def die_in_write(number):
    """Half way through it, which a kill by the clock would seldom hit."""
    calls, write = itertools.count(), os.pwrite

    def pwrite(descriptor, data, offset):
        if next(calls) == number:
            write(descriptor, data[: len(data) // 2], offset)
            os.kill(os.getpid(), signal.SIGKILL)
        return write(descriptor, data, offset)

    os.pwrite = pwrite


def assert_a_start_of(whole, run):
    frames = len(run.t) - (run.t[-1] not in whole.t)
    assert np.array_equal(run.u[:frames], whole.u[:frames, np.isin(whole.n, run.n)])


@pytest.mark.slow
def test_a_run_killed_at_any_moment_resumes_to_the_same_bits(unbroken, tmp_path, trials):
    rng, path, kills = np.random.default_rng(1), tmp_path / "a.h5", 0
    while kills < trials(25, 1000):
        while True:
            write = rng.integers(800) if rng.random() < 0.5 else -1
            pid = forked(lambda write=write: (die_in_write(write), carry_on(path)))
            if write < 0:
                time.sleep(rng.uniform(0, 0.15))
                os.kill(pid, signal.SIGKILL)
            if (status := status_of(pid)) == 0:
                break
            assert status == -signal.SIGKILL
            kills += 1
            if path.exists():
                assert_a_start_of(unbroken, lt.load(path))
        run = lt.load(path)
        assert np.array_equal(run.u, unbroken.u[:, np.isin(unbroken.n, run.n)])
        assert np.array_equal(run.probes.u, unbroken.probes.u)
        assert np.array_equal(run.monitor.energy_drift, unbroken.monitor.energy_drift)
        assert list(tmp_path.iterdir()) == [path]
        path.unlink()


def test_of_racing_writers_exactly_one_succeeds(tmp_path, trials):
    for number in range(trials(5, 200)):
        path = tmp_path / f"{number}.h5"
        racers = [
            forked(lambda k=k, path=path: lt.simulate(lt.Riemann(1, k / 4), 5, times=3, out=path)) for k in range(4)
        ]
        statuses = list(map(status_of, racers))
        assert sorted(statuses) == [0, 2, 2, 2]
        assert lt.load(path).spec.initial.u_plus == statuses.index(0) / 4


@pytest.mark.slow
def test_a_live_file_always_opens(unbroken, tmp_path, trials):
    loads = 0
    while loads < trials(30, 3000):
        path = tmp_path / f"{loads}.h5"
        path.unlink(missing_ok=True)
        pid = forked(lambda path=path: carry_on(path))
        while not os.waitpid(pid, os.WNOHANG)[0]:
            if path.exists():
                assert_a_start_of(unbroken, lt.load(path))
                loads += 1
