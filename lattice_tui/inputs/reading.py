"""Initial data and end signals from users' files."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from ..lattice.boundaries import Driven, OtherQuantity
from ..lattice.chain_data import ChainState
from ..lattice.initial import Profile
from ..support.checks import Floats, one_of
from ..support.errors import InputError, LatticeWarning
from ..support.memory import require_memory
from ..support.paths import Pathish, input_path
from .columns import (
    SIGNALS,
    Table,
    is_header,
    is_no_velocity,
    pick,
    wanted_from,
    warnings_about_ends,
    warnings_about_masses,
)
from .unpacking import MOST_BYTES, unpacked
from .variables import Variables, table_of, vector_names


def read_initial(path: Pathish, *, decimal: str | None = None) -> Profile | ChainState:
    """Read initial data from one column, one row, or n and u side by side; or the last frame of a history.

    A file of several arrays must name them u and, if it likes, n. It warns if the first value may be a header or a
    count, or if it skips a line that may be a value.

    Parameters
    ----------
    path : path
        Text, NPY, NPZ, MAT, netCDF, HDF5 or a run file; perhaps compressed.
    decimal : {"comma", "point"}, optional
        The decimal mark, for text in which a comma is ambiguous.

    Returns
    -------
    Profile or ChainState
        The latter if the file names r and v, or x and v.

    Raises
    ------
    InputError
        If the file cannot be read, or could mean two things. The message names the line.
    """
    data = initial_in(path, decimal=decimal)
    for note in data._warnings:
        warnings.warn(note, LatticeWarning, stacklevel=2)
    data._warnings = ()  # said once
    return data


def initial_in(path: Pathish, *, decimal: str | None = None) -> Profile | ChainState:
    """Read initial data as `read_initial` does, but leave any warnings for the run to report."""
    source = input_path(path)
    with _naming_in_errors(source):
        found = _read(source, decimal)
        names = found.names if isinstance(found, Table) else vector_names(found)
        wanted = wanted_from(names)
        table = found if isinstance(found, Table) else table_of(found, wanted)
        if table.names and table.names[-1].startswith("t="):  # our own table of all the frames
            table = table._replace(names=[*table.names[:-1], "u"])
        table = _in_columns(table, 2)
        columns = {role: table.values[:, place] for role, place in pick(table, wanted, optional="n").items()}
        data = _initial_data(columns, str(path))
    notes = found.warnings if isinstance(found, Table) else ()
    notes += warnings_about_masses(names) if isinstance(data, ChainState) else ()
    data._warnings = tuple(f"in {source} {note}" for note in notes)
    return data


def _initial_data(columns: Mapping[str, Floats], source: str) -> Profile | ChainState:
    first = _first_site(columns["n"]) if "n" in columns else None
    if "u" in columns:
        return Profile(columns["u"], first, source=source)
    r = np.diff(columns["x"]) if "x" in columns else columns["r"]
    return ChainState(r[:-1] if np.isnan(r[-1:]).any() else r, columns["v"], first or 0, source=source)


def read_drive(path: Pathish, *, decimal: str | None = None) -> Driven:
    """Read end signals from the three columns t, left and right: in that order, or as a header names them.

    It warns if the columns have headings that do not say which end is which.

    Parameters
    ----------
    path : path
        In any format that `read_initial` takes.
    decimal : {"comma", "point"}, optional
        The decimal mark, for text in which a comma is ambiguous.

    Returns
    -------
    Driven
        For the `boundary` of `simulate`.

    Raises
    ------
    InputError
        If the file cannot be read, or its times do not rise.
    """
    source = input_path(path)
    with _naming_in_errors(source):
        found = _read(source, decimal)
        table = _in_columns(found if isinstance(found, Table) else table_of(found, SIGNALS), 3)
        places = pick(table, SIGNALS)
        t, left, right = (table.values[:, places[role]] for role in SIGNALS)
        if len(back := np.flatnonzero(np.diff(t) <= 0)):
            raise InputError(f"its times must increase, but row {back[0] + 2} of the data has t = {t[back[0] + 1]:g}")
    for note in (*table.warnings, *warnings_about_ends(table, places)):
        warnings.warn(f"in {source} {note}", LatticeWarning, stacklevel=2)
    others = [heading for end in SIGNALS[1:] for heading in table.names[places[end] :][:1] if is_no_velocity(heading)]
    return OtherQuantity((t, left), (t, right), others[0]) if others else Driven((t, left), (t, right))


@contextmanager
def _naming_in_errors(source: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"cannot use {source}: {error}") from None


def _in_columns(table: Table, most: int) -> Table:
    """The table, transposed if it is a few long rows and no header says otherwise."""
    rows, columns = table.values.shape
    is_transposed = rows <= most and columns > rows and not (len(table.names) > 1 and is_header(table.names))
    return table._replace(values=table.values.T, names=[]) if is_transposed else table


def _first_site(n: Floats) -> int:
    wrong = np.flatnonzero(np.abs(n - np.round(n[0]) - np.arange(len(n))) > 1e-9)
    if len(wrong) or abs(n[0]) > 1e9:
        row = wrong[0] if len(wrong) else 0
        raise InputError(f"the sites n must be whole numbers rising by one, but data row {row + 1} has {n[row]:g}")
    return round(n[0])


def _read(source: Path, decimal: str | None) -> Table | Variables:
    from .arrays import binary_variables  # the readers take a while to import
    from .text import parse_text

    if decimal is not None:
        one_of("decimal", decimal, ("comma", "point"))
    with unpacked(source) as plain:
        if (found := binary_variables(plain)) is not None:
            return found
        if (size := plain.stat().st_size) > MOST_BYTES:
            raise InputError(f"it is {size >> 20} MB of text, and the limit is {MOST_BYTES >> 20}; save it as NPY")
        require_memory(size / 2, "reading it", "save it as NPY")
        return parse_text(plain.read_bytes(), decimal)
