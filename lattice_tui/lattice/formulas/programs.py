"""From an expression to the instructions that fortran/formulas/programs.f90 runs on whole strips of sites.

An instruction is result = operation(a x + b, c y + d). Taking in the constants like that saves a pass for each,
and so does joining a product to the sum that takes it.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ...support.errors import InputError
from .expressions import Expression
from .lowering import lowered

# In the order of their codes
_OPERATIONS = (
    *("copy", "+", "*", "/", "sqrt", "abs", "sign", "exp", "expm1", "log", "sin", "cos", "atan", "*abs"),
    *("max", "step", "mask", "chain", "floor", "log1p", "erf", "*+", "*abs+"),
)
_AFFINE = ("+", "*", "/")  # with a number, these go into the next instruction's constants
_PRODUCTS = ("*", "*abs")
_RESULT, _FIRST_REGISTER, _SLOTS = 3, 4, 52  # the three inputs come first


class _Value(NamedTuple):
    """The operand scale * source + offset."""

    source: int  # an input, or 3 and up for the result of an instruction
    scale: float = 1.0
    offset: float = 0.0


class _Instruction(NamedTuple):
    operation: str
    x: _Value
    y: _Value
    addend: _Value = _Value(0)  # of a fused product

    @property
    def is_plain(self) -> bool:
        return self.x == _Value(self.x.source) and self.y == _Value(self.y.source)

    @property
    def sources(self) -> tuple[int, int, int]:
        return self.x.source, self.y.source, self.addend.source


def program(expression: Expression, variables: Sequence[str]) -> list[float]:
    """Compile to instructions: an operation, the result's slot, (slot, scale, offset) of x and y, an addend's slot."""
    steps: list[_Instruction] = []
    values: dict[Expression, _Value] = {}

    def emit(operation: str, x: _Value, y: _Value) -> _Value:
        steps.append(_Instruction(operation, x, y))
        return _Value(_RESULT + len(steps) - 1)

    for node in (root := lowered(expression)).in_order:
        if not node.parts:
            is_number = node.operation == "number"
            values[node] = _Value(0, 0.0, node.value) if is_number else _Value(variables.index(node.value))
            continue
        x, y = values[node.parts[0]], values[node.parts[-1]]
        if node.operation == "*" and (sizes := [k for k in (0, 1) if node.parts[k].operation == "abs"]) and y.scale:
            size = sizes[-1]  # x |y| is common, and takes one pass
            values[node] = emit("*abs", (x, y)[1 - size], values[node.parts[size].parts[0]])
            continue
        if node.parts[-1].operation != "number" or node.operation not in _AFFINE:
            values[node] = emit(node.operation, x, y)
            continue
        if x.offset and node.operation != "+":  # else u - 100 would lose its digits when scaled
            x = emit("copy", x, x)
        factor = {"+": 1.0, "*": y.offset, "/": 1 / (y.offset or float("nan"))}[node.operation]
        values[node] = _Value(x.source, x.scale * factor, x.offset + y.offset * (node.operation == "+"))
    if values[root] != _Value(_RESULT + len(steps) - 1) or not steps:
        emit("copy", values[root], values[root])
    return _with_slots(_fused(steps))


def _fused(steps: list[_Instruction]) -> list[_Instruction]:
    uses, fused = Counter(source for step in steps for source in step.sources), list(steps)
    for index, step in enumerate(steps):
        for term, other in ((step.x, step.y), (step.y, step.x)) if step.operation == "+" and step.is_plain else ():
            if term.source < _RESULT or uses[term.source] > 1:
                continue
            if (product := steps[term.source - _RESULT]).is_plain and product.operation in _PRODUCTS:
                fused[index] = product._replace(operation=f"{product.operation}+", addend=other)
    return fused


def _with_slots(steps: list[_Instruction]) -> list[float]:
    """The instructions as numbers. A register is reused once its value is dead, so that few fill the cache."""
    last_use = {source: index for index, step in enumerate(steps) for source in step.sources}
    slots, free, code = {k: k for k in range(_RESULT)}, list(range(_FIRST_REGISTER, _SLOTS)), []
    for index, (operation, x, y, addend) in enumerate(steps):
        if _RESULT + index not in last_use and index < len(steps) - 1:  # a later instruction took it in
            continue
        if not free:
            raise InputError("the formula is too involved; simplify it", "model")
        slot = slots[_RESULT + index] = _RESULT if index == len(steps) - 1 else free.pop(0)
        code += [_OPERATIONS.index(operation), slot, slots[x.source], *x[1:], slots[y.source], *y[1:]]
        code.append(slots[addend.source])
        dead = (source for source in steps[index].sources if source >= _RESULT and last_use[source] == index)
        free = sorted({*free, *(slots[source] for source in dead)})
    return code
