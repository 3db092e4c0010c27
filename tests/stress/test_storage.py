import itertools
import os
import shutil
import signal
import time
import traceback
import warnings
from collections import Counter

import h5py
import numpy as np
import pytest

import lattice_tui as lt
from lattice_tui.runs import simulation
from lattice_tui.runs.storage import writing
from lattice_tui.runs.storage.parameters import scalar_parameters
from lattice_tui.runs.trajectory import on_sites
from lattice_tui.support import holding

pytestmark = pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")
DATA, T_END = lt.Binary(1, 0.8, 0.5, 0.6), 400
TIMEOUT_SECONDS = 60
OPTIONS = {"sites": 10, "times": 81, "probes": [1], "threads": 1}  # the lattice widens several times


@pytest.fixture(autouse=True)
def commit_at_every_turn(monkeypatch):
    monkeypatch.setattr(simulation, "_SAVE_SECONDS", 0)
    monkeypatch.setattr(simulation, "_WORK_PER_SAVE", 0)


@pytest.fixture
def in_place(monkeypatch):
    """As large files are resumed, but without the wait for their inspection."""
    monkeypatch.setattr(writing, "_REWRITTEN_BYTES", 0)
    monkeypatch.setattr(writing, "opens_fully", lambda _: True)


@pytest.fixture(scope="module")
def unbroken():
    return lt.simulate(DATA, T_END, **OPTIONS)


def forked(work):
    """Its status is 0, or what `work` returns if that is a number; 2 or 3 for the package's errors; or else 1."""
    if pid := os.fork():
        return pid
    status = 1
    try:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(TIMEOUT_SECONDS)
        result = work()
        status = result if isinstance(result, int) else 0
    except lt.InputError:
        status = 2
    except lt.StorageError:
        status = 3
    except Exception:
        traceback.print_exc()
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
def test_a_run_killed_at_any_moment_resumes_to_the_same_bits(unbroken, tmp_path, trials, in_place):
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


def under_way(path, rng):
    """A job that is suspended at a random moment, and the time that it had committed; or None if it ended first."""

    def work():
        warnings.simplefilter("ignore")
        carry_on(path)

    pid = forked(work)
    while not path.exists():
        time.sleep(0.001)
    time.sleep(rng.uniform(0, 0.3))
    os.kill(pid, signal.SIGSTOP)
    if not os.WIFSTOPPED(os.waitpid(pid, os.WUNTRACED)[1]):
        return None
    return pid, lt.load(path).t[-1]


def assert_whole(unbroken, path):
    run = lt.load(path)
    assert np.array_equal(run.u, unbroken.u[:, np.isin(unbroken.n, run.n)])


@pytest.mark.slow
@pytest.mark.parametrize("has_locks", [True, False])
def test_a_suspended_job_that_seems_dead_harms_nothing(
    unbroken, tmp_path, trials, tally, monkeypatch, in_place, has_locks
):
    if not has_locks:
        monkeypatch.setattr(holding, "_lock", lambda _: None)
    rng, counts = np.random.default_rng(2), Counter()
    for number in range(trials(3, 100)):
        path = tmp_path / f"{number}.h5"
        if (job := under_way(path, rng)) is None:
            continue
        for lock in tmp_path.glob(".*.lock"):  # as a job on another machine looks after a minute
            os.utime(lock.rename(tmp_path / f".{path.name}.00000000-1-1-00000000.lock"), (0, time.time() - 60))
        second = status_of(forked(lambda path=path: lt.resume(path)))
        before = path.read_bytes()
        os.kill(job[0], signal.SIGCONT)
        first = status_of(job[0])
        assert second in (0, 2)
        assert first in (0, 3)
        assert second or lt.load(path).t[-1] >= job[1]
        assert second or first == 0 or path.read_bytes() == before
        if second:
            lt.resume(path)
        assert_whole(unbroken, path)
        counts[f"where the second job was {'refused' if second else 'let in'}"] += 1
        for each in tmp_path.iterdir():
            each.unlink()
    tally("suspended jobs, every run whole", counts)


