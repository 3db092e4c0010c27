"""The method and time step for a wanted accuracy, by laws fitted to the error on many problems, with a margin.

With c the time step and T the run's length, both in time units, the error is about K T c^order.
"""

from ..support.checks import finite
from ..support.errors import InputError

_LAWS = {"tuned6": (2e-9, 6, 2.0), "rk4": (0.02, 4, 0.5)}  # K, the order, and the largest c that obeys the law
_THROUGH_BLOW_UP = 0.5  # the largest c
_INITIAL_COST = 500  # the sharp data at t = 0 costs as much error as this many time units
_RANGE = (1e-11, 0.1)  # below it, round-off wins


def method_and_step(
    accuracy: float, frequency: float, t_end: float, *, splits: bool, smooth: bool, stays_bounded: bool
) -> tuple[str, float]:
    """The method and time step that give about this accuracy.

    The law is for data and a flux that are `smooth` at rest; driven ends and corners get a third of its time step.
    Data that is not `stays_bounded` may blow up, and only a short time step can follow that.
    """
    if not _RANGE[0] <= finite("accuracy", accuracy) <= _RANGE[1]:
        raise InputError(f"accuracy must lie between {_RANGE[0]:g} and {_RANGE[1]:g}, not {accuracy:g}", "accuracy")
    method = "tuned6" if splits else "rk4"
    constant, order, longest = _LAWS[method]
    accurate = (accuracy / constant / (frequency * t_end + _INITIAL_COST)) ** (1 / order)
    courant = min(longest if stays_bounded else _THROUGH_BLOW_UP, accurate)
    return method, float(f"{courant / frequency / (1 if smooth else 3):.2g}")
