"""Hand points to workers: processes on this machine, the user's own executor, or a Dask cluster."""

import threading
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from functools import cache, partial
from queue import Empty, SimpleQueue

from ..support.checks import whole
from ..support.errors import InputError, LatticeError
from ..support.machine import available_cores
from .grid import Point, input_files
from .point import Results, evaluate, failure
from .processes import ProcessPool, WorkerDiedError
from .provenance import code_digest, located

_AHEAD = 4  # points queued for each local worker
_AHEAD_ELSEWHERE = 10_000  # we cannot know how many workers another executor has
_POLL_SECONDS = 0.1
_DASK_IS_GONE = ("CommClosedError", "FutureCancelledError")
_GONE = "the workers are gone ({!s:.300}); the finished points are kept"


class Workers:
    """The workers of a sweep: by default processes, since half of a point's time is in Python."""

    def __init__(self, executor: Executor | None = None, count: int | None = None) -> None:
        if executor is not None and count is not None:
            raise InputError("workers is for this machine's cores, so it cannot go with an executor or a scheduler")
        if executor is not None and not isinstance(executor, Executor):
            raise InputError(
                "executor must be a concurrent.futures executor; from Dask, use client.get_executor(pure=False)"
            )
        cores = available_cores()
        count = cores if count is None else min(whole("workers", count, least=1), 4 * cores)
        self._executor: Executor | ProcessPool = executor or ProcessPool(count)
        self._ahead = _AHEAD_ELSEWHERE if executor else _AHEAD * count
        self._code = code_digest() if executor else None
        self._located = cache(located)  # so every point gets the file as it was when the sweep began

    def results(
        self, points: Iterable[Point], stop: threading.Event, check: bool = False
    ) -> Iterator[tuple[Point, Results]]:
        """Yield each point with its results as it finishes, until all have or `stop` is set."""
        waiting = deque(points)
        running: dict[Future[Results], Point] = {}
        finished: SimpleQueue[Future[Results]] = SimpleQueue()
        try:
            while (waiting or running) and not stop.is_set():
                while waiting and len(running) < self._ahead:
                    future = self._submit(waiting[0], check)
                    running[future] = waiting.popleft()
                    future.add_done_callback(finished.put)
                try:
                    future = finished.get(timeout=_POLL_SECONDS)
                except Empty:
                    continue
                yield running.pop(future), _results_of(future)
        finally:
            for future in running:
                future.cancel()

    def close(self) -> None:
        if isinstance(self._executor, ProcessPool):
            self._executor.close()

    def _submit(self, point: Point, check: bool) -> Future[Results]:
        refused: Future[Results] = Future()
        try:
            files = [self._located(name) for name in input_files(point)]
            return self._executor.submit(partial(evaluate, check=check, files=files, code=self._code), point)
        except InputError as error:
            refused.set_result(failure(str(error)))
        except Exception as error:  # Dask has classes of its own for a closed client
            refused.set_exception(BrokenExecutor(error))
        return refused


def _results_of(future: Future[Results]) -> Results:
    """The results of a finished task. A point reports its own errors, so an exception is its worker's."""
    try:
        return future.result()
    except WorkerDiedError as error:
        return failure(str(error))
    except Exception as error:
        name = type(error).__name__  # Dask's classes are known by name, since it may not be installed
        if isinstance(error, BrokenExecutor | CancelledError | ConnectionError) or name in _DASK_IS_GONE:
            raise LatticeError(_GONE.format(error)) from None
        if name == "KilledWorker":
            return failure("several workers died under it, perhaps for lack of memory")
        return failure(f"its worker could not take it, and may lack this version of lattice-tui ({name}: {error})")
