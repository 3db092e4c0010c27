"""Octave's own text format, in which the comments say what the numbers mean."""

import re
from typing import Any

import numpy as np

from ...support.checks import Floats
from ...support.errors import InputError
from ...support.memory import require_memory
from .numbers import Cell, to_numbers

_NUMERIC = re.compile(r"(global )?((float|bool|u?int\d+|sparse|sparse bool) )?matrix|(double_)?range")


def is_octave_file(text: str) -> bool:
    return re.search(r"^[#%] name: .*\s+^[#%] type: ", text[:4000], re.MULTILINE) is not None


def octave_variables(text: str) -> dict[str, Any]:
    """Its arrays of real numbers, those in a struct included. Any other variable is given as its type's name."""
    sections: list[tuple[dict[str, str], list[Cell]]] = []
    for number, line in enumerate(text.splitlines(), 1):
        if keyword := re.fullmatch(r"[#%] (\w+): *(.*?)\s*", line):
            if keyword[1] == "name":
                sections.append(({"line": str(number)}, []))
            if sections:
                sections[-1][0][keyword[1]] = keyword[2]
        elif line.strip() and line[0] not in "#%":
            if not sections:
                raise InputError(f"line {number} comes before any variable's name")
            sections[-1][1].extend((number, word) for word in line.split())
    variables: dict[str, Any] = {}
    for facts, cells in sections:
        name, kind = facts["name"], facts.get("type", "")
        if name in variables:
            raise InputError(f"line {facts['line']} gives {name} a second time")
        try:
            variables[name] = _array(facts, to_numbers(cells, "point")) if _NUMERIC.fullmatch(kind) else kind
        except (KeyError, ValueError, IndexError, ZeroDivisionError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError(f"{name}, from line {facts['line']}, does not hold what its header says") from None
    return variables


def _array(facts: dict[str, str], numbers: Floats) -> Floats:
    if facts["type"].endswith("range"):
        base, limit, increment = numbers[:3].tolist()
        count = int((limit - base) / increment * (1 + 1e-15) + 1e-10) + 1
        require_memory(count, "its range", "save fewer values")
        return base + increment * np.arange(count)
    if "ndims" in facts:
        rank = int(facts["ndims"])
        return numbers[rank:].reshape(numbers[:rank].astype(int), order="F")
    shape = int(facts["rows"]), int(facts["columns"])
    if "nnz" not in facts:
        return numbers.reshape(shape)
    require_memory(shape[0] * shape[1], "its sparse matrix", "save fewer values")
    rows, columns, values = numbers.reshape(int(facts["nnz"]), 3).T
    array = np.zeros(shape)
    array[rows.astype(int) - 1, columns.astype(int) - 1] = values
    return array
