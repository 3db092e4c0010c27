"""Run files: HDF5 that survives a kill or a full disk. docs/file-format.md gives the layout.

Rows are written and flushed first, and only then counted in one small record, which readers go by. The
checkpoint has two slots, so the counted one is never the one being written. All this needs h5py's default
`libver`: files of the newest layout do not open after a kill.
"""

import errno
import os
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from ..kernels.codes import METHODS
from ..kernels.outcomes import Outcome
from ..support.checks import Floats, one_of, positive
from ..support.errors import InputError, StorageError
from ..support.memory import require_memory
from ..support.paths import Pathish, input_path, output_path, reason, replacing
from ..support.version import __version__
from .contents import MONITOR_COLUMNS, Checkpoint, Contents, Tables
from .frames import Block, Frames
from .parameters import array_parameters, scalar_parameters, spec_from

FORMAT, FORMAT_VERSION = "lattice-tui run", 1
# Stored as an index into this, so only ever append.
_OUTCOMES = (Outcome.INTERRUPTED, Outcome.COMPLETED, Outcome.BLOW_UP, Outcome.UNSTABLE_STEP, Outcome.STEP_UNDERFLOW)
_CHUNK_VALUES = 2**17
_SLACK_BYTES = 2**17  # for HDF5's indices, and the rounding of small tables up to whole chunks


class RunWriter:
    """Keeps a file up to date with a run."""

    def __init__(self, path: Pathish, contents: Contents, *, overwrite: bool) -> None:
        self._path = output_path(path, overwrite)
        self._file: Any = None
        _refuse_if_in_use(self._path)
        self._rewrite(contents)

    def commit(self, contents: Contents) -> None:
        if (contents.first_site, len(contents.checkpoint.u)) != self._window:
            self._rewrite(contents)
            return
        try:
            self._append(self._file, contents)
        except OSError as error:
            saved = f"It holds the run up to t = {self._saved_until:g}, and can be resumed"
            raise StorageError(f"cannot write {self._path}: {reason(error)}. {saved}") from error

    def close(self) -> None:
        if self._file:
            self._file.close()

    def _rewrite(self, contents: Contents) -> None:
        """Start a new file, since one cannot grow to the left, and swap it in when it is whole."""
        self._window = contents.first_site, len(contents.checkpoint.u)
        self._counts, self._slot = [0, 0, 0], 0
        fixed = 3 * self._window[1] + sum(array.size for array in array_parameters(contents.spec).values())
        with replacing(self._path) as temporary:
            with temporary.open("wb") as trial:  # HDF5 copes badly with failed writes, so find out first
                _reserve(trial.fileno(), 8 * fixed + self._bytes_needed(contents))
            file = h5py.File(temporary, "w", rdcc_nbytes=0)
            try:
                _lay_out(file, contents)
                self._append(file, contents)
            except BaseException:
                file.close()
                raise
        self.close()
        self._file = file

    def _bytes_needed(self, contents: Contents) -> int:
        _, frames, *tables = contents.tables
        values = (len(frames) - self._counts[0]) * self._window[1]
        values += sum(table[count:].size for table, count in zip(tables, self._counts[1:], strict=True))
        return int(8.2 * values) + _SLACK_BYTES

    def _append(self, file: Any, contents: Contents) -> None:
        _reserve(file.id.get_vfd_handle(), self._bytes_needed(contents))
        times, frames, monitor, series = contents.tables
        groups = (
            {"t": times},
            {f"monitor/{name}": column for name, column in zip(MONITOR_COLUMNS, monitor.T, strict=True)},
            _probe_columns(series),
        )
        for start, group in zip(self._counts, groups, strict=True):
            for name, rows in group.items():
                if len(rows) > start:
                    file[name].resize(len(rows), axis=0)
                    file[name][start:] = rows[start:]
        file["u"].resize(len(frames), axis=0)
        for index in range(self._counts[0], len(frames)):
            file["u"][index] = frames[index]
        slot = 1 - self._slot
        for name, values in contents.checkpoint._asdict().items():
            file[f"checkpoint/{name}"][slot] = values
        file.flush()
        counts = [len(times), len(monitor), len(series) if contents.spec.probes else 0]
        file["checkpoint/commit"][:] = [*counts, slot, _OUTCOMES.index(contents.outcome)]
        file.flush()
        self._counts, self._slot, self._saved_until = counts, slot, contents.checkpoint.monitor[0]
        if contents.outcome != Outcome.INTERRUPTED:
            file.attrs.modify("outcome", np.bytes_(contents.outcome))
            file.flush()
        os.ftruncate(file.id.get_vfd_handle(), file.id.get_filesize())  # give back what was reserved and not used


def read_run(path: Pathish) -> Contents:
    source = input_path(path)
    if not h5py.is_hdf5(source):
        raise InputError(f"{source} is not a lattice-tui run file: it is not HDF5")
    try:
        with _open_to_read(source) as file:
            return _read(file, source)
    except (OSError, KeyError, IndexError, TypeError, ValueError, RuntimeError) as error:
        if isinstance(error, InputError) and str(source) in str(error):
            raise
        raise InputError(f"{source} is damaged or incomplete: {error}") from error


