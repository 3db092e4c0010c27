"""Refuse work that cannot fit, before the operating system has to."""

from .errors import InputError
from .machine import free_address_space, memory_in_use, total_memory

_SURELY_FITS = 2**20  # bytes


def require_memory(doubles: float, what: str, remedy: str, field: str | None = None) -> None:
    if 8 * doubles <= _SURELY_FITS:
        return
    in_memory, under_ulimit = 0.9 * total_memory() - memory_in_use(), 0.9 * free_address_space()
    if 8 * doubles > (free := min(in_memory, under_ulimit)):
        limit = f"{total_memory() / 1e9:.3g} GB of memory" if free == in_memory else "memory under ulimit"
        raise InputError(
            f"{what} would need {8 * doubles / 1e9:.3g} GB, and only {max(free, 0) / 1e9:.3g} GB of this job's "
            f"{limit} is free for it; {remedy}",
            field,
        )
