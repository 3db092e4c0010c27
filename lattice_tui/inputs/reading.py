"""Initial data and end signals from users' files."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ..lattice.boundaries import Driven
from ..lattice.initial import Profile
from ..support.checks import Floats, finite_array, one_of
from ..support.errors import InputError, LatticeWarning
from ..support.memory import require_memory
from ..support.paths import Pathish, input_path
from .arrays import binary_arrays
from .columns import Table, pick, role_of
from .text import parse_text

_MOST_TEXT_BYTES = 2**29
_SIGNALS = ("t", "left", "right")


def read_initial(path: Pathish, *, decimal: str | None = None) -> Profile:
    """Initial data from one column, one row, or n and u side by side; or the last frame of a run file or an export.

    A file of several arrays must name them u and, if it likes, n. `decimal` is "comma" or "point", for text in which
    a comma is ambiguous. It warns if the first value may be a header or a count.
    """
    profile = profile_in(path, decimal=decimal)
    for doubt in profile.doubts:
        warnings.warn(doubt, LatticeWarning, stacklevel=2)
    profile.doubts = ()  # said once
    return profile


def profile_in(path: Pathish, *, decimal: str | None = None) -> Profile:
    """`read_initial`, with any doubts left for the run to report."""
    source = input_path(path)
    with _blaming(source):
        table = _read_table(source, decimal, ("n", "u"))
        if table.names and table.names[-1].startswith("t="):  # our own table of all the frames
            table = table._replace(names=[*table.names[:-1], "u"])
        columns = pick(_in_columns(table, 2), ("n", "u"), optional="n")
        profile = Profile(columns["u"], _first_site(columns["n"]) if "n" in columns else None, source=str(path))
    profile.doubts = tuple(f"in {source} {doubt}" for doubt in table.doubts)
    return profile


def read_drive(path: Pathish, *, decimal: str | None = None) -> Driven:
    """End signals from the three columns t, left and right: in that order, or as a header names them."""
    source = input_path(path)
    with _blaming(source):
        columns = pick(_in_columns(_read_table(source, decimal, _SIGNALS), 3), _SIGNALS)
        if len(back := np.flatnonzero(np.diff(columns["t"]) <= 0)):
            raise InputError(
                f"its times must increase, but row {back[0] + 2} of the data has t = {columns['t'][back[0] + 1]:g}"
            )
        return Driven((columns["t"], columns["left"]), (columns["t"], columns["right"]))


@contextmanager
def _blaming(source: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"cannot use {source}: {error}") from None


def _in_columns(table: Table, most: int) -> Table:
    """A few long rows are columns lying down, unless a header says otherwise."""
    rows, columns = table.values.shape
    lying = rows <= most and columns > rows and not (len(table.names) > 1 and any(map(role_of, table.names)))
    return table._replace(values=table.values.T, names=[]) if lying else table


def _first_site(n: Floats) -> int:
    wrong = np.flatnonzero(np.abs(n - np.round(n[0]) - np.arange(len(n))) > 1e-9)
    if len(wrong) or abs(n[0]) > 1e9:
        row = wrong[0] if len(wrong) else 0
        raise InputError(
            f"beside u must stand the sites n, whole numbers rising by one, but data row {row + 1} has {n[row]:g}"
        )
    return round(n[0])


def _read_table(source: Path, decimal: str | None, wanted: Sequence[str]) -> Table:
    if decimal is not None:
        one_of("decimal", decimal, ("comma", "point"))
    found: Table | dict[str, Any] | None = binary_arrays(source)
    if found is None:
        if (size := source.stat().st_size) > _MOST_TEXT_BYTES:
            raise InputError(
                f"it is {size / 1e6:.0f} MB of text, and the limit is {_MOST_TEXT_BYTES / 1e6:.0f}; save it as NPY"
            )
        require_memory(size / 2, "reading it", "save it as NPY")
        found = parse_text(source.read_bytes(), decimal)
    return found if isinstance(found, Table) else _table_of(found, wanted)


def _table_of(arrays: dict[str, Any], wanted: Sequence[str]) -> Table:
    """The arrays that have the wanted names, in a struct or not; or else the only one."""
    roles = {name: role_of(name.rpartition(".")[2]) for name in arrays}
    chosen = {name: np.squeeze(array) for name, array in arrays.items() if roles[name] in wanted}
    chosen = {
        name: array for name, array in chosen.items() if array.size > 1 or roles[name] == wanted[-1]
    }  # n may be a count
    others = {name: np.squeeze(array) for name, array in arrays.items() if name not in chosen and np.size(array) > 1}
    if not any(roles[name] == wanted[-1] for name in chosen):
        chosen |= others
        if not 0 < len(chosen) <= 1 + sum(map(bool, map(roles.get, chosen))):
            held = f"several arrays ({', '.join(chosen):.80})" if chosen else "no array of two or more values"
            raise InputError(f"it holds {held}; save just one, or name them {' and '.join(wanted)}")
    if (
        {"t", "n", "u"} <= arrays.keys()
        and "u" in chosen
        and chosen["u"].shape == (np.size(arrays["t"]), np.size(arrays["n"]))
    ):
        chosen["u"] = chosen["u"][-1]  # an export of a whole run
    columns = [finite_array(name, array * 1 if array.dtype == bool else array) for name, array in chosen.items()]
    if len(columns) == 1 and columns[0].ndim == 2:
        return Table(columns[0], [])
    if any(column.ndim != 1 or len(column) != columns[0].size for column in columns):
        shapes = " and ".join(f"{name} has shape {column.shape}" for name, column in zip(chosen, columns, strict=True))
        raise InputError(f"{shapes}; give vectors of one length")
    return Table(np.column_stack(columns), [roles[name] or name for name in chosen])
