"""The integrator's defaults, and the range in which it works."""

import numpy as np

from ..lattice.models import Interval, Model, splits
from ..support.checks import one_of
from ..support.errors import InputError
from .codes import METHODS

MAX_SITES = 10**9  # indices are 32-bit, and a ring's may run one lap over
_MAX_STEPS = 1e11  # leaves the clock's 53 bits room to refine the step
_SCALES = (1e-50, 1e50)

# dt times the fastest initial frequency. docs/methods.md lists the errors that these give.
_COURANT = {"split2": 1 / 64, "split4": 1 / 16, "split6": 1 / 4, "rk4": 1 / 128, "tuned6": 1 / 2}


def default_method(model: Model, method: str | None, *, odd_ring: bool) -> str:
    can_split = splits(model) and not odd_ring
    if method is None:
        return "split6" if can_split else "rk4"
    if one_of("method", method, METHODS) != "rk4" and not can_split:
        what = "a ring of odd length" if splits(model) else "a lattice given by its rate"
        raise InputError(f"{what} has no even-odd split for {method}; use rk4", "method")
    return method


def default_dt(model: Model, method: str, levels: Interval) -> float:
    return _COURANT[method] / model.max_frequency(levels)


def expected_range(model: Model, levels: Interval, scale: float) -> Interval:
    """The range of u whose fastest frequency sets the step. Data at rest has none, so it gets a wider range."""
    for candidate in (levels, (-scale, scale), (0.0, 2 * scale), (-2 * scale, 0.0)) if model.is_typed else ():
        if (candidate == levels and model.max_frequency(candidate) != 0) or 0 < model.max_frequency(candidate) < np.inf:
            return candidate
    return -scale, scale


def usable_scale(peak: float) -> float:
    """The size that dt and the threshold are scaled by. Zero data has none, and gets 1."""
    if peak and not _SCALES[0] <= peak <= _SCALES[1]:
        raise InputError(f"max|u| = {peak:g} is outside {_SCALES[0]:g} to {_SCALES[1]:g}; rescale the data")
    return peak or 1.0


def check_steps(t_end: float, dt: float) -> float:
    steps = t_end / dt
    if steps > _MAX_STEPS:
        raise InputError(f"t_end/dt is {steps:.3g} steps, and the limit is {_MAX_STEPS:g}", "t_end")
    return steps
