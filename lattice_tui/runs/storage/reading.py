"""Open a run file of any format version, even one that is being written, was killed, or is damaged in places."""

import os
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...kernels.codes import METHODS
from ...kernels.outcomes import Outcome
from ...support.checks import Floats, one_of, positive
from ...support.errors import InputError, reason
from ...support.holding import HeldFile
from ...support.paths import Pathish, input_path
from ...support.version import __version__
from ..contents import CLOCK_SIZE, MONITOR_COLUMNS, SUM_COLUMNS, Checkpoint, Contents, Tables
from ..frames import Block, Frames, Window
from ..spec import RunSpec, probe_sites
from . import blocks, salvage
from .layout import FORMAT_VERSION, OUTCOMES, Commit, attribute, is_run_file, names_for, stored_parameters, verified
from .parameters import array_parameters, scalar_parameters, spec_from
from .source import UNREADABLE, RefusalError, Result, Source
from .stored_frames import StoredRows, by_checksum, by_sum, checked_sum

_AT_ONCE_VALUES = 2**22  # a smaller run is read whole, and keeps no file open
_CHANGED_BY_RESUMING = ("t_end", "frames", "times")


class _StoredBlock(NamedTuple):
    dataset: Callable[[Any], Any]
    window: Window
    height: int


def read_run(path: Pathish, held: HeldFile | None = None) -> Contents:
    """Read the run at `path`; or from the `held` file if there is one, whatever has its name by now."""
    name = Path(path) if held else input_path(path)
    try:
        source = Source(name, os.dup(held.descriptor) if held else os.open(name, os.O_RDONLY))
    except OSError as error:
        raise InputError(f"cannot read {path}: {reason(error)}") from None
    try:
        contents = _read_what_there_is(source)
    except RefusalError as error:
        raise InputError(str(error)) from None
    if len(contents.tables.times) * len(contents.checkpoint.u) <= _AT_ONCE_VALUES:
        contents = salvage.in_memory(contents, name)
        source.close()
    elif contents.damage:
        contents = salvage.without_lost_end(contents, name)
    return salvage.ending_at_last_frame(contents, name) if contents.checkpoint.is_lost else contents


def _read_what_there_is(source: Source) -> Contents:
    try:
        return source.read(lambda file: _Reading(file, source, tolerant=False).contents())
    except UNREADABLE:
        if not source.is_hdf5:
            raise InputError(f"{source.path} is not a lattice-tui run file: it is not HDF5") from None
    try:
        return source.read(lambda file: _Reading(file, source, tolerant=True).contents())
    except UNREADABLE as error:
        cause = f"it is cut short by {source.missing:,} bytes" if source.missing else str(error).strip("'\"")
        raise InputError(f"{source.path} is damaged or incomplete: {cause}") from error


