"""The integrator's defaults, and the range in which it works."""

from ..lattice.models import Interval, Model, splits
from ..support.checks import one_of
from ..support.errors import InputError
from .codes import METHODS

MAX_SITES = 10**9  # indices are 32-bit, and a ring's may run one lap over
_MAX_STEPS = 1e11  # leaves the clock's 53 bits room to refine the step

# dt times the fastest initial frequency. docs/methods.md lists the errors that these give.
_COURANT = {"split2": 1 / 64, "split4": 1 / 16, "split6": 1 / 4, "rk4": 1 / 128, "tuned6": 1 / 2}


def default_method(model: Model, method: str | None, *, odd_ring: bool) -> str:
    can_split = splits(model) and not odd_ring
    if method is None:
        return model.limits.default_method if can_split else "rk4"
    if one_of("method", method, METHODS) != "rk4" and not can_split:
        what = "a ring of odd length" if splits(model) else "a lattice given by its rate"
        raise InputError(f"{what} has no even-odd split for {method}; use rk4", "method")
    return method


def default_dt(model: Model, method: str, span: Interval) -> float:
    return _COURANT[method] / model.limits.max_frequency(span)


def check_steps(t_end: float, dt: float) -> float:
    steps = t_end / dt
    if steps > _MAX_STEPS:
        raise InputError(f"t_end/dt is {steps:.3g} steps, and the limit is {_MAX_STEPS:g}", "t_end")
    return steps
