"""What the reader and the writer of run files agree on."""

import zlib

from ...kernels.outcomes import Outcome
from ..contents import Checkpoint

FORMAT, FORMAT_VERSION = "lattice-tui run", 2
# Stored as an index into this, so only ever append.
OUTCOMES = (Outcome.INTERRUPTED, Outcome.COMPLETED, Outcome.BLOW_UP, Outcome.UNSTABLE_STEP, Outcome.STEP_UNDERFLOW)


def checksum(record: list[int], checkpoint: Checkpoint) -> int:
    """Ties a checkpoint to its commit record, so that a reader cannot take them from different commits."""
    value = zlib.crc32(repr(record).encode())
    for array in checkpoint:
        value = zlib.crc32(array.astype("<f8").tobytes(), value)
    return value