@pytest.mark.slow
@pytest.mark.parametrize("fate", ["moved", "replaced", "removed"])
def test_a_job_keeps_its_run_whatever_becomes_of_the_name(unbroken, tmp_path, trials, tally, fate):
    rng, path, count = np.random.default_rng(3), tmp_path / "a.h5", 0
    for _ in range(trials(3, 100)):
        if job := under_way(path, rng):
            was_over = lt.load(path).outcome == "completed"
            if fate == "moved":
                path.rename(tmp_path / "b.h5")
                assert was_over or status_of(forked(lambda: lt.resume(tmp_path / "b.h5", 500))) == 2
            else:
                path.unlink()
            if fate == "replaced":
                path.write_text("another's")
            os.kill(job[0], signal.SIGCONT)
            assert status_of(job[0]) == 0
            assert fate != "replaced" or path.read_text() == "another's"
            if not was_over:
                assert_whole(unbroken, tmp_path / {"moved": "b.h5", "replaced": "a.kept-1.h5"}.get(fate, "a.h5"))
                count += 1
        for each in tmp_path.iterdir():
            each.unlink()
    tally("live files, every run kept whole", {fate: count})


FLIP_VERDICTS = {0: "changed nothing", 4: "were named in a warning", 2: "were refused"}
FLIP_FAULTS = {5: "changed the run silently", -signal.SIGALRM: "hung"}


def metadata_of(path):
    """The places of the bytes that are neither in a chunk nor amid blank space."""
    data = np.frombuffer(path.read_bytes(), np.uint8)
    wanted = np.convolve(data != 0, np.ones(17), "same") > 0

    def leave_out_chunks(_, item):
        for k in range(item.id.get_num_chunks() if getattr(item, "chunks", None) else 0):
            chunk = item.id.get_chunk_info(k)
            wanted[chunk.byte_offset :][: chunk.size] = False

    with h5py.File(path) as file:
        file.visititems(leave_out_chunks)
    return np.flatnonzero(wanted)


def all_of(run):
    sites = on_sites(run)
    return [scalar_parameters(run.spec), run.outcome, sites.n, run.t, sites.values, vars(run.monitor), vars(run.probes)]


def flip_verdict(path, good, later):
    """Load it and resume it."""
    with warnings.catch_warnings(record=True, action="always") as warned:
        found = all_of(lt.load(path)), all_of(lt.resume(path, 60))
        all_of(lt.load(path))
    if any("damaged" in str(each.message) for each in warned):
        return 4
    try:
        np.testing.assert_equal(found, (good, later))
    except AssertionError:
        return 5
    return 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("data", "options"),
    [(DATA, {"sites": 10}), (lt.Impact(1), {"model": "toda", "sites": 20, "boundary": "fixed"})],
    ids=["widening", "chain"],
)
def test_no_flipped_bit_hangs_the_reader_or_goes_unsaid(tmp_path, trials, tally, data, options):
    original, path = tmp_path / "good.h5", tmp_path / "a.h5"
    good = all_of(lt.simulate(data, 30, times=7, probes=[1], out=original, **options))
    later = all_of(lt.resume(shutil.copy(original, path), 60))
    rng, places, counts, faults = np.random.default_rng(4), metadata_of(original), Counter(), []
    for number in range(trials(15, 1000)):
        flipped = bytearray(original.read_bytes())
        place, bit = rng.choice(places) if number % 10 else rng.integers(len(flipped)), rng.integers(8)
        flipped[place] ^= 1 << bit
        path.write_bytes(flipped)
        status = status_of(forked(lambda: flip_verdict(path, good, later)))
        counts[verdict := (FLIP_VERDICTS | FLIP_FAULTS).get(status, f"ended with the status {status}")] += 1
        faults += [(place, bit, verdict)] * (status not in FLIP_VERDICTS)
    tally("flipped bits, nine in ten in metadata", counts)
    assert not faults
