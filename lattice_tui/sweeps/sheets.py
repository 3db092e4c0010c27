"""Read a sweep's table back, also after a spreadsheet has saved it in its own way."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ..inputs.options import as_text
from ..support.decoding import decode
from ..support.errors import InputError
from ..support.tables import read_cell
from .grid import SWEEP_OPTIONS, Point, in_order, is_numeric
from .point import Results
from .table import FIRST_RESULTS, RESULTS, TEXT_RESULTS


class Entry(NamedTuple):
    point: Point
    results: Results
    remarks: dict[str, str]  # the cells of columns that the user added


class Sheet(NamedTuple):
    parameters: list[str]
    own_columns: list[str]  # those that the user added
    entries: list[Entry]


def read_sheet(path: Path, expected: Sequence[str]) -> Sheet:
    """Read a sweep's table. Only the `expected` names tell a formula's parameters from the user's own columns.

    An `InputError` says what the file is instead, to follow its name.
    """
    text = decode(path.read_bytes())
    lines = text.splitlines(keepends=True) if "\n" not in text else io.StringIO(text, newline="").readlines()
    start = next((k for k, line in enumerate(lines[:20]) if "outcome" in line and "predicted_regime" in line), None)
    if start is None:
        raise InputError("is not an intact table, as a sweep writes it: it has no header with outcome and regime")
    reader = csv.reader(lines[start:], delimiter=max(",;\t", key=lines[start].count))
    try:
        (_, header), *rows = ((start + reader.line_num, [cell.strip() for cell in row]) for row in reader)
    except csv.Error as error:
        raise InputError(f"is not an intact table: at line {start + reader.line_num}, {error}") from None
    header = _named(header, [cells for _, cells in rows])
    parameters = in_order([name for name in header if name in (*SWEEP_OPTIONS, *expected)])
    own = [name for name in header if name and name not in (*parameters, *RESULTS)]
    if rows and not text.endswith(("\n", "\r")) and (len(rows[-1][1]) < len(header) or not own):
        rows.pop()  # a kill may have torn it
    entries = [_entry(number, header, cells, parameters, own) for number, cells in rows if any(cells)]
    return Sheet(list(parameters), own, entries)


def _named(header: list[str], rows: list[list[str]]) -> list[str]:
    """The header, with a name for any column that has cells but no heading."""
    for name in FIRST_RESULTS:
        if name not in header:
            raise InputError(f"is not an intact table: its header has no column {name}")
    header = [
        name or (f"column {k + 1}" if any(row[k : k + 1] not in ([], [""]) for row in rows) else "")
        for k, name in enumerate(header)
    ]
    for name in filter(None, header):
        if header.count(name) > 1:
            raise InputError(f"is not an intact table: its header has the column {name!r:.40} twice")
    return header


def _entry(
    number: int, header: Sequence[str], row: Sequence[str], parameters: Sequence[str], own: Sequence[str]
) -> Entry:
    needed = max(k for k, name in enumerate(header) if name in FIRST_RESULTS and name != "note") + 1
    if len(row) < needed or any(row[len(header) :]):
        raise InputError(f"is not an intact table: line {number} has {len(row)} cells under {len(header)} headings")
    cells = dict.fromkeys((*RESULTS, *own), "") | dict(zip(header, map(read_cell, row), strict=False))

    def value(name: str) -> float:
        try:
            return float(cells[name].replace(",", ".") or "nan")
        except ValueError:
            raise InputError(f"is not an intact table: line {number} has {cells[name]!r:.40} for {name}") from None

    given = [name for name in parameters if cells.get(name)]
    point = {name: as_text(value(name)) if is_numeric(name) else cells[name] for name in given}
    if not cells["outcome"]:
        raise InputError(f"is not an intact table: line {number} has no outcome")
    results = {name: cells[name] if name in TEXT_RESULTS else value(name) for name in RESULTS}
    return Entry(point, results, {name: cells[name] for name in own})
