"""What the reader and the writer of run files agree on."""

import json
import zlib
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple, Self

import h5py
import numpy as np
from numpy.typing import ArrayLike

from ...kernels.outcomes import Outcome
from ...lattice.models import Model
from ...support.checks import Floats
from .parameters import ATTRIBUTES

_SETUP_ARRAYS = ("initial", "r", "v", "signals")
FORMAT, FORMAT_VERSION = "lattice-tui run", 4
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
    """The names of the datasets that differ between a scalar lattice's file and a chain's."""

    monitor: list[str]
    series: list[str]


def names_for(model: Model) -> Names:
    monitor, probes = list(model.cell.monitor_type.__annotations__), model.cell.probes_type.__annotations__
    return Names(monitor, [name for name in probes if name not in ("n", "t")])


class Commit(NamedTuple):
    """The dataset checkpoint/commit. Its checksums find damage, and keep a reader from mixing two commits."""

    frames: int
    samples: int  # rows of the monitors
    steps: int  # rows of the probe series
    checkpoint_row: int
    outcome: int  # an index into OUTCOMES
    # From format 2:
    checkpoint_checksum: int | None = None
    monitor_checksum: int | None = None
    # From format 4:
    parameter_checksum: int | None = None
    schedule_checksum: int | None = None
    times_checksum: int | None = None
    frames_checksum: int | None = None  # of the table of each frame's own
    series_checksum: int | None = None

    @classmethod
    def read(cls, file: Any, version: int) -> Self:
        record = file["checkpoint/commit"]
        if record.shape != (_COMMIT_LENGTHS.get(version),):
            raise ValueError("its commit record does not fit its format version")
        return cls(*record[:].tolist())

    def checksum_with(self, checkpoint: Iterable[ArrayLike], first_site: int) -> int:
        counts = [self.frames, self.samples, self.steps, self.checkpoint_row, self.outcome]
        return checksum(counts if self.parameter_checksum is None else [*counts, first_site], *checkpoint)


_COMMIT_LENGTHS = {1: 5, 2: 7, 3: 7, 4: len(Commit._fields)}


def attribute(item: Any, name: str) -> Any:
    """An attribute that is one number or text. Its type is checked first, since damaged text crashes HDF5."""
    stored = item.attrs.get_id(name)
    if stored.shape != () or stored.get_type().get_class() not in (h5py.h5t.INTEGER, h5py.h5t.FLOAT, h5py.h5t.STRING):
        raise ValueError(f"its attribute {name} is neither a number nor text")
    value = item.attrs[name]
    return value.item() if isinstance(value, np.generic) else value


def is_run_file(file: Any) -> bool:
    with suppress(KeyError, ValueError):
        return attribute(file, "format") == FORMAT
    return False


def checksum(*arrays: ArrayLike, start: int = 0) -> int:
    """The CRC-32 of the values as doubles, continuing from the checksum `start`."""
    for array in arrays:
        start = zlib.crc32(np.ascontiguousarray(array, "<f8").data, start)
    return start


def frame_checksum(index: int, first_site: int, u: Floats) -> int:
    return checksum([index, first_site], u)


def verified(values: Floats, expected: int | None) -> Floats:
    if expected is not None and checksum(values) != expected:
        raise ValueError("a table does not match its checksum")
    return values


class StoredParameters(NamedTuple):
    """A file's parameters, except the schedule of frames, which a run can do without."""

    scalars: dict[str, Any]
    arrays: dict[str, Floats]
    probes: tuple[int, ...]

    @property
    def checksum(self) -> int:
        text = json.dumps([self.scalars, list(self.arrays), self.probes], sort_keys=True)
        return checksum(*self.arrays.values(), start=zlib.crc32(text.encode()))


def stored_parameters(file: Any) -> StoredParameters:
    scalars = {name: attribute(file, name) for name in ATTRIBUTES.intersection(file.attrs)}
    arrays = {name: file["setup"][name][:] for name in _SETUP_ARRAYS if name in file["setup"]}
    return StoredParameters(scalars, arrays, tuple(file["probes/n"][:].tolist()) if "probes" in file else ())
