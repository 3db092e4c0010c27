"""Keep a run file up to date with a run. Each commit is a transaction, so a kill or a full disk loses only the last."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, Self

import h5py
import numpy as np

from ...kernels.outcomes import Outcome
from ...support.checks import Floats
from ...support.claims import Claim, LostClaimError
from ...support.errors import StorageError, reason
from ...support.holding import HeldFile, OverwrittenError
from ...support.paths import Pathish, output_path
from ...support.transactions import TransactionalFile
from ..contents import Contents
from ..frames import Block, Frames, Window
from . import blocks
from .checked_view import CheckedView
from .inspection import opens_fully
from .layout import FORMAT_VERSION, OUTCOMES, Commit, checksum, frame_checksum, names_for, stored_parameters
from .reading import read_run
from .setting_up import copy_additions, lay_out, write_parameters
from .source import UNREADABLE

_BATCH_VALUES = 2**18  # frames wait until they are worth a call to HDF5
_REWRITTEN_BYTES = 2**25


class RunWriter:
    """A store for a stepper's frames. It holds the claim on its file inside a `with` block.

    A new run goes to a draft, which replaces an existing file only once it has something to keep.
    """

    def __init__(self, path: Pathish, *, overwrite: bool) -> None:
        self.target = output_path(path, overwrite)
        self._claim, self._overwrite = Claim(self.target), overwrite
        self._exits = ExitStack()
        self._resumed: Contents | None = None
        self._waiting: list[Floats] = []
        self._frame_checksums: list[int] = []
        self._written, self._saved_until = Commit(*[0] * len(Commit._fields)), 0.0
        self.published = False

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            stack.enter_context(self._claim)
            output_path(self.target, self._overwrite)  # another job may have come and gone meanwhile
            self._exits = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._exits.close()

    @property
    def location(self) -> Path:
        return self._claim.location

    def load(self) -> Contents:
        """Read the run in the file, in order to resume it."""
        self._resumed = read_run(self.target, self._claim.file)
        return self._resumed

    def start(self, contents: Contents, frames: Frames | None = None) -> None:
        """Lay out the file for this run, which has these `frames` already."""
        with self._explained():
            if self._reopen():
                write_parameters(self._file, contents.spec)
            else:
                self._create(contents, frames)
            self._written = self._written._replace(
                parameter_checksum=stored_parameters(self._file).checksum,
                schedule_checksum=checksum(contents.spec.frame_times),
            )
        self.commit(contents)

    def add(self, first_site: int, u: Floats, to_come: int) -> None:
        with self._explained():
            self._move_to((first_site, len(u)))
            self._waiting.append(u.copy())
            self._frame_checksums.append(frame_checksum(len(self._frame_checksums), first_site, u))
            if len(self._waiting) * len(u) >= _BATCH_VALUES:
                self._write_waiting()

    def blocks(self) -> Sequence[Block]:
        return []  # `frames` reads them back at the end

    def commit(self, contents: Contents, *, keep: bool = False) -> None:
        """Save the run so far. With `keep`, it replaces an existing file whatever the run holds."""
        t = float(contents.checkpoint.monitor[0])
        worth_keeping = keep or (t > 0 and contents.outcome != Outcome.UNSTABLE_STEP)
        with self._explained():
            self._move_to((contents.first_site, len(contents.checkpoint.u)))
            self._write_waiting()
            self._write_tables(contents)
            self._file.flush()
            self._bytes.commit()
            self._saved_until = t
            if self.published:
                self._claim.follow()
            elif worth_keeping or self._claim.file is None:
                self._claim.publish()
                self.published = True
        if self.published and self._claim.file:
            self._bytes.move_to(self._claim.file)
        self._claim.report()

    def frames(self) -> Frames:
        with self._explained():
            self._bytes.file.confirm()
        stored = read_run(self.location, self._bytes.file)
        if stored.damage:
            raise StorageError(stored.damage[0])
        return stored.tables.frames

    def _open(self, file: HeldFile) -> None:
        self._bytes = TransactionalFile(file)
        self._exits.callback(self._bytes.roll_back)  # closing leaves nothing that the last commit lacks

    def _create(self, contents: Contents, frames: Frames | None) -> None:
        self._open(self._claim.hold_draft())
        self._file = self._exits.enter_context(h5py.File(self._bytes, "w", rdcc_nbytes=0))
        lay_out(self._file, contents.spec)
        if self._resumed and self._claim.file:
            with suppress(*UNREADABLE), h5py.File(CheckedView(self._claim.file.descriptor), "r") as old:
                copy_additions(old, self._file)
        self._window = (0, 0)
        for index in range(len(frames or ())):
            assert frames
            self.add(*frames.stored(index), 0)
            if index == 0:
                self._write_tables(contents)  # ahead of the frames, as in a live run

    def _reopen(self) -> bool:
        """Go on in the file that was loaded, if that is safe. Any other is written anew, which mends it."""
        resumed, held = self._resumed, self._claim.file
        if not (resumed and held and self._claim.is_exclusive) or resumed.damage or not (last := _last_commit(held)):
            return False
        self._written, self._frame_checksums, length = last
        self._open(held)
        self._bytes.recover(length)
        self._file = self._exits.enter_context(h5py.File(self._bytes, "r+", rdcc_nbytes=0))
        self._window = resumed.first_site, len(resumed.checkpoint.u)
        self._rows = blocks.in_order(self._file)[-1]
        self.published, self._saved_until = True, float(resumed.checkpoint.monitor[0])
        return True

    def _move_to(self, window: Window) -> None:
        if window != self._window:
            self._write_waiting()
            self._rows, self._window = blocks.add_block(self._file, window), window
            self._written = self._written._replace(samples=0)  # M and E are sums over the window, so all rows change

    def _write_waiting(self) -> None:
        self._bytes.file.confirm()  # before HDF5 reads what may now be another's bytes
        if self._waiting:
            _extend(self._rows, len(self._rows), np.array(self._waiting))
            self._waiting = []
        if self._bytes.failure:
            raise self._bytes.failure

    def _write_tables(self, contents: Contents) -> None:
        file, (times, _, monitor, series) = self._file, contents.tables
        names = names_for(contents.spec.model)
        frames, samples, steps = self._written.frames, self._written.samples, self._written.steps
        if samples == 0:
            blocks.join(file, contents.spec)
        _extend(file["t"], frames, times[frames:])
        checksums = file["checkpoint/frame_checksums"]
        _extend(checksums, len(checksums), np.array(self._frame_checksums[len(checksums) :], dtype=float))
        samples = max(0, samples - 1)  # a frame may since have taken the place of the last sample
        for name, column in zip(names.monitor, monitor[samples:].T, strict=True):
            _extend(file[f"monitor/{name}"], samples, column)
        if contents.spec.probes:
            columns = (series[steps:, 0], *np.hsplit(series[steps:, 1:], len(names.series)))
            for name, rows in zip(("t", *names.series), columns, strict=True):
                _extend(file[f"probes/{name}"], steps, rows)
        for name, values in contents.checkpoint._asdict().items():
            _put(file, f"checkpoint/{name}", values[None])
        record = self._written._replace(
            frames=len(times),
            samples=len(monitor),
            steps=len(series) if contents.spec.probes else 0,
            checkpoint_row=0,
            outcome=OUTCOMES.index(contents.outcome),
            monitor_checksum=checksum(monitor),
            times_checksum=checksum(times),
            frames_checksum=checksum(self._frame_checksums),
            series_checksum=checksum(series[steps:], start=self._written.series_checksum or 0),
        )
        of_checkpoint = record.checksum_with(contents.checkpoint, contents.first_site)
        self._written = record._replace(checkpoint_checksum=of_checkpoint)
        _put(file, "checkpoint/commit", np.array(self._written))
        file.attrs.modify("outcome", np.bytes_(contents.outcome))

    @contextmanager
    def _explained(self) -> Iterator[None]:
        """Turn an `OSError` into a `StorageError` that says what the file still holds."""
        try:
            yield
        except StorageError:
            raise
        except OSError as error:
            kept = f". It holds the run up to t = {self._saved_until:g}, and can be resumed"
            if isinstance(error, LostClaimError | OverwrittenError):
                kept = ""
            elif not self.published:
                kept = ". It is as it was" * self.target.exists()
            raise StorageError(f"cannot write {self.location}: {reason(error)}{kept}") from error


def _last_commit(held: HeldFile) -> tuple[Commit, list[int], int] | None:
    """A file's commit record, frame checksums and committed length; or None if it is better written anew."""
    if held.length < _REWRITTEN_BYTES:  # it is quicker to write than to inspect
        return None
    view = CheckedView(held.descriptor)
    with suppress(*UNREADABLE):
        with h5py.File(view, "r") as file:
            if view.stated_length is None or file.attrs["format_version"] != FORMAT_VERSION:
                return None
            record = Commit.read(file, FORMAT_VERSION)
            checksums = file["checkpoint/frame_checksums"][: record.frames].tolist()
        if opens_fully(held.descriptor):  # loading has not seen the parts that are for other readers
            return record, checksums, view.stated_length
    return None


def _extend(dataset: Any, start: int, rows: Floats) -> None:
    if len(rows):
        dataset.resize(start + len(rows), axis=0)
        dataset[start:] = rows


def _put(file: Any, name: str, values: Any) -> None:
    if name in file and file[name].shape != values.shape:
        del file[name]
    file.require_dataset(name, values.shape, values.dtype)[...] = values
