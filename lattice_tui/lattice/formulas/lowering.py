"""An expression in the few operations that the Fortran has, and the round-off that it then suffers."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ...support.checks import Floats
from .expressions import OPERATIONS, Expression, apply, partial, variable

_REFLECTED_BELOW = -16.0  # x + sqrt(x^2 + 1) has lost three digits there; above it, released runs keep their bits
_EXACT = ("abs", "sign", "max", "step", "mask", "floor")


def lowered(expression: Expression) -> Expression:
    return expression.rebuilt(_in_basic_operations)


def round_off(expression: Expression, **variables: ArrayLike) -> Floats:
    """A bound on an expression's round-off in the Fortran, which cancellation can make large beside its changes."""
    root, errors = lowered(expression), dict[Expression, Floats]()

    def visit(node: Expression, value: Floats, operands: list[Floats]) -> Floats:
        errors[node] = np.abs(value) * (np.finfo(float).eps / 2) * (node.operation not in _EXACT)
        for place, part in enumerate(node.parts):
            if part in errors:
                errors[node] = errors[node] + OPERATIONS["chain"](_sensitivity(node, place, operands), errors[part])
        return value

    value = root.evaluated(variables, visit)
    return errors.get(root, 0.0) + np.zeros_like(value)


def _sensitivity(node: Expression, place: int, operands: list[Floats]) -> Floats:
    named: Mapping[str, Floats] = dict(zip("xy", operands, strict=False))
    return np.abs(partial(apply(node.operation, *map(variable, named)), place)(**named))


def _in_basic_operations(node: Expression, parts: list[Expression]) -> Expression | None:
    match node.operation, parts:
        case "cosh", [x]:
            return (apply("exp", x) + 1 / apply("exp", x)) / 2
        case "sinh", [x]:
            grown = apply("expm1", apply("abs", x))
            return apply("sign", x) * (grown + grown / (grown + 1)) / 2
        case "tanh", [x]:
            shrunk = apply("expm1", apply("abs", x) * -2)
            return -apply("sign", x) * shrunk / (shrunk + 2)
        case "asin", [x]:
            return _arcsine(x)
        case "acos", [x]:
            return math.pi / 2 - _arcsine(x)
        case "asinh", [x]:
            direction = 1 - 2 * apply("step", _REFLECTED_BELOW - x)
            return direction * apply("log", direction * x + apply("sqrt", x * x + 1))
        case "acosh", [x]:
            return apply("log", x + apply("sqrt", x * x - 1))
        case "atanh", [x]:
            return apply("log", (1 + x) / (1 - x)) / 2
        case "cbrt", [x]:
            return apply("sign", x) * apply("exp", apply("log", apply("abs", x)) / 3)
        case "erfc", [x]:
            return 1 - apply("erf", x)
        case "**", [x, y] if y.operation == "number" and abs(y.value) <= 64 and (2 * y.value).is_integer():
            return _product(x, y.value)
        case "**", [x, y]:
            return apply("exp", y * apply("log", x))
    return None


def _arcsine(x: Expression) -> Expression:
    return 2 * apply("atan", x / (1 + apply("sqrt", 1 - x * x)))


def _product(x: Expression, power: float) -> Expression:
    """A whole or half power, by repeated squaring."""
    if power < 0:
        return 1 / _product(x, -power)
    if power in (0.5, 1):
        return x if power == 1 else apply("sqrt", x)
    if power % 2:
        rest = 0.5 if power % 1 else 1
        return _product(x, power - rest) * _product(x, rest)
    return _product(x, power / 2) * _product(x, power / 2)
