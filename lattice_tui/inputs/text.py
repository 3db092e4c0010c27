"""Tables of numbers in text, as MATLAB, NumPy and spreadsheets save them. Ambiguity is an error, never a guess."""

import codecs
import csv
import re
import unicodedata
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..support.checks import Floats
from ..support.errors import InputError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NUMBER = re.compile(r"[+-]?((\d+[.,]?\d*|[.,]\d+)([eEdD][+-]?\d+)?|nan|inf(inity)?)", re.IGNORECASE)
_STARTS_AS_NUMBER = re.compile(r"[+\-(]*[.,]?\d")
_MISSING = re.compile(r"(#[A-Z/0]+[!?]|#?n/?a|null|none|-+|\?)$", re.IGNORECASE)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_ASK_DECIMAL = "say which with --decimal comma or --decimal point (decimal= in Python)"


class Table(NamedTuple):
    values: Floats  # rows x columns
    names: list[str]  # of the columns, if the file names them as wanted


class _Line(NamedTuple):
    number: int
    text: str


def parse_table(raw: bytes, decimal: str | None, wanted: tuple[str, ...]) -> Table:
    """`decimal` is "comma" or "point", or None to work it out. A header with the `wanted` names picks those columns."""
    lines = _content_lines(_decode(raw))
    if named := _named_columns(lines, decimal, wanted):
        return named
    start = next((k for k, line in enumerate(lines) if _is_data(line.text)), None)
    if start is None:
        raise InputError(
            "it holds no row of numbers" + (f" (line {lines[-1].number}: {lines[-1].text!r:.40})" if lines else "")
        )
    header, body = (lines[start - 1] if start else None), lines[start:]
    delimiter = _delimiter(body, header, decimal)
    rows = [_cells(line.text, delimiter) for line in body]
    if len(rows) <= 2:  # data along rows may have a label in front
        rows = [
            row[1:] if len(row) > 2 and row[0].isidentifier() and not _NUMBER.fullmatch(row[0]) else row for row in rows
        ]
    names = _cells(header.text, delimiter) if header else []
    while len(rows) > 1 and all(
        row and row[0] == "" for row in rows
    ):  # a table that does not start in the first column
        rows, names = [row[1:] for row in rows], names[1:]
    _check_cells(body, rows)
    if header:
        _check_header(header, names, len(rows[0]))
    if len(rows[0]) == 1:
        _check_no_gaps(body)
    return Table(_to_numbers(body, rows, decimal), [])


def _named_columns(lines: list[_Line], decimal: str | None, wanted: tuple[str, ...]) -> Table | None:
    for index, line in enumerate(lines[:-1][:100]):
        delimiter = next((mark for mark in ";\t|," if mark in line.text), None)
        names = [name.lower() for name in _cells(line.text, delimiter)]
        if names == ["n"]:
            raise InputError(f"line {line.number} heads a column of sites n, but there is none of values u")
        if all(names.count(name) == 1 for name in wanted) and (delimiter or len(names) == len(wanted)):
            body = lines[index + 1 :]
            rows = [_cells(row.text, delimiter) for row in body]
            for row, cells in zip(body, rows, strict=True):
                if len(cells) > len(names):
                    raise InputError(f"line {row.number} has {len(cells)} values under {len(names)} headings")
            rows = [[(cells + [""] * len(names))[names.index(name)] for name in wanted] for cells in rows]
            _check_cells(body, rows)
            return Table(_to_numbers(body, rows, decimal), list(wanted))
    return None


def _decode(raw: bytes) -> str:
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if raw.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and 3 * raw[:400].count(0) > len(raw[:400]):
        encoding = "utf-16-be" if raw[:400:2].count(0) > raw[1:400:2].count(0) else "utf-16-le"
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError:
        text = raw.decode("latin-1")  # numbers are the same in every code page, and titles do not matter
    text = text.rstrip("\x1a")
    if re.search(r"[\x00-\x08\x0e-\x1f]", text):
        raise InputError("it is neither text, NPY, NPZ nor MAT")
    text = re.sub("[\ufeff\u200b]", "", text.replace("\u2212", "-"))
    return re.sub("[\u00a0\u202f\u3000]", " ", unicodedata.normalize("NFC", text))


