"""Real processes, real signals, and a real Dask cluster on the loopback interface."""

import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import psutil
import pytest

import lattice_tui as lt
from lattice_tui.sweeps import processes, workers

COMMAND = [sys.executable, "-m", "lattice_tui", "sweep", "--u-minus", "1", "--u-plus", "-0.6:0.9:31", "--out"]


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    path = tmp_path_factory.mktemp("sweep") / "table.csv"
    subprocess.run([*COMMAND, path], check=True, cwd=path.parent)
    return path.read_text()


def under_way(path, *more):
    process = subprocess.Popen(
        [*COMMAND, path, *more], cwd=path.parent, stderr=subprocess.PIPE, text=True, process_group=0
    )
    deadline = time.monotonic() + 90
    while not (path.exists() and path.read_text().count("\n") > 4):
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.01)
    return process


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
@pytest.mark.slow
def test_a_stopped_sweep_leaves_no_workers_and_resumes(unbroken, tmp_path, number):
    process = under_way(path := tmp_path / "table.csv")
    (os.kill if number == signal.SIGKILL else os.killpg)(process.pid, number)
    errors = process.communicate(timeout=30)[1]  # which waits for every process that holds the pipe
    assert process.returncode == (-9 if number == signal.SIGKILL else 130)
    assert "Traceback" not in errors
    kept = path.read_text().count("\n") - 1
    again = subprocess.run([*COMMAND, path], check=True, cwd=tmp_path, capture_output=True, text=True)
    assert f"already holds {kept} of the 31" in again.stderr
    assert path.read_text() == unbroken


@pytest.mark.slow
def test_a_local_worker_may_die(unbroken, tmp_path):
    process = under_way(path := tmp_path / "table.csv")
    psutil.Process(process.pid).children()[0].kill()
    process.communicate(timeout=90)
    assert path.read_text() == unbroken


@contextmanager
def dask_workers(count, folder):
    """Yields the scheduler's address, and the workers' processes."""
    from distributed import Client, LocalCluster

    quiet = {"dashboard_address": "127.0.0.1:0", "dashboard": False}
    with LocalCluster(
        n_workers=0, host="127.0.0.1", scheduler_kwargs=quiet, dashboard_address="127.0.0.1:0"
    ) as cluster:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address, "--nthreads=1"]
        command += ["--no-nanny", "--no-dashboard", "--host=127.0.0.1", "--dashboard-address=127.0.0.1:0"]
        started = [subprocess.Popen(command, cwd=folder) for _ in range(count)]
        try:
            with Client(cluster) as client:
                client.wait_for_workers(count, timeout=60)
            yield cluster.scheduler_address, started
        finally:
            for each in started:
                each.kill()
                each.wait()


@pytest.mark.slow
def test_a_dask_worker_may_die(unbroken, tmp_path):
    with dask_workers(2, tmp_path) as (address, started):
        process = under_way(path := tmp_path / "table.csv", "--scheduler", address)
        started[0].kill()
        assert path.read_text().count("\n") < 32
        process.communicate(timeout=90)
    assert process.returncode == 0
    assert path.read_text() == unbroken


@pytest.mark.slow
def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text("import lattice_tui as lt\nprint(*lt.sweep(preset=['rw', 'us'])['regime'])\n")
    assert subprocess.run([sys.executable, script], capture_output=True, text=True, cwd=tmp_path).stdout == "RW US\n"


def test_an_executor_that_is_gone_is_an_error():
    with ThreadPoolExecutor() as executor:
        pass
    with pytest.raises(lt.LatticeError, match="workers are gone"):
        lt.sweep(preset="rw", executor=executor)


@pytest.mark.slow
def test_a_second_sweep_to_one_table_is_refused(tmp_path):
    process = under_way(path := tmp_path / "table.csv")
    process.send_signal(signal.SIGSTOP)
    with pytest.raises(lt.InputError, match="another run is writing"):
        lt.sweep(preset="rw", out=path, overwrite=True)
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()


