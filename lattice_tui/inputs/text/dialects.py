"""Text that its program has marked as its own: JSON, and what R prints, gnuplot tabulates or LabVIEW logs."""

import json
import re
from typing import Any

from ...support.errors import InputError
from ..variables import Unusable, Variable, Variables, variable
from .lines import Line

_JSON_OBJECT = re.compile(r'\s*(\[\s*)?\{\s*"')
_R_INDEX = re.compile(r"\[(\d+)\] +(?=[-+.\dNI])")
_GNUPLOT_HEADER = re.compile(r"# x y( \w+)* type")


def json_variables(text: str) -> Variables | None:
    """The arrays in a JSON object of arrays, or a list of records; None if the text is neither."""
    if not _JSON_OBJECT.match(text):
        return None
    try:
        found = json.loads(text, object_pairs_hook=_once_each)
    except json.JSONDecodeError as error:
        raise InputError(f"it starts as JSON, but on line {error.lineno}: {error.msg}") from None
    except (RecursionError, ValueError) as error:
        raise InputError(f"it starts as JSON, but {error}") from None
    if isinstance(found, list):
        if not all(isinstance(record, dict) and record.keys() == found[0].keys() for record in found):
            raise InputError("it is a JSON list whose records differ in their names")
        found = {name: [record[name] for record in found] for name in found[0]}
    return {name: _json_array(value) for name, value in found.items()}


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        raise ValueError("it gives a name twice")
    return found


def _json_array(value: Any) -> Variable | Unusable:
    if isinstance(value, dict):
        return Unusable('a JSON object, and not a list; from pandas, use to_json(orient="records")')
    try:
        found = variable(value)
    except ValueError:
        return Unusable("a list whose rows differ in length", may_be_the_data=True)
    is_mixed = isinstance(found, Unusable) and isinstance(value, list) and float in map(type, value)
    return Unusable("a list with a null or text among its numbers", may_be_the_data=True) if is_mixed else found


def as_plain_table(lines: list[Line]) -> list[Line]:
    """The lines without the indices or flags that R or gnuplot has put among the numbers."""
    if any(line.text.startswith("LabVIEW Measurement") for line in lines[:1]):
        raise InputError("it is a LabVIEW measurement file (.lvm); export the channel as CSV, or save it as one column")
    printed_by_r = (k for k, line in enumerate(lines) if line.text.startswith("[1] ") and _R_INDEX.match(line.text))
    if (start := next(printed_by_r, None)) is not None:
        return [*(line for line in lines[:start] if not line.text.startswith(">")), *_without_indices(lines[start:])]
    if any(line.is_comment and _GNUPLOT_HEADER.fullmatch(line.text) for line in lines):
        return [line if line.is_comment else _without_flag(line) for line in lines]
    return lines


def _without_indices(lines: list[Line]) -> list[Line]:
    """R's printed vector as one row, without the index that starts each line. No value may be missing."""
    values: list[str] = []
    for line in lines:
        index = _R_INDEX.match(line.text)
        if index is None or int(index[1]) != len(values) + 1:
            raise InputError(f"{line.quoted} does not go on from the {len(values)} values that R printed before it")
        values += line.text[index.end() :].split()
    return [lines[0]._replace(text=" ".join(values))]


def _without_flag(line: Line) -> Line:
    """A line without gnuplot's flag, which marks a point as in or out of the plot's range, or as undefined."""
    if line.text.endswith(" u"):
        raise InputError(f"{line.quoted} is a point that gnuplot found undefined")
    return line._replace(text=re.sub(r"\s+[io]$", "", line.text))
