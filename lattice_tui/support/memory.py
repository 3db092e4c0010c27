"""Refuse work that cannot fit, before the operating system has to."""

from .errors import InputError
from .machine import memory_in_use, total_memory

_SURELY_FITS = 2**20  # bytes


def require_memory(doubles: float, what: str, remedy: str, field: str | None = None) -> None:
    if 8 * doubles > _SURELY_FITS and 8 * doubles > (free := 0.9 * total_memory() - memory_in_use()):
        raise InputError(
            f"{what} would need {8 * doubles / 1e9:.3g} GB, and only {max(free, 0) / 1e9:.3g} GB of this job's "
            f"{total_memory() / 1e9:.3g} GB of memory is free for it; {remedy}",
            field,
        )
