"""Refusals outside a theory's range, and the symmetries that bring a step inside it."""

from collections.abc import Callable, Collection
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lattice_tui.lattice.models import QUADRATIC, Model
from lattice_tui.support.checks import Floats, finite_arrays
from lattice_tui.support.errors import InputError

from .regimes import ROUND_OFF, Regime, mapped_regime

_MOST_NOISE = 1e-6  # round-off of this share of a step's rates could hide its motion


def require(holds: ArrayLike, message: str, **values: ArrayLike) -> None:
    """Raise unless `holds` everywhere, quoting the first values for which it does not."""
    holds = np.asarray(holds)
    if not holds.all():
        index = int(np.argmin(holds))
        first = {name: np.broadcast_to(value, holds.shape).flat[index] for name, value in values.items()}
        quoted = ", ".join(f"{name} = {value:g}" for name, value in first.items())
        raise InputError(f"{message}; not so for {quoted}" if quoted else message)


def require_regime(
    theory: str, u_minus: ArrayLike, u_plus: ArrayLike, allowed: Collection[Regime], model: Model = QUADRATIC
) -> None:
    """Raise unless every step is in an allowed regime. A model whose regimes are not mapped passes."""
    left, right = finite_arrays(u_minus=u_minus, u_plus=u_plus)
    if (names := mapped_regime(left, right, model)) is None:
        return
    for name, a, b in zip(np.ravel(names), left.flat, right.flat, strict=True):
        if name not in allowed:
            needed = " or ".join(allowed)
            raise InputError(f"{theory} needs a step in the {needed} regime, but ({a:g}, {b:g}) is in {name}")


class Rightward(NamedTuple):
    """A step of any convex flux, reflected if need be so that its shock would run to the right."""

    behind: Floats
    ahead: Floats
    speed_behind: Floats
    speed_ahead: Floats
    sign: Floats  # -1 where it was reflected


def is_convex(u_minus: ArrayLike, u_plus: ArrayLike, model: Model) -> Any:
    """Whether F is convex or concave between the two levels: F is continuous there, and F' monotone."""
    if model.nonlinearity.never_inflects:
        return np.ones(np.broadcast(u_minus, u_plus).shape, dtype=bool)[()]
    lows, highs = np.minimum(u_minus, u_plus), np.maximum(u_minus, u_plus)
    return np.vectorize(_is_convex, otypes=[bool], excluded={0})(model, lows, highs)[()]


@lru_cache(256)
def _is_convex(model: Model, low: float, high: float) -> bool:
    if any(low <= level <= high for level in model.nonlinearity.jumps):
        return False
    speeds = model.speed(model.nonlinearity.resolving_levels((low, high), 257))
    if not np.isfinite(speeds).all():
        return False
    noise = 1e-13 * np.abs(speeds).max()
    return any(np.all(np.maximum.accumulate(direction * speeds) - direction * speeds <= noise) for direction in (1, -1))


def is_steady(u_minus: float, u_plus: float, model: Model) -> bool:
    """Whether a plain step is at rest to within round-off, where round-off is too small to hide a motion."""
    left, right, span = np.array(u_minus), np.array(u_plus), (min(u_minus, u_plus), max(u_minus, u_plus))
    scale = model.limits.max_frequency(span) * (span[1] - span[0])
    noise = model.limits.round_off(span) + model.limits.max_frequency(span) * np.spacing(max(map(abs, span)))
    rate = max(abs(model.rate(left, left, right)), abs(model.rate(left, right, right)))
    return bool(rate <= ROUND_OFF * scale + 4 * noise and noise < _MOST_NOISE * scale)


def shock_speed(u_minus: ArrayLike, u_plus: ArrayLike, model: Model) -> Floats:
    """The dispersionless shock's speed: the mean of F' between the levels, or zero if that is only round-off."""
    speeds = model.speed(np.linspace(np.asarray(u_minus), np.asarray(u_plus), 257))
    mean = (speeds[:-1:2] + 4 * speeds[1::2] + speeds[2::2]).mean(axis=0) / 6
    return np.where(np.abs(mean) < 1e-14 * np.abs(speeds).max(axis=0), 0.0, mean)


def sonic_level(u_minus: float, u_plus: float, model: Model) -> float:
    """The level at which F' = 0, between two on which it has opposite signs."""
    rising = np.sign(model.speed(u_plus) - model.speed(u_minus))
    return float(bisect(lambda u: rising * model.speed(u), np.array(u_minus), np.array(u_plus)))


def rightward(u_minus: ArrayLike, u_plus: ArrayLike, model: Model) -> Rightward:
    left, right = finite_arrays(u_minus=u_minus, u_plus=u_plus)
    convex = is_convex(left, right, model)
    require(convex, "the flux must be convex or concave between the two levels", u_minus=left, u_plus=right)
    sign = np.where(shock_speed(left, right, model) < 0, -1.0, 1.0)
    behind, ahead = np.where(sign > 0, left, right), np.where(sign > 0, right, left)
    speeds = sign * model.speed(np.array([behind, ahead]))
    speed_behind, speed_ahead = np.where(np.abs(speeds) <= ROUND_OFF * np.abs(speeds).max(axis=0), 0.0, speeds)
    return Rightward(behind, ahead, speed_behind, speed_ahead, sign)


def bisect(rising: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """Where a function that rises from `low` to `high` passes zero, elementwise; an end, if it does not."""
    for _ in range(60):
        middle = (low + high) / 2
        above = rising(middle) > 0
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return (low + high) / 2


def plain(value: ArrayLike) -> Any:
    """A Python number for a scalar, and an array for an array."""
    array = np.asarray(value)
    return array if array.ndim else array.item()


def stable_range(chain: Model, r: float) -> tuple[float, float]:
    """The range of strains around r in which P' is positive and finite."""

    def is_unstable(levels: Floats) -> Any:
        stiffness = chain.potential(levels, 2)
        return ~((stiffness > 0) & (stiffness < np.inf))

    edges, distances = [], 2.0 ** np.arange(-60, 100, 0.25)
    for direction in (-1, 1):
        levels = np.append(r, r + direction * distances)
        first = int(np.argmax(np.append(is_unstable(levels), True)))
        inside, outside = levels[first - 1], levels[min(first, len(levels) - 1)]
        edges.append(float(bisect(is_unstable, inside, outside)))
    return edges[0], edges[1]


def inflects(chain: Model, low: float, high: float) -> bool:
    """Whether P'' vanishes or changes sign between these levels, or P is not smooth there."""
    curvatures = chain.potential(chain.nonlinearity.resolving_levels((low, high), 129), 3)
    has_corner = any(low < level < high for level in chain.nonlinearity.corners)
    return has_corner or not (np.all(curvatures > 0) or np.all(curvatures < 0))
