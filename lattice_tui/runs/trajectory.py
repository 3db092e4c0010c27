"""What a run did, one field at a time, as read-only arrays."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..kernels.outcomes import BlowUp, Outcome, blow_up_at
from ..lattice.cells import VALUE, Field
from ..support.checks import Floats, Ints, finite, read_only
from ..support.errors import InputError
from ..support.memory import require_memory
from .contents import Contents
from .derived import DERIVED
from .spec import RunSpec


class History:
    """What all the fields of a run share: its parameters, times, monitors and outcome."""

    def __init__(self, contents: Contents) -> None:
        self._contents, self._trajectories = contents, dict[Field, Trajectory]()
        self.spec: RunSpec = contents.spec
        self.outcome: Outcome = contents.outcome
        times, _, monitor, _ = contents.tables
        sample = contents.checkpoint.monitor
        if self.outcome == Outcome.INTERRUPTED:  # its final state is no scheduled frame, and a resume drops it
            if not len(times) or sample[0] > times[-1] * (1 + 1e-15):
                times = np.append(times, sample[0])
            if sample[0] > monitor[-1, 0] * (1 + 1e-15):
                monitor = np.concatenate([monitor, sample[None]])
        self.t: Floats = read_only(times)
        self.monitor: Any = self.spec.model.cell.monitor_type(*read_only(monitor).T)

    @cached_property
    def blow_up(self) -> BlowUp | None:
        if self.outcome != Outcome.BLOW_UP:
            return None
        u, clock, _ = self._contents.checkpoint
        return blow_up_at(u, self._contents.first_site, clock, self.spec.dt, self.spec.model)

    def frame_index(self, time: float | None = None) -> int:
        """Find the frame nearest to `time`; by default the last.

        Parameters
        ----------
        time : float, optional
            From 0 to the run's end.
        """
        if time is None:
            return len(self.t) - 1
        if not 0 <= finite("time", time) <= self.t[-1] * (1 + 1e-5):
            raise InputError(f"time must lie between 0 and the run's end, {self.t[-1]:g}; not {time:g}", "time")
        return int(np.argmin(np.abs(self.t - time)))


class Trajectory(History):
    """One field of a run, with a value for each n in each frame."""

    def __init__(self, contents: Contents, field: Field) -> None:
        super().__init__(contents)
        self.field, self._window = field, (contents.first_site, len(contents.checkpoint.u))
        self._columns = self.spec.ends.columns(field, contents.first_site)
        self._derive = DERIVED[field](self.spec, self._window) if field.offset is None else None

    @cached_property
    def n(self) -> Ints:
        first, count = self._window
        return read_only(np.arange(first, first + count)[self._columns] // self.field.stride)

    @cached_property
    def values(self) -> Floats:
        """All the frames as one array."""
        whole = self._contents.tables.frames.as_one_array() if self.field is VALUE else None
        if whole is None or len(whole) < len(self.t):
            shape = len(self.t), len(self.n)
            require_memory(shape[0] * shape[1], "all the frames as one array", "read one at a time with run.frame(k)")
            whole = np.empty(shape)
            for index in range(len(whole)):
                whole[index] = self.frame(index)
        return read_only(whole)

    def frame(self, index: int) -> Floats:
        frames, index = self._contents.tables.frames, index % len(self.t)
        u = frames[index] if index < len(frames) else self._contents.checkpoint.u
        return read_only(self.in_sites(u, float(self.t[index])))

    def in_sites(self, u: Floats, t: float) -> Floats:
        """The field, from all the kernel's sites at the time t."""
        return self._derive(u, t) if self._derive else u[self._columns]

    def start(self) -> Floats:
        """The field in the initial data."""
        return self.in_sites(self.spec.initial.sample(*self._window), 0.0)

    def some_frames(self, most: int = 33, stop: int | None = None) -> Iterator[tuple[float, Floats]]:
        """The times and values of at most `most` frames, spread evenly before `stop` and including the last."""
        last = (len(self.t) if stop is None else stop) - 1
        for index in np.unique(np.linspace(last, 0, most).round().astype(int)).tolist():
            yield float(self.t[index]), self.frame(index)


def trajectory(run: History, name: str | None = None) -> Trajectory:
    """The run's field of this name; by default the monitored one."""
    return _cached(run, run.spec.model.cell.field(name))


def on_sites(run: History) -> Trajectory:
    """All the kernel's sites of a run, taken as the one field of a scalar lattice."""
    return _cached(run, VALUE)


def _cached(run: History, field: Field) -> Trajectory:
    if isinstance(run, Trajectory) and run.field is field:
        return run
    if field not in run._trajectories:
        run._trajectories[field] = Trajectory(run._contents, field)
    return run._trajectories[field]


def named_series(run: History, n: Sequence[int], t: Floats, table: Floats) -> Any:
    """The record of time series at these n, from the values at their kernel sites and then the rates there."""
    cell, ends, first = run.spec.model.cell, run.spec.ends, run._contents.first_site
    last = np.inf if ends.open[1] else first + len(run._contents.checkpoint.u) - 1 - ends.slack[1]
    if (is_missing := np.array(cell.sites_of(n) * 2) > last).any():  # the last particle has no spring
        table = read_only(np.where(is_missing, np.nan, table))
    columns = np.hsplit(table, 2 * len(cell.stored))
    return cell.probes_type(read_only(np.array(n, dtype=int)), t, *columns)


def recorded_series(run: History) -> Any:
    """The record of the run's own probes."""
    table = read_only(run._contents.tables.series)
    return named_series(run, run.spec.probes, table[:, 0], table[:, 1:])
