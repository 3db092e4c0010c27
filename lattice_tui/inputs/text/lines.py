"""The lines of a file, and what each may be."""

import csv
import re
from typing import NamedTuple

from .numbers import MISSING, is_number

_COMMENT = re.compile(r"\s*(#|%|!|//)")
_TRAILING_COMMENT = re.compile(r"\s+(#|%|!|//) .*")
_RULER = re.compile(r"[-=_+|:\s]*(---|===|___)[-=_+|:\s]*")
_LABEL = re.compile(r"[A-Za-z_]\w{0,7}")


class Line(NamedTuple):
    number: int
    text: str  # without its margins
    is_comment: bool
    indented: bool

    @property
    def quoted(self) -> str:
        return f"line {self.number}, {self.text!r:.40},"


def split_lines(text: str) -> list[Line]:
    """The lines of a text that are not blank, with their numbers."""
    text = re.sub(r"\(\*.*?\*\)", lambda comment: "\n" * comment[0].count("\n"), text, flags=re.DOTALL)
    lines = []
    for number, line in enumerate(re.split(r"\r*\n|\r", text), 1):
        if line.strip(" \t,;"):
            comment = bool(_COMMENT.match(line)) and not _is_error_cell(line)
            content = line if comment else _TRAILING_COMMENT.sub("", line)
            lines.append(Line(number, content.strip(" "), comment or bool(_RULER.fullmatch(line)), line[0] == " "))
    return lines


def _is_error_cell(line: str) -> bool:
    """Whether a line that starts like a comment is a spreadsheet's #N/A, or its ##### for too wide a number."""
    first, *rest = words_of(line)
    is_banner = set(first) == {"#"} and (len(first) > 24 or not all(map(is_number, rest)))
    return bool(MISSING.fullmatch(first)) and not is_banner


def cells_of(text: str, delimiter: str | None) -> list[str]:
    """Split a line at the delimiter, or at white space for None. Empty cells at the end are left out."""
    if delimiter is None or '"' not in text:
        cells = text.split(delimiter)
    else:
        try:
            cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            cells = [text]
    cells = [cell.strip().strip("\"'") for cell in cells]
    while len(cells) > 1 and not cells[-1]:
        cells.pop()
    return cells


def words_of(text: str) -> list[str]:
    return [word for word in re.split(r"[\s,;|\"']+", text) if word]


def is_label(cell: str) -> bool:
    return bool(_LABEL.fullmatch(cell.rstrip(":"))) and not is_number(cell) and not MISSING.fullmatch(cell)


def is_row_of_numbers(text: str) -> bool:
    """Whether a line is all numbers, perhaps after a label."""
    words = words_of(text)
    if len(words) > 2 and is_label(words[0]):
        words = words[1:]
    return bool(words) and all(map(is_number, words))
