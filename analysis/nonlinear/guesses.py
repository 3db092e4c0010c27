"""Starting values for the nonlinear solvers. They save iterations, and no result rests on them.

Each was fitted to that solver's own solutions on the quadratic lattice, over the range that it names.
"""

from typing import NamedTuple

import numpy as np
import scipy
from numpy.polynomial import Polynomial

from lattice_tui.support.checks import Floats, Ints

BIRTH = -0.3034  # of the unsteady shock's orbits: the ratio that `dsw_detachment` gives
TAIL_GROWS_FROM = 0.7  # in `Orbit.progress`

_EARLY_PROGRESS = Polynomial([0, 1.38, 0.55, 0, 6])  # against the ratio less BIRTH, up to _LATE_FROM
_LATE_FROM = 0.11  # from this ratio to 0.145 the progress is a logistic curve:
_LATE_MIDDLE, _LATE_WIDTH, _LATE_START, _LATE_RISE = 0.133, 0.0093, 0.8, 0.32
_LATE_SLOPE = Polynomial([1.5, 30, -30])  # against the share of that rise
_DECAY = 0.75  # of a newborn orbit's left tail, per site and unit of progress
_YOUNG_TAIL, _SHORTEST_TAIL = 5, 12  # sites, the first over the progress
_OLD_TAIL_AT, _OLD_TAIL, _OLD_TAIL_GROWTH = 0.85, 25, 170  # a line, in sites against progress up to 1.12
_MORE_PHASES_AT, _FEWEST_PHASES, _MORE_PHASES = (0.5, 0.75, 1), 11, 6
_TDSW_BY_EDGE = Polynomial([0.85, 0.93 * 1.25, 0, 0, 0.93 * 0.8])  # over the whole family of traveling DSWs
_TDSW_BY_RATIO = Polynomial([0.85, 1.25, 0, 0, 1])  # against the cube root of -ratio, for ratios from -0.72 to 0
_TDSW_SLOPE = -0.4
_DSW_BY_DROP = Polynomial([2, 0.32, -0.077])  # over sqrt(drop), for drops from 0 to 1; KdV's is 2
_DSW_STIFFNESS = 0.4
_FRONT_SPEED_AT, _FRONT_SPEED = -0.76, Polynomial([0.28, 1.33, 1.5])  # for ratios from -0.81 to -0.76


class Guess(NamedTuple):
    value: float
    slope: float


def progress_near(ratio: float) -> Guess:
    """The progress of an unsteady shock's orbit, with its slope by the ratio of the levels."""
    if ratio <= _LATE_FROM:
        return Guess(_EARLY_PROGRESS(ratio - BIRTH), _EARLY_PROGRESS.deriv()(ratio - BIRTH))
    share = float(scipy.special.expit((ratio - _LATE_MIDDLE) / _LATE_WIDTH))
    return Guess(_LATE_START + _LATE_RISE * share, _LATE_SLOPE(share))


def dark_soliton_depth(progress: float, n: Ints) -> Floats:
    """How much of its left wave a newborn orbit has at these sites."""
    return np.tanh(_DECAY * progress * (1 - n))


def left_tail(progress: float) -> int:
    """The sites that an orbit needs on its left. They grow fewer at first, and more towards the family's end."""
    old = _OLD_TAIL + _OLD_TAIL_GROWTH * (progress - _OLD_TAIL_AT)
    return max(_SHORTEST_TAIL, round(_YOUNG_TAIL / progress), round(old))


def fewest_phases(progress: float) -> int:
    """The collocation points that an orbit needs. Its harmonics matter more along the family."""
    return _FEWEST_PHASES + _MORE_PHASES * int(np.searchsorted(_MORE_PHASES_AT, progress))


def tdsw_wavenumber_near(edge: float) -> float:
    """A traveling DSW's wavenumber, from the cube root of how far its harmonic wavenumber passes a DSW's."""
    return float(_TDSW_BY_EDGE(edge))


def tdsw_wavenumber(ratio: float) -> Guess:
    """A traveling DSW's wavenumber, from the ratio of its levels; with the slope of that ratio's cube root by it."""
    return Guess(float(_TDSW_BY_RATIO(np.cbrt(-ratio))), _TDSW_SLOPE)


def dsw_wavenumber(drop: float) -> Guess:
    """The harmonic wavenumber of a DSW across which F' drops by this share; with the slope of the shot's miss."""
    return Guess(float(np.sqrt(drop) * _DSW_BY_DROP(drop)), -1 / (1 + _DSW_STIFFNESS * drop))


def two_wave_speed(ratio: float) -> Guess:
    """The speed of the front before blow-up, with its slope by the ratio of the levels."""
    return Guess(float(_FRONT_SPEED(ratio - _FRONT_SPEED_AT)), float(_FRONT_SPEED.deriv()(ratio - _FRONT_SPEED_AT)))
