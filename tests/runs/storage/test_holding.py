"""A job harms no file but its own, and keeps its result somewhere."""

import os
import shutil
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import h5py
import numpy as np
import pytest

import lattice_tui as lt
from lattice_tui.runs import simulation
from lattice_tui.runs.storage import writing
from lattice_tui.support import holding
from lattice_tui.sweeps.journal import Journal

RING = {"boundary": "periodic", "sites": 200, "times": 11}
STEP, OTHER = lt.Riemann(1, 0.5), lt.Riemann(1, 0.2)


@pytest.fixture(autouse=True)
def folder(monkeypatch, tmp_path):
    monkeypatch.setattr(simulation, "_SAVE_SECONDS", 0)
    monkeypatch.setattr(simulation, "_WORK_PER_SAVE", 0)
    monkeypatch.setattr(writing, "_REWRITTEN_BYTES", 0)  # as for large files, which go on in place
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def no_locks(monkeypatch):
    """As on a file system that has none."""
    monkeypatch.setattr(holding, "_lock", lambda _: None)


def meanwhile(action, out="a.h5"):
    """Run, and do something half way."""
    done = []

    def watch(state):
        if state.t >= 5 and not done:
            done.append(action())

    return lt.simulate(STEP, 10, out=out, progress=watch, **RING)


def assert_whole(*runs):
    for run in runs:
        assert run.outcome == "completed"
        assert np.array_equal(run.u, lt.simulate(STEP, 10, **RING).u)


def remove_lock():
    next(Path().glob(".*.lock")).unlink()


def test_h5py_may_read_a_live_file_but_not_write_it():
    def look():
        with pytest.raises(BlockingIOError):
            h5py.File("a.h5", "a")
        with h5py.File("a.h5") as file:
            assert file["u"].shape[1] == 200

    assert_whole(meanwhile(look))
    h5py.File("a.h5", "a").close()


def test_a_file_that_h5py_is_writing_is_refused_and_one_that_it_reads_is_not():
    lt.simulate(STEP, 5, out="a.h5", **RING)
    with h5py.File("a.h5", "a") as file:
        file.attrs["note"] = "hello"
        with pytest.raises(lt.InputError, match="open for writing"):
            lt.resume("a.h5", 10)
        with pytest.raises(lt.InputError, match="open for writing"):
            lt.simulate(STEP, 1, out="a.h5", overwrite=True)
    with h5py.File("a.h5"):
        assert lt.resume("a.h5", 10).outcome == "completed"


@pytest.mark.filterwarnings("ignore:a.h5 was moved")
@pytest.mark.parametrize("rename", [os.rename, os.link])
def test_a_second_writer_is_refused_under_any_name(rename):
    def intrude():
        Path("there").mkdir()
        rename("a.h5", "there/b.h5")
        with pytest.raises(lt.InputError, match="another run is writing"):
            lt.resume("there/b.h5", 20)

    assert_whole(meanwhile(intrude), lt.load("there/b.h5"))


def test_a_silent_job_that_still_holds_its_file_is_left_alone():
    def intrude():
        silent = Path(".a.h5.00000000-1-1-00000000.lock")
        own = next(Path().glob(".*.lock"))
        own.rename(silent)
        os.utime(silent, (0, time.time() - 60))
        with pytest.raises(lt.InputError, match="still alive"):
            lt.resume("a.h5")
        silent.rename(own)

    assert_whole(meanwhile(intrude))


def test_a_job_that_has_lost_its_claim_touches_nothing(no_locks):
    finished = []

    def take_over():
        remove_lock()
        lt.resume("a.h5")
        finished.append(Path("a.h5").read_bytes())

    with pytest.raises(lt.StorageError, match="lock on it was removed"):
        meanwhile(take_over)
    assert [path.read_bytes() for path in Path().iterdir()] == finished
    assert_whole(lt.load("a.h5"))


