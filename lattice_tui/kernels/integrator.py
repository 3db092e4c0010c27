"""The Fortran integrator with the arrays that it works on. Its callers have validated everything."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..lattice.models import Interval, Model
from ..lattice.models.limits import Growth
from ..support.checks import Floats, max_abs
from .budget import CallBudget
from .codes import BOUNDARIES, METHODS, Setup, Status, Tally, packed
from .loader import fortran

MARGIN = 320  # sites of background that the array of an infinite lattice needs beyond its waves
_NO_SIGNALS = np.zeros((1, 2, 8))
_SIGNAL_STEPS = 8192  # the most that are handed to one call
_MOST_REFINEMENT, _TRIAL_STRIDE = 300, 64  # a trial counts its steps by the monitor's rows, which no clock affects
_PER_CALL = slice(Setup._fields.index("first_parity"), len(Setup._fields))
POSITION, HALVINGS, PEAK, ONSET = range(4)  # in clock_t


@dataclass(frozen=True)
class Scheme:
    """Everything but the state that fixes a trajectory."""

    model: Model
    method: str
    boundary: str
    dt: float
    expected_range: Interval  # which dt suits; the step is refined as the solution outgrows it
    threshold: float
    growth: Growth
    signals: Floats | None = None  # driven ends: (step, end, term), see boundaries.py

    @cached_property
    def frequency(self) -> float:
        return self.model.limits.max_frequency(self.expected_range)

    @cached_property
    def setup(self) -> Floats:
        """The `Setup` and `Growth` as one array, in which each call still has to fill `_PER_CALL`."""
        method, boundary = METHODS.index(self.method), BOUNDARIES.index(self.boundary)
        setup = Setup(method, boundary, self.dt, self.threshold, *self.expected_range, self.frequency)
        return np.array([*setup, *self.growth])


class Slice(NamedTuple):
    """What one short call produced. Both tables start with a column of positions, t/dt."""

    status: Status
    monitor: Floats  # rows of driver.f90's monitor_row
    series: Floats  # a row a step, with a column for each probe


class Snapshot(NamedTuple):
    u: Floats
    first_site: int
    clock: Floats


class Integrator:
    """Steps `u`, which it takes over, along a grid of times that no request for output can disturb."""

    def __init__(
        self,
        scheme: Scheme,
        u: Floats,
        first_site: int,
        *,
        clock: Floats | None = None,
        probes: Sequence[int] = (),
        threads: int | None = None,
    ) -> None:
        self.scheme, self.u, self.first_site = scheme, u, first_site
        self.clock = np.array([0.0, 0.0, max_abs(self.monitored()), -1.0, 0.0, 0.0]) if clock is None else clock.copy()
        self.before_growth: Snapshot | None = None  # at or before the first time that a crest grew tall
        self._fortran = fortran()
        self._spare = np.empty_like(u)
        self._budget = CallBudget(threads)
        self._probes = np.array(probes, dtype=np.int64)
        self._monitor = np.empty((256, 12))
        self._series = np.empty((max(64, 2**18 // len(probes)) if len(probes) else 1, len(probes) + 1))
        self._parameters = packed(scheme.model, scheme.method)

    def monitored(self, u: Floats | None = None) -> Floats:
        """The monitored field of the current state, or of another on the same sites."""
        return self.scheme.model.cell.monitored_in(self.u if u is None else u, self.first_site)

    @property
    def t(self) -> float:
        return float(self.clock[POSITION] * self.scheme.dt)

    @property
    def peak(self) -> float:
        return float(self.clock[PEAK])

    def state(self) -> Snapshot:
        return Snapshot(self.u.copy(), self.first_site, self.clock.copy())

    def restore(self, u: Floats, offset: int, clock: Floats) -> None:
        """Jump from the start to a later state of the same run, which lies `offset` sites into the array."""
        if clock[ONSET] >= 0:
            self.before_growth = self.state()
        self.u[offset : offset + len(u)] = u
        self.clock = clock.copy()

    def position_of(self, t: float) -> float:
        """The position t/dt, made whole if only rounding keeps it off the grid of steps."""
        position = t / self.scheme.dt
        return float(round(position)) if abs(position - round(position)) <= 2 * math.ulp(position) else position

    def advance(self, goal: float, stride: float = 2.0**50) -> Slice:
        """Take whole steps towards the position `goal` for a moment, with a monitor row every `stride` steps."""
        stop = goal
        if self.scheme.signals is not None:
            stop = min(goal, self.clock[POSITION] // 1 + _SIGNAL_STEPS)
        threads, budget = self._budget.plan()
        probes = (self._probes - self.first_site).astype(np.intc)
        started = time.perf_counter()
        state, output = (self.u, self._spare, self.clock), (probes, self._monitor, self._series)
        problem = self._problem(threads, stop)
        tally = Tally(*self._fortran.advance(*problem, *state, stop, budget, stride, *output).tolist())
        self._budget.record(tally.work, time.perf_counter() - started)
        status, samples, steps = Status(int(tally.status)), int(tally.samples), int(tally.steps)
        if tally.swapped:
            self.u, self._spare = self._spare, self.u
        if self.before_growth is None and self.clock[ONSET] >= 0:
            self.before_growth = self.state()
        if status == Status.SINGULAR:
            status = Status.OUT_OF_DOMAIN if _is_at_an_edge(self.scheme.model, self.monitored()) else Status.BLOWN_UP
        if status == Status.REACHED and stop < goal:
            status = Status.PAUSED
        return Slice(status, self._monitor[:samples].copy(), self._series[: steps if len(probes) else 0].copy())

    def try_for(self, steps: float) -> Status:
        """Advance a trial by `steps`, but give up, with PAUSED, if refinement makes that many times as costly."""
        taken, status = 0, Status.PAUSED
        while status == Status.PAUSED and taken <= _MOST_REFINEMENT * steps:
            status, monitor, _ = self.advance(steps, _TRIAL_STRIDE)
            taken += _TRIAL_STRIDE * len(monitor)
        return status if taken <= _MOST_REFINEMENT * steps else Status.PAUSED

    def look_ahead(self, goal: float) -> tuple[Floats, Floats]:
        """The state and clock at a position less than a step ahead. The state is valid until the next call."""
        part = goal - self.clock[POSITION]
        if part <= 0:
            return self.u, self.clock
        clock = self.clock.copy()
        self._fortran.look_ahead(*self._problem(), self.u, self._spare, clock, part)
        return self._spare, clock

    def ending_by(self, goal: float) -> Status:
        """The status after the partial step to `goal`. If the run blows up within it, advance to the crossing."""
        if self.peak < self.scheme.threshold / 4 and not self.scheme.model.is_typed:
            return Status.REACHED
        if (peak := self.look_ahead(goal)[1][PEAK]) < self.scheme.threshold:
            return Status.OUT_OF_DOMAIN if peak < 0 else Status.REACHED
        before = self.u.copy(), self.clock.copy(), self.before_growth
        if self.advance(self.clock[POSITION] + 2.0 ** -self.clock[HALVINGS]).status == Status.BLOWN_UP:
            return Status.BLOWN_UP
        self.u, self.clock, self.before_growth = before
        return Status.REACHED

    def monitor_row(self, u: Floats, clock: Floats) -> Floats:
        return self._fortran.monitor_row(*self._problem(), u, clock)

    def grow(self, left: int, right: int) -> None:
        """Add sites of background to the array of an infinite lattice."""
        self.u = pad_background(self.u, left, right)
        self._spare = np.empty_like(self.u)
        self.first_site -= left

    def _problem(self, threads: int = 1, goal: float = 0.0) -> tuple[Any, ...]:
        scheme, start = self.scheme, int(self.clock[POSITION])
        setup = scheme.setup.copy()
        setup[_PER_CALL] = self.first_site % 2, threads, start
        signals = _NO_SIGNALS if scheme.signals is None else scheme.signals[start : int(max(goal, start)) + 1]
        return setup, self._parameters, signals


def pad_background(u: Floats, left: int, right: int) -> Floats:
    """The sites with more added at each end, which continue it with period two."""
    return np.concatenate([u[:2][np.arange(-left, 0) % 2], u, u[-2:][np.arange(right) % 2]])


def _is_at_an_edge(model: Model, u: Floats) -> bool:
    """Whether a singular frequency comes from a pole or the end of the domain, and so not from growth."""
    low, high, frequency = float(u.min()), float(u.max()), model.limits.max_frequency
    for extreme in (low, high):
        edge = min(model.nonlinearity.breakpoints, key=lambda level: abs(level - extreme), default=math.inf)
        closer = edge + (extreme - edge) / 16
        if abs(extreme - edge) < (high - low) / 8 and not frequency((closer,) * 2) < 2 * frequency((extreme,) * 2):
            return True
    return False
