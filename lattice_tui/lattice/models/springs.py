"""What a spring's force allows: where it is slack, where it has walls, and how far some energy takes it.

Nothing here has a size of its own, so that a change of units or a rest length carries every result with it.
"""

import math
from functools import lru_cache

import numpy as np

from ...support.checks import Floats
from ..formulas.levels import spread, zeros
from ..states import Interval
from .base import Model

DISTANCES = np.unique(np.abs(spread(8, -200, 200)))  # from a level
_NEAR, _NEARER = 1e-4, 1e-7  # to a breakpoint, as shares of its distance from the data
_UNBOUNDED, _AS_A_POLE = 3, 300  # the growth of the force between those; V is infinite if P grows as 1/distance
_FAR = np.array([1e2, 1e4, 1e8, 1e16, 1e32])  # in widths of the range that the run is expected to cover
_WALL_MARGIN = 1 / 32  # of the way to a wall. The kernel shortens its steps for springs that come nearer.
_REFINEMENTS = 3


def slack(chain: Model, near: float) -> float | None:
    """The r at which P = 0 that is nearest to this one, with no wall between."""
    lower, upper = walls(chain, (near, near))
    corners = np.array(chain.nonlinearity.corners)  # such as that at which a contact opens
    with np.errstate(all="ignore"):
        is_open = np.any(chain.flux(corners + np.outer([-4, 0, 4], np.spacing(corners))) == 0, axis=0)
    candidates = (
        *zeros(chain.nonlinearity.expression),
        *corners[is_open].tolist(),
        *[0.0] * is_slack_at_zero(chain, near),
    )
    levels = (level for level in candidates if lower < level < upper)
    return min(levels, key=lambda level: abs(level - near), default=None)


def is_slack_at_zero(chain: Model, near: float) -> bool:
    lower, upper = walls(chain, (near, near))
    return bool(lower < 0 < upper and abs(chain.flux(0.0)) <= 1e-15 * abs(chain.potential(0.0, 2) * (near or 1)))


def zero_stiffness(chain: Model) -> tuple[float, ...]:
    """The r at which P' = 0, between springs that are stable and springs that are not."""
    return zeros(chain.nonlinearity.expression.derivative("u"))


@lru_cache(64)
def _singularities(chain: Model, data: Interval) -> list[tuple[float, bool]]:
    """On each side of the data, the nearest r at which P is infinite, and whether V rises to infinity there."""
    found = []
    for edge, direction in zip(data, (-1, 1), strict=True):
        levels = np.array(chain.nonlinearity.breakpoints)
        levels = direction * np.sort(direction * levels[direction * (levels - edge) > 0])
        with np.errstate(all="ignore"):
            near, nearer = (direction * chain.flux(levels + share * (edge - levels)) for share in (_NEAR, _NEARER))
        singular = np.flatnonzero(np.abs(nearer) > _UNBOUNDED * np.abs(near))[:1]
        nearest = [(float(levels[k]), bool(nearer[k] > _AS_A_POLE * abs(near[k]))) for k in singular]
        found += nearest or [(direction * math.inf, True)]
    return found


def walls(chain: Model, data: Interval) -> Interval:
    """The r below and above the data that no energy takes a spring to, as V is infinite there."""
    (lower, is_below), (upper, is_above) = _singularities(chain, data)
    return lower if is_below else -math.inf, upper if is_above else math.inf


def has_a_pit(chain: Model, data: Interval) -> bool:
    """Whether a spring can reach an infinite force that is no wall."""
    return not all(is_wall for _, is_wall in _singularities(chain, data))


def far_stiffness(chain: Model, span: Interval) -> list[float]:
    """P' on each side, as far beyond this range as it has a value: infinite at a wall, and 0 if the domain ends."""
    middle, width = sum(span) / 2, span[1] - span[0] or abs(span[0]) or 1.0
    with np.errstate(all="ignore"):
        sides = chain.potential(middle + np.outer([-width, width], _FAR), 2).tolist()
    last = (next((value for value in side[::-1] if not math.isnan(value)), 0.0) for side in sides)
    return [value if math.isinf(wall) else math.inf for value, wall in zip(last, walls(chain, span), strict=True)]


def strain_energy(chain: Model, r: float, rest: float) -> float:
    """The energy that a spring at r gives up on going to `rest`, under the load that holds it there."""
    with np.errstate(all="ignore"):
        exact = abs(float(chain.potential(r) - chain.potential(rest) - chain.flux(rest) * (r - rest)))
    # For a small strain that difference is round-off, and the stiffness bounds it.
    return min(exact, chain.nonlinearity.max_slope((min(r, rest), max(r, rest))) * (r - rest) ** 2 / 2)


def reach(chain: Model, data: Interval, load: float, energies: Interval) -> Interval:
    """How far the data's springs can go under a load, given these energies for compression and for tension."""
    edges = np.array(data)
    limits = edges + (1 - _WALL_MARGIN) * (np.array(walls(chain, data)) - edges)
    with np.errstate(all="ignore"):
        most = np.max(chain.potential(edges) - load * (edges - data[0]))

        def last_within(r: Floats, energy: float) -> int:
            is_within = (chain.potential(r) - load * (r - data[0]) <= most + energy) & (r.clip(*limits) == r)
            return max(1, int(np.argmin(np.append(is_within, False)))) - 1

        ends = []
        for r, energy in zip((data[0] - DISTANCES, data[1] + DISTANCES), energies, strict=True):
            for _ in range(_REFINEMENTS):
                last = last_within(r, energy)
                r = np.linspace(r[last], r[min(last + 1, len(r) - 1)], 33)
            ends.append(float(r[0]))
    return ends[0], ends[1]
