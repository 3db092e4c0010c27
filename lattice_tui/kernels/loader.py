"""Load the fastest build of the Fortran that this CPU can run."""

import os
from functools import cache
from importlib import import_module
from types import ModuleType

from ..support.errors import InputError, LatticeError

_CPU_GENERATIONS = {"baseline": 1, "avx2": 3, "avx512": 4}


@cache
def load(variant: str) -> ModuleType:
    # Under OMP_PROC_BIND, loading OpenMP pins this thread to one core, and every child process would inherit that.
    cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else None
    try:
        return import_module(f"._{variant}", __package__)
    except ImportError as error:
        raise LatticeError(
            f"the Fortran kernels did not load ({error}). Install gfortran and then this package with "
            "`pip install .`, or install the wheel from scripts/build-wheel, which needs no compiler"
        ) from error
    finally:
        if cores:
            os.sched_setaffinity(0, cores)


def supported_variants() -> list[str]:
    """The builds that this CPU can run, slowest first."""
    generation = load("baseline").cpu_generation()
    return [name for name, needed in _CPU_GENERATIONS.items() if needed <= generation]


def cpu_variant() -> str:
    """Which build of the kernels is in use. The variable LATTICE_TUI_CPU overrides the choice.

    Returns
    -------
    str
        "baseline", "avx2" or "avx512".

    Raises
    ------
    InputError
        If that variable names one that this CPU cannot run.
    """
    supported = supported_variants()
    chosen = os.environ.get("LATTICE_TUI_CPU") or supported[-1]
    if chosen not in supported:
        raise InputError(f"LATTICE_TUI_CPU is {chosen!r}, but this CPU runs only {', '.join(supported)}")
    return chosen


def fortran() -> ModuleType:
    return load(cpu_variant())
