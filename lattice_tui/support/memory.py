"""Refuse work that cannot fit, before the operating system has to."""

import os
from contextlib import suppress
from functools import cache
from pathlib import Path

from .errors import InputError


@cache
def total_memory() -> int:
    """Bytes of RAM, within any limit that a container or batch job sets."""
    limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    root = Path("/sys/fs/cgroup")
    files = [root / "memory/memory.limit_in_bytes"]
    with suppress(OSError):
        group = Path(Path("/proc/self/cgroup").read_text().rpartition(":")[2].strip().lstrip("/"))
        files += [root / folder / "memory.max" for folder in (group, *group.parents)]
    for file in files:
        with suppress(OSError, ValueError):
            limits.append(int(file.read_text()))
    return min(limits)


def require_memory(doubles: float, what: str, remedy: str, field: str | None = None) -> None:
    if 8 * doubles > 0.8 * total_memory():
        raise InputError(
            f"{what} would need {8 * doubles / 1e9:.3g} GB, too much for the {total_memory() / 1e9:.3g} GB of "
            f"memory here; {remedy}",
            field,
        )