def _content_lines(text: str) -> list[_Line]:
    lines = []
    for number, line in enumerate(re.split(r"\r*\n|\r", text), 1):
        is_comment = re.match(r"\s*[#%]", line) and not _MISSING.match(re.split("[,;\t]", line)[0])
        if not is_comment and line.strip(" \t,;\"'"):
            lines.append(_Line(number, re.sub(r"\s+[#%] .*", "", line).strip(" ").removeprefix("[").removesuffix("]")))
    return lines


def _is_data(text: str) -> bool:
    words = [word for word in re.split(r"[\s,;|\"']+", text) if word]
    if len(words) > 2 and re.fullmatch(r"[A-Za-z_]\w{0,5}", words[0]):
        words = words[1:]
    is_pandas_header = text in (",0", ";0", "\t0")
    return bool(words) and not is_pandas_header and all(_NUMBER.fullmatch(word) for word in words)


def _delimiter(body: list[_Line], header: _Line | None, decimal: str | None) -> str | None:
    """None stands for white space."""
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
        return "," if "," in header.text else None
    # Each line is now "12,5": a number with a decimal comma, or the two whole numbers n and u.
    heads = [line.text.partition(",")[0] for line in body]
    if len(set(heads)) < len(heads) or any("," not in line.text or re.search(r",0\d|^-0,", line.text) for line in body):
        return None
    raise InputError(f"line {body[0].number}, {body[0].text!r:.40}, could be one number or two; {_ASK_DECIMAL}")


def _cells(text: str, delimiter: str | None) -> list[str]:
    cells = text.split() if delimiter is None else next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    cells = [cell.strip().strip("\"'") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _check_cells(body: list[_Line], rows: list[list[str]]) -> None:
    for line, row in zip(body, rows, strict=True):
        for cell in row:
            if not _NUMBER.fullmatch(cell):
                raise InputError(
                    f"line {line.number} has {f'{cell!r:.40}' if cell else 'an empty cell'}, which is not a number"
                )
        if len(row) != len(rows[0]):
            raise InputError(f"line {line.number} has {len(row)} values, but line {body[0].number} has {len(rows[0])}")


def _check_header(header: _Line, names: list[str], columns: int) -> None:
    """A first row of data with a slip in it must not pass for a header: the lattice would lose a site."""
    suspect = [name for name in names if _STARTS_AS_NUMBER.match(name) or _MISSING.match(name)]
    if suspect and len(names) == columns and names != ["", "0"] and " " not in suspect[0]:
        raise InputError(f"line {header.number}, {header.text!r:.40}, is neither a header nor a row of numbers")


def _check_no_gaps(body: list[_Line]) -> None:
    """In a single column, an empty line may be an empty cell. Evenly spaced lines are only a style."""
    gaps = [after.number - before.number for before, after in pairwise(body)]
    if len(set(gaps)) > 1:
        line = body[gaps.index(max(gaps))].number + 1
        raise InputError(f"line {line} breaks the column, and may be a missing value; fill it in or delete it")


def _to_numbers(body: list[_Line], rows: list[list[str]], decimal: str | None) -> Floats:
    cells = [(line.number, cell) for line, row in zip(body, rows, strict=True) for cell in row]
    commas, points = ([(number, cell) for number, cell in cells if mark in cell] for mark in ",.")
    if commas and decimal == "point":
        if not all(_GROUPED.fullmatch(cell) for _, cell in commas):
            raise InputError(f"line {commas[0][0]} has {commas[0][1]!r}, though the decimal mark is said to be a point")
    elif points and (commas or decimal == "comma"):
        raise InputError(f"line {points[0][0]} has {points[0][1]!r} with a point, among decimal commas; use one mark")
    elif commas and not decimal and all(_GROUPED.fullmatch(cell) for _, cell in commas):
        raise InputError(
            f"the comma in {commas[0][1]!r} on line {commas[0][0]} may mark decimals or thousands; {_ASK_DECIMAL}"
        )
    spelling = str.maketrans({",": "" if decimal == "point" else ".", "d": "e", "D": "e"})
    values = np.array([float(cell.translate(spelling)) for _, cell in cells])
    if not np.isfinite(values).all():
        number, cell = cells[int(np.argmin(np.isfinite(values)))]
        raise InputError(f"line {number} has {cell!r}, and values must be finite")
    return values.reshape(len(rows), -1)
