"""Expressions as trees, with their values and derivatives."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any, TypeAlias
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import ArrayLike

from ...support.checks import Floats

Operand: TypeAlias = "Expression | float"
Visitor: TypeAlias = Callable[["Expression", Floats, list[Floats]], Floats]


def _special(name: str) -> Callable[[Floats], Floats]:
    def function(x: Floats) -> Floats:
        import scipy.special

        return getattr(scipy.special, name)(x)

    return function


def _product_or_zero(x: Floats, y: Floats) -> Floats:
    product = np.multiply(x, y)
    return np.where(np.isnan(product) & ~np.isnan(x) & ~np.isnan(y), 0.0, product)


_FROM_NUMPY = (
    *("exp", "expm1", "log", "log1p", "sqrt", "cbrt", "abs", "sign", "floor", "sin", "cos", "sinh", "cosh", "tanh"),
    *("asin", "acos", "atan", "asinh", "acosh", "atanh"),
)
FUNCTIONS = (*_FROM_NUMPY, "erf", "erfc")
OPERATIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) if name in _FROM_NUMPY else _special(name) for name in FUNCTIONS},
    "+": np.add,
    "*": np.multiply,
    "/": np.divide,
    "**": np.power,
    "max": np.maximum,
    "step": lambda x: np.heaviside(x, 0.0),  # 1 where x > 0
    "mask": lambda x, y: np.where(x == 0, 0.0, y + 0 * x),  # y where x is not 0, even if y has no value elsewhere
    "chain": _product_or_zero,  # the chain rule's product, in which 0 beats infinity: so u sqrt|u| has a slope at 0
}


class Expression:
    """A "number", a "variable", or an operation on `parts`. Equal expressions are one object."""

    def __init__(self, operation: str, parts: tuple["Expression", ...], value: Any) -> None:
        self.operation, self.parts, self.value = operation, parts, value

    @cached_property
    def in_order(self) -> list["Expression"]:
        """Every subexpression, each after its own parts."""
        found: dict[Expression, None] = {}
        stack: list[tuple[Expression, Iterator[Expression]]] = [(self, iter(self.parts))]
        while stack:
            if (part := next(stack[-1][1], None)) is None:
                found[stack.pop()[0]] = None
            elif part not in found:
                stack.append((part, iter(part.parts)))
        return list(found)

    @cached_property
    def _last_uses(self) -> dict["Expression", "Expression"]:
        return {part: node for node in self.in_order for part in node.parts}

    def __call__(self, **variables: ArrayLike) -> Floats:
        """The expression's values, which are NaN outside its domain."""
        return self.evaluated(variables)

    def evaluated(self, variables: Mapping[str, ArrayLike], visit: Visitor | None = None) -> Floats:
        """The expression's values. `visit` gets each node, its values and its parts', and returns those to use."""
        values: dict[Expression, Any] = {}
        with np.errstate(all="ignore"):
            for node in self.in_order:
                if not node.parts:
                    is_number = node.operation == "number"
                    values[node] = node.value if is_number else np.asarray(variables[node.value], float)
                    continue
                operands = [values[part] for part in node.parts]
                result = OPERATIONS[node.operation](*operands)
                values[node] = visit(node, result, operands) if visit else result
                for part in node.parts:  # a long formula on a million sites would else fill the memory
                    if self._last_uses[part] is node:
                        values.pop(part, None)
            return np.asarray(values[self] + np.zeros(np.broadcast_shapes(*map(np.shape, variables.values()))))

    def rebuilt(self, change: Callable[["Expression", list["Expression"]], "Expression | None"]) -> "Expression":
        """A copy built from the leaves up, in which `change(node, new parts)` replaces a node unless it is None."""
        new: dict[Expression, Expression] = {}
        for node in self.in_order:
            parts = [new[part] for part in node.parts]
            new[node] = change(node, parts) or (apply(node.operation, *parts) if parts else node)
        return new[self]

    def substituted(self, replacements: Mapping[str, Operand]) -> "Expression":
        known = {variable(name): _expression(value) for name, value in replacements.items()}
        return self.rebuilt(lambda node, _: known.get(node))

    def derivative(self, name: str) -> "Expression":
        slopes: dict[Expression, Expression] = {}
        for node in self.in_order:
            terms = (_term(node, k, slopes[part]) for k, part in enumerate(node.parts) if slopes[part] is not ZERO)
            slopes[node] = sum(terms, number(float(node is variable(name))))
        return slopes[self]

    def __add__(self, other: Operand) -> "Expression":
        return apply("+", self, other)

    def __mul__(self, other: Operand) -> "Expression":
        return apply("*", self, other)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Expression":
        return self * -1.0

    def __sub__(self, other: Operand) -> "Expression":
        return self + -other

    def __rsub__(self, other: float) -> "Expression":
        return -self + other

    def __truediv__(self, other: Operand) -> "Expression":
        return apply("/", self, other)

    def __rtruediv__(self, other: float) -> "Expression":
        return apply("/", other, self)

    def __pow__(self, other: Operand) -> "Expression":
        return apply("**", self, other)


