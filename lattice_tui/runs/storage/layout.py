"""What the reader and the writer of run files agree on."""

import zlib
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...kernels.outcomes import Outcome
from ...lattice.models import Model
from ..contents import CHAIN_MONITOR_COLUMNS, MONITOR_COLUMNS

FORMAT, FORMAT_VERSION = "lattice-tui run", 3
# Stored as an index into this, so only ever append.
OUTCOMES = (
    Outcome.INTERRUPTED,
    Outcome.COMPLETED,
    Outcome.BLOW_UP,
    Outcome.UNSTABLE_STEP,
    Outcome.STEP_UNDERFLOW,
    Outcome.OUT_OF_DOMAIN,
)


class Names(NamedTuple):
    """Of the datasets that differ between a lattice's file and a chain's."""

    version: int  # the oldest that can hold such a run
    monitor: tuple[str, ...]
    series: tuple[str, ...]


def names_for(model: Model) -> Names:
    if model.is_chain:
        return Names(3, CHAIN_MONITOR_COLUMNS, ("r", "v", "r_rate", "v_rate"))
    return Names(2, MONITOR_COLUMNS, ("u", "rate"))


class Commit(NamedTuple):
    """The dataset checkpoint/commit. Format 1 has no checksums."""

    frames: int
    samples: int  # rows of the monitors
    steps: int  # rows of the probe series
    checkpoint_row: int
    outcome: int  # an index into OUTCOMES
    checkpoint_checksum: int | None = None
    monitor_checksum: int | None = None

    def checksum_with(self, checkpoint: Iterable[ArrayLike]) -> int:
        return checksum([self.frames, self.samples, self.steps, self.checkpoint_row, self.outcome], *checkpoint)


def checksum(*arrays: ArrayLike) -> int:
    """Ties tables that change in place to their commit record, so that a reader cannot mix two commits."""
    value = 0
    for array in arrays:
        value = zlib.crc32(np.ascontiguousarray(array, "<f8").data, value)
    return value
