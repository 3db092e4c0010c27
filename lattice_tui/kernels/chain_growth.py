"""How far a chain's springs will stretch, and what then counts as blow-up.

A gap that opens makes r grow for ever, and that is no blow-up. Only springs whose P' falls without bound can run away.
"""

import math
from functools import lru_cache

import numpy as np

from ..lattice.formulas.levels import spread
from ..lattice.models import Chain, Interval
from ..support.checks import Floats, positive
from ..support.digits import rounded_up
from ..support.errors import InputError
from .growth import SINGULAR_FACTOR, THRESHOLD_FACTOR, Growth

_DISTANCES = np.unique(np.abs(spread(8, -200, 200)))  # from a level
_FAR = (1e2, 1e4, 1e8)  # at which the springs' behaviour at large |r| is read
_STEEP = 1e4


def strained_levels(chain: Chain, levels: Interval, energies: Interval) -> Interval:
    """These, widened as far as a spring goes on these energies, in compression and in tension.

    On a side where it softens there may be no end to that, so it stops at 20 times the other.
    """
    reached = []
    for level, energy, direction in zip(levels, energies, (-1, 1), strict=True):
        r = level + direction * _DISTANCES
        with np.errstate(all="ignore"):
            stiffness = chain.potential(r, 2)
            # Integrated from P', since V less its tangent would cancel for small waves.
            stored = _integral(_integral(stiffness))
            within = (stored <= energy) & (stiffness >= 0)
        reached.append(float(r[max(1, int(np.argmin(np.append(within, False)))) - 1]))
    low, high = (abs(far - level) for far, level in zip(reached, levels, strict=True))
    farthest = 20 * (min(low, high) or max(low, high))
    return levels[0] - _short(min(low, farthest)), levels[1] + _short(min(high, farthest))


def _integral(values: Floats) -> Floats:
    return np.append(0, np.cumsum(np.diff(_DISTANCES) * (values[1:] + values[:-1]) / 2))


def _short(distance: float) -> float:
    """To few digits, so that the step does not rest on the last bits of a library's exp."""
    return float(f"{distance:.2g}")


def chain_threshold(chain: Chain, levels: Interval, threshold: float | None) -> float:
    """On max|r|. By default there is none, unless the springs can run away and no gap can open."""
    size = max(map(abs, levels))
    if threshold is not None:
        if positive("threshold", threshold) <= size:
            raise InputError(f"threshold must exceed {size:.3g}, which max|r| may reach at once", "threshold")
        return float(threshold)
    stiffness = _far_stiffness(chain)
    if min(stiffness) > -_STEEP or min(map(abs, stiffness)) < _STEEP:
        return math.inf
    return rounded_up(THRESHOLD_FACTOR * max([size, *map(abs, chain.zero_stiffness_levels)]))


@lru_cache(64)
def chain_growth(chain: Chain, levels: Interval, threshold: float) -> Growth:
    """The onset is when a spring leaves the range in which P' > 0."""
    if min(_far_stiffness(chain)) > -_STEEP:
        return Growth(0.0, math.inf, SINGULAR_FACTOR, 0.0)
    middle, room = sum(levels) / 2, 4 * THRESHOLD_FACTOR * max(map(abs, (*levels, *chain.zero_stiffness_levels)))
    low = max((level for level in chain.zero_stiffness_levels if level < middle), default=middle - room)
    high = min((level for level in chain.zero_stiffness_levels if level > middle), default=middle + room)
    if not (chain.potential(middle, 2) > 0 and low < levels[0] and levels[1] < high):  # it is unstable from the start
        low, high = middle - 2 * max(map(abs, levels)), middle + 2 * max(map(abs, levels))
    return Growth((low + high) / 2, (high - low) / 2, SINGULAR_FACTOR, 0.0)


@lru_cache(64)
def _far_stiffness(chain: Chain) -> list[float]:
    """P' on each side, as far out as it has a value; 0 if the domain ends sooner."""
    with np.errstate(all="ignore"):
        sides = chain.potential(np.outer([-1, 1], _FAR), 2)
    return [next((value for value in side[::-1] if not math.isnan(value)), 0.0) for side in sides.tolist()]
