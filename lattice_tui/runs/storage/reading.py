"""Open a run file of any format version, even one that is being written, was killed, or is damaged in places."""

import os
import time
import warnings
import weakref
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import h5py
import numpy as np

from ...kernels.codes import METHODS
from ...support.checks import Floats, one_of, positive
from ...support.claims import is_claimed
from ...support.errors import InputError, LatticeWarning, reason
from ...support.holding import HeldFile
from ...support.paths import Pathish, input_path
from ...support.transactions import FileView
from ...support.version import __version__
from ..contents import MONITOR_COLUMNS, Checkpoint, Contents, Tables
from ..frames import Block, Frames
from . import blocks
from .layout import FORMAT, FORMAT_VERSION, OUTCOMES, Commit, checksum, names_for
from .parameters import spec_from

Result = TypeVar("Result")

_UNREADABLE = (OSError, KeyError, IndexError, TypeError, ValueError, RuntimeError, OverflowError, MemoryError)
_AT_ONCE_VALUES = 2**22  # a smaller run is read whole, and keeps no file open
_TRIES = 40


class _NotOursError(InputError):
    pass


class _Source:
    """An open run file. It stays the same file, even if its name is given to another."""

    def __init__(self, path: Path, held: HeldFile | None) -> None:
        self.path, self._descriptor = path, os.dup(held.descriptor) if held else os.open(path, os.O_RDONLY)
        self._open: list[Any] = []
        self.close = weakref.finalize(self, _close, self._open, self._descriptor)

    def read(self, reader: Callable[[Any], Result]) -> Result:
        """A commit can change the file under a reader. So only a failure on a file at rest is damage."""
        tries = 0
        while True:
            fresh, before = not self._open, self._version()
            try:
                if fresh:
                    self._open.append(h5py.File(FileView(self._descriptor), "r", rdcc_nbytes=0))
                return reader(self._open[0])
            except _UNREADABLE as error:
                tries, self._open[:] = tries + 1, []
                if isinstance(error, _NotOursError) or tries > _TRIES:
                    raise
                if fresh and before == self._version() and (tries > 4 or not is_claimed(self.path)):
                    raise
                time.sleep(0.002 * tries * fresh)

    def _version(self) -> tuple[int, int]:
        status = os.fstat(self._descriptor)
        return status.st_size, status.st_mtime_ns


class _StoredRows:
    """Frames that are read when they are wanted. A damaged one comes back as NaN, with a warning."""

    def __init__(
        self, source: _Source, name: str, width: int, times: Floats, masses: Floats, summed: Callable[[Floats], Floats]
    ) -> None:
        self._source, self._name, self._width, self._times = source, name, width, times
        self._masses, self._summed = masses, summed

    def __len__(self) -> int:
        return len(self._times)

    def __getitem__(self, index: int) -> Floats:
        if (u := self.intact(slice(index, index + 1))) is not None:
            return u[0]
        message = f"{self._source.path} is damaged: its frame at t = {self._times[index]:g} is lost, and reads as NaN"
        warnings.warn(message, LatticeWarning, stacklevel=2)
        return np.full(self._width, np.nan)

    def __reduce__(self) -> tuple[Any, ...]:
        return np.asarray, (np.array([self[index] for index in range(len(self))]).reshape(-1, self._width),)

    def intact(self, rows: slice) -> Floats | None:
        """A frame must have its recorded mass or energy: HDF5's checksums pass a blank chunk, and format 1 has none."""

        def read(file: Any) -> Floats:
            u, masses = file[self._name][rows], self._masses[rows]
            with np.errstate(all="ignore"):
                terms = self._summed(u)
                sizes = np.abs(terms).sum(axis=1)
                wrong = np.abs(terms.sum(axis=1) - masses[:, 0]) > 1e-9 * (sizes + masses[:, 1])
            if u.shape != (len(masses), self._width) or wrong.any() or not np.isfinite(sizes).all():
                raise ValueError("a frame does not have the mass that was recorded for it")
            return u

        with suppress(*_UNREADABLE):
            return self._source.read(read)
        return None


def read_run(path: Pathish, held: HeldFile | None = None) -> Contents:
    try:
        source = _Source(Path(path) if held else input_path(path), held)
    except OSError as error:
        raise InputError(f"cannot read {path}: {reason(error)}") from None
    try:
        contents = source.read(lambda file: _read(file, source, tolerant=False))
    except _NotOursError:
        raise
    except _UNREADABLE as first:
        with source.path.open("rb") as file:
            if file.read(4) != b"\x89HDF":
                raise InputError(f"{source.path} is not a lattice-tui run file: it is not HDF5") from None
        try:
            contents = source.read(lambda file: _read(file, source, tolerant=True))
        except _UNREADABLE:
            raise InputError(f"{source.path} is damaged or incomplete: {first}") from first
    if len(contents.tables.times) * len(contents.checkpoint.u) > _AT_ONCE_VALUES:
        return contents
    contents = _in_memory(contents, source.path)
    source.close()
    return contents


