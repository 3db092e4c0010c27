"""HDF5 files, in which MATLAB, Octave and netCDF each have their own marks for what a dataset is."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ...runs.simulation import load
from ...runs.trajectory import trajectory
from ...support.errors import InputError
from ..variables import Unusable, Variable, Variables, evenly_spaced, from_sparse, require_room, variable
from . import netcdf

Found = Iterator[tuple[str, Variable | Unusable]]

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_MATLAB_NUMBERS = re.compile(r"double|single|logical|u?int\d+")
_OCTAVE_NUMBERS = re.compile(r"((float|bool|u?int\d+) )?(matrix|scalar)|bool")
_BARE_DIMENSION = "This is a netCDF dimension but not a netCDF variable"


def is_hdf5(source: Path) -> bool:
    """Whether HDF5's signature stands at 0, or after a user block of 512 bytes, 1024, 2048 and so on."""
    size = source.stat().st_size
    with source.open("rb") as file:
        starts = [0, *(1 << power for power in range(9, size.bit_length()))]
        return any(os.pread(file.fileno(), len(_SIGNATURE), start) == _SIGNATURE for start in starts)


def hdf5_variables(source: Path) -> Variables:
    import h5py  # which takes a while

    from ...runs.storage.checked_view import CheckedView
    from ...runs.storage.layout import is_run_file

    with source.open("rb") as raw:
        view = CheckedView(raw.fileno())
        with h5py.File(view if view.stated_length else raw, "r") as file:
            is_ours = is_run_file(file)
        if view.missing and not is_ours:
            raise InputError(f"it is cut short by {view.missing:,} bytes")
    if not is_ours:
        with h5py.File(source, "r", locking=False) as file:  # by name, or links would lead back into this same file
            return dict(_members(file, ""))
    run = load(source)
    last = {field.name: trajectory(run, field.name).frame(-1) for field in run.spec.model.cell.stored}
    return {name: Variable(values) for name, values in ({"n": run.n} | last).items()}


def _members(group: Any, prefix: str) -> Found:
    for name, item in group.items():
        if item is None:
            other = getattr(group.get(name, getlink=True), "filename", None)
            link = f"an external link into {other!r:.60}, to something" if other else "a link to something"
            yield prefix + name, Unusable(f"{link} that is not there", may_be_the_data=True)
        elif getattr(item, "is_virtual", False):  # whose sources read as zeros if they are missing
            yield prefix + name, Unusable("a virtual dataset; save its values in a plain one", may_be_the_data=True)
        elif not name.startswith("#"):  # MATLAB's own
            try:
                yield from _described(prefix + name, item)
            except InputError:
                yield prefix + name, Unusable("too large for this machine's memory", may_be_the_data=True)


def _described(name: str, item: Any) -> Found:
    if "MATLAB_class" in item.attrs:
        yield from _of_matlab(name, item)
    elif "OCTAVE_NEW_FORMAT" in item.attrs:
        yield from _of_octave(name, _text(item["type"][()]), item["value"])
    elif "pandas_type" in item.attrs:
        yield name, Unusable("a pandas table; save it with to_csv", may_be_the_data=True)
    elif hasattr(item, "items"):
        yield from _members(item, f"{name}.")
    elif hasattr(item, "shape") and not _text(item.attrs.get("NAME")).startswith(_BARE_DIMENSION):
        yield from _of_dataset(name, item)


def _of_matlab(name: str, item: Any) -> Found:
    kind = _text(item.attrs["MATLAB_class"])
    if item.attrs.get("MATLAB_empty"):  # the dataset then holds its shape
        yield name, Unusable("empty")
    elif kind == "struct":
        yield from _members(item, f"{name}.")
    elif not _MATLAB_NUMBERS.fullmatch(kind):
        yield name, Unusable(f"of MATLAB's class {kind}", may_be_the_data=kind not in ("char", "cell", "string"))
    elif "MATLAB_sparse" in item.attrs:
        stored = [item[part][()] if part in item else np.empty(0) for part in ("ir", "data")]
        yield name, _sparse(int(item.attrs["MATLAB_sparse"]), item["jc"][()], *stored)
    else:
        yield name, _by_columns(_values(item))


def _of_octave(name: str, kind: str, value: Any) -> Found:
    if "OCTAVE_EMPTY_MATRIX" in value.attrs:
        yield name, Unusable("empty")
    elif kind == "scalar struct":
        yield from _members(value, f"{name}.")
    elif kind in ("range", "double_range"):
        yield name, variable(evenly_spaced(*(float(value[()][part]) for part in ("base", "limit", "increment"))))
    elif kind in ("sparse matrix", "sparse bool matrix"):
        yield name, _sparse(int(value["nr"][()]), *(value[part][()] for part in ("cidx", "ridx", "data")))
    elif _OCTAVE_NUMBERS.fullmatch(kind):
        yield name, _by_columns(_values(value))
    else:
        yield name, Unusable(f"of Octave's type {kind}", may_be_the_data="matrix" in kind)


def _of_dataset(name: str, item: Any) -> Found:
    values = _values(item)
    if values.dtype.names:
        yield from ((f"{name}.{field}", variable(values[field])) for field in values.dtype.names)
        return
    axes = [(axis[0].name.rpartition("/")[2] if len(axis) else axis.label) for axis in item.dims] if item.shape else []
    is_netcdf = "_NCProperties" in item.file.attrs or "DIMENSION_LIST" in item.attrs
    attributes = {key: item.attrs[key] for key in netcdf.ATTRIBUTES if key in item.attrs}
    yield name, netcdf.decoded(values, attributes, axes, is_netcdf=is_netcdf)


def _values(dataset: Any) -> Any:
    require_room(dataset.size or 0)
    return np.asarray(dataset[()]) if dataset.size else np.empty(0)


def _by_columns(values: Any) -> Variable | Unusable:
    return Unusable("complex", may_be_the_data=True) if values.dtype.names else variable(values.T)


def _sparse(height: int, starts: Any, rows: Any, values: Any) -> Variable | Unusable:
    """A dense array from a sparse one that is stored by columns, each of which begins at one of the `starts`."""
    if np.asarray(values).dtype.names:
        return Unusable("complex", may_be_the_data=True)
    counts = np.diff(np.ravel(starts).astype(int))
    columns = np.repeat(np.arange(len(counts)), counts)
    rows, values = (np.ravel(each)[: len(columns)] for each in (rows, values))
    return variable(from_sparse((height, len(counts)), rows, columns, values))


def _text(value: Any) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)
