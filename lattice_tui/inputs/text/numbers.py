"""One number, in the spellings of C, Fortran, Mathematica, Julia and spreadsheets."""

import re
from collections.abc import Sequence

import numpy as np

from ...support.checks import Floats
from ...support.errors import InputError

Cell = tuple[int, str]  # its line, and its text

MISSING = re.compile(
    r"#[A-Z/0]+[!?]|#{3,}|\*+|[#<]?n/?a>?|null|none|nothing|missing|indeterminate|complexinfinity|-{1,2}|\?|\.",
    re.IGNORECASE,
)
ASK_DECIMAL = "say which with --decimal comma or --decimal point (decimal= in Python)"
_NUMBER = re.compile(
    r"""(?:(?P<repeats>[1-9]\d{0,7})\*)?                    # Fortran's 3*0.5
    (?:(?P<digits>[+-]?(?:\d+[.,]?\d*|[.,]\d+))
        (?:`[\d.`]*)?                                       # Mathematica's mark of precision
        (?:(?:[edqf]|\*\^)(?P<power>[+-]?\d{1,4})
          |(?<=\d{4})(?P<bare>[+-][1-3]\d\d))?               # Fortran drops the E before three digits
      |(?P<top>[+-]?\d{1,300})//?(?P<bottom>[1-9]\d{0,300})
      |(?P<special>[+-]?(?:nan|inf(?:inity)?)))""",
    re.IGNORECASE | re.VERBOSE | re.ASCII,
)
REPEAT = re.compile(r"\d+\*[^^]")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def is_number(text: str) -> bool:
    found = _NUMBER.fullmatch(text)
    return found is not None and not (found["bare"] and "." not in text)


def expanded(cells: Sequence[Cell]) -> list[Cell]:
    """The cells with Fortran's repeats, such as 3*0.5, written out."""
    repeats = [(found := _NUMBER.fullmatch(text)) and found["repeats"] for _, text in cells]
    if sum(int(count or 1) for count in repeats) > 10**7 + len(cells):
        raise InputError(f"the repeat counts from line {cells[0][0]} on come to more than 10^7 values")
    return [
        each
        for (line, text), count in zip(cells, repeats, strict=True)
        for each in ([(line, text.partition("*")[2])] * int(count) if count else [(line, text)])
    ]


def to_numbers(cells: Sequence[Cell], decimal: str | None) -> Floats:
    for line, text in cells:
        if not is_number(text) or REPEAT.match(text):
            raise InputError(f"line {line} has {f'{text!r:.40}' if text else 'an empty cell'}, which is not a number")
    _check_marks(cells, decimal)
    values = np.array([_value(text.replace(",", "" if decimal == "point" else ".")) for _, text in cells])
    if not np.isfinite(values).all():
        line, text = cells[int(np.argmin(np.isfinite(values)))]
        raise InputError(f"line {line} has {text!r:.40}, and values must be finite")
    return values


def _value(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        found = _NUMBER.fullmatch(text)
    assert found
    if found["top"]:
        return int(found["top"]) / int(found["bottom"])
    return float(f"{found['digits']}e{found['power'] or found['bare'] or 0}")


def _check_marks(cells: Sequence[Cell], decimal: str | None) -> None:
    commas, points = ([cell for cell in cells if mark in cell[1]] for mark in ",.")
    if commas and decimal == "point":
        if not all(_GROUPED.fullmatch(text) for _, text in commas):
            raise InputError(f"line {commas[0][0]} has {commas[0][1]!r}, though the decimal mark is said to be a point")
    elif points and (commas or decimal == "comma"):
        raise InputError(f"line {points[0][0]} has {points[0][1]!r} with a point, among decimal commas; use one mark")
    elif commas and not decimal and all(_GROUPED.fullmatch(text) for _, text in commas):
        line, text = commas[0]
        raise InputError(f"the comma in {text!r} on line {line} may mark decimals or thousands; {ASK_DECIMAL}")