def _read(file: Any, source: _Source, *, tolerant: bool) -> Contents:
    """If it is `tolerant`, a part that cannot be read is named and left out."""
    scalars = {name: value.item() if isinstance(value, np.generic) else value for name, value in file.attrs.items()}
    if str(scalars.get("format")) != FORMAT:
        raise _NotOursError(f"{source.path} is HDF5, but not a lattice-tui run file")
    if (version := scalars["format_version"]) > FORMAT_VERSION:
        raise _NotOursError(
            f"{source.path} has format version {version}, newer than the {FORMAT_VERSION} that lattice-tui "
            f"{__version__} reads; upgrade lattice-tui"
        )
    damage: list[str] = []

    def part(what: str, read: Callable[[], Result], substitute: Callable[[], Result]) -> Result:
        try:
            return read()
        except _UNREADABLE:
            if not tolerant:
                raise
        damage.append(f"{source.path} is damaged: {what}")
        return substitute()

    record = Commit(*file["checkpoint/commit"][:].tolist())
    frames, steps = record.frames, record.steps
    probes = tuple(file["probes/n"][:].tolist()) if "probes" in file else ()
    spec = spec_from(scalars, {name: array[:] for name, array in file["setup"].items()}, probes)
    names = names_for(spec.model)
    one_of("method", spec.method, METHODS)
    positive("dt", spec.dt)
    parts = blocks.in_order(file) if version > 1 else [file["u"]]
    first = int(parts[-1].attrs["first_site"] if version > 1 else file["n"][0])
    window = first, parts[-1].shape[1]
    checkpoint = _checkpoint(file, record)
    times = part(
        "its frames' times are taken from the schedule",
        lambda: _table(file, ["t"], frames)[:, 0],
        lambda: np.minimum(spec.frame_times[:frames], checkpoint.monitor[0]),
    )
    monitor = part(
        "its monitors are lost",
        lambda: _monitor(file, record, names.monitor),
        lambda: checkpoint.monitor[None],
    )
    series = np.empty((0, 1 + 2 * len(spec.probe_sites)))
    if probes:
        series = part(
            "its probe series are lost", lambda: _table(file["probes"], ["t", *names.series], steps), series.copy
        )
    found, start = [], 0
    for rows in parts:
        own = int(rows.attrs.get("first_site", first)), rows.shape[1]
        own_times = times[start : start + len(rows)]
        whole, part_of_it = (spec.summed(spec.initial.sample(*each), each[0]).sum() for each in (window, own))
        recorded = _recorded(monitor, own_times, "energy" if spec.model.is_chain else "mass")
        masses = np.column_stack([recorded - (whole - part_of_it), np.full(len(own_times), spec.scale * window[1])])
        summed = partial(spec.summed, first_site=own[0])
        found.append(Block(own[0], _StoredRows(source, rows.name, own[1], own_times, masses, summed)))
        start += len(own_times)
    if start != frames or len(checkpoint.u) != window[1]:
        raise ValueError("its tables do not match its commit record")
    tables = Tables(times, Frames(found, window, spec.initial), monitor, series)
    return Contents(spec, first, OUTCOMES[record.outcome], tables, checkpoint, tuple(damage))


def _checkpoint(file: Any, record: Commit) -> Checkpoint:
    checkpoint = Checkpoint(*(file[f"checkpoint/{name}"][record.checkpoint_row] for name in Checkpoint._fields))
    intact = len(checkpoint.clock) == 6 and np.isfinite(checkpoint.u).all()
    if not intact or record.checkpoint_checksum not in (None, record.checksum_with(checkpoint)):
        raise ValueError("its checkpoint does not match its commit record")
    return checkpoint


def _monitor(file: Any, record: Commit, names: tuple[str, ...]) -> Floats:
    table = _table(file["monitor"], names, record.samples)
    if record.monitor_checksum not in (None, checksum(table)):
        raise ValueError("its monitors do not match its commit record")
    return table


def _table(group: Any, names: Any, rows: int) -> Floats:
    """The first column is a time."""
    table = np.column_stack([group[name][:rows] for name in names])
    if len(table) != rows or not np.all(np.diff(table[:, 0]) >= 0):
        raise ValueError(f"its table {group.name} does not match its commit record")
    return table


def _recorded(monitor: Floats, times: Floats, name: str) -> Floats:
    """NaN where the monitor has no row."""
    rows = np.minimum(np.searchsorted(monitor[:, 0], times), len(monitor) - 1)
    return np.where(monitor[rows, 0] == times, monitor[rows, MONITOR_COLUMNS.index(name)], np.nan)


def _in_memory(contents: Contents, path: Path) -> Contents:
    """With the frames read, and any damaged ones left out."""
    times, frames = contents.tables[:2]
    found, good = [], []
    for first, rows in frames.blocks:
        assert isinstance(rows, _StoredRows)
        whole = rows.intact(slice(0, len(rows)))
        pieces = [rows.intact(slice(k, k + 1)) for k in range(len(rows))] if whole is None else [whole]
        good += [piece is not None for piece in pieces] if whole is None else [True] * len(rows)
        found += [Block(first, piece) for piece in pieces if piece is not None and len(piece)]
    damage, lost = contents.damage, times[~np.array(good, dtype=bool)]
    if len(lost) == len(times) > 0:
        raise InputError(f"{path} is damaged: none of its frames can be read")
    if len(lost):
        listed = ", ".join(f"{t:g}" for t in lost[:4]) + f" and {len(lost) - 4} more" * (len(lost) > 4)
        damage += (f"{path} is damaged: its frames at t = {listed} are lost, and are left out",)
    kept = Frames(found, frames.window, contents.spec.initial)
    tables = contents.tables._replace(times=np.setdiff1d(times, lost), frames=kept)
    return contents._replace(tables=tables, damage=damage)


def _close(files: list[Any], descriptor: int) -> None:
    for file in files:
        file.close()
    os.close(descriptor)
