"""Expressions as trees, with their values and derivatives."""

import operator
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any, TypeAlias
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import ArrayLike

from ...support.checks import Floats

Operand: TypeAlias = "Expression | float"

_FUNCTIONS = ("exp", "expm1", "log", "sqrt", "abs", "sign", "sin", "cos", "atan", "sinh", "cosh", "tanh")
_NUMPY: dict[str, Callable[..., Any]] = {"+": np.add, "*": np.multiply, "/": np.divide, "**": np.power}
_NUMPY |= {name: getattr(np, name) for name in _FUNCTIONS}


class Expression:
    """A "number", a "variable", or an operation on `parts`. Equal expressions are one object."""

    def __init__(self, operation: str, parts: tuple["Expression", ...], value: Any) -> None:
        self.operation, self.parts, self.value = operation, parts, value

    @cached_property
    def in_order(self) -> list["Expression"]:
        """Every part of it, each after its own parts."""
        found: dict[Expression, None] = {}
        stack: list[tuple[Expression, Iterator[Expression]]] = [(self, iter(self.parts))]
        while stack:
            if (part := next(stack[-1][1], None)) is None:
                found[stack.pop()[0]] = None
            elif part not in found:
                stack.append((part, iter(part.parts)))
        return list(found)

    def __call__(self, **variables: ArrayLike) -> Floats:
        """NaN outside its domain."""
        values: dict[Expression, Any] = {}
        with np.errstate(all="ignore"):
            for node in self.in_order:
                if node.parts:
                    values[node] = _NUMPY[node.operation](*map(values.get, node.parts))
                else:
                    values[node] = (
                        node.value if node.operation == "number" else np.asarray(variables[node.value], float)
                    )
            return np.asarray(values[self] + np.zeros(np.broadcast_shapes(*map(np.shape, variables.values()))))

    def rebuilt(self, change: Callable[["Expression", list["Expression"]], "Expression | None"]) -> "Expression":
        """From the leaves up. `change` gets each node with its new parts, and gives None to keep its operation."""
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
            terms = (_partial(node, k) * slopes[part] for k, part in enumerate(node.parts) if slopes[part] is not ZERO)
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


def apply(operation: str, *operands: Operand) -> Expression:
    """With numbers worked out, and zeros and ones dropped."""
    parts = tuple(map(_expression, operands))
    if all(part.operation == "number" for part in parts):
        with np.errstate(all="ignore"):
            return number(_NUMPY[operation](*(part.value for part in parts)))
    if operation in ("+", "*") and parts[0].operation == "number":
        parts = parts[::-1]
    first, last = parts[0], parts[-1]
    if (operation == "+" and last is ZERO) or (operation in ("*", "/", "**") and last is ONE):
        return first
    if last is ZERO and operation in ("*", "**"):
        return ZERO if operation == "*" else ONE
    return _node(operation, parts)


def _expression(operand: Operand) -> Expression:
    return operand if isinstance(operand, Expression) else number(operand)


def _partial(node: Expression, place: int) -> Expression:
    """The derivative of a node by one of its parts."""
    x, y = node.parts[0], node.parts[-1]
    rules: dict[str, Callable[[], Operand]] = {
        "+": lambda: 1.0,
        "*": lambda: node.parts[1 - place],
        "/": lambda: -node / y if place else 1 / y,
        "**": lambda: node * apply("log", x) if place else y * x ** (y - 1),
        "exp": lambda: node,
        "log": lambda: 1 / x,
        "sqrt": lambda: 0.5 / node,
        "abs": lambda: apply("sign", x),
        "sign": lambda: 0.0,
        "sin": lambda: apply("cos", x),
        "cos": lambda: -apply("sin", x),
        "atan": lambda: 1 / (1 + x * x),
        "sinh": lambda: apply("cosh", x),
        "cosh": lambda: apply("sinh", x),
        "tanh": lambda: apply("cosh", x) ** -2.0,
    }
    return _expression(rules[node.operation]())


def monomials(expression: Expression) -> dict[int, float] | None:
    """Its coefficients by power, if it is written as a sum of terms c x^k. A product of sums is not multiplied out."""
    terms: dict[Expression, dict[int, float]] = {}
    for node in expression.in_order:
        a, b = (terms[node.parts[k]] for k in (0, -1)) if node.parts else ({}, {})
        if not node.parts:
            terms[node] = {0: node.value} if node.operation == "number" else {1: 1.0}
        elif node.operation == "+":
            terms[node] = {k: a.get(k, 0.0) + b.get(k, 0.0) for k in a | b}
        elif (node.operation == "*" and 1 in (len(a), len(b))) or (node.operation == "/" and b.keys() == {0} and b[0]):
            combine = operator.mul if node.operation == "*" else operator.truediv
            terms[node] = {j + k: combine(p, q) for j, p in a.items() for k, q in b.items()}
        elif (
            node.operation == "**"
            and len(a) == 1
            and b.keys() == {0}
            and b[0] in range(1, 17)
            and abs(*a.values()) < 1e15
        ):
            terms[node] = {k * int(b[0]): c ** b[0] for k, c in a.items()}
        else:
            return None
    return terms[expression] if max(terms[expression]) <= 16 else None
