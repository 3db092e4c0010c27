"""Keep a run file up to date with a run. Each commit is a transaction, so a kill or a full disk loses only the last."""

import os
from collections.abc import Sequence
from contextlib import ExitStack
from typing import Any, Self

import h5py
import numpy as np

from ...kernels.outcomes import Outcome
from ...support.checks import Floats
from ...support.claims import Claim
from ...support.errors import StorageError, reason
from ...support.paths import Pathish, output_path
from ...support.transactions import TransactionalFile
from ...support.version import __version__
from ..contents import Contents
from ..frames import Block, Frames, Window
from . import blocks
from .layout import FORMAT, OUTCOMES, Commit, checksum, names_for
from .parameters import array_parameters, scalar_parameters
from .reading import read_run

_BATCH_VALUES = 2**18  # frames wait until they are worth a call to HDF5
_OLDEST_SUPERBLOCK = b"\x89HDF\r\n\x1a\n\0"  # what h5py writes; it has the file's length at byte 40


class RunWriter:
    """A store for a stepper's frames. It holds the claim on its file inside a `with` block.

    A new run goes to a draft, which replaces an existing file only once it has something to keep.
    """

    def __init__(self, path: Pathish, *, overwrite: bool) -> None:
        self._claim, self._overwrite = Claim(output_path(path, overwrite)), overwrite
        self._exits = ExitStack()
        self._resumed: Contents | None = None
        self._waiting: list[Floats] = []
        self._written, self._saved_until = Commit(0, 0, 0, 0, 0), 0.0
        self.published = False

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            stack.enter_context(self._claim)
            output_path(self._claim.target, self._overwrite)  # another job may have come and gone meanwhile
            self._exits = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._exits.close()

    def load(self) -> Contents:
        """The run in the file, to carry on with."""
        self._resumed = read_run(self._claim.target)
        return self._resumed

    def start(self, contents: Contents, frames: Frames | None = None) -> None:
        """Lay out the file for this run, which has these `frames` already."""
        try:
            if not self._reopen():
                self._create(contents, frames)
        except OSError as error:
            raise self._failure(error) from error
        _write_parameters(self._file, contents)
        self.commit(contents)

    def add(self, first_site: int, u: Floats, to_come: int) -> None:
        self._move_to((first_site, len(u)))
        self._waiting.append(u.copy())
        if len(self._waiting) * len(u) >= _BATCH_VALUES:
            self._write_waiting()

    def blocks(self) -> Sequence[Block]:
        return []  # `frames` reads them back at the end

    def commit(self, contents: Contents, *, keep: bool = False) -> None:
        """With `keep`, replace an existing file whatever the run holds."""
        self._move_to((contents.first_site, len(contents.checkpoint.u)))
        self._write_waiting()
        self._write_tables(contents)
        t = float(contents.checkpoint.monitor[0])
        worth_keeping = keep or (t > 0 and contents.outcome != Outcome.UNSTABLE_STEP)
        try:
            self._file.flush()
            self._claim.confirm()
            self._bytes.commit()
            if not self.published and (worth_keeping or not self._claim.target.exists()):
                self._claim.publish()
                self.published = True
        except StorageError:
            raise
        except OSError as error:
            raise self._failure(error) from error
        self._saved_until = t

    def frames(self) -> Frames:
        return read_run(self._claim.target if self.published else self._claim.draft).tables.frames

    def _open(self, descriptor: int) -> None:
        self._exits.callback(os.close, descriptor)
        self._bytes = TransactionalFile(descriptor)
        self._exits.callback(self._bytes.roll_back)  # closing leaves nothing that the last commit lacks

    def _create(self, contents: Contents, frames: Frames | None) -> None:
        self._open(os.open(self._claim.draft, os.O_RDWR | os.O_CREAT | os.O_TRUNC, 0o666))
        self._file = self._exits.enter_context(h5py.File(self._bytes, "w", rdcc_nbytes=0))
        _lay_out(self._file, contents)
        self._window = (0, 0)
        for index in range(len(frames or ())):
            assert frames
            self.add(*frames.stored(index), 0)

    def _reopen(self) -> bool:
        """Whether the file that was loaded can go on in place. An older or damaged one is written anew."""
        if self._resumed is None or self._resumed.damage:
            return False
        self._open(os.open(self._claim.target, os.O_RDWR))
        head, version = self._bytes.read(48), names_for(self._resumed.spec.model).version
        with h5py.File(self._bytes, "r") as file:
            if not head.startswith(_OLDEST_SUPERBLOCK) or file.attrs["format_version"] != version:
                return False
            self._written = Commit(*file["checkpoint/commit"][:].tolist())
        self._bytes.recover(int.from_bytes(head[40:], "little"))
        self._file = self._exits.enter_context(h5py.File(self._bytes, "r+", rdcc_nbytes=0))
        self._window = self._resumed.first_site, len(self._resumed.checkpoint.u)
        self._rows = blocks.newest(self._file)
        self.published, self._saved_until = True, float(self._resumed.checkpoint.monitor[0])
        return True

    def _move_to(self, window: Window) -> None:
        if window != self._window:
            self._write_waiting()
            self._rows, self._window = blocks.add_block(self._file, window), window
            self._written = self._written._replace(samples=0)  # M and E are sums over the window, so all rows change

    def _write_waiting(self) -> None:
        if self._waiting:
            _extend(self._rows, len(self._rows), np.array(self._waiting))
            self._waiting = []
        if self._bytes.failure:
            raise self._failure(self._bytes.failure)

    def _write_tables(self, contents: Contents) -> None:
        file, (times, _, monitor, series) = self._file, contents.tables
        names = names_for(contents.spec.model)
        frames, samples, steps = self._written.frames, self._written.samples, self._written.steps
        if samples == 0:
            blocks.join(file, contents.spec)
        _extend(file["t"], frames, times[frames:])
        samples = max(0, samples - 1)  # a frame may since have taken the place of the last sample
        for name, column in zip(names.monitor, monitor[samples:].T, strict=True):
            _extend(file[f"monitor/{name}"], samples, column)
        if contents.spec.probes:
            columns = (series[steps:, 0], *np.hsplit(series[steps:, 1:], len(names.series)))
            for name, rows in zip(("t", *names.series), columns, strict=True):
                _extend(file[f"probes/{name}"], steps, rows)
        for name, values in contents.checkpoint._asdict().items():
            _put(file, f"checkpoint/{name}", values[None])
        record = Commit(
            frames=len(times),
            samples=len(monitor),
            steps=len(series) if contents.spec.probes else 0,
            checkpoint_row=0,
            outcome=OUTCOMES.index(contents.outcome),
            monitor_checksum=checksum(monitor),
        )
        self._written = record._replace(checkpoint_checksum=record.checksum_with(contents.checkpoint))
        _put(file, "checkpoint/commit", np.array(self._written))
        file.attrs.modify("outcome", np.bytes_(contents.outcome))

    def _failure(self, error: OSError) -> StorageError:
        kept = f". It holds the run up to t = {self._saved_until:g}, and can be resumed"
        if not self.published:
            kept = ". It is as it was" * self._claim.target.exists()
        return StorageError(f"cannot write {self._claim.target}: {reason(error)}{kept}")


