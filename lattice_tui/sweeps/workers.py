"""Hand points to workers: processes on this machine, the user's own executor, or a Dask cluster."""

import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import redirect_stderr
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any

from ..support.checks import whole
from ..support.errors import InputError, LatticeError
from ..support.machine import available_cores
from .grid import Point
from .point import Results, evaluate, failure

_AHEAD = 4  # points queued for each local worker
_AHEAD_ELSEWHERE = 10_000  # we cannot know how many workers another executor has
_POLL_SECONDS = 0.1
_GONE = "the workers are gone ({!s:.80}); the finished points are kept"


class Workers:
    """Processes, since a third of a point's time is in Python. They are loky's, which need no `__main__` guard."""

    def __init__(self, executor: Executor | None = None, count: int | None = None) -> None:
        if executor is not None and count is not None:
            raise InputError("workers is for this machine's cores, so it cannot go with an executor or a scheduler")
        if executor is not None and not isinstance(executor, Executor):
            raise InputError(
                "executor must be a concurrent.futures executor; from Dask, use client.get_executor(pure=False)"
            )
        self._given = executor
        self._count = (
            available_cores() if count is None else min(whole("workers", count, least=1), 4 * available_cores())
        )
        self._pool: Any = None

    def results(
        self, points: Iterable[Point], stop: threading.Event, check: bool = False
    ) -> Iterator[tuple[Point, Results]]:
        """In the order in which they finish, until all have or `stop` is set."""
        self._task = partial(evaluate, check=check)
        waiting, suspects = deque(points), deque[Point]()
        if self._pool is None:
            self._count = min(self._count, max(2, len(waiting)))  # a bisection's rounds have one point or two
        yield from self._drain(waiting, _AHEAD_ELSEWHERE if self._given else _AHEAD * self._count, suspects, stop)
        while suspects and not stop.is_set():
            # A worker died, and took its pool down. Run alone, only the point that killed it does so again.
            culprits = deque[Point]()
            yield from self._drain(suspects, 1, culprits, stop)
            yield from ((point, failure("its worker died, perhaps for lack of memory")) for point in culprits)

    def close(self) -> None:
        if self._pool is not None:
            self._pool.shutdown(kill_workers=True)
            self._pool = None

    def _drain(
        self, waiting: deque[Point], ahead: int, lost: deque[Point], stop: threading.Event
    ) -> Iterator[tuple[Point, Results]]:
        running: dict[Future[Results], Point] = {}
        finished: SimpleQueue[Future[Results]] = SimpleQueue()
        broken = False
        try:
            while (waiting or running) and not stop.is_set():
                if broken and not running:
                    self.close()
                    broken = False
                while waiting and len(running) < ahead and not broken:
                    future = self._submit(waiting[0])
                    running[future] = waiting.popleft()
                    future.add_done_callback(finished.put)
                try:
                    future = finished.get(timeout=_POLL_SECONDS)
                except Empty:
                    continue
                point = running.pop(future)
                try:
                    results = future.result()
                except (BrokenExecutor, CancelledError) as error:
                    if self._given:
                        raise LatticeError(_GONE.format(error)) from None
                    broken = True
                    lost.append(point)
                    continue
                except Exception as error:
                    if self._given and _is_lost_contact(error):
                        raise LatticeError(_GONE.format(error)) from None
                    results = failure(f"{type(error).__name__}: {error}")
                yield point, results
        finally:
            if self._given:
                for future in running:
                    future.cancel()
            elif broken:
                self.close()

    def _submit(self, point: Point) -> Future[Results]:
        try:
            if self._given:
                return self._given.submit(self._task, point)
            if self._pool is None:
                return self._start(point)
            return self._pool.submit(self._task, point)
        except Exception as error:  # Dask has classes of its own for a closed client
            refused: Future[Results] = Future()
            refused.set_exception(BrokenExecutor(error))
            return refused

    def _start(self, point: Point) -> Future[Results]:
        from loky import ProcessPoolExecutor

        one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        with redirect_stderr(sys.__stderr__):  # a new process needs a real one, which the UI's is not
            self._pool = ProcessPoolExecutor(
                self._count, initializer=_settle_in, initargs=(os.getpid(),), env=one_thread
            )
            before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})  # inherited: Ctrl-C is ours to handle
            try:
                return self._pool.submit(self._task, point)
            finally:
                signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _is_lost_contact(error: Exception) -> bool:
    return isinstance(error, ConnectionError) or type(error).__name__ in ("CommClosedError", "FutureCancelledError")


def _settle_in(parent: int) -> None:
    def leave_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=leave_with_parent, daemon=True).start()
