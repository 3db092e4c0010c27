"""A live run behind the UI. One worker thread owns the stepper, and hands back immutable runs to draw."""

import time
from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from ...inputs.recipes import options_after_lengthening
from ...kernels.outcomes import Outcome
from ...runs.run import Run
from ...runs.simulation import load
from ...runs.spec import RunSpec, doubled
from ...runs.stepper import Stepper
from ...support.claims import is_claimed
from .. import history
from .check import Check

_MONITOR_ROWS = 4000
_FOLLOW_SECONDS = 0.5


class Session:
    """A run in progress. `options` are those that repeat it, if any do, and `file` is where it was last saved."""

    def __init__(self, start: RunSpec | Run, options: Mapping[str, str] | None, file: Path | None = None) -> None:
        self.options = None if options is None else dict(options)
        self.file = file
        self._worker = ThreadPoolExecutor(1, thread_name_prefix="stepper")
        self._stepper = Stepper(start) if isinstance(start, RunSpec) else None
        self.run = start if isinstance(start, Run) else self._snapshot()
        self._saved = self.run
        self.following = file is not None and not self.ended and is_claimed(file)  # another job is writing it
        self.job_stopped_at: float | None = None  # if that job ended before its run did
        self.check: Check | None = None

    @property
    def ended(self) -> bool:
        return self.run.outcome != Outcome.INTERRUPTED

    @property
    def unsaved(self) -> bool:
        return self.run.t[-1] > self._saved.t[-1]

    def mark_saved(self, run: Run, file: Path) -> None:
        self._saved, self.file = run, file

    def enter_history(self) -> Future[Path] | None:
        """Add an unsaved run to the history. For one that the history has already, only note its check."""
        verdict = self.check.verdict if self.check else None
        if self.unsaved:
            return history.add_run(self.run, self.options, verdict)
        if self.file and verdict:
            history.note(self.file, verdict)
        return None

    def advance(self, until: float, seconds: float) -> Future[Run]:
        """Step towards the time `until`, for about `seconds` at most."""
        return self._worker.submit(self._advance, until, seconds)

    def double(self) -> Future[Run]:
        """Move t_end to twice as late."""
        return self._worker.submit(self._double)

    def close(self) -> None:
        self._worker.shutdown(wait=False, cancel_futures=True)

    def _live(self) -> Stepper:
        if self._stepper is None:
            self._stepper = Stepper(self.run.spec, self.run._contents)
        return self._stepper

    def _advance(self, until: float, seconds: float) -> Run:
        if self.following and self.file:
            time.sleep(_FOLLOW_SECONDS)
            is_alive = is_claimed(self.file)
            self.run = self._saved = load(self.file)
            self.following = is_alive and not self.ended
            self.job_stopped_at = None if is_alive or self.ended else float(self.run.t[-1])
            return self.run
        stepper, deadline = self._live(), time.perf_counter() + seconds
        while not stepper.advance(until) and time.perf_counter() < deadline:
            pass
        return self._snapshot()

    def _double(self) -> Run:
        stepper = self._live()
        spec = doubled(stepper.spec)
        stepper.lengthen(spec)
        stepper.recording.thin_monitor(_MONITOR_ROWS)
        if self.options is not None:
            self.options = options_after_lengthening(self.options, spec)
        return self._snapshot()

    def _snapshot(self) -> Run:
        self.run = Run(self._live().contents())
        return self.run
