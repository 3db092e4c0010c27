"""Driven ends: the first and last site follow signals that the user gives."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..support.checks import Floats, max_abs
from ..support.errors import InputError
from .signals import (
    Function,
    Samples,
    Signal,
    as_given_now,
    closely_scanned,
    is_constant,
    joined,
    samples_of,
    values_at,
)

FREE = "free"  # in place of a signal, on a chain

# The kernel gets each signal as a polynomial for each step, through 8 Chebyshev points of that step.
_NODES = -np.cos(np.linspace(0, np.pi, 8)) / 2
_TO_POLYNOMIAL = np.linalg.inv(np.vander(_NODES, increasing=True))
_SCAN_POINTS = (2**13, 2**21)
_OFF_THE_GRID = 0.381966  # so that a signal of a round period is not seen only at its zeros
_STANDS_OUT = 0.01  # of a signal's range: a pulse, from the scanned values on each side of it


@dataclass(frozen=True, eq=False)
class Driven:
    """A boundary whose two end sites follow signals, in place of their initial values.

    On a chain the signals are the end particles' velocities.

    Parameters
    ----------
    left : signal
        A number; a function of t; or samples, as (t, values), as two columns, or as a Series indexed by time. A
        quintic spline joins samples, unless it would stray from them. On a chain it may be "free".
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
        return max_abs(scanned(self, t_end, t_end).values)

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
        return is_constant(self.left) and is_constant(self.right)

    @property
    def _named(self) -> dict[str, Signal]:
        return {"the left signal": self.left, "the right signal": self.right}


@dataclass(frozen=True, eq=False)
class OtherQuantity(Driven):
    """Signals from a file whose heading says that one is no velocity, which a chain would take it for."""

    heading: str


class Scan(NamedTuple):
    """Both signals at many times, in no order."""

    t: Floats
    values: Floats  # end x time
    pulses: Floats  # those of the times at which a function does what the evenly spaced ones would not show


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


@contextmanager
def _blaming_the_boundary() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(str(error), "boundary") from None


def for_a_run(drive: Driven, t_end: float) -> Driven:
    """The user's signals as they are now, for a run to this time."""
    with _blaming_the_boundary():
        ends = [as_given_now(name, end, t_end) for name, end in drive._named.items()]
    return drive if drive._is_steady else replace(drive, left=ends[0], right=ends[1])


def sampled(drive: Driven, t: Floats, t_end: float) -> Floats:
    """Both signals at these times, as (end, time)."""
    with _blaming_the_boundary():
        return np.array([values_at(name, end, t.ravel(), t_end).reshape(t.shape) for name, end in drive._named.items()])


def scanned(drive: Driven, t_end: float, spacing: float) -> Scan:
    """The signals at times at most about `spacing` apart, at any that the user gave, and at any short pulses."""
    count = 1 if drive._is_steady else int(np.clip(t_end / spacing, *_SCAN_POINTS))
    evenly = (np.arange(count) + _OFF_THE_GRID) * (t_end / count)
    values, given, pulses = sampled(drive, evenly, t_end), [np.empty(0)], [np.empty(0)]
    with _blaming_the_boundary():
        for (name, end), seen in zip(drive._named.items(), values, strict=True):
            if isinstance(end, Function):
                pulses.append(_standing_out(closely_scanned(end), Samples(evenly, seen)))
            elif not (callable(end) or is_constant(end)):
                given.append(samples_of(name, end).t)
    more = np.concatenate([*given, *pulses])
    more = more[(more >= 0) & (more <= t_end)]
    return Scan(np.append(evenly, more), np.hstack([values, sampled(drive, more, t_end)]), np.concatenate(pulses))


def _standing_out(close: Samples, coarse: Samples) -> Floats:
    """The times of a close scan whose values lie well outside those of a coarse one on each side."""
    after = np.searchsorted(coarse.t, close.t)
    padded = np.pad(coarse.values, 1, "edge")  # the median of three takes out a pulse that one time happened to hit
    sides = np.median([padded[:-2], padded[1:-1], padded[2:]], axis=0).take([after - 1, after], mode="clip")
    excess = np.maximum(close.values - sides.max(axis=0), sides.min(axis=0) - close.values)
    return close.t[(excess > _STANDS_OUT * np.ptp(close.values)) & (close.t <= coarse.t[-1])]


def gap_warnings(drive: Driven, t_end: float) -> Iterator[str]:
    for name, end in drive._named.items():
        gaps = [(a, b) for a, b in joined(end).gaps if b > 0 and a < t_end] if isinstance(end, Samples) else []
        if gaps:
            others = f", and {len(gaps) - 1} more" * (len(gaps) > 1)
            yield (
                f"the samples of {name} have a gap from t = {gaps[0][0]:g} to {gaps[0][1]:g}{others}. There the end "
                "follows a guess that stays near the samples on each side; fill the gap, if that matters"
            )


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