class _Reading:
    """One pass over a file. If it is `tolerant`, a part that cannot be read is named and left out."""

    def __init__(self, file: Any, source: Source, *, tolerant: bool) -> None:
        self._file, self._source, self._tolerant = file, source, tolerant
        self._damage = [f"it is cut short by {source.missing:,} bytes"] if source.missing else []
        if not is_run_file(file):
            raise RefusalError(f"{source.path} is HDF5, but not a lattice-tui run file, or a damaged one")
        self._version = int(attribute(file, "format_version"))
        if self._version > FORMAT_VERSION:
            raise RefusalError(
                f"{source.path} has format version {self._version}, newer than the {FORMAT_VERSION} that lattice-tui "
                f"{__version__} reads; upgrade lattice-tui"
            )
        self._record = Commit.read(file, self._version)
        self.spec = self._spec()

    def contents(self) -> Contents:
        spec, record = self.spec, self._record
        stored = self._blocks()
        window = stored[-1].window
        checkpoint = self._part("its checkpoint is lost, so it cannot be resumed", partial(self._checkpoint, window))
        times = self._part("its frames' times are taken from the schedule", self._times)
        if times is None:
            times = np.minimum(spec.frame_times[: record.frames], checkpoint.monitor[0] if checkpoint else np.inf)
        monitor = self._part("its monitors are lost", self._monitor)
        if monitor is None:
            monitor = checkpoint.monitor[None] if checkpoint else np.empty((0, len(MONITOR_COLUMNS)))
        series = self._part("its probe series are lost", self._series) if spec.probes else None
        if series is None:
            series = np.empty((0, 1 + 2 * len(probe_sites(spec))))
        count = min(len(times), sum(block.height for block in stored))
        if count < record.frames:
            self._note(f"its last {record.frames - count} frames are lost")
            monitor[:, SUM_COLUMNS] = np.nan  # they were sums over a wider lattice
        tables = Tables(times[:count], self._frames(stored, times[:count], monitor), monitor, series)
        self._source.require_same_run = partial(_require_same_run, self.identity())
        outcome = OUTCOMES[record.outcome] if checkpoint else Outcome.INTERRUPTED
        damage = tuple(f"{self._source.path} is damaged: {what}" for what in self._damage)
        return Contents(spec, window[0], outcome, tables, checkpoint or salvage.lost_checkpoint(window[1]), damage)

    def identity(self) -> dict[str, Any]:
        """Sequences that decide the frames, and that grow only at their ends as the run goes on."""
        scalars, arrays = (
            {name: value for name, value in parameters.items() if name not in _CHANGED_BY_RESUMING}
            for parameters in (scalar_parameters(self.spec), array_parameters(self.spec))
        )
        found = {"parameters": [repr(scalars)], "windows": [block.window for block in self._blocks()], **arrays}
        with suppress(*UNREADABLE):
            found["t"] = self._times()
        return found

    def _part(self, loss: str, read: Callable[[], Result]) -> Result | None:
        try:
            return read()
        except UNREADABLE:
            self._note(loss)
        return None

    def _note(self, loss: str) -> None:
        if not self._tolerant:
            raise ValueError(loss)
        self._damage.append(loss)

    def _spec(self) -> RunSpec:
        stored, record = stored_parameters(self._file), self._record
        times = self._part(
            "its schedule of frames is lost", lambda: verified(self._file["setup/times"][:], record.schedule_checksum)
        )
        if times is None:
            times = np.union1d(self._times(), [stored.scalars["t_end"]])
        spec = spec_from(stored.scalars, stored.arrays | {"times": times}, stored.probes)
        if record.parameter_checksum not in (None, stored.checksum):
            raise ValueError("its parameters do not match their checksum")
        one_of("method", spec.method, METHODS)
        positive("dt", spec.dt)
        return spec

    def _blocks(self) -> list[_StoredBlock]:
        file = self._file
        if self._version == 1:
            return [_StoredBlock(itemgetter("u"), (int(file["n"][0]), file["u"].shape[1]), len(file["u"]))]

        def block(number: int) -> _StoredBlock:
            rows = blocks.numbered(file, number)
            (count, width), first = rows.shape, int(attribute(rows, "first_site"))
            return _StoredBlock(partial(blocks.numbered, number=number), (first, width), count)

        found = [block(0)]
        with suppress(*UNREADABLE):  # what this leaves out is missed by the checkpoint and the count of frames
            while True:
                later = block(len(found))
                (first, width), (last_first, last_width) = later.window, found[-1].window
                if not first <= last_first <= first + width - last_width:
                    break
                found.append(later)
        return found

    def _frames(self, stored: list[_StoredBlock], times: Floats, monitor: Floats) -> Frames:
        record, window = self._record, stored[-1].window
        checksums = None
        if record.frames_checksum is not None:
            checksums = self._part(
                "its frames' checksums are lost, so the frames are checked only by their sums",
                lambda: verified(self._file["checkpoint/frame_checksums"][: record.frames], record.frames_checksum),
            )
        sums = _recorded(monitor, times, SUM_COLUMNS[checked_sum(self.spec)])
        found, start = [], 0
        for dataset, own, count in stored:
            first, width = own
            check = by_sum(sums, self.spec, own, window) if checksums is None else by_checksum(checksums, first)
            rows = StoredRows(self._source, dataset, width, start, times[start : start + count], check)
            found.append(Block(first, rows))
            start += len(rows)
        return Frames(found, window, self.spec.initial)

    def _checkpoint(self, window: Window) -> Checkpoint:
        record, row = self._record, self._record.checkpoint_row
        checkpoint = Checkpoint(*(self._file[f"checkpoint/{name}"][row] for name in Checkpoint._fields))
        u, clock, _ = checkpoint
        intact = (len(u), len(clock)) == (window[1], CLOCK_SIZE) and np.isfinite(u).all()
        if not intact or record.checkpoint_checksum not in (None, record.checksum_with(checkpoint, window[0])):
            raise ValueError("its checkpoint does not match its commit record")
        return checkpoint

    def _times(self) -> Floats:
        return _table(self._file, ["t"], self._record.frames, self._record.times_checksum)[:, 0]

    def _monitor(self) -> Floats:
        names = names_for(self.spec.model).monitor
        return _table(self._file["monitor"], names, self._record.samples, self._record.monitor_checksum)

    def _series(self) -> Floats:
        names = ["t", *names_for(self.spec.model).series]
        return _table(self._file["probes"], names, self._record.steps, self._record.series_checksum)


def _table(group: Any, names: Any, rows: int, expected: int | None) -> Floats:
    """Read and verify a table whose first column is a time."""
    table = np.column_stack([group[name][:rows] for name in names])
    if len(table) != rows or not np.all(np.diff(table[:, 0]) >= 0):
        raise ValueError(f"its table {group.name} does not match its commit record")
    return verified(table, expected)


def _recorded(monitor: Floats, times: Floats, column: int) -> Floats:
    """A column of the monitor at these times, with NaN where it has no row."""
    if not len(monitor):
        return np.full(len(times), np.nan)
    rows = np.minimum(np.searchsorted(monitor[:, 0], times), len(monitor) - 1)
    return np.where(monitor[rows, 0] == times, monitor[rows, column], np.nan)


def _require_same_run(loaded: dict[str, Any], file: Any, source: Source) -> None:
    now = _Reading(file, source, tolerant=True).identity()
    if not all(np.array_equal(now[name][: len(values)], values) for name, values in loaded.items()):
        raise ValueError("it holds another run")
