"""Octave's own text format, in which the comments say what the numbers mean."""

import re

import numpy as np

from ...support.checks import Floats
from ...support.errors import InputError
from ..variables import Unusable, Variable, evenly_spaced, from_sparse, variable
from .numbers import Cell, to_numbers

_NUMERIC = re.compile(r"(global )?((float|bool|u?int\d+|sparse|sparse bool) )?matrix|(double_)?range")


def is_octave_file(text: str) -> bool:
    return re.search(r"^[#%] name: .*\s+^[#%] type: ", text[:4000], re.MULTILINE) is not None


def octave_variables(text: str) -> dict[str, Variable | Unusable]:
    """The variables in Octave's text, by name, including those in a struct."""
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
    variables: dict[str, Variable | Unusable] = {}
    for facts, cells in sections:
        name, kind = facts["name"], facts.get("type", "")
        if name in variables:
            raise InputError(f"line {facts['line']} gives {name} a second time")
        try:
            if _NUMERIC.fullmatch(kind):
                variables[name] = variable(_array(facts, to_numbers(cells, "point")))
            elif kind.endswith(("scalar", "bool")):
                variables[name] = Variable(np.nan)  # never a lattice's data, but it may be a count named n
            else:
                variables[name] = Unusable(f"of Octave's type {kind}", may_be_the_data="matrix" in kind)
        except (KeyError, ValueError, IndexError, ArithmeticError, TypeError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError(f"{name}, from line {facts['line']}, does not hold what its header says") from None
    return variables


def _array(facts: dict[str, str], numbers: Floats) -> Floats:
    if facts["type"].endswith("range"):
        return evenly_spaced(*numbers[:3].tolist())
    if "ndims" in facts:
        rank = int(facts["ndims"])
        return numbers[rank:].reshape(numbers[:rank].astype(int), order="F")
    shape = int(facts["rows"]), int(facts["columns"])
    if "nnz" not in facts:
        return numbers.reshape(shape)
    rows, columns, values = numbers.reshape(int(facts["nnz"]), 3).T
    return from_sparse(shape, rows - 1, columns - 1, values)
