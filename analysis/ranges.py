"""Refusals outside a theory's range, and the symmetries that bring a step inside it."""

from collections.abc import Callable, Collection
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lattice_tui.lattice.models import QUADRATIC, Model
from lattice_tui.support.checks import Floats, finite_arrays
from lattice_tui.support.errors import InputError

from .regimes import Regime, regime


def require(holds: ArrayLike, message: str, **values: ArrayLike) -> None:
    """Raise unless `holds` everywhere, quoting the first values for which it does not."""
    holds = np.asarray(holds)
    if not holds.all():
        index = int(np.argmin(holds))
        quoted = ", ".join(
            f"{name} = {np.broadcast_to(value, holds.shape).flat[index]:g}" for name, value in values.items()
        )
        raise InputError(f"{message}; not so for {quoted}" if quoted else message)


def require_regime(
    theory: str, u_minus: ArrayLike, u_plus: ArrayLike, allowed: Collection[Regime], model: Model = QUADRATIC
) -> None:
    """The regimes are mapped for the quadratic lattice, in any disguise. Other models pass."""
    left, right = finite_arrays(u_minus=u_minus, u_plus=u_plus)
    if not model.is_quadratic:
        return
    names = np.ravel(regime(model.speed(left) / 2, model.speed(right) / 2))
    for name, a, b in zip(names, left.flat, right.flat, strict=True):
        if name not in allowed:
            raise InputError(
                f"{theory} needs a step in the {' or '.join(allowed)} regime, but ({a:g}, {b:g}) is in {name}"
            )


class Rightward(NamedTuple):
    """A step of any convex flux, reflected if need be so that long waves run to the right on the whole."""

    behind: Floats
    ahead: Floats
    speed_behind: Floats
    speed_ahead: Floats
    sign: Floats  # -1 where it was reflected


def rightward(u_minus: ArrayLike, u_plus: ArrayLike, model: Model) -> Rightward:
    left, right = finite_arrays(u_minus=u_minus, u_plus=u_plus)
    between = np.diff(model.speed(np.linspace(left, right, 65)), axis=0)
    monotone = (between >= 0).all(axis=0) | (between <= 0).all(axis=0)
    require(monotone, "the flux must be convex or concave between the two levels", u_minus=left, u_plus=right)
    sign = np.where(model.speed(left) + model.speed(right) < 0, -1.0, 1.0)
    behind, ahead = np.where(sign > 0, left, right), np.where(sign > 0, right, left)
    return Rightward(behind, ahead, sign * model.speed(behind), sign * model.speed(ahead), sign)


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
