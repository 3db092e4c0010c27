"""A formula on a row of sites, with its limits where arithmetic alone gives no value."""

import numpy as np
from numpy.typing import ArrayLike

from ...support.checks import Floats
from .expressions import Expression

_SETTLED_SITES, _SETTLED = 4, 1e-13  # beside a gap, of the largest value
_MOST_HOLES, _MOST_DERIVATIVES = 100_000, 4
_BESIDE, _AGREES = 1e-3, 1e-2  # a limit must be near the values to each side of it


def values_with_limits(expression: Expression, n: Floats) -> Floats:
    """A formula's values, with limits filled in: sin(n)/n is 1 at n = 0, and exp(n)/(1 + exp(n)) survives overflow.

    Each operation is mended on its own, so that nothing else in the formula is lost out there.
    """

    def mended(node: Expression, values: Floats, operands: list[Floats]) -> Floats:
        if np.isfinite(values).all():
            return values
        values, parts = np.array(values), np.broadcast_arrays(*operands)
        if node.operation == "/" and 0 < len(holes := np.flatnonzero((parts[0] == 0) & (parts[1] == 0))) < _MOST_HOLES:
            values[holes] = _by_lhopital(node, n[holes])
        return _continued(values, overflows=np.isinf(parts).any(axis=0))

    return expression.evaluated({"n": n}, mended)


def _by_lhopital(quotient: Expression, n: Floats) -> Floats:
    (top, bottom), limits = quotient.parts, np.full(len(n), np.nan)
    for _ in range(_MOST_DERIVATIVES):
        top, bottom = top.derivative("n"), bottom.derivative("n")
        limits = np.where(np.isnan(limits), top(n=n) / bottom(n=n), limits)
    near, far = (quotient(n=n + distance * np.array([[-1], [1]])) for distance in (_BESIDE, 0.5))
    agrees = np.abs(near - limits).max(axis=0) <= _AGREES * np.fmax(np.abs(limits), np.abs(far).max(axis=0))
    return np.where(agrees & np.isfinite(limits), limits, np.nan)


def _continued(values: Floats, overflows: ArrayLike) -> Floats:
    """Fill each stretch of overflow with the constant that the values beside it have settled to."""
    lost = np.asarray(overflows) & ~np.isfinite(values)
    size = np.abs(values[np.isfinite(values)]).max(initial=0)
    for start, stop in np.flatnonzero(np.diff(lost, prepend=False, append=False)).reshape(-1, 2)[:_MOST_HOLES]:
        before, after = values[max(0, start - _SETTLED_SITES) : start], values[stop : stop + _SETTLED_SITES]
        beside = np.concatenate([before, after])
        if len(beside) >= _SETTLED_SITES and np.ptp(beside) <= _SETTLED * size:
            values[start:stop] = before[-1] if len(before) else after[0]
    return values
