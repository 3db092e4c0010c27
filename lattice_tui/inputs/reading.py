"""Initial data and end signals from users' files: NPY, NPZ, MAT and text, told apart by their contents."""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ..lattice.boundaries import Driven
from ..lattice.initial import Profile
from ..support.checks import Floats, finite_array, one_of
from ..support.errors import InputError
from ..support.paths import Pathish, input_path
from .text import Table, parse_table


def read_initial(path: Pathish, *, decimal: str | None = None) -> Profile:
    """Initial data from one column, one row, or n and u side by side.

    MAT and NPZ files hold one array, or one named u and perhaps one named n. `decimal` is "comma" or "point",
    for text in which a comma is ambiguous.
    """
    source = input_path(path)
    with _blaming(source):
        values, names = _read_table(source, decimal, ("n", "u"))
        if len(names) < 2 and len(values) <= 2 and values.shape[1] > len(values):
            values = values.T
        if values.shape[1] > 2:
            raise InputError(
                f"it is a table of {len(values)} x {values.shape[1]}; give one column, one row, or n and u"
            )
        first_site = _first_site(values[:, 0]) if values.shape[1] == 2 else None
        return Profile(values[:, -1], first_site, source=str(path))


def read_drive(path: Pathish, *, decimal: str | None = None) -> Driven:
    """End signals from the three columns t, left and right."""
    source = input_path(path)
    with _blaming(source):
        values, _ = _read_table(source, decimal, ("t", "left", "right"))
        if values.shape[1] != 3:
            raise InputError(f"it has {values.shape[1]} columns, not the three t, left and right")
        return Driven((values[:, 0], values[:, 1]), (values[:, 0], values[:, 2]))


@contextmanager
def _blaming(source: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"cannot use {source}: {error}") from None


def _first_site(n: Floats) -> int:
    wrong = np.flatnonzero(n != np.round(n[0]) + np.arange(len(n)))
    if len(wrong):
        raise InputError(
            f"with two columns the first must be the sites n, whole numbers rising by one, but row {wrong[0] + 1} "
            f"of the data has {n[wrong[0]]:g}"
        )
    return int(n[0])


def _read_table(source: Path, decimal: str | None, wanted: tuple[str, ...]) -> Table:
    if decimal is not None:
        one_of("decimal", decimal, ("comma", "point"))
    with source.open("rb") as file:
        head = file.read(128)
    is_mat = head[126:] in (b"IM", b"MI") and head.startswith(b"MATLAB")
    is_old_mat = source.suffix.lower() == ".mat" and head[2:4] == b"\0\0"
    if not (is_mat or is_old_mat or head.startswith((b"\x93NUMPY", b"PK\x03\x04"))):
        return parse_table(source.read_bytes(), decimal, wanted)
    try:
        arrays = _mat_arrays(source, head) if is_mat or is_old_mat else _numpy_arrays(source)
    except InputError:
        raise
    except Exception as error:  # each library has its own many ways to say this
        raise InputError(f"it is damaged, or holds more than arrays of numbers ({error})") from error
    return _choose(arrays, wanted)


def _numpy_arrays(source: Path) -> dict[str, Any]:
    if not zipfile.is_zipfile(source):
        return {"the array": np.load(source, allow_pickle=False)}
    with np.load(source, allow_pickle=False) as archive:
        if not all(name.endswith(".npy") for name in archive.zip.namelist()):
            raise InputError("it is a workbook or an archive; save the sheet as CSV")
        return dict(archive)


def _mat_arrays(source: Path, head: bytes) -> dict[str, Any]:
    if head.startswith(b"MATLAB 7.3"):
        import h5py

        with h5py.File(source, "r") as file:
            kept = {name: item for name, item in file.items() if item.attrs.get("MATLAB_class") != b"char"}
            return {name: item[()].T for name, item in kept.items() if isinstance(item, h5py.Dataset)}
    from scipy.io import loadmat

    return {name: value for name, value in loadmat(source).items() if isinstance(value, np.ndarray)}


def _choose(arrays: dict[str, Any], wanted: tuple[str, ...]) -> Table:
    arrays = {name: np.squeeze(array) for name, array in arrays.items() if array.size > 1}
    if wanted[-1] not in arrays and len(arrays) != 1:
        held = f"several arrays ({', '.join(arrays)})" if arrays else "no array of two or more values"
        raise InputError(f"it holds {held}; save just one, or name them {' and '.join(wanted)}")
    names = [name for name in wanted if name in arrays] or list(arrays)
    columns = [finite_array(name, arrays[name]) for name in names]
    if len(columns) == 1 and columns[0].ndim == 2:
        return Table(columns[0], [])
    if any(column.shape != (len(columns[0]),) for column in columns):
        shapes = " and ".join(f"{name} has shape {column.shape}" for name, column in zip(names, columns, strict=True))
        raise InputError(f"{shapes}; give vectors of one length")
    return Table(np.column_stack(columns), names)
