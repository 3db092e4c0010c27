"""The size of u at which a formula changes its character."""

from collections.abc import Sequence

import numpy as np

from ...support.checks import Floats
from .expressions import FUNCTIONS, Expression

_DISTANCES = 2.0 ** np.arange(-170, 170, 0.5)  # which covers every size that data may have
_RESOLVED = 1e-6  # of the level: any nearer, a change is mostly round-off
# Of up to three variables: together, and against one another. They are uneven, so that no difference cancels.
_DIRECTIONS = np.array([[1, 0.9, 1.13], [0.3, 1, -0.7]])
_CROSSOVER = 1.37  # no round number, so that no ratio that tends to 1 passes it by round-off alone
_HOMOGENEOUS = ("abs", "sign", "sqrt", "cbrt")


def nonlinear_scale(expression: Expression, names: Sequence[str], level: float) -> float:
    """The distance from a level at which a formula last changes, to be a plain power or exponential beyond.

    A change is where one term of a sum overtakes another, a factor doubles, or a function's argument moves by 1.
    """
    distances = np.append(0, _DISTANCES[_RESOLVED * abs(level) < _DISTANCES])
    directions = np.concatenate([_DIRECTIONS, -_DIRECTIONS])
    sizes = [0.0]

    def note(tests: Floats) -> None:
        sizes.append(min(filter(None, (_where_it_flips(row, distances[1:]) for row in tests)), default=0.0))

    def visit(node: Expression, value: Floats, operands: list[Floats]) -> Floats:
        varying = [part for part in operands if np.ndim(part)]
        if node.operation == "+" and len(varying) == 2:
            note(_change(varying[0]) / _change(varying[1]) / _CROSSOVER)
        elif node.operation in FUNCTIONS and node.operation not in _HOMOGENEOUS:
            note(_change(varying[0]))
        if node.operation != "+" or node is expression:
            for factor in [value] if node.operation == "+" else varying:
                note(_change(factor) / np.abs(factor[:, :1]) / _CROSSOVER)
        return value

    variables = {name: level + np.outer(directions[:, k], distances) for k, name in enumerate(names)}
    expression.evaluated(variables, visit)
    return max(sizes)


def _change(values: Floats) -> Floats:
    return np.abs(values[:, 1:] - values[:, :1])


def _where_it_flips(ratio: Floats, distances: Floats) -> float:
    """The last distance at which a ratio passes 1; the first, if it keeps on doing so; 0 if it never does."""
    known = np.isfinite(ratio) & (ratio > 0)
    flips = distances[known][1:][np.diff(ratio[known] > 1)]
    return float(flips[-1 if len(flips) <= 3 else 0]) if len(flips) else 0.0
