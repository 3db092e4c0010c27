"""The levels at which something happens in a formula. They are read from its form, since a sample could miss them."""

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from ...support.checks import Floats
from .expressions import FUNCTIONS, Expression, apply, variable

_BISECTIONS = 55
_TOUCHES = 1e-13  # of a function's size nearby: an extremum this small is a double zero
_OFFSETS = 2.0 ** np.arange(-30, 0, 0.5)  # from a landmark, as shares of the range
_MOST_LANDMARKS, _MOST_ORIGINS = 12, 3
_SHORT = 7  # subexpressions
_SAME_ZERO = 1e-9  # relative
# Each operation's arguments that vanish where it is not smooth
_BREAKS: dict[str, Callable[..., Sequence[Expression]]] = {
    **dict.fromkeys(("abs", "sign", "step", "sqrt", "cbrt", "log"), lambda x: [x]),
    **dict.fromkeys(("asin", "acos", "atanh", "acosh"), lambda x: [x - 1, x + 1]),
    "log1p": lambda x: [x + 1],
    "floor": lambda x: [apply("sin", np.pi * x)],
    "max": lambda x, y: [x - y],
    "/": lambda _, y: [y],
    "**": lambda x, y: [] if y.operation == "number" and y.value in range(99) else [x],
}


def spread(per_octave: int, lowest: int, highest: int) -> Floats:
    """A grid on both sides of zero, evenly spaced within each octave from 2^lowest to 2^highest."""
    sizes = np.ldexp(1 + np.arange(per_octave) / per_octave, np.arange(lowest, highest)[:, None]).ravel()
    return np.concatenate([-sizes[::-1], [0.0], sizes])


_GRID, _ALL_SIZES = spread(16, -30, 30), spread(4, -100, 100)


@lru_cache(1024)
def zeros(expression: Expression, name: str = "u") -> tuple[float, ...]:
    """The zeros of an expression, double ones too, nearest to 0 first. Its extrema separate close ones.

    They are sought first at ordinary sizes. A formula in other units, or with a rest length, has them far from those.
    """
    found = _zeros_on(_GRID, expression, name, ())
    wide = np.unique(np.add.outer([0.0, *_origins(expression, name)], _ALL_SIZES))
    return tuple(sorted([*found, *_zeros_on(wide, expression, name, found)], key=abs))


def _origins(expression: Expression, name: str) -> list[float]:
    """The levels that a formula measures its variable from: the zeros of its short linear parts, like u - 3."""
    sums = (node for node in expression.in_order if node.operation == "+" and len(node.in_order) <= _SHORT)
    lines = ((float(node(**{name: 0.0})), node.derivative(name)) for node in sums)
    found = (-offset / slope.value for offset, slope in lines if slope.operation == "number" and offset and slope.value)
    return [*dict.fromkeys(found)][:_MOST_ORIGINS]


def _zeros_on(grid: Floats, expression: Expression, name: str, known: Sequence[float]) -> list[float]:
    """The zeros that this grid shows, but for those that are known."""
    turns = np.array(_crossings(expression.derivative(name), name, grid, ()))
    nearby = np.abs(expression(**{name: turns[:, None] * [0.5, 1.5]})).min(axis=1, initial=np.inf)
    touching = turns[np.abs(expression(**{name: turns})) < _TOUCHES * nearby]
    crossing = _crossings(expression, name, np.union1d(grid, np.setdiff1d(turns, touching)), known)
    found = {*crossing, *touching.tolist()}
    return [level for level in found if not np.isclose(level, known, _SAME_ZERO, 0).any()]


def _crossings(expression: Expression, name: str, grid: Floats, known: Sequence[float]) -> list[float]:
    signs = np.sign(expression(**{name: grid}))
    alone = (signs[1:-1] == 0) & (signs[:-2] != 0) & (signs[2:] != 0)  # not an underflow
    changes = np.setdiff1d(np.flatnonzero(signs[:-1] * signs[1:] < 0), np.searchsorted(grid, known) - 1)
    low, high = grid[changes], grid[changes + 1]
    for _ in range(_BISECTIONS if len(changes) else 0):
        middle = (low + high) / 2
        same = np.sign(expression(**{name: middle})) == signs[changes]
        low, high = np.where(same, middle, low), np.where(same, high, middle)
    return [*grid[1:-1][alone].tolist(), *high.tolist()]


def breakpoints(expression: Expression, name: str = "u") -> list[float]:
    """The levels at which an expression may have a jump, a corner, a pole or its domain's end; nearest to 0 first."""
    breaking = (node for node in expression.in_order if node.operation in _BREAKS)
    arguments = (argument for node in breaking for argument in _BREAKS[node.operation](*node.parts))
    return sorted({level for argument in arguments for level in zeros(argument, name)}, key=abs)


@lru_cache(256)
def landmarks(expression: Expression, name: str = "u") -> tuple[float, ...]:
    """An expression's breakpoints, and the middle of each hump or ramp, however narrow."""
    inner = [node.parts[-1] for node in expression.in_order if node.operation in (*FUNCTIONS, "/", "**")]
    inner += [node.parts[0] for node in expression.in_order if node.operation == "**"]
    middles = {level for part in inner for each in (part, part.derivative(name)) for level in zeros(each, name)}
    return tuple(sorted({*middles, *breakpoints(expression, name)}, key=abs))


def landmarks_between(expression: Expression, low: float, high: float) -> Floats:
    inside = [level for level in landmarks(expression) if low <= level <= high]
    return np.array(inside[:: len(inside) // _MOST_LANDMARKS + 1])


def resolving_levels(expression: Expression, low: float, high: float, count: int) -> Floats:
    """`count` evenly spaced levels, and more that crowd around each landmark."""
    crowded = landmarks_between(expression, low, high)[:, None] + (high - low) * np.append(-_OFFSETS, _OFFSETS)
    return np.union1d(np.linspace(low, high, count), crowded.clip(low, high))


@lru_cache(256)
def sonic_levels(expression: Expression) -> tuple[float, ...]:
    """The zeros of a speed; or, if it has none, the minima of its size."""
    if found := zeros(expression):
        return found
    turns = np.array(zeros(expression.derivative("u")))
    sizes = np.abs(expression(u=turns[:, None] + (1e-4 * np.abs(turns[:, None]) + 1e-7) * [0, -1, 1]))
    return tuple(turns[sizes.argmin(axis=1) == 0].tolist())


def on_a_level(expression: Expression, names: Sequence[str]) -> Expression:
    """The expression with each of these variables set to u."""
    return expression.substituted(dict.fromkeys(names, variable("u")))
