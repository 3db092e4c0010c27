"""The integers and records that cross into Fortran, as in fortran/constants.f90 and fortran/binding/."""

from collections.abc import Iterable, Sequence
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..lattice.fluxes.base import FluxCode, Kernel
from ..lattice.models import Model
from ..support.checks import Floats, read_only

_FIRST_METHODS = ("split2", "split4", "split6", "rk4")
METHODS = (*_FIRST_METHODS, "tuned6")
BOUNDARIES = ("infinite", "periodic", "free", "driven", "half-open")


class Status(IntEnum):
    """Why time stepping returned."""

    REACHED = 0
    PAUSED = 1
    NEEDS_ROOM = 2
    BLOWN_UP = 3
    UNSTABLE_STEP = 4
    STEP_UNDERFLOW = 5
    OUT_OF_DOMAIN = 6
    SINGULAR = 7  # which the integrator reports as one of BLOWN_UP and OUT_OF_DOMAIN


class Setup(NamedTuple):
    """The scalars of a problem, as in the Fortran's `setup_t`, where a `Growth` follows them."""

    method: int
    boundary: int
    dt: float
    threshold: float
    lowest: float  # the range and the frequency that dt was chosen for
    highest: float
    frequency: float
    first_parity: int = 0
    threads: int = 1
    signals_start: int = 0  # the step that the signals handed over begin with


class Tally(NamedTuple):
    """What one call of the integrator did, as in the Fortran's `report_t`."""

    status: float
    samples: float  # rows of the monitor
    steps: float
    swapped: float  # 1 if the state is now in the spare array
    work: float


@lru_cache(64)
def packed(model: Model, method: str = "") -> Floats:
    """The model as one array, for `unpack_lattice` in fortran/models/catalogue.f90."""
    kind, fluxes, programs = model._encoding()
    count = [len(fluxes)] if fluxes else []
    listed = (packed_flux(flux, method) for flux in fluxes)
    return read_only(np.concatenate([[kind], count, *listed, with_lengths(programs)], dtype=float))


def packed_flux(flux: FluxCode, method: str = "") -> Floats:
    if flux.kernel == Kernel.POWER and method in _FIRST_METHODS:  # their bits rest on the C library's pow
        flux = flux._replace(values=())
    kernel, *parts = flux
    return np.append(kernel, with_lengths(parts))


def with_lengths(parts: Iterable[Sequence[float]]) -> Floats:
    return np.array([number for part in parts for number in (len(part), *part)], dtype=float)
