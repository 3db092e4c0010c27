"""What counts as growth, and when that is blow-up.

Blow-up is growth without bound. A small seed may grow a thousandfold and then level off, so growth counts only once it
is far beyond the data's size and the model's own.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..lattice.models import Interval, Model
from ..support.checks import Floats, positive
from ..support.digits import rounded_up
from ..support.errors import InputError

THRESHOLD_FACTOR, _MAX_THRESHOLD_FACTOR = 1000.0, 1e9  # times the initial max|u|
SINGULAR_FACTOR = 2000.0  # times the initial pace
_BEYOND_THE_MODEL = 100.0  # times its own size, or its pace there
_TALL = 2.0  # times the data's distance from the centre


class Growth(NamedTuple):
    """`growth_t` in fortran/lattice/problems.f90."""

    centre: float  # a level that belongs to the model, so that a shift of u changes nothing
    tall: float  # a crest this far from the centre may be the onset
    singular: float  # times the initial pace: exp(u) blows up as a logarithm, and never reaches a threshold on max|u|
    swing: float  # how far the data moves in a unit of time, which is the least that a step's error is set against


def threshold_for(model: Model, scale: float, levels: Interval, threshold: float | None) -> float:
    default = max(THRESHOLD_FACTOR * scale, rounded_up(_BEYOND_THE_MODEL * _nonlinear_scale(model, levels)))
    threshold = default if threshold is None else positive("threshold", threshold)
    if not scale < threshold <= max(_MAX_THRESHOLD_FACTOR * scale, default):
        raise InputError(
            f"threshold must exceed the initial max|u| = {scale:g}, by a factor of at most "
            f"{_MAX_THRESHOLD_FACTOR:g}; not {threshold:g}",
            "threshold",
        )
    model.check(levels, threshold)
    if not model.max_frequency(levels):
        raise InputError(f"the model {model} has no slope near this data, so nothing sets a time scale for it", "model")
    return threshold


@lru_cache(64)
def growth_for(model: Model, data: Interval, scale: float, expected: Interval, threshold: float) -> Growth:
    """`data` are the initial levels, and `expected` those that dt was chosen for."""
    middle = (data[0] + data[1]) / 2
    centre = min(model.nonlinearity.sonic_levels, key=lambda level: abs(level - middle), default=None)
    if centre is None:
        centre, radius = middle, max(data[1] - middle, _nonlinear_scale(model, expected))
    else:
        radius = max(data[1] - centre, centre - data[0], scale - abs(centre))
    tall = _TALL * (radius or scale)
    if not model.is_typed:
        return Growth(centre, tall, math.inf, 0.0)
    frequency, size = model.max_frequency(expected), _nonlinear_scale(model, expected)
    own_frequencies = (model.max_frequency((level, level)) for level in (middle - size / 2, middle + size / 2))
    own_frequency = max(filter(math.isfinite, own_frequencies), default=0.0)
    singular = max(SINGULAR_FACTOR, 2 * threshold / scale, _BEYOND_THE_MODEL * own_frequency / frequency)
    u = np.array(expected)
    return Growth(centre, tall, singular, float(np.nanmax(np.abs(model.rate(u, u, u)), initial=0)) / frequency)


def is_at_an_edge(model: Model, u: Floats) -> bool:
    """Whether a singular pace comes from a pole or the end of the domain, and so not from growth."""
    low, high = float(u.min()), float(u.max())
    for extreme in (low, high):
        edge = min(model.nonlinearity.breakpoints, key=lambda level: abs(level - extreme), default=math.inf)
        closer = edge + (extreme - edge) / 16
        if abs(extreme - edge) < (high - low) / 8 and not model.max_frequency((closer,) * 2) < 2 * model.max_frequency(
            (extreme,) * 2
        ):
            return True
    return False


@lru_cache(64)
def _nonlinear_scale(model: Model, levels: Interval) -> float:
    return model.nonlinearity.nonlinear_scale((levels[0] + levels[1]) / 2)