def _lay_out(file: Any, contents: Contents) -> None:
    names = names_for(contents.spec.model)
    file.attrs.create("outcome", np.bytes_(Outcome.INTERRUPTED), dtype="S16")  # of fixed size, to change in place
    blocks.add_table(file, [], None)
    blocks.add_table(file.create_group("monitor"), names.monitor[1:], None)
    if contents.spec.probes:
        blocks.add_table(file.create_group("probes"), names.series, np.array(contents.spec.probes))


def _write_parameters(file: Any, contents: Contents) -> None:
    file.attrs.pop("frames", None)  # a longer run lists its times
    scalars = {"format": FORMAT, "format_version": names_for(contents.spec.model).version, "version": __version__}
    for name, value in (scalars | scalar_parameters(contents.spec)).items():
        file.attrs[name] = value.encode(errors="replace").decode() if isinstance(value, str) else value
    for name, array in array_parameters(contents.spec).items():
        file.pop(f"setup/{name}", None)
        file.create_dataset(f"setup/{name}", data=array, fletcher32=True)


def _extend(dataset: Any, start: int, rows: Floats) -> None:
    if len(rows):
        dataset.resize(start + len(rows), axis=0)
        dataset[start:] = rows


def _put(file: Any, name: str, values: Any) -> None:
    if name in file and file[name].shape != values.shape:
        del file[name]
    file.require_dataset(name, values.shape, values.dtype)[...] = values
