"""Rows and columns under a title and a header; also as Fortran wraps them and MATLAB displays them."""

import re
from itertools import pairwise

import numpy as np

from ...support.checks import Floats
from ...support.errors import InputError
from ..columns import Table, is_header, role_of
from .lines import Line, cells_of, is_label
from .numbers import ASK_DECIMAL, REPEAT, Cell, expanded, to_numbers
from .preamble import ASSIGNMENT, COLUMNS, SCALE, first_data_line, header_of, is_error_cell


def parse_table(lines: list[Line], decimal: str | None) -> Table:
    start = first_data_line(lines)
    above, body = lines[:start], [line for line in lines[start:] if not line.is_comment or is_error_cell(line)]
    if (assigned := ASSIGNMENT.fullmatch(body[0].text)) is not None:  # as in Fortran's print *, "u =", u
        above, body[0] = [*above, body[0]._replace(text=assigned["name"])], body[0]._replace(text=assigned["rest"])
    factor = float(np.prod([float(found[1]) for line in above if (found := SCALE.fullmatch(line.text))]))
    in_blocks = any(COLUMNS.fullmatch(line.text) for line in above)
    above = [line for line in above if not (SCALE.fullmatch(line.text) or COLUMNS.fullmatch(line.text))]
    delimiter = _delimiter(body, next((line for line in above[::-1] if not line.is_comment), None), decimal)
    rows = [[(line.number, cell) for cell in cells_of(line.text, delimiter)] for line in body]
    if in_blocks:
        rows = _joined_blocks(body, rows)
    if len(rows) <= 3 and all(len(row) > 2 and is_label(row[0][1]) for row in rows):
        return Table(_rectangle([row[1:] for row in rows], decimal).T, [row[0][1].rstrip(":") for row in rows])
    rows = _without_count(rows)
    if not in_blocks and _is_a_stream(body, rows, delimiter):
        rows = [expanded([cell for row in rows for cell in row])]
    names, warnings = header_of(above, body[0], delimiter, (len(rows), len(rows[0])))
    preamble = "\n".join(line.text for line in above)
    if not names and _is_pandas_header(rows):
        names, rows = [text for _, text in rows[0]], rows[1:]
    if len(names) > 1 and is_header(names):
        return _named_table(rows, names, decimal, factor)._replace(warnings=warnings)
    while len(rows) > 1 and all(len(row) > 1 and row[0][1] == "" for row in rows):  # it starts further right
        rows, names = [row[1:] for row in rows], names[1:]
    values = factor * _rectangle(rows, decimal)
    warnings += _first_row_warnings(rows)
    if values.shape[1] == 1:
        warnings += _check_no_gaps(lines, body[-len(rows) :], above[-1] if names else None)
    elif len(values) == 1 and len(names) == 1:
        values = values.T
    return Table(values, names if len(names) == values.shape[1] else [], warnings, preamble=preamble)


def _delimiter(body: list[Line], header: Line | None, decimal: str | None) -> str | None:
    """The mark between a table's cells, or None for white space."""
    for mark in ";\t|":
        if mark in body[0].text:
            return mark
    text = "\n".join(line.text for line in body)
    if "," not in text:
        return None
    if '"' in text or "." in text or re.search(r",(\s|[+-]|$)|^,", text):
        return ","
    if decimal:
        return None if decimal == "comma" else ","
    if re.search(r"\d +[+-]?\d", text):
        return None
    if any(line.text.count(",") > 1 for line in body):
        return ","
    if header and len(body) > 1 and re.fullmatch(r"[^,]*,[^,]+|\S+", header.text):
        is_title = ", " in header.text and not any(map(role_of, header.text.split(",")))
        if not is_title:
            return "," if "," in header.text else None
    # Each line is now "12,5": a number with a decimal comma, or the two whole numbers n and u.
    heads = [line.text.partition(",")[0] for line in body]
    if len(set(heads)) < len(heads) or any("," not in line.text or re.search(r",0\d|^-0,", line.text) for line in body):
        return None
    raise InputError(f"{body[0].quoted} could be one number or two; {ASK_DECIMAL}")


def _named_table(rows: list[list[Cell]], names: list[str], decimal: str | None, factor: float) -> Table:
    """The table under a header. A column of remarks is no error there: it comes out as NaN, with the reason.

    One that only lacks its last value keeps the others, since a chain's last particle has no spring.
    """
    for row in rows:
        if len(row) > len(names):
            raise InputError(f"line {row[0][0]} has {len(row)} values under {len(names)} headings")
    values, faults = np.full((len(rows), len(names)), np.nan), {}
    for k in range(len(names)):
        cells = [row[k] if k < len(row) else (row[0][0], "") for row in rows]
        try:
            values[:, k] = factor * to_numbers(cells, decimal)
        except InputError as error:
            faults[k] = str(error)
            try:
                if cells[-1][1].lower() in ("", "nan", "na"):
                    values[:-1, k] = factor * to_numbers(cells[:-1], decimal)
            except InputError as earlier:
                faults[k] = str(earlier)
    return Table(values, names, faults=faults)


