"""The signal that one driven end follows: a number, a function of t, or samples."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..support.checks import Floats, finite, finite_array, read_only, vector
from ..support.errors import InputError
from ..support.labels import index_of

Signal: TypeAlias = float | str | Callable[[Any], Any] | tuple[ArrayLike, ArrayLike] | ArrayLike

_FEWEST_SAMPLES = 6  # for a quintic
_JUST_BEFORE = 1 - 1e-12
# A spline may overshoot by these shares of the range of the four nearest samples, and of all of them.
_LOCAL_OVERSHOOT, _OVERSHOOT = 0.35, 0.05
_WIDE, _GAP = 2.5, 7  # times the wider of the spacings nearby
_DISAGREES = 0.02  # of the samples' range
_CLOSE_POINTS, _EARLY_POINTS = 2**17, 2**13  # in the whole run; and in its early part, for each factor e in t


class Samples(NamedTuple):
    """A signal that is given at some times, which rise."""

    t: Floats
    values: Floats


class Joined(NamedTuple):
    """A curve through samples, and the intervals between them in which it is a guess."""

    curve: Callable[[Floats], Floats]
    gaps: list[tuple[float, float]]


@dataclass(frozen=True, eq=False)
class Function:
    """A user's function of t, which need have no value beyond t_end."""

    function: Callable[[Any], Any]
    t_end: float
    name: str

    def __call__(self, t: ArrayLike) -> Floats:
        times, last = np.asarray(t, dtype=float), _JUST_BEFORE * self.t_end
        values, is_beyond = np.empty(times.shape), times > last
        values[~is_beyond] = _called(self.name, self.function, times[~is_beyond])
        try:
            values[is_beyond] = _called(self.name, self.function, times[is_beyond])
        except (ArithmeticError, LookupError, ValueError):  # so reflect it, which keeps its value and its slope
            mirrored = _called(self.name, self.function, np.append(last, 2 * last - times[is_beyond]).clip(0))
            values[is_beyond] = 2 * mirrored[0] - mirrored[1:]
        return values


def as_given_now(name: str, signal: Any, t_end: float) -> Signal:
    """A signal in the form that a run keeps. Samples are copied, so that the user may reuse their arrays."""
    if isinstance(signal, Function):
        return Function(signal.function, t_end, name)
    if (sympy := sys.modules.get("sympy")) and isinstance(signal, sympy.Lambda):
        signal = sympy.lambdify(signal.variables, signal.expr)
    if callable(signal):
        return Function(signal, t_end, name)
    return signal if is_constant(signal) else samples_of(name, signal)


def is_constant(signal: Any) -> bool:
    return not (callable(signal) or isinstance(signal, tuple | list) or getattr(signal, "ndim", 0) > 0)


def samples_of(name: str, signal: Any) -> Samples:
    """Samples from a pair (t, values), a table of those two columns, or values that are indexed by time."""
    if (index := index_of(signal)) is not None:
        signal = index, signal
    elif not (isinstance(signal, tuple | list) and len(signal) == 2):
        table = finite_array(name, signal)
        if table.ndim != 2 or 2 not in table.shape:
            raise InputError(f"{name} must be a number, a function of t, or samples (t, values)")
        ends_with_t = [str(label).lower() for label in getattr(signal, "columns", ())][1:] in (["t"], ["time"])
        signal = (table.T if table.shape[1] == 2 else table)[:: -1 if ends_with_t else 1]
    t, values = vector(f"t of {name}", signal[0], _FEWEST_SAMPLES), vector(name, signal[1], _FEWEST_SAMPLES)
    if len(t) != len(values) or np.any(np.diff(t) <= 0):
        raise InputError(f"{name} needs one value for each time, and increasing times")
    return Samples(read_only(t), read_only(values))


def values_at(name: str, signal: Any, t: Floats, t_end: float) -> Floats:
    if callable(signal):
        return _called(name, signal, t)
    if is_constant(signal):
        return np.full(t.shape, finite(name, signal))
    samples = samples_of(name, signal)
    if (first := samples.t[0]) > 1e-9 * t_end or samples.t[-1] < t_end * (1 - 1e-9):
        raise InputError(f"{name} covers t = {first:g} to {samples.t[-1]:g}, but the run needs 0 to {t_end:g}")
    return joined(samples).curve(t)


def _called(name: str, function: Callable[[Any], Any], t: Floats) -> Floats:
    try:
        values = np.asarray(function(t.copy()) if len(t) else t)
    except (TypeError, ValueError, LookupError):  # it takes one time at a time
        values = np.empty(0)
    return finite_array(name, values if values.shape == t.shape else [function(time) for time in t.tolist()])


def joined(samples: Samples) -> Joined:
    """Join samples by a quintic spline. Where that strays from them, a monotone cubic takes its place."""
    from scipy.interpolate import PchipInterpolator, make_interp_spline  # which take a while
    from scipy.ndimage import percentile_filter

    (t, values), widths, size = samples, np.diff(samples.t), np.ptp(samples.values)
    quintic, monotone = make_interp_spline(t, values, k=5), PchipInterpolator(t, values)
    within = t[:-1, None] + widths[:, None] * [0.25, 0.5, 0.75]
    between, nearest = quintic(within), np.lib.stride_tricks.sliding_window_view(np.pad(values, 1, "edge"), 4)
    overshoot = np.maximum(between.max(axis=1) - nearest.max(axis=1), nearest.min(axis=1) - between.min(axis=1))
    strays = (overshoot > _LOCAL_OVERSHOOT * np.ptp(nearest, axis=1) + _OVERSHOOT * size) & (size > 0)
    relative = widths / percentile_filter(widths, 80, 33, mode="mirror")
    is_unsure = np.abs(between - monotone(within)).max(axis=1) > _DISAGREES * size
    varies = np.ptp(nearest, axis=1) > _DISAGREES * size  # a table may well have few rows where nothing happens
    gaps = np.flatnonzero((((relative > _GAP) & varies) | ((relative > _WIDE) & is_unsure)) & (size > 0))

    def curve(times: Floats) -> Floats:
        interval = (np.searchsorted(t, times) - 1).clip(0, len(widths) - 1)
        return np.where(strays[interval], monotone(times), quintic(times))

    return Joined(curve if strays.any() else quintic, [(float(t[k]), float(t[k + 1])) for k in gaps])


@lru_cache(2)
def closely_scanned(function: Function) -> Samples:
    """A function at very many times, to find short pulses. Early times are scanned as closely as in a short run."""
    evenly = np.linspace(0, 1, _CLOSE_POINTS, endpoint=False)
    early = _EARLY_POINTS / _CLOSE_POINTS * np.exp(-np.arange(7 * _EARLY_POINTS) / _EARLY_POINTS)
    t = function.t_end * np.append(early, evenly)
    return Samples(t, function(t))
