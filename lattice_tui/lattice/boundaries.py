"""Driven ends: the first and last site follow signals that the user gives."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias, TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from ..support.checks import Floats, finite, finite_array, max_abs, vector
from ..support.errors import InputError

FREE = "free"  # in place of a signal, on a chain
Signal: TypeAlias = float | str | Callable[[Any], Any] | tuple[ArrayLike, ArrayLike]

# The kernel gets each signal as a polynomial for each step, through 8 Chebyshev points of that step.
_NODES = -np.cos(np.linspace(0, np.pi, 8)) / 2
_TO_POLYNOMIAL = np.linalg.inv(np.vander(_NODES, increasing=True))
_SCAN_POINTS = (2**13, 2**21)
_OFF_THE_GRID = 0.381966  # so that a signal of a round period is not seen only at its zeros


@dataclass(frozen=True, eq=False)
class Driven:
    """A boundary whose two end sites follow signals, in place of their initial values.

    On a chain the signals are the end particles' velocities.

    Parameters
    ----------
    left : signal
        A number; a function of t, which is evaluated up to one step beyond t_end; or samples (t, values), which a
        quintic spline joins. On a chain it may be "free".
    right : signal
        Likewise.
    """

    left: Signal
    right: Signal

    def peak(self, t_end: float) -> float:
        """About the largest size that either signal has up to t_end.

        Parameters
        ----------
        t_end : float
            The time at which the run ends; positive.
        """
        return max_abs(scanned(self, t_end, t_end)[1])

    def table(self, dt: float, t_end: float) -> Floats:
        """The signals as polynomials in the fraction of each time step less 1/2, indexed by (step, end, term).

        Parameters
        ----------
        dt : float
            The time step; positive.
        t_end : float
            The time at which the run ends; positive.
        """
        count = steps_covering(t_end, dt)
        steps = np.arange(1 if self._is_steady else count)
        values = sampled(self, (steps + 0.5 + _NODES[:, None]) * dt, t_end)  # (end, node, step)
        # Summed term by term, since a matrix product may round differently as the table grows.
        table = np.zeros(values.shape)
        for node in range(1, len(_NODES)):
            table += (values[:, node] - values[:, 0])[:, None] * _TO_POLYNOMIAL[:, node, None]
        table[:, 0] += values[:, 0]
        return np.broadcast_to(table.transpose(2, 0, 1).copy(), (count, *table.shape[:2]))

    @property
    def _is_steady(self) -> bool:
        return not any(callable(end) or isinstance(end, tuple | list) for end in (self.left, self.right))


@dataclass(frozen=True, eq=False)
class RecordedDrive:
    """The signals as a run file holds them: enough to repeat or finish that run, not to lengthen it."""

    steps: Floats
    free: tuple[bool, bool] = (False, False)  # on a chain

    def table(self, dt: float, t_end: float) -> Floats:
        if steps_covering(t_end, dt) > len(self.steps):
            raise InputError(
                "the file holds the end signals only as far as its own t_end; to go further give them again "
                "(boundary=Driven(...), or --drive)",
                "boundary",
            )
        return self.steps


def sampled(drive: Driven, t: Floats, t_end: float) -> Floats:
    """Both signals at these times, as (end, time)."""
    ends = {"the left signal": drive.left, "the right signal": drive.right}
    try:
        return np.array([_evaluate(name, end, t.ravel(), t_end).reshape(t.shape) for name, end in ends.items()])
    except InputError as error:
        raise InputError(str(error), "boundary") from None


def scanned(drive: Driven, t_end: float, spacing: float) -> tuple[Floats, Floats]:
    """Times at most about `spacing` apart, with any that the user gave, and both signals at them."""
    count = 1 if drive._is_steady else int(np.clip(t_end / spacing, *_SCAN_POINTS))
    given = [vector("t", end[0]) for end in (drive.left, drive.right) if _is_sampled(end)]
    t = np.concatenate([(np.arange(count) + _OFF_THE_GRID) * (t_end / count), *given])
    t = t[(t >= 0) & (t <= t_end)]
    return t, sampled(drive, t, t_end)


def steps_covering(t_end: float, dt: float) -> int:
    return int(t_end / dt * (1 + 1e-15)) + 1


def table_values(table: Floats, dt: float, t: Floats) -> Floats:
    """The signals as the kernel sees them at these times, as (end, time)."""
    step = np.minimum(t // dt, len(table) - 1).astype(int)
    x, values = t / dt - step - 0.5, np.zeros((2, len(t)))
    for term in reversed(range(table.shape[-1])):
        values = values * x + table[step, :, term].T
    return values


def replayed(drive: RecordedDrive, dt: float) -> Driven:
    """Signals that serve any time step, from the table recorded at this one."""
    left, right = (FREE if free else partial(_replay, drive.steps, dt, side) for side, free in enumerate(drive.free))
    return Driven(left, right)


def _replay(table: Floats, dt: float, side: int, t: Floats) -> Floats:
    return table_values(table, dt, t)[side]


def table_integrals(table: Floats, dt: float, t: Floats) -> Floats:
    """The signals' integrals from 0 to these times, as (end, time)."""
    if table.strides[0] == 0:  # they are steady, and may have very many steps
        return np.outer(table[0, :, 0], t)
    powers = np.arange(1, table.shape[-1] + 1)
    step = np.minimum(t // dt, len(table) - 1).astype(int)
    whole, part = ((x**powers - (-0.5) ** powers) / powers for x in (0.5, (t / dt - step - 0.5)[:, None]))
    before = np.cumsum(table @ whole, axis=0) - table @ whole
    return dt * (before[step] + (table[step] * part[:, None]).sum(axis=-1)).T


def is_free(end: Signal | None) -> bool:
    return isinstance(end, str) and end == FREE


def starting_values(table: Floats) -> Floats:
    return np.polynomial.polynomial.polyval(-0.5, table[0].T)


def truncation(table: Floats) -> float:
    """The size of the last Chebyshev term, which shows whether a step resolves the signals."""
    return max_abs(table[..., -1]) / 2**13


def _is_sampled(signal: Signal) -> TypeGuard[tuple[ArrayLike, ArrayLike]]:
    return isinstance(signal, tuple | list) and len(signal) == 2


def _evaluate(name: str, signal: Signal, t: Floats, t_end: float) -> Floats:
    if callable(signal):
        try:
            values = np.asarray(signal(t))
        except (TypeError, ValueError):  # it takes one time at a time
            values = np.empty(0)
        return finite_array(name, values if values.shape == t.shape else [signal(time) for time in t.tolist()])
    if not isinstance(signal, tuple | list):
        return np.full(t.shape, finite(name, signal))
    from scipy.interpolate import make_interp_spline

    if len(signal) != 2:
        raise InputError(f"{name} must be a number, a function of t, or samples (t, values)")
    times, values = vector(f"t of {name}", signal[0], least=6), vector(name, signal[1], least=6)
    if len(times) != len(values) or np.any(np.diff(times) <= 0):
        raise InputError(f"{name} needs one value for each time, and increasing times")
    if times[0] > 1e-9 * t_end or times[-1] < t_end * (1 - 1e-9):
        raise InputError(f"{name} covers t = {times[0]:g} to {times[-1]:g}, but the run needs 0 to {t_end:g}")
    return make_interp_spline(times, values, k=5)(t)
