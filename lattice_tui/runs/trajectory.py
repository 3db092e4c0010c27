"""What a run did: its frames, monitors and probes, as read-only arrays."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..kernels.outcomes import BlowUp, Outcome, blow_up_at
from ..support.checks import Floats, Ints, finite, read_only
from ..support.errors import InputError
from ..support.memory import require_memory
from .contents import Contents
from .spec import RunSpec


@dataclass(frozen=True, eq=False)
class Monitor:
    """A run's size and conserved sums, at every frame and at several hundred times between.

    Attributes
    ----------
    t : ndarray
        The times.
    max_abs : ndarray
        max|u_n|.
    mass : ndarray
        M, the sum of u_n over `run.n`.
    energy : ndarray
        E, the sum of Phi(u_n), where Phi' = F.
    mass_drift, energy_drift : ndarray
        Each one's change since t = 0, less what came in through the ends, over the sum of its density's absolute value.
        That measures the integrator's error.
    """

    t: Floats
    max_abs: Floats
    mass: Floats
    energy: Floats
    mass_drift: Floats
    energy_drift: Floats


@dataclass(frozen=True, eq=False)
class Probes:
    """Dense time series at a few sites.

    Attributes
    ----------
    n : ndarray
        The sites.
    t : ndarray
        The times.
    u : ndarray
        Times x sites.
    rate : ndarray
        du/dt, likewise.
    """

    n: Ints
    t: Floats
    u: Floats
    rate: Floats


class Trajectory:
    """The arrays of a `Run`, and all that its diagnosis needs."""

    def __init__(self, contents: Contents) -> None:
        self.contents = contents  # internal: for the stepper and the run file
        self.spec: RunSpec = contents.spec
        self.outcome: Outcome = contents.outcome
        times, _, monitor, series = contents.tables
        sample = contents.checkpoint.monitor
        if self.outcome == Outcome.INTERRUPTED:  # its final state is no scheduled frame, and a resume drops it
            if not len(times) or sample[0] > times[-1] * (1 + 1e-15):
                times = np.append(times, sample[0])
            if sample[0] > monitor[-1, 0] * (1 + 1e-15):
                monitor = np.concatenate([monitor, sample[None]])
        self.t: Floats = read_only(times)
        self.monitor = Monitor(*read_only(monitor).T)
        values, rates = np.hsplit(read_only(series)[:, 1:], 2)
        sites = read_only(np.array(self.spec.probe_sites, dtype=int))
        self.probes = Probes(sites, read_only(series[:, 0]), values, rates)

    @cached_property
    def u(self) -> Floats:
        whole = self.contents.tables.frames.as_one_array()
        if whole is None or len(whole) < len(self.t):
            shape = len(self.t), len(self.n)
            require_memory(shape[0] * shape[1], "all the frames as one array", "read one at a time with run.frame(k)")
            whole = np.empty(shape)
            for index in range(len(whole)):
                whole[index] = self.frame(index)
        return read_only(whole)

    def frame(self, index: int) -> Floats:
        """`u[index]`, without gathering all the frames in memory.

        Parameters
        ----------
        index : int
            Of the frame; a negative one counts from the end.
        """
        frames, index = self.contents.tables.frames, index % len(self.t)
        return read_only(frames[index] if index < len(frames) else self.contents.checkpoint.u)

    def start(self) -> Floats:
        """Internal: the initial data on `n`."""
        return self.spec.initial.sample(int(self.n[0]), len(self.n))

    def some_frames(self, most: int = 33, stop: int | None = None) -> Iterator[tuple[float, Floats]]:
        """Internal: t and u of evenly spread frames before `stop`, the last among them. All may be too many to read."""
        last = (len(self.t) if stop is None else stop) - 1
        for index in np.unique(np.linspace(last, 0, most).round().astype(int)).tolist():
            yield float(self.t[index]), self.frame(index)

    @cached_property
    def n(self) -> Ints:
        return read_only(self.contents.first_site + np.arange(len(self.contents.checkpoint.u)))

    @cached_property
    def blow_up(self) -> BlowUp | None:
        if self.outcome != Outcome.BLOW_UP:
            return None
        u, clock, _ = self.contents.checkpoint
        return blow_up_at(u, self.contents.first_site, clock, self.spec.dt, self.spec.model)

    def frame_index(self, time: float | None = None) -> int:
        """The frame nearest to `time`; by default the last.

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
