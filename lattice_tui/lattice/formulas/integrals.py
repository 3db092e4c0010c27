"""The integral from 0 of a formula in u."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...support.checks import Floats
from .expressions import Expression
from .levels import spread

_GAUSS_POINTS = 6  # as in fortran/models/fluxes.f90
_MOST_SPECIAL = 12  # levels that get knots of their own


class Integral(NamedTuple):
    """An integral, held as its values at knots, from the nearest of which a short Gauss rule is exact to round-off.

    The knots crowd towards 0 and each special level. Across a pole or a gap in the domain the constant is arbitrary.
    """

    integrand: Expression
    knots: Floats
    values: Floats

    def __call__(self, u: Floats) -> Floats:
        nearest = np.searchsorted((self.knots[1:] + self.knots[:-1]) / 2, u)
        return self.values[nearest] + _gauss(self.integrand, self.knots[nearest], u, _GAUSS_POINTS)


def integral(integrand: Expression, special: list[float]) -> Integral:
    crowded = [level + abs(level) * spread(4, -40, -1) for level in special[:_MOST_SPECIAL] if level]
    knots = np.unique(np.concatenate([spread(32, -10, 12), spread(4, -100, 100), *crowded]))
    pieces = np.nan_to_num(_gauss(integrand, knots[:-1], knots[1:], 16), posinf=0, neginf=0)
    # Summed from 0, a pole's pieces would swamp all beyond it. So each stretch between poles has an origin of its own.
    poles = sorted(level for level in special[:_MOST_SPECIAL] if _is_pole(integrand, level))
    values = np.empty(len(knots))
    for low, high in pairwise([-np.inf, *poles, np.inf]):
        margin = min(1.0, (high - low) / 2)
        origin = 0.0 if low < 0 < high else low + margin if low >= 0 else high - margin
        first, start, last = np.searchsorted(knots, [low, origin, high]).clip(0, len(knots) - 1)
        with np.errstate(all="ignore"):
            below, above = np.cumsum(pieces[first:start][::-1])[::-1], np.cumsum(pieces[start:last])
        values[first : last + 1] = np.concatenate([-below, [0.0], above])
    return Integral(integrand, knots, values)


def _is_pole(integrand: Expression, level: float) -> bool:
    sizes = np.abs(integrand(u=level + (abs(level) or 1) * np.array([[-1e-12, 1e-12], [-1e-6, 1e-6]])))
    return bool(np.any(sizes[0] > 1e5 * np.fmax(sizes[1], 1e-6)))


def _gauss(integrand: Expression, start: Floats, stop: Floats, points: int) -> Floats:
    nodes, weights = np.polynomial.legendre.leggauss(points)
    half = np.asarray((stop - start) / 2)
    with np.errstate(all="ignore"):
        return half * (integrand(u=np.asarray(start)[..., None] + half[..., None] * (1 + nodes)) @ weights)
