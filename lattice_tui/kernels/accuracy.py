"""The method and step for a wanted accuracy, by laws fitted to the error on many problems, with a margin.

With c the step and T the run's length, both in units of the fastest linear frequency, the error is about K T c^order.
"""

from ..support.checks import finite
from ..support.errors import InputError

_LAWS = {"tuned6": (2e-9, 6, 2.0), "rk4": (0.02, 4, 0.5)}  # K, the order, and the largest c that obeys the law
_THROUGH_BLOW_UP = 0.5  # the largest c
_HEAD_START = 500  # the sharp data at t = 0 costs as much as this stretch of time
_RANGE = (1e-11, 0.1)  # below it, round-off wins


def method_and_step(
    accuracy: float, frequency: float, t_end: float, *, splits: bool, smooth: bool, calm: bool
) -> tuple[str, float]:
    """The law is for data and a flux that are `smooth` at rest; driven ends and kinks get a third of its step.

    Data that is not `calm` may blow up, and only a short step can follow that.
    """
    if not _RANGE[0] <= finite("accuracy", accuracy) <= _RANGE[1]:
        raise InputError(f"accuracy must lie between {_RANGE[0]:g} and {_RANGE[1]:g}, not {accuracy:g}", "accuracy")
    method = "tuned6" if splits else "rk4"
    constant, order, longest = _LAWS[method]
    courant = min(
        longest if calm else _THROUGH_BLOW_UP, (accuracy / constant / (frequency * t_end + _HEAD_START)) ** (1 / order)
    )
    return method, float(f"{courant / frequency / (1 if smooth else 3):.2g}")