def test_after_a_silent_job_the_run_goes_on_in_a_new_file():
    lt.simulate(STEP, 5, out="a.h5", **RING)
    (lock := Path(".a.h5.00000000-1-1-00000000.lock")).touch()
    os.utime(lock, (0, time.time() - 60))
    with Path("a.h5").open("r+b") as sleeper:
        lt.resume("a.h5", 10)
        sleeper.truncate(0)
    assert lt.load("a.h5").t[-1] == 10


@pytest.mark.parametrize(
    ("action", "said", "kept"),
    [
        (lambda: Path("d/a.h5").rename("b.h5"), "was moved .* is in .*/b.h5", "b.h5"),
        (lambda: Path("d/a.h5").unlink(), "written anew", "d/a.h5"),
        (lambda: Path("other.h5").rename("d/a.h5"), "replaced .* is in .*/d/a.kept-1.h5", "d/a.kept-1.h5"),
        (lambda: Path("d").rename("e"), "was moved .* is in .*/e/a.h5", "e/a.h5"),
        (lambda: shutil.rmtree("d"), "lost its folder .* is in .*/a.kept-1.h5", "a.kept-1.h5"),
    ],
)
def test_a_job_keeps_its_result_and_says_where(action, said, kept):
    Path("d").mkdir()
    lt.simulate(OTHER, 10, out="other.h5", **RING)
    other = Path("other.h5").read_bytes()
    with pytest.warns(lt.LatticeWarning, match=said) as warned:
        run = meanwhile(action, "d/a.h5")
    assert len(warned) == 1
    assert_whole(run, lt.load(kept))
    assert [path.read_bytes() for path in Path().rglob("*.*") if path != Path(kept)] == [other]


def test_a_file_that_is_copied_over_is_left_as_the_copy():
    lt.simulate(OTHER, 10, out="other.h5", **RING | {"sites": 640})
    with pytest.raises(lt.StorageError, match="another program has overwritten it"):
        meanwhile(lambda: shutil.copy("other.h5", "a.h5"))
    assert Path("a.h5").read_bytes() == Path("other.h5").read_bytes()


def test_the_command_names_the_file_that_it_has_written(cli, monkeypatch):
    def move_and_stop(_):
        if Path("a.h5").exists():
            Path("a.h5").rename("b.h5")
            signal.raise_signal(signal.SIGTERM)
        return False

    monkeypatch.setattr(simulation.Stepper, "advance", move_and_stop)
    result = cli("run --preset dsw --out a.h5 --json")
    assert result.json["files"] == [str(Path("b.h5").resolve())]
    assert f"resume {Path('b.h5').resolve()}" in result.err


def sweep(out, **more):
    with ThreadPoolExecutor(1) as executor:
        return lt.sweep(u_minus=1, u_plus=[0.2, 0.3, 0.4, 0.5], t_end=5, out=out, executor=executor, **more)


@pytest.mark.parametrize(
    ("action", "kept"),
    [
        (lambda: Path("t.csv").rename("old.csv"), "t.csv"),
        (lambda: Path("mine.csv").rename("t.csv"), "t.kept-1.csv"),
        (lambda: shutil.copyfile("mine.csv", "t.csv") and Path("mine.csv").unlink(), "t.kept-1.csv"),
    ],
)
def test_a_sweep_keeps_a_whole_table_at_every_moment(monkeypatch, action, kept):
    Path("mine.csv").write_text("mine")
    add, lines = Journal.add, []

    def add_and_meddle(journal, point, results):
        add(journal, point, results)
        if point["u_plus"] == "0.3":
            action()
        if point["u_plus"] == "0.4":
            lines.extend(Path(kept).read_text().splitlines())

    monkeypatch.setattr(Journal, "add", add_and_meddle)
    with pytest.warns(lt.LatticeWarning, match=kept):
        sweep("t.csv")
    assert Path(kept).read_text().splitlines()[:4] == lines
    assert len(lines) == 4
    assert [path.read_text() for path in Path().iterdir()].count("mine") == 1
