"""Turn what a user passed into plain numbers and arrays, or say what is wrong with it."""

import math
import numbers
import sys
from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


def finite(name: str, value: object) -> float:
    if getattr(value, "ndim", None) == 0 and np.asarray(value).dtype.kind in "iufO":  # NumPy's, xarray's and others'
        value = np.asarray(value).item()
    if isinstance(value, bool | np.timedelta64) or not isinstance(value, numbers.Real):
        raise InputError(f"{name} must be a number, not {value!r:.40}", name)
    if not abs(value) <= sys.float_info.max:  # type: ignore[operator]
        raise InputError(f"{name} must be finite, not {math.inf if isinstance(value, int) else value}", name)
    return float(value)


def positive(name: str, value: object) -> float:
    number = finite(name, value)
    if number <= 0:
        raise InputError(f"{name} must be positive, not {number:g}", name)
    return number


def whole(name: str, value: object, least: float = -math.inf) -> int:
    number = finite(name, value)
    if not number.is_integer():
        raise InputError(f"{name} must be a whole number, not {number:g}", name)
    if number < least:
        raise InputError(f"{name} must be at least {least}, not {number:g}", name)
    return int(number)


def one_of(name: str, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}; not {value!r:.40}", name)
    return value


def finite_array(name: str, values: Any) -> Floats:
    """Our own float64 copy of real, finite values."""
    if hasattr(values, "mask") and np.ma.is_masked(values):  # np.ma takes a while to import
        raise InputError(f"{name} has masked values", name)
    try:
        given = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} must be an array of numbers, but its rows differ in length", name) from None
    if given.dtype.kind not in "iuf":
        found = "complex numbers" if given.dtype.kind == "c" else f"{values!r:.40}"
        raise InputError(f"{name} must be real numbers, not {found}", name)
    array = np.array(given, dtype=np.float64, order="C")
    if not np.isfinite(array).all():
        index = int(np.argmin(np.isfinite(array)))
        place = f" (value {index + 1} of {array.size})" if array.ndim else ""
        raise InputError(f"{name} must be finite, not {array.flat[index]}{place}", name)
    return array


def finite_arrays(**named: Any) -> list[Floats]:
    """Finite arrays, broadcast to one shape."""
    arrays = [finite_array(name, values) for name, values in named.items()]
    try:
        return list(np.broadcast_arrays(*arrays))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in zip(named, arrays, strict=True))
        raise InputError(f"the shapes do not broadcast together: {shapes}") from None


def vector(name: str, values: Any, least: int = 1) -> Floats:
    array = finite_array(name, values)
    if array.ndim != 1:
        raise InputError(f"{name} must be one-dimensional, not of shape {array.shape}", name)
    if array.size < least:
        raise InputError(f"{name} needs at least {least} values, not {array.size}", name)
    return array


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    view = array.view()
    view.flags.writeable = False
    return view


def max_abs(array: Floats) -> float:
    """max|array| with no temporary copy, which matters on the largest lattices."""
    return float(max(array.max(), -array.min()))
