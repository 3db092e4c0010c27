"""The frames in a run file: a dataset for each width of the lattice, joined into one `u` for other readers."""

from collections.abc import Sequence
from typing import Any

import h5py
import numpy as np

from ...lattice.initial import InitialData
from ..frames import Window

_CHUNK_VALUES = 2**17


def in_order(file: Any) -> list[Any]:
    group = file.require_group("frames") if file.mode != "r" else file["frames"]
    return [group[str(number)] for number in range(len(group))]


def newest(file: Any) -> Any:
    return in_order(file)[-1]


def add_block(file: Any, window: Window) -> Any:
    rows = _add_rows(file, f"frames/{len(in_order(file))}", window[1])
    rows.attrs["first_site"] = window[0]
    return rows


def join(file: Any, initial: InitialData) -> None:
    """Make `n` and `u` anew, for the newest block's window."""
    if "u" in file:
        for axis, name in enumerate("tn"):
            file["u"].dims[axis].detach_scale(file[name])
        del file["u"], file["n"]
    parts = in_order(file)
    first, count = int(parts[-1].attrs["first_site"]), parts[-1].shape[1]
    if len(parts) == 1:
        file["u"] = parts[0]
    else:
        _add_virtual(file, parts, first, count, initial)
    file.create_dataset("n", data=np.arange(first, first + count)).make_scale("n")
    for axis, name in enumerate("tn"):
        file["u"].dims[axis].attach_scale(file[name])


def add_table(group: Any, names: Sequence[str], sites: Any) -> None:
    """Variables over t, or over t and n, with the dimension scales by which xarray names their axes."""
    scales = [_add_rows(group, "t", None), *([] if sites is None else [group.create_dataset("n", data=sites)])]
    for scale, name in zip(scales, "tn", strict=False):
        scale.make_scale(name)
    for name in names:
        variable = _add_rows(group, name, None if sites is None else len(sites))
        for axis, scale in enumerate(scales):
            variable.dims[axis].attach_scale(scale)


def _add_rows(group: Any, name: str, width: int | None) -> Any:
    shape: tuple[int, ...] = ()
    chunks: tuple[int, ...] = (512,)
    if width is not None:
        pieces = -(-width // _CHUNK_VALUES)
        shape, chunks = (width,), (max(1, 1024 // width), -(-width // pieces))
    return group.create_dataset(name, (0, *shape), "f8", maxshape=(None, *shape), chunks=chunks, fletcher32=True)


def _add_virtual(file: Any, parts: list[Any], first: int, count: int, initial: InitialData) -> None:
    """Beside the earlier blocks lies background, which comes from datasets that hold nothing but a fill value."""
    layout = h5py.VirtualLayout((sum(map(len, parts)), count), "f8", maxshape=(None, count))
    file.pop("background", None)
    row = 0
    for number, rows in enumerate(parts[:-1]):
        start, height = int(rows.attrs["first_site"]) - first, len(rows)
        stop = start + rows.shape[1]
        if not height:
            continue
        layout[row : row + height, start:stop] = h5py.VirtualSource(".", rows.name, rows.shape)
        for low, high in ((0, start), (stop, count)):
            levels = initial.sample(first + low, 2)
            stride = 1 if levels[0] == levels[1] else 2
            for column, level in zip(range(low, min(low + stride, high)), levels, strict=False):
                shape = height, len(range(column, high, stride))
                fill = file.create_dataset(f"background/{number}-{column}", shape, "f8", fillvalue=level)
                layout[row : row + height, column:high:stride] = h5py.VirtualSource(".", fill.name, shape)
        row += height
    growing = h5py.VirtualSource(".", parts[-1].name, parts[-1].shape, maxshape=(None, count))
    layout[row : h5py.h5s.UNLIMITED] = growing[: h5py.h5s.UNLIMITED]
    file.create_virtual_dataset("u", layout, fillvalue=np.nan)
