"""Initial data and end signals from users' files."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ..lattice.boundaries import Driven
from ..lattice.chain_data import ChainState
from ..lattice.initial import Profile
from ..support.checks import Floats, finite_array, one_of, vector
from ..support.errors import InputError, LatticeWarning
from ..support.memory import require_memory
from ..support.paths import Pathish, input_path
from .arrays import binary_arrays
from .columns import Table, chain_columns, pick, role_of
from .text import parse_text

_MOST_TEXT_BYTES = 2**29
_SIGNALS = ("t", "left", "right")


def read_initial(path: Pathish, *, decimal: str | None = None) -> Profile | ChainState:
    """Initial data from one column, one row, or n and u side by side; or the last frame of a run file or an export.

    A file of several arrays must name them u and, if it likes, n. Columns or arrays named r and v give a `ChainState`.
    `decimal` is "comma" or "point", for text in which a comma is ambiguous. It warns if the first value may be a
    header or a count.
    """
    data = initial_in(path, decimal=decimal)
    for doubt in data.doubts:
        warnings.warn(doubt, LatticeWarning, stacklevel=2)
    data.doubts = ()  # said once
    return data


def initial_in(path: Pathish, *, decimal: str | None = None) -> Profile | ChainState:
    """`read_initial`, with any doubts left for the run to report."""
    source = input_path(path)
    with _blaming(source):
        found = _read(source, decimal)
        if vectors := _chain_vectors(found):
            first = _first_site(vectors["n"]) if "n" in vectors else 0
            return ChainState(vectors["r"], vectors["v"], first, source=str(path))
        table = _table_of(found, ("n", "u"))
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
        columns = pick(_in_columns(_table_of(_read(source, decimal), _SIGNALS), 3), _SIGNALS)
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
        raise InputError(f"the sites n must be whole numbers rising by one, but data row {row + 1} has {n[row]:g}")
    return round(n[0])


def _read(source: Path, decimal: str | None) -> Table | dict[str, Any]:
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
    return found


def _chain_vectors(found: Table | dict[str, Any]) -> dict[str, Floats]:
    """r, v and perhaps n, if the file names them. In a table, a chain with ends leaves the last r empty."""
    if isinstance(found, Table):
        places = chain_columns(found.names)
        vectors = {role: found.values[:, place] for role, place in places.items()}
        if places and np.isnan(vectors["r"][-1]):
            vectors["r"] = vectors["r"][:-1]
        for role, place in places.items():
            if place in found.faults and np.isnan(vectors[role]).any():
                raise InputError(found.faults[place])
        return vectors
    named = {name.rpartition(".")[2]: array for name, array in found.items() if role_of(name) != "n" or array.size > 1}
    arrays, places = list(named.values()), chain_columns(list(named))  # a single n is a count
    vectors = {role: np.squeeze(arrays[place]) for role, place in places.items()}
    if "monitor_t" in found:  # our own export of a whole run
        vectors = {role: np.atleast_2d(values)[-1] for role, values in vectors.items()}
    if "n" in vectors and vectors["n"].size != vectors["v"].size:
        raise InputError("n and v differ in length")
    return {role: vector(role, np.atleast_1d(values)) for role, values in vectors.items()}


def _table_of(arrays: Table | dict[str, Any], wanted: Sequence[str]) -> Table:
    """The arrays that have the wanted names, in a struct or not; or else the only one."""
    if isinstance(arrays, Table):
        return arrays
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
