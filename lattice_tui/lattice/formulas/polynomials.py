"""Whether a formula in one variable is a polynomial."""

import operator

from numpy.polynomial import Polynomial

from .expressions import Expression

_HIGHEST = 16  # degree


def monomials(expression: Expression) -> dict[int, float] | None:
    """The coefficients by power, if the expression is a sum of terms c x^k. A product of sums does not count."""
    terms: dict[Expression, dict[int, float]] = {}
    for node in expression.in_order:
        a, b = (terms[node.parts[k]] for k in (0, -1)) if node.parts else ({}, {})
        has_whole_power = node.operation == "**" and b.keys() == {0} and b[0] in range(1, _HIGHEST + 1)
        if not node.parts:
            terms[node] = {0: node.value} if node.operation == "number" else {1: 1.0}
        elif node.operation == "+":
            terms[node] = {k: a.get(k, 0.0) + b.get(k, 0.0) for k in a | b}
        elif (node.operation == "*" and 1 in (len(a), len(b))) or (node.operation == "/" and b.keys() == {0} and b[0]):
            combine = operator.mul if node.operation == "*" else operator.truediv
            terms[node] = {j + k: combine(p, q) for j, p in a.items() for k, q in b.items()}
        elif has_whole_power and len(a) == 1 and abs(*a.values()) < 1e15:
            terms[node] = {k * int(b[0]): c ** b[0] for k, c in a.items()}
        else:
            return None
    return terms[expression] if max(terms[expression]) <= _HIGHEST else None


def degree(expression: Expression) -> int | None:
    """The degree of an expression that multiplies out to a polynomial, which no sample of its values could show."""
    found: dict[Expression, Polynomial | None] = {}
    for node in expression.in_order:
        found[node] = _multiplied_out(node, found)
    whole = found[expression]
    return None if whole is None else whole.trim().degree()


def _multiplied_out(node: Expression, found: dict[Expression, Polynomial | None]) -> Polynomial | None:
    if not node.parts:
        return Polynomial([node.value] if node.operation == "number" else [0, 1])
    base, last = node.parts[0], node.parts[-1]
    power = last.value if node.operation == "**" and last.value in range(_HIGHEST + 1) else None
    if base.operation == "abs" and (power in range(0, _HIGHEST + 1, 2) or (node.operation == "*" and base is last)):
        base, power = base.parts[0], power or 2
    a, b = found[base], found[last]
    if a is not None and power is not None:
        return a ** int(power) if a.degree() * power <= _HIGHEST else None
    if a is None or b is None:
        return None
    if node.operation == "/" and last.value and last.operation == "number":
        return a / last.value
    return a + b if node.operation == "+" else a * b if node.operation == "*" else None
