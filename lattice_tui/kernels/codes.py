"""The integers that cross into Fortran, as in fortran/constants.f90."""

from enum import IntEnum
from functools import lru_cache

import numpy as np

from ..lattice.models import Model
from ..support.checks import Floats, read_only

_FIRST_METHODS = ("split2", "split4", "split6", "rk4")
METHODS = (*_FIRST_METHODS, "tuned6")
_MODELS = ("quadratic", "polynomial", "power", "volterra", "flux", "rate")
BOUNDARIES = ("infinite", "periodic", "free", "driven")


class Status(IntEnum):
    """Why time stepping returned."""

    REACHED = 0
    PAUSED = 1
    NEEDS_ROOM = 2
    BLOWN_UP = 3
    UNSTABLE_STEP = 4
    STEP_UNDERFLOW = 5
    OUT_OF_DOMAIN = 6


@lru_cache(64)
def packed(model: Model, method: str = "") -> Floats:
    """As `model_of` in fluxes.f90 takes it."""
    encoding = model.encoding()
    if encoding.kind == "power" and method in _FIRST_METHODS:  # their bits rest on the C library's pow
        encoding = encoding._replace(motion=())
    parts = encoding[1:]
    return read_only(
        np.concatenate([[_MODELS.index(encoding.kind)], *([len(part), *part] for part in parts)], dtype=float)
    )
