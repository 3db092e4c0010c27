"""Lists in brackets, as Python, Julia, MATLAB, R, Fortran and Mathematica write them; each may have a name."""

import re

import numpy as np

from ...support.checks import Floats
from ...support.errors import InputError
from .lines import Line, is_row_of_numbers
from .numbers import ASK_DECIMAL, Cell, expanded, to_numbers
from .preamble import require_title

_OPENING = re.compile(
    r"""\s*(?:"?(?P<name>[A-Za-z_]\w*)"?\s*(?:=|:=|<-|:)\s*)?
    (?:(?:np\.|numpy\.)?(?:array|tensor)\(|Float\d\d|Int\d\d|Any|c(?=\())?
    (?P<open>\[|\{|\(/|(?<=c)\(|\((?=[^()]*,[^()]*,))""",
    re.VERBOSE,
)
_NUMPY_WIDTH = 75  # of the lines that it prints
_CLOSING = re.compile(r"(?:,\s*dtype=[\w.]+)?\)?'?[;,]?\s*")
_INNER = re.compile(r"[\[{(]([^\[\]{}()]*)[\]})]")


def bracketed_lists(lines: list[Line], decimal: str | None) -> dict[str, Floats]:
    """The lists in these lines, by name; empty if the data is not in brackets."""
    lines = [line for line in lines if not line.is_comment]
    start = next((k for k, line in enumerate(lines) if _opens(line.text) or is_row_of_numbers(line.text)), None)
    if start is None or not _opens(lines[start].text):
        return {}
    for line in lines[:start]:
        require_title(line)
    if _is_numpy_vector(lines[start:]):
        lines = [*lines[:start], *(line._replace(text=f"{line.text},") for line in lines[start:-1]), lines[-1]]
    text, number = "", lines[start].number
    for line in lines[start:]:
        text += "\n" * (line.number - number) + line.text
        number = line.number
    arrays: dict[str, Floats] = {}
    unnamed, at = list[tuple[int, Floats]](), 0
    while at < len(text):
        number = lines[start].number + text.count("\n", 0, at)
        if (opening := _OPENING.match(text, at)) is None:
            raise InputError(f"line {number} has {text[at:].partition(chr(10))[0]!r:.40} after the list")
        end = _end_of_list(text, opening.start("open"), number)
        number = lines[start].number + text.count("\n", 0, opening.end())
        values = _values(text[opening.end() : end].removesuffix("/"), number, decimal)
        if opening["name"] in arrays:
            raise InputError(f"line {number} gives {opening['name']} a second time")
        if opening["name"]:
            arrays[opening["name"]] = values
        else:
            unnamed.append((number, values))
        closing = _CLOSING.match(text, end + 1)
        assert closing
        at = closing.end()
    if unnamed and (arrays or len({values.shape for _, values in unnamed}) > 1):
        number = unnamed[-1][0]
        raise InputError(f"line {number} starts a list that is unlike the others; give one, or name them n and u")
    return arrays or {"the list": np.array([values for _, values in unnamed])}


def _is_numpy_vector(lines: list[Line]) -> bool:
    """Whether this is a vector that NumPy has wrapped under its bracket. A matrix of n and u has shorter lines."""
    first, rest = lines[0].text, lines[1:]
    is_full = _NUMPY_WIDTH // 2 < len(first) <= _NUMPY_WIDTH and len(first.lstrip("[").split()) > 2
    is_bare = not any(re.search(r"[,;\[]", line.text) for line in rest) and not re.search(r"[,;\[\]]", first[1:])
    return first.startswith("[") and is_full and is_bare and bool(rest) and all(line.indented for line in rest)


def _opens(text: str) -> bool:
    found = _OPENING.match(text)
    return found is not None and bool(re.match(r"[\s\[{(]*($|[-+.\d]|nan|inf)", text[found.end() :], re.IGNORECASE))


def _end_of_list(text: str, start: int, number: int) -> int:
    depth = 0
    for bracket in re.compile(r"[\[\]{}()]").finditer(text, start):
        depth += 1 if bracket[0] in "[{(" else -1
        if depth == 0:
            return bracket.start()
    raise InputError(f"the list that starts on line {number} is not closed, so the file may be cut short")


def _values(body: str, number: int, decimal: str | None) -> Floats:
    if not _INNER.search(body):
        rows = _rows(body, number, decimal)
    elif re.search(r"[^\s,;]", _INNER.sub("", body)):
        raise InputError(f"the list on line {number} mixes values with lists, or is nested too deeply")
    else:
        rows = [
            [cell for row in _rows(inner[1], number + body.count("\n", 0, inner.start()), decimal) for cell in row]
            for inner in _INNER.finditer(body)
        ]
    if not rows or any(len(row) != len(rows[0]) for row in rows):
        raise InputError(f"the list on line {number} is empty, or its rows differ in length")
    return to_numbers([cell for row in rows for cell in row], decimal).reshape(len(rows), -1)


def _rows(body: str, number: int, decimal: str | None) -> list[list[Cell]]:
    """Split a list into rows at semicolons; and at line ends, if those give equal parts and follow no comma."""
    if not decimal and re.search(r"\d,\d+[ \t]+[-+]?\d", body):
        raise InputError(f"the commas in the list on line {number} may mark decimals; {ASK_DECIMAL}")
    separator = r"\s+" if decimal == "comma" else r"\s*,\s*|\s+"
    pieces = [
        [(number + offset, word) for word in re.split(separator, piece.strip().removesuffix(",").strip())]
        for offset, line in enumerate(body.split("\n"))
        for piece in line.split(";")
        if piece.strip()
    ]
    if ";" in body or (len({len(piece) for piece in pieces}) == 1 and not re.search(r",\s*\n", body)):
        return [expanded(piece) for piece in pieces]
    return [expanded([cell for piece in pieces for cell in piece])] if pieces else []
