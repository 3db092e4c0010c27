import json
import os
import subprocess
import sys

import pytest

from lattice_tui.support.machine import available_cores, cpu_quota, total_memory

VERSION_1 = {
    "proc/self/cgroup": "5:memory:/slurm/job_7/step_0\n3:cpu,cpuacct:/slurm/job_7\n0::/\n",
    "sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes": "200000000",
    "sys/fs/cgroup/memory/slurm/job_7/step_0/memory.limit_in_bytes": "9223372036854771712",
    "sys/fs/cgroup/cpu,cpuacct/slurm/job_7/cpu.cfs_quota_us": "150000\n",
    "sys/fs/cgroup/cpu,cpuacct/slurm/job_7/cpu.cfs_period_us": "100000\n",
}
VERSION_2 = {
    "proc/self/cgroup": "0::/job/step\n",
    "sys/fs/cgroup/job/memory.max": "200000000",
    "sys/fs/cgroup/job/step/memory.max": "max",
    "sys/fs/cgroup/job/cpu.max": "200000 100000",
    "sys/fs/cgroup/job/step/cpu.max": "max 100000",
}


@pytest.mark.parametrize("files", [VERSION_1, VERSION_2])
def test_a_jobs_limits_are_found(tmp_path, files):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert (total_memory(tmp_path), cpu_quota(tmp_path)) == (200_000_000, 2)


@pytest.mark.parametrize(
    ("setting", "threads"), [("OMP_PROC_BIND=true", None), ("GOMP_CPU_AFFINITY=0-63", None), ("OMP_NUM_THREADS=1,1", 1)]
)
def test_openmps_settings(setting, threads):
    others = {name: value for name, value in os.environ.items() if not name.startswith("OMP_")}
    command = [sys.executable, "-m", "lattice_tui", "info", "--json"]
    done = subprocess.run(command, env=others | dict([setting.split("=")]), capture_output=True)
    assert json.loads(done.stdout)["threads"] == (threads or available_cores())


@pytest.mark.parametrize(
    "rest", ["info >/dev/full", "run --preset ss --json | true", f"run --preset ss --times {'9' * 5000}"], ids=len
)
@pytest.mark.slow
def test_output_that_cannot_be_written_gives_no_traceback(rest):
    errors = subprocess.run(
        f"{sys.executable} -m lattice_tui {rest}", shell=True, capture_output=True, text=True
    ).stderr
    assert errors.count("\n") <= 1, errors
