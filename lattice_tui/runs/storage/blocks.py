"""The frames in a run file: a dataset for each width of the lattice.

For other readers they are joined into one `u`, or for a chain into `r` and `v`.
"""

from bisect import bisect_left
from collections.abc import Sequence
from typing import Any

import h5py
import numpy as np

from ...lattice.initial import InitialData
from ..frames import Window
from ..spec import RunSpec

_CHUNK_VALUES = 2**17


def in_order(file: Any) -> list[Any]:
    group = file.require_group("frames")
    return [group[str(number)] for number in range(len(group))]


def numbered(file: Any, number: int) -> Any:
    """The block of frames with this number, found by its name or else by its reference."""
    try:
        return file[f"frames/{number}"]
    except (OSError, KeyError):  # HDF5 moves a growing group's names to the file's end, which may be cut off
        return file[file["checkpoint/blocks"][number]]


def add_block(file: Any, window: Window) -> Any:
    rows = add_rows(file, f"frames/{len(in_order(file))}", window[1])
    rows.attrs["first_site"] = window[0]
    references = file["checkpoint/blocks"]
    references.resize(len(references) + 1, axis=0)
    references[-1] = rows.ref
    return rows


def join(file: Any, spec: RunSpec) -> None:
    """Make each field and its axis anew, for the newest block's window."""
    parts = in_order(file)
    first = int(parts[-1].attrs["first_site"])
    sites = range(first, first + parts[-1].shape[1])
    cell = spec.model.cell
    fields = [
        (field.name, "n" if field.place == cell.noun else field.place, sites[spec.ends.columns(field, first)])
        for field in cell.stored
    ]
    file["background"].clear()
    for name, axis, own in fields:
        if name in file:
            for dimension, scale in zip(file[name].dims, ("t", axis), strict=True):
                dimension.detach_scale(file[scale])
            del file[name], file[axis]
        if len(parts) == 1 and own == sites:
            file[name] = parts[0]
        else:
            _add_virtual(file, name, parts, own, spec.initial)
        file.create_dataset(axis, data=np.arange(own.start, own.stop, own.step) // own.step).make_scale(axis)
        for dimension, scale in zip(file[name].dims, ("t", axis), strict=True):
            dimension.attach_scale(file[scale])


def add_table(group: Any, names: Sequence[str], sites: Any) -> None:
    """Add variables over t, or over t and n, with the dimension scales by which xarray names their axes."""
    scales = [add_rows(group, "t", None), *([] if sites is None else [group.create_dataset("n", data=sites)])]
    for scale, name in zip(scales, "tn", strict=False):
        scale.make_scale(name)
    for name in names:
        variable = add_rows(group, name, None if sites is None else len(sites))
        for axis, scale in enumerate(scales):
            variable.dims[axis].attach_scale(scale)


def add_rows(group: Any, name: str, width: int | None) -> Any:
    shape: tuple[int, ...] = ()
    chunks: tuple[int, ...] = (512,)
    if width is not None:
        pieces = -(-width // _CHUNK_VALUES)
        shape, chunks = (width,), (max(1, 1024 // width), -(-width // pieces))
    return group.create_dataset(name, (0, *shape), "f8", maxshape=(None, *shape), chunks=chunks, fletcher32=True)


def _add_virtual(file: Any, name: str, parts: list[Any], sites: range, initial: InitialData) -> None:
    """Join the blocks into one virtual dataset. The background beside narrower ones is datasets of a fill value."""
    count, newest_rows = len(sites), max(1, len(parts[-1]))  # h5py cannot make an empty selection unlimited
    layout = h5py.VirtualLayout((sum(map(len, parts[:-1])) + newest_rows, count), "f8", maxshape=(None, count))
    row = 0
    for number, rows in enumerate(parts):
        first, height = int(rows.attrs["first_site"]), len(rows)
        start, stop = (bisect_left(sites, site) for site in (first, first + rows.shape[1]))
        columns = slice(sites[start] - first, sites[stop - 1] - first + 1, sites.step)
        if rows is parts[-1]:
            growing = h5py.VirtualSource(".", rows.name, (newest_rows, rows.shape[1]), maxshape=(None, rows.shape[1]))
            layout[row : h5py.h5s.UNLIMITED] = growing[: h5py.h5s.UNLIMITED, columns]
        elif height:
            layout[row : row + height, start:stop] = h5py.VirtualSource(".", rows.name, rows.shape)[:, columns]
            for low, high in ((0, start), (stop, count)):
                levels = initial.sample(sites.start + low * sites.step, 2 * sites.step)[:: sites.step]
                stride = 1 if levels[0] == levels[1] else 2
                for column, level in zip(range(low, min(low + stride, high)), levels, strict=False):
                    shape = height, len(range(column, high, stride))
                    fill = file.create_dataset(f"background/{name}-{number}-{column}", shape, "f8", fillvalue=level)
                    layout[row : row + height, column:high:stride] = h5py.VirtualSource(".", fill.name, shape)
        row += height
    file.create_virtual_dataset(name, layout, fillvalue=np.nan)
