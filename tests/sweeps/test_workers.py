"""Real processes, real signals, and a real Dask cluster on the loopback interface."""

import json
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

import lattice_tui as lt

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
    next(child for child in psutil.Process(process.pid).children() if "LokyProcess" in str(child.cmdline())).kill()
    process.communicate(timeout=90)
    assert path.read_text() == unbroken


@pytest.mark.slow
def test_a_dask_worker_may_die(unbroken, tmp_path):
    from distributed import Client, LocalCluster

    quiet = {"dashboard_address": "127.0.0.1:0", "dashboard": False}
    with LocalCluster(
        n_workers=0, host="127.0.0.1", scheduler_kwargs=quiet, dashboard_address="127.0.0.1:0"
    ) as cluster:
        worker = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address, "--nthreads=1"]
        worker += ["--no-nanny", "--no-dashboard", "--host=127.0.0.1", "--dashboard-address=127.0.0.1:0"]
        workers = [subprocess.Popen(worker, cwd=tmp_path) for _ in range(2)]
        try:
            with Client(cluster) as client:
                client.wait_for_workers(2, timeout=60)
            process = under_way(path := tmp_path / "table.csv", "--scheduler", cluster.scheduler_address)
            workers[0].kill()
            assert path.read_text().count("\n") < 32
            process.communicate(timeout=90)
        finally:
            for each in workers:
                each.kill()
                each.wait()
    assert process.returncode == 0
    assert path.read_text() == unbroken


@pytest.mark.slow
def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text("import lattice_tui as lt\nprint(*lt.sweep(preset=['rw', 'us'])['regime'])\n")
    assert subprocess.run([sys.executable, script], capture_output=True, text=True, cwd=tmp_path).stdout == "RW US\n"


def test_an_executor_that_is_gone_is_an_error():
    from concurrent.futures import ThreadPoolExecutor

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