@pytest.mark.slow
def test_a_scheduler_with_no_workers_that_is_then_killed(tmp_path):
    command = [sys.executable, "-m", "distributed.cli.dask_scheduler", "--host=127.0.0.1", "--port=0", "--no-dashboard"]
    command += ["--dashboard-address=127.0.0.1:0", "--scheduler-file=found.json"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) as scheduler:
        try:
            found, deadline = tmp_path / "found.json", time.monotonic() + 60
            while not (found.exists() and found.read_text().endswith("}")) and time.monotonic() < deadline:
                time.sleep(0.1)
            sweep = [*COMMAND, "table.csv", "--scheduler", json.loads(found.read_text())["address"]]
            process = subprocess.Popen(sweep, cwd=tmp_path, stderr=subprocess.PIPE, text=True)
            assert "no workers" in process.stderr.readline()
        finally:
            scheduler.kill()
    errors = process.communicate(timeout=60)[1]
    assert (process.returncode, errors.count("\n")) == (1, 1), errors
    assert "is gone" in errors


@pytest.mark.slow
def test_on_dask_a_cancelled_point_stops_and_the_next_gets_the_users_file(tmp_path):
    (theirs := tmp_path / "theirs").mkdir()
    (theirs / "u.txt").write_text("2\n2\n2\n")
    (tmp_path / "u.txt").write_text("1\n1\n1\n")
    with dask_workers(1, theirs) as (address, started):
        sweep = [*COMMAND[:4], "--scheduler", address]
        endless = subprocess.Popen([*sweep, "--preset", "dsw", "--t-end", "4e5"], cwd=tmp_path)
        worker, deadline = psutil.Process(started[0].pid), time.monotonic() + 60
        busy = worker.cpu_times().user + 4
        while worker.cpu_times().user < busy and time.monotonic() < deadline:
            time.sleep(0.1)
        endless.terminate()
        assert endless.wait(30) == 130
        command = [*sweep, "--initial", "u.txt", "--t-end", "5", "--json"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=45)
    assert json.loads(done.stdout)["rows"][0]["max_abs"] == 1


@pytest.mark.parametrize("fault", ["another version", "contents that"])
def test_a_worker_with_other_code_or_data_refuses_the_point(tmp_path, monkeypatch, fault):
    (path := tmp_path / "u.txt").write_text("1\n1\n1\n")
    with ThreadPoolExecutor(1) as executor:
        if fault == "another version":
            monkeypatch.setattr(workers, "code_digest", lambda: "0")
        else:
            submit = executor.submit
            monkeypatch.setattr(executor, "submit", lambda *task: (path.write_text("2\n2\n2\n"), submit(*task))[1])
        with pytest.warns(lt.LatticeWarning, match=f"1 of 1 points failed.*{fault}"):
            lt.sweep(initial=path, t_end=5, executor=executor)


@pytest.mark.slow
def test_workers_need_no_other_program_and_import_nothing_of_the_users(tmp_path):
    for name in ("random", "signal", "pickle", "threading", "scipy"):
        (tmp_path / f"{name}.py").write_text("open('imported', 'w')")
    command = [Path(sys.executable).with_name("lattice-tui"), "sweep", "--preset", "rw,us"]
    tools = str(Path(sys.executable).parent)
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, env=os.environ | {"PATH": tools})
    assert (done.returncode, done.stderr) == (0, "")
    assert not (tmp_path / "imported").exists()


@pytest.mark.slow
def test_a_sweep_runs_inside_a_pool(tmp_path):
    script = """import multiprocessing, lattice_tui as lt
def work(preset):
    return lt.sweep(preset=preset)["regime"][0]
if __name__ == "__main__":
    with multiprocessing.Pool(1) as pool:
        print(*pool.map(work, ["rw"]))
"""
    (tmp_path / "script.py").write_text(script)
    assert subprocess.run([sys.executable, "script.py"], capture_output=True, text=True, cwd=tmp_path).stdout == "RW\n"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("task", "cause"),
    [(os.abort, "Aborted"), (partial(signal.raise_signal, 9), "lack of memory"), (partial(int, "x"), "ValueError")],
)
def test_a_workers_true_error_is_reported(task, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pool = processes.ProcessPool(1)
    with pytest.raises(processes.WorkerDiedError, match=cause):
        pool.submit(task).result()
    assert pool.submit(partial(abs, -1)).result() == 1
    pool.close()


def test_a_worker_that_cannot_start_ends_the_sweep(monkeypatch):
    monkeypatch.setattr(sys, "executable", "/no/python")
    with pytest.raises(lt.LatticeError, match=r"none could be started.*/no/python"):
        lt.sweep(preset="rw")
