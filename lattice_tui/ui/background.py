"""Work off the UI's thread, which stops when nobody waits for it and never holds up the exit."""

import asyncio
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from typing import Any, Generic, TypeVar
from weakref import WeakSet

from ..support.cancelling import cancelled_when

Result = TypeVar("Result")

_GRACE_SECONDS = 0.3  # several turns of a stepper
_TASKS: WeakSet["Task[Any]"] = WeakSet()


class Task(Generic[Result]):
    def __init__(self, work: Callable[[], Result]) -> None:
        self.future: Future[Result] = Future()
        self.future.set_running_or_notify_cancel()
        self._unwanted = threading.Event()
        self.thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        _TASKS.add(self)
        self.thread.start()

    def cancel(self) -> None:
        self._unwanted.set()

    def _run(self, work: Callable[[], Result]) -> None:
        try:
            with cancelled_when(self._unwanted.is_set):
                self.future.set_result(work())
        except Exception as error:
            self.future.set_exception(error)


async def in_background(function: Callable[..., Result], *arguments: Any) -> Result:
    """Call a function on another thread. Cancelling the wait cancels the work."""
    task = Task(partial(function, *arguments))
    try:
        return await asyncio.wrap_future(task.future)
    finally:
        task.cancel()


def abandon_all() -> None:
    tasks, deadline = list(_TASKS), time.monotonic() + _GRACE_SECONDS
    for task in tasks:
        task.cancel()
    for task in tasks:
        task.thread.join(max(0.0, deadline - time.monotonic()))
