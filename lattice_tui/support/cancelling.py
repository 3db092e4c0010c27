"""Stop work that nobody waits for any more, however deep in a computation it is."""

from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from contextvars import ContextVar

_is_unwanted: ContextVar[Callable[[], bool]] = ContextVar("is_unwanted", default=lambda: False)


@contextmanager
def cancelled_when(is_unwanted: Callable[[], bool]) -> Iterator[None]:
    """Inside the block, in this thread, `stop_if_cancelled` asks the function."""
    token = _is_unwanted.set(is_unwanted)
    try:
        yield
    finally:
        _is_unwanted.reset(token)


def stop_if_cancelled() -> None:
    """Long loops call this at every turn."""
    if _is_unwanted.get()():
        raise CancelledError