def _open_to_read(source: Path) -> Any:
    try:
        return h5py.File(source, "r")
    except BlockingIOError:  # a run is writing it, and the commit record makes reading safe
        return h5py.File(source, "r", locking=False)


def _read(file: Any, source: Path) -> Contents:
    scalars = {name: value.item() if isinstance(value, np.generic) else value for name, value in file.attrs.items()}
    if str(scalars.get("format")) != FORMAT:
        raise InputError(f"{source} is HDF5, but not a lattice-tui run file")
    if scalars["format_version"] > FORMAT_VERSION:
        raise InputError(
            f"{source} has format version {scalars['format_version']}, newer than the {FORMAT_VERSION} that "
            f"lattice-tui {__version__} reads; upgrade lattice-tui"
        )
    frames, samples, steps, slot, outcome = file["checkpoint/commit"][:].tolist()
    checkpoint = Checkpoint(*(file[f"checkpoint/{name}"][slot] for name in Checkpoint._fields))
    require_memory((frames + 1) * len(checkpoint.u), f"the frames in {source}", "read parts of it with xarray")
    probes = tuple(file["probes/n"][:].tolist()) if "probes" in file else ()
    spec = spec_from(scalars, {name: array[:] for name, array in file["setup"].items()}, probes)
    one_of("method", spec.method, METHODS)
    positive("dt", spec.dt)
    series = (
        np.column_stack([file[f"probes/{name}"][:steps] for name in ("t", "u", "rate")]) if probes else np.empty((0, 1))
    )
    monitor = np.column_stack([file[f"monitor/{name}"][:samples] for name in MONITOR_COLUMNS])
    u, first = file["u"][:frames], int(file["n"][0])
    tables = Tables(file["t"][:frames], Frames([Block(first, u)], (first, u.shape[1]), spec.initial), monitor, series)
    if u.shape != (frames, len(checkpoint.u)) or len(checkpoint.clock) != 6 or len(monitor) < 1:
        raise ValueError("its tables do not match its commit record")
    return Contents(spec, first, _OUTCOMES[outcome], tables, checkpoint)


def _lay_out(file: Any, contents: Contents) -> None:
    spec, sites = contents.spec, len(contents.checkpoint.u)
    scalars = {"format": FORMAT, "format_version": FORMAT_VERSION, "version": __version__, **scalar_parameters(spec)}
    for name, value in scalars.items():
        file.attrs[name] = value.encode(errors="replace").decode() if isinstance(value, str) else value
    file.attrs.create("outcome", np.bytes_(Outcome.INTERRUPTED), dtype="S16")  # of fixed size, to change in place
    for name, array in array_parameters(spec).items():
        file[f"setup/{name}"] = array
    _add_table(file, ["u"], np.arange(contents.first_site, contents.first_site + sites))
    _add_table(file.create_group("monitor"), list(MONITOR_COLUMNS[1:]), None)
    if spec.probes:
        _add_table(file.create_group("probes"), ["u", "rate"], np.array(spec.probes))
    for name, values in contents.checkpoint._asdict().items():
        file[f"checkpoint/{name}"] = np.broadcast_to(values, (2, len(values)))
    file["checkpoint/commit"] = np.zeros(5, dtype=np.int64)


def _add_table(group: Any, names: list[str], sites: Any) -> None:
    """Variables over t, or over t and n, with the dimension scales by which xarray names their axes."""
    scales = [group.create_dataset("t", (0,), "f8", maxshape=(None,), chunks=(512,))]
    shape: tuple[int, ...] = ()
    chunks: tuple[int, ...] = (512,)
    if sites is not None:
        scales.append(group.create_dataset("n", data=sites))
        pieces = -(-len(sites) // _CHUNK_VALUES)
        shape, chunks = (len(sites),), (max(1, 1024 // len(sites)), -(-len(sites) // pieces))
    for scale, name in zip(scales, "tn", strict=False):
        scale.make_scale(name)
    for name in names:
        variable = group.create_dataset(name, (0, *shape), "f8", maxshape=(None, *shape), chunks=chunks)
        for axis, scale in enumerate(scales):
            variable.dims[axis].attach_scale(scale)


def _probe_columns(series: Floats) -> dict[str, Floats]:
    if series.shape[1] == 1:
        return {}
    values, rates = np.hsplit(series[:, 1:], 2)
    return {"probes/t": series[:, 0], "probes/u": values, "probes/rate": rates}


def _reserve(descriptor: int, size: int) -> None:
    """Claim disk space beyond the file's end, so that a full disk fails here and not inside HDF5."""
    if not hasattr(os, "posix_fallocate"):
        return
    end = os.fstat(descriptor).st_size
    try:
        os.posix_fallocate(descriptor, end, size)
    except OSError as error:
        os.ftruncate(descriptor, end)
        if error.errno not in (errno.EOPNOTSUPP, errno.EINVAL):
            raise


def _refuse_if_in_use(path: Path) -> None:
    try:
        h5py.File(path, "r").close()
    except BlockingIOError:
        raise InputError(f"another run is writing {path}") from None
    except OSError:  # absent, or not HDF5
        pass
