"""Arrays by name from binary files: NPY, NPZ, HDF5 and every version of MAT, told apart by their contents."""

import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..runs.simulation import load
from ..support.errors import InputError
from ..support.memory import require_memory

Reader = Callable[[Path], dict[str, Any]]

_HDF5 = b"\x89HDF\r\n\x1a\n"


def binary_arrays(source: Path) -> dict[str, Any] | None:
    """None if it is no such file."""
    with source.open("rb") as file:
        reader = _reader_for(file.read(520))
    try:
        return reader(source) if reader else None
    except InputError:
        raise
    except Exception as error:  # each library has its own many ways to say this
        raise InputError(f"it is damaged, or holds more than arrays of numbers ({error})") from error


def _reader_for(head: bytes) -> Reader | None:
    if _HDF5 in (head[:8], head[512:]):
        return _hdf5
    if head.startswith((b"\x93NUMPY", b"PK\x03\x04")):
        return _numpy
    return _mat if (head.startswith(b"MATLAB") and head[126:128] in (b"IM", b"MI")) or _is_mat_4(head) else None


def _is_mat_4(head: bytes) -> bool:
    """It starts with five integers in either byte order, of which the last is the length of the name that follows."""
    for order in ("<i4", ">i4") if head[20:21].isalpha() else ():
        kind, _, _, is_complex, length = np.frombuffer(head[:20], order).tolist()
        if 0 <= kind < 1053 and is_complex in (0, 1) and head[20:].find(b"\0") == length - 1:
            return True
    return False


def _numpy(source: Path) -> dict[str, Any]:
    if not zipfile.is_zipfile(source):
        array = np.load(source, allow_pickle=False, mmap_mode="r")
        _require_room(array.size)
        return {name: array[name] for name in array.dtype.names} if array.dtype.names else {"the array": array}
    with np.load(source, allow_pickle=False) as archive:
        if not all(name.endswith(".npy") for name in archive.zip.namelist()):
            raise InputError("it is a workbook or an archive; save the sheet as CSV")
        _require_room(sum(member.file_size for member in archive.zip.infolist()) / 16)
        return dict(archive)


def _mat(source: Path) -> dict[str, Any]:
    from scipy.io import loadmat

    def flattened(name: str, value: Any) -> Iterator[tuple[str, Any]]:
        if hasattr(value, "toarray"):
            _require_room(value.shape[0] * value.shape[1])
            yield name, value.toarray()
        elif isinstance(value, np.ndarray) and value.dtype.names and value.size == 1:  # a struct
            for field in value.dtype.names:
                yield from flattened(f"{name}.{field}", value[field].item())
        elif isinstance(value, np.ndarray):
            yield name, value

    _require_room(source.stat().st_size / 16)
    return dict(pair for name, value in loadmat(source).items() for pair in flattened(name, value))


def _hdf5(source: Path) -> dict[str, Any]:
    import h5py

    with source.open("rb") as raw, h5py.File(raw, "r") as file:
        if file.attrs.get("format") != "lattice-tui run":
            return dict(_datasets(file, ""))
    run = load(source)
    return {"n": run.n, **{field: run.seen_as(field).frame(-1) for field in run.fields}}


def _datasets(group: Any, prefix: str) -> Iterator[tuple[str, Any]]:
    for name, item in group.items():
        kind = item.attrs.get("MATLAB_class")
        if "MATLAB_sparse" in item.attrs:
            raise InputError(f"{name} is a sparse matrix in a version 7.3 file; save full({name})")
        if name.startswith("#") or kind == b"char":
            continue
        if hasattr(item, "items"):
            yield from _datasets(item, f"{prefix}{name}.")
        else:
            _require_room(item.size)
            yield prefix + name, np.transpose(item[()]) if kind else item[()]


def _require_room(values: float) -> None:
    require_memory(3 * values, "reading it", "save only the values that are needed")
