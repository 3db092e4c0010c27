"""A run as plain tables: what the stepper produces and a run file holds."""

from typing import NamedTuple

import numpy as np

from ..kernels.outcomes import Outcome
from ..support.checks import Floats
from .frames import Frames
from .spec import RunSpec

MONITOR_COLUMNS = ("t", "max_abs", "mass", "energy", "mass_drift", "energy_drift")
SUM_COLUMNS = [MONITOR_COLUMNS.index(name) for name in ("mass", "energy")]
CLOCK_SIZE = 6


class Tables(NamedTuple):
    """The parts of a run that grow a row at a time."""

    times: Floats
    frames: Frames
    monitor: Floats  # in the order of MONITOR_COLUMNS
    series: Floats  # t, then u at each probe, then its rate at each


class Checkpoint(NamedTuple):
    """The integrator's own state, from which a run carries on bit for bit."""

    u: Floats
    clock: Floats
    monitor: Floats

    @property
    def is_lost(self) -> bool:
        """Whether a damaged file has lost this checkpoint. The last frame then stands in for `u`."""
        return bool(np.isnan(self.clock).all())


class Contents(NamedTuple):
    """A run as the simulation and the run file hold it."""

    spec: RunSpec
    first_site: int
    outcome: Outcome
    tables: Tables
    checkpoint: Checkpoint
    damage: tuple[str, ...] = ()  # what could not be read from its file
    repeat_error: float | None = None  # relative, at t_end, if the run has checked its accuracy
