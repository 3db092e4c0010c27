"""The integers that cross into Fortran, as in fortran/constants.f90."""

from enum import IntEnum

from ..lattice.models import QUADRATIC, Model, Polynomial, PowerLaw

METHODS = ("split2", "split4", "split6", "rk4")
BOUNDARIES = ("infinite", "periodic", "free", "driven")


class Status(IntEnum):
    """Why time stepping returned."""

    REACHED = 0
    PAUSED = 1
    NEEDS_ROOM = 2
    BLOWN_UP = 3
    UNSTABLE_STEP = 4
    STEP_UNDERFLOW = 5


def model_code(model: Model) -> tuple[int, tuple[float, ...]]:
    """A model's code and its parameters."""
    if isinstance(model, Polynomial):
        return 0 if model == QUADRATIC else 1, model.coefficients
    if isinstance(model, PowerLaw):
        return 2, (model.exponent,)
    return 3, (0.0,)
