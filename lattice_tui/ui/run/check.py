"""The check of a run's error, which goes on in the background and stays with its run."""

from ...runs.checking import describe_error, estimate_with_progress
from ...runs.run import Run
from ...support.digits import plus_minus
from ...support.errors import LatticeError
from ..background import Task
from ..history import Verdict


class Check:
    """A check of a run's error, or one restored from its verdict. `verdict` is None while it works."""

    def __init__(self, subject: Run | Verdict) -> None:
        self._repeat, self._reached = 1, 0.0
        self._task = Task(lambda: self._judge(subject)) if isinstance(subject, Run) else None
        self.verdict = subject if isinstance(subject, Verdict) else None

    def cancel(self) -> None:
        if self._task:
            self._task.cancel()

    def line(self, shown: Run) -> str:
        if self.verdict is None:
            repeat = f", repeat {self._repeat}" * (self._repeat > 1)
            return f"Checking the error with another time step{repeat}: {self._reached:.0%}. Esc cancels."
        extent = f" up to t = {self.verdict.t:.5g}" * bool(self.verdict.t < shown.t[-1])
        return f"Checked{extent}: {self.verdict.words}."

    def _judge(self, run: Run) -> None:
        end = float(run.t[-1])

        def note_progress(t: float) -> None:
            reached = min(t / end, 1.0)
            self._repeat, self._reached = self._repeat + (reached < self._reached - 0.5), reached

        try:
            estimate = estimate_with_progress(run, note_progress)
        except (LatticeError, MemoryError) as error:
            self.verdict = Verdict(end, f"there is no estimate, since {str(error) or 'memory ran out'}", "")
            return
        words, is_trusted = describe_error(run, estimate), estimate.trusted_until == end
        if run.blow_up and estimate.onset_error is not None:
            words += f"; the onset is t = {plus_minus(run.blow_up.onset, estimate.onset_error, 5)}"
        until = f"good to t = {float(f'{estimate.trusted_until:.2g}'):g}"
        self.verdict = Verdict(end, words, f"±{estimate.error.max():.0e}" if is_trusted else until)
