"""The one loop: `simulate`, the progress bar, sweeps and the UI all drive a `Stepper`."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..kernels.codes import Status
from ..kernels.integrator import MARGIN, Integrator
from ..kernels.onset import settle_onset
from ..kernels.outcomes import FINAL_STATUSES, BlowUp, Outcome, blow_up_at
from ..support.cancelling import stop_if_cancelled
from ..support.checks import Floats
from ..support.errors import InputError
from .contents import Contents
from .frames import FrameStore, LatestFrame, MemoryStore, largest_differences, require_room_for_frames
from .ledger import Ledger
from .recording import Recording, probed_sites
from .run import Run
from .spec import RunSpec, repeated

_MONITOR_SAMPLES = 500
_BLOCK_STEPS = 6  # of the default method; a monitor sample inside a block would cut it short


class Progress(NamedTuple):
    t: float
    t_end: float
    max_abs: float


class Stepper:
    """A run in progress. Iterate over it, or call `advance`; each turn takes a few hundredths of a second.

    It carries on from `earlier`, if that is given. Its frames go to `store`, by default in memory.
    """

    def __init__(self, spec: RunSpec, earlier: Contents | None = None, store: FrameStore | None = None) -> None:
        if store is None:
            recorded = len(earlier.tables.times) if earlier else 0
            require_room_for_frames(len(spec.frame_times) - recorded, spec.window[1])
            store = MemoryStore(earlier.tables.frames.blocks if earlier else ())
        self.spec = spec
        self.outcome: Outcome | None = None
        self._check: _AccuracyCheck | None = None
        self._resumed_at = 0.0
        self._margins = left, right = [MARGIN * is_open for is_open in spec.ends.open]
        window = spec.window if earlier is None else (earlier.first_site, len(earlier.checkpoint.u))
        start = window[0] - left
        state = spec.initial_state(start, left + window[1] + right)
        self._integrator = Integrator(spec.scheme, state, start, probes=probed_sites(spec), threads=spec.threads)
        opening = self._integrator.monitor_row(state, self._integrator.clock)
        self.recording = Recording(spec, Ledger(spec, opening, start), window, start, store)
        if earlier is None:
            self.recording.add_samples(opening[None])
            self.recording.add_series(np.append(0.0, state[np.array(probed_sites(spec), dtype=int) - start])[None])
        else:
            self._take_over(earlier)

    @property
    def t(self) -> float:
        return max([self._integrator.t, *self.recording.times[-1:]])

    @property
    def blow_up(self) -> BlowUp | None:
        if self.outcome != Outcome.BLOW_UP:
            return None
        ended = self._integrator
        return blow_up_at(ended.u, ended.first_site, ended.clock, self.spec.dt, self.spec.model)

    def __iter__(self) -> Iterator[Progress]:
        while self.outcome is None:
            self.advance()
            yield Progress(self.t, self.spec.t_end, self._integrator.peak)

    def advance(self, until: float = np.inf) -> bool:
        """Work for a moment towards the time `until`. Returns whether there is nothing left to do before it."""
        stop_if_cancelled()
        if self.outcome is not None:
            return True
        if self._check:
            self.outcome = Outcome.COMPLETED if self._check.advance() else None
            return self.outcome is not None
        integrator, schedule, times = self._integrator, self.spec.frame_times, self.recording.times
        unrecorded = np.searchsorted(schedule, times[-1], side="right") if times else 0
        passed = np.searchsorted(schedule, self._resumed_at * (1 - 1e-14))  # more, if a damaged file has lost frames
        due = float(schedule[max(unrecorded, passed)])
        goal = integrator.position_of(min(due, until))
        stride = _BLOCK_STEPS * max(4, self.spec.t_end / self.spec.dt // (_BLOCK_STEPS * _MONITOR_SAMPLES))
        status, samples, series = integrator.advance(goal, stride)
        self.recording.add_samples(samples)
        self.recording.add_series(series)
        if status == Status.REACHED and due > until:
            return True
        if status == Status.REACHED:
            status = integrator.ending_by(goal)
        if status == Status.NEEDS_ROOM:
            self._make_room(integrator.u)
        elif status == Status.REACHED:
            self._record_frame(due, goal)
            if due == self.spec.t_end:
                self._complete()
        elif status in FINAL_STATUSES:
            if status == Status.BLOWN_UP:
                settle_onset(integrator)
            if not times or integrator.t > times[-1]:
                self._record_frame(integrator.t, 0.0)
            self.outcome = FINAL_STATUSES[status]
        return self.outcome is not None

    def finish(self) -> Run:
        for _ in self:
            pass
        return Run(self.contents(copy=False))

    def contents(self, *, copy: bool = True) -> Contents:
        """The run so far; "interrupted" if it has not ended. Only a copy stays valid as the stepper goes on."""
        integrator = self._integrator
        self._make_room(integrator.u)
        row = integrator.monitor_row(integrator.u, integrator.clock)
        outcome = self.outcome or Outcome.INTERRUPTED
        u = self._visible(integrator.u)
        contents = self.recording.contents(outcome, u.copy() if copy else u, integrator.clock.copy(), row)
        return contents._replace(repeat_error=self._check.error if self._check else None)

    def lengthen(self, spec: RunSpec) -> None:
        """Carry on to a later t_end, keeping the frames that `spec` schedules."""
        self.spec, self.outcome, self._check = spec, None, None
        self._integrator.scheme = spec.scheme
        self.recording.reschedule(spec)
        (first, count), (planned, planned_count) = self.recording.window, spec.window
        self._widen(max(0, first - planned), max(0, planned + planned_count - first - count))

    def _take_over(self, earlier: Contents) -> None:
        if earlier.outcome not in (Outcome.COMPLETED, Outcome.INTERRUPTED):
            t = earlier.tables.times[-1]
            raise InputError(f"this run ended in {earlier.outcome} at t = {t:g}, and cannot go on")
        if earlier.checkpoint.is_lost:
            raise InputError(
                "this run's file was damaged and lost its checkpoint, so it cannot go on; start a new run, from the "
                "beginning or from its last frame"
            )
        self._integrator.restore(earlier.checkpoint.u, self._margins[0], earlier.checkpoint.clock)
        self._resumed_at = min(self._integrator.t, self.spec.t_end)
        self.recording.adopt(earlier.tables)
        self.lengthen(self.spec)
        if self.t >= self.spec.t_end and self.recording.times[-1:] == [self.spec.t_end]:
            self._complete()

    def _complete(self) -> None:
        if self.spec.accuracy is None:
            self.outcome = Outcome.COMPLETED
            return
        u = self._integrator.look_ahead(self._integrator.position_of(self.spec.t_end))[0]
        self._check = _AccuracyCheck(self.spec, self._integrator.first_site, u.copy())

    def _record_frame(self, t: float, goal: float) -> None:
        u, clock = self._integrator.look_ahead(goal)
        while self._make_room(u):
            u, clock = self._integrator.look_ahead(goal)
        self.recording.add_frame(t, self._visible(u))
        self.recording.add_samples(self._integrator.monitor_row(u, clock)[None], exact_time=t)

    def _visible(self, u: Floats) -> Floats:
        return u[self._margins[0] : len(u) - self._margins[1]]

    def _make_room(self, u: Floats) -> bool:
        """Widen an infinite lattice on each side where waves have entered the margin."""
        left, right = _is_disturbed(u[: self._margins[0]]), _is_disturbed(u[len(u) - self._margins[1] :])
        if left or right:
            added = max(512, len(u) // 8)
            added -= added % self.spec.model.cell.size
            self._widen(added * left, added * right)
        return left or right

    def _widen(self, left: int, right: int) -> None:
        first, count = self.recording.window
        if left or right:
            self.recording.widen((first - left, count + left + right), first - left - self._margins[0])
            self._integrator.grow(left, right)


def _is_disturbed(u: Floats) -> bool:
    return bool(np.count_nonzero(u[2:] != u[:-2]))


class _AccuracyCheck:
    """A repeat with half the time step, to compare with a run's last frame. The error is over each field's size."""

    def __init__(self, spec: RunSpec, first_site: int, u: Floats) -> None:
        self.error: float | None = None
        self._data, self._own, self._latest = spec.initial, (first_site, u), LatestFrame()
        self._sizes = [scale.size for scale in spec.scales.of_fields.values()]
        self._repeat = Stepper(repeated(spec, 0.5, np.array([spec.t_end])), store=self._latest)

    def advance(self) -> bool:
        if done := self._repeat.advance():
            gaps = largest_differences(self._data, self._own, (self._latest.first_site, self._latest.u))
            self.error = float(np.max(gaps / self._sizes)) if self._repeat.outcome == Outcome.COMPLETED else np.inf
        return done
