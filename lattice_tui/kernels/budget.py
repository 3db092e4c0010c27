"""How much work to give each Fortran call, and how many threads. Neither can change a result."""

import os

from ..support.machine import available_cores, default_threads

_CALL_SECONDS = 0.04  # short enough for Ctrl-C and a live display
_SERIAL_SECONDS = 0.05  # a run shorter than this starts no threads unless asked to
_TRIAL_INTERVAL = 0.5
_forked = False


def _note_fork() -> None:
    global _forked
    _forked = True


os.register_at_fork(after_in_child=_note_fork)  # OpenMP's threads do not survive a fork, and using them hangs


class CallBudget:
    """Times each call, and drops to one thread while that is faster, as it is on a busy machine."""

    def __init__(self, threads: int | None) -> None:
        self._team = default_threads() if threads is None else min(threads, 4 * available_cores())
        self._threads = 1 if threads is None else self._team
        self._rates: dict[int, float] = {}
        self._until_trial = _SERIAL_SECONDS
        self._work = self._seconds = 0.0

    def plan(self) -> tuple[int, float]:
        """The threads and the work budget for the next call."""
        rate = self._rates.get(self._threads) or self._rates.get(1) or 2e8
        is_trial = self._threads != self._fastest
        return 1 if _forked else self._threads, rate * _CALL_SECONDS / (4 if is_trial else 1)

    def record(self, work: float, seconds: float) -> None:
        self._work += work
        self._seconds += seconds
        if self._seconds < _CALL_SECONDS / 8 or not self._work:  # too brief to time
            return
        self._rates[self._threads] = self._work / self._seconds
        self._until_trial -= self._seconds
        if self._until_trial <= 0:
            self._until_trial = max(_TRIAL_INTERVAL, 20 * self._seconds)
            self._threads = self._team if self._threads == 1 else 1
        else:
            self._threads = self._fastest
        self._work = self._seconds = 0.0

    @property
    def _fastest(self) -> int:
        return max(self._rates, key=self._rates.__getitem__, default=self._threads)