_KNOWN: WeakValueDictionary[tuple[Any, ...], Expression] = WeakValueDictionary()


def _node(operation: str, parts: tuple[Expression, ...] = (), value: Any = None) -> Expression:
    return _KNOWN.setdefault((operation, *map(id, parts), value), Expression(operation, parts, value))


def number(value: float) -> Expression:
    return _node("number", value=float(value) + 0.0)


def variable(name: str) -> Expression:
    return _node("variable", value=name)


ZERO, ONE = number(0), number(1)
_ERF_SLOPE = 2 / np.sqrt(np.pi).item()


def apply(operation: str, *operands: Operand) -> Expression:
    """The expression for an operation, with numbers worked out, and zeros and ones dropped."""
    parts = tuple(map(_expression, operands))
    if all(part.operation == "number" for part in parts):
        with np.errstate(all="ignore"):
            return number(OPERATIONS[operation](*(part.value for part in parts)))
    if operation == "chain" and any(part.operation == "number" for part in parts):
        operation = "*"
    if operation == "mask" and (parts[0].operation == "number" or parts[1] is ZERO):
        return ZERO if parts[0] is ZERO else parts[1]
    if operation in ("+", "*", "max") and parts[0].operation == "number":
        parts = parts[::-1]
    first, last = parts[0], parts[-1]
    if (operation == "+" and last is ZERO) or (operation in ("*", "/", "**") and last is ONE):
        return first
    if last is ZERO and operation in ("*", "**"):
        return ZERO if operation == "*" else ONE
    return _node(operation, parts)


def _expression(operand: Operand) -> Expression:
    return operand if isinstance(operand, Expression) else number(operand)


def either(condition: Expression, if_true: Operand, if_false: Operand) -> Expression:
    """A choice by a condition of 0 or 1. The branch that is not taken need have no value."""
    return apply("mask", condition, if_true) + apply("mask", 1 - condition, if_false)


def _term(node: Expression, place: int, slope: Expression) -> Expression:
    """What the slope of one of its parts adds to that of a node."""
    if node.operation == "mask":
        return apply("mask", node.parts[0], slope) if place else ZERO
    if node.operation == "max":
        first_is_larger = apply("step", node.parts[0] - node.parts[1])
        return apply("mask", 1 - first_is_larger if place else first_is_larger, slope)
    return apply("chain", partial(node, place), slope)


def partial(node: Expression, place: int) -> Expression:
    """The derivative of a node by one of its parts."""
    x, y = node.parts[0], node.parts[-1]
    rules: dict[str, Callable[[], Operand]] = {
        "+": lambda: 1.0,
        **dict.fromkeys(("*", "chain"), lambda: node.parts[1 - place]),
        **dict.fromkeys(("sign", "step", "floor"), lambda: 0.0),
        "mask": lambda: x if place else 0.0,
        "max": lambda: apply("step", y - x if place else x - y),
        "/": lambda: -node / y if place else 1 / y,
        "**": lambda: node * apply("log", x) if place else y * x ** (y - 1),
        "exp": lambda: node,
        "log": lambda: 1 / x,
        "sqrt": lambda: 0.5 / node,
        "abs": lambda: apply("sign", x),
        "expm1": lambda: apply("exp", x),
        "log1p": lambda: 1 / (1 + x),
        "cbrt": lambda: node**-2.0 / 3,
        "erf": lambda: _ERF_SLOPE * apply("exp", -(x * x)),
        "erfc": lambda: -_ERF_SLOPE * apply("exp", -(x * x)),
        "asin": lambda: 1 / apply("sqrt", (1 - x) * (1 + x)),
        "acos": lambda: -1 / apply("sqrt", (1 - x) * (1 + x)),
        "asinh": lambda: 1 / apply("sqrt", 1 + x * x),
        "acosh": lambda: 1 / (apply("sqrt", x - 1) * apply("sqrt", x + 1)),
        "atanh": lambda: 1 / ((1 - x) * (1 + x)),
        "sin": lambda: apply("cos", x),
        "cos": lambda: -apply("sin", x),
        "atan": lambda: 1 / (1 + x * x),
        "sinh": lambda: apply("cosh", x),
        "cosh": lambda: apply("sinh", x),
        "tanh": lambda: apply("cosh", x) ** -2.0,
    }
    return _expression(rules[node.operation]())
