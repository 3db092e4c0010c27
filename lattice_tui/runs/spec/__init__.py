"""The one description of a run."""

from .describing import DEFAULT_T_END, describe
from .lengthening import doubled, lengthen, repeated
from .record import RunSpec, boundary_as_run, probe_sites, recorded_drive, step_of
from .schedule import DEFAULT_FRAMES, Times

__all__ = [
    "DEFAULT_FRAMES",
    "DEFAULT_T_END",
    "RunSpec",
    "Times",
    "boundary_as_run",
    "describe",
    "doubled",
    "lengthen",
    "probe_sites",
    "recorded_drive",
    "repeated",
    "step_of",
]