def _rectangle(rows: list[list[Cell]], decimal: str | None) -> Floats:
    for row in rows:
        if len(row) != len(rows[0]):
            to_numbers(rows[0] + row, decimal)  # a bad cell is the better reason
            raise InputError(f"line {row[0][0]} has {len(row)} values, but line {rows[0][0][0]} has {len(rows[0])}")
    return to_numbers([cell for row in rows for cell in row], decimal).reshape(len(rows), -1)


def _joined_blocks(body: list[Line], rows: list[list[Cell]]) -> list[list[Cell]]:
    """Join the rows of a wide array that MATLAB has shown a few columns at a time."""
    blocks: list[list[list[Cell]]] = [[]]
    for line, row in zip(body, rows, strict=True):
        if COLUMNS.fullmatch(line.text):
            blocks.append([])
        else:
            blocks[-1].append(row)
    if any(len(block) != len(blocks[0]) for block in blocks):
        raise InputError(f"the blocks of columns from line {body[0].number} on differ in their number of rows")
    return [[cell for piece in pieces for cell in piece] for pieces in zip(*blocks, strict=True)]


def _without_count(rows: list[list[Cell]]) -> list[list[Cell]]:
    """The rows without a lone first number that counts the others, unless it may be the site before theirs."""
    if not (len(rows) > 1 and len(rows[0]) == 1 < len(rows[1])):
        return rows
    counts = [count for count in (len(rows) - 1, sum(map(len, rows[1:]))) if rows[1][0][1] != str(count + 1)]
    return rows[1:] if rows[0][0][1] in map(str, counts) else rows


def _is_a_stream(body: list[Line], rows: list[list[Cell]], delimiter: str | None) -> bool:
    """Whether this is Fortran's list output: it has repeat counts, or indented lines, all full but the last."""
    if any(REPEAT.match(text) for row in rows for _, text in row):
        return True
    if len(rows) < 2 or not all(line.indented for line in body[1:]):
        return False
    if delimiter == ",":
        return all(line.text.endswith(",") for line in body[:-1]) and not body[-1].text.endswith(",")
    full = len({len(row) for row in rows[:-1]}) == 1 and len(rows[0]) > max(2, len(rows[-1]))
    return delimiter is None and full and not _climbs_evenly([row[0] for row in rows])


def _climbs_evenly(column: list[Cell]) -> bool:
    """Whether a column rises evenly, as the sites or times do in a table whose last row was cut short."""
    steps = np.diff(to_numbers(column, None))
    return len(steps) > 1 and steps[0] > 0 and bool(np.allclose(steps, steps[0]))


def _is_pandas_header(rows: list[list[Cell]]) -> bool:
    """Whether the first row is pandas' headings 0,1 or 0,1,2: the sites or times below do not go on from that 0."""
    first = [text for _, text in rows[0]]
    if len(rows) < 4 or first not in (["0", "1"], ["0", "1", "2"]):
        return False
    below = float(to_numbers(rows[1][:1], None)[0])
    return below != 1 if len(first) == 2 else below <= 0


def _first_row_warnings(rows: list[list[Cell]]) -> tuple[str, ...]:
    if len(rows) > 2 and [text for _, text in rows[0]] == ["0", "1"] and not rows[1][0][1].isdecimal():
        return (f"line {rows[0][0][0]} was read as data, but it may be the header that pandas writes",)
    if len(rows) > 1 and len(rows[0]) > 1:
        return ()
    cells = [cell for row in rows[:200] for cell in row[:200]]
    return first_value_warnings(cells[0][0], [text for _, text in cells], len(rows) * len(rows[0]))


class FirstValueWarning(str):
    """A warning that rests on the count of values, so one from the head of a file does not hold for the whole."""


def first_value_warnings(line: int, texts: list[str], count: int) -> tuple[str, ...]:
    """Warn if the first of these `texts` may be a count or a header. It would continue for ever on the lattice."""
    if len(texts) < 3:
        return ()
    stands_out = not any(re.fullmatch(r"[+-]?\d+", text) for text in texts[1:]) or "0" != texts[1] == texts[2]
    if texts[0] == str(count - 1):
        what = "the count of those after it"
    elif texts[0] == "0" and stands_out:
        what = "the header that pandas writes"
    else:
        return ()
    note = f"the first value, {texts[0]} on line {line}, was read as data, but it may be {what}; if so, delete it"
    return (FirstValueWarning(note),)


def _check_no_gaps(lines: list[Line], body: list[Line], header: Line | None) -> tuple[str, ...]:
    """Refuse or warn of an empty line in a single column, which may be an empty cell. Even spacing is a style."""
    place = {line.number: index for index, line in enumerate(lines)}
    blanks = [(b.number - a.number) - (place[b.number] - place[a.number]) for a, b in pairwise(body)]
    if len(set(blanks)) > 1:
        line = body[blanks.index(max(blanks))].number + 1
        raise InputError(f"line {line} breaks the column, and may be a missing value; fill it in or delete it")
    if header is None or header.is_comment or "=" in header.text:  # MATLAB leaves a line after "u ="
        return ()
    skipped = body[0].number - header.number - 1 > max(blanks, default=0)
    return (f"line {header.number + 1} is empty, and was skipped; it may be a missing first value",) * skipped
