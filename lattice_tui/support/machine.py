"""The cores and memory that this job may use, which on a cluster are fewer than the machine's."""

import math
import os
import resource
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

_ROOT = Path("/")


def available_cores() -> int:
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(allowed, cpu_quota() or allowed)


def default_threads() -> int:
    """The number of cores, within OMP_THREAD_LIMIT and the first (outermost) entry of OMP_NUM_THREADS."""
    asked = (os.environ.get(name, "").partition(",")[0].strip() for name in ("OMP_NUM_THREADS", "OMP_THREAD_LIMIT"))
    return min([available_cores(), *(int(text) for text in asked if text.isdecimal() and len(text) < 9 and int(text))])


@cache
def cpu_quota(root: Path = _ROOT) -> int | None:
    """The job's CPU quota in whole cores, if it has one."""
    quotas = []
    for folder in _groups("cpu", root):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(OSError, ValueError):
                quota, period = map(int, " ".join((folder / name).read_text() for name in names).split())
                quotas += [math.ceil(quota / period)] if quota > 0 else []
    return min(quotas, default=None)


@cache
def total_memory(root: Path = _ROOT) -> int:
    """The memory that this job may use, in bytes."""
    limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    for folder in _groups("memory", root):
        for name in ("memory.max", "memory.limit_in_bytes"):
            with suppress(OSError, ValueError):
                limits.append(int((folder / name).read_text()))
    return min(limits)


def memory_in_use() -> int:
    """The memory that this process uses, in bytes, without what is only mapped from files."""
    with suppress(OSError):
        _, resident, shared, *_ = map(int, Path("/proc/self/statm").read_text().split())
        return (resident - shared) * os.sysconf("SC_PAGE_SIZE")
    return 0


def free_address_space() -> float:
    """The bytes that this process may still map under `ulimit -v` and `ulimit -d`."""
    mapped = data = 0
    with suppress(OSError):
        mapped, _, _, _, _, data, _ = map(int, Path("/proc/self/statm").read_text().split())
    limits = ((resource.getrlimit(resource.RLIMIT_AS)[0], mapped), (resource.getrlimit(resource.RLIMIT_DATA)[0], data))
    free = (limit - pages * os.sysconf("SC_PAGE_SIZE") for limit, pages in limits if limit != resource.RLIM_INFINITY)
    return min(free, default=math.inf)


def _groups(controller: str, root: Path) -> Iterator[Path]:
    """This process's control groups and all above them, in versions 1 and 2. Any of them may hold the limit."""
    with suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                path = Path(group.lstrip("/"))
                for mount in {controllers, controller} if controllers else ("", "unified"):
                    yield from (root / "sys/fs/cgroup" / mount / each for each in (path, *path.parents))
