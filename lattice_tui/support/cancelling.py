"""Stop work that nobody waits for any more, however deep in a computation it is."""

from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from contextvars import ContextVar

_is_unwanted: ContextVar[Callable[[], bool]] = ContextVar("is_unwanted", default=lambda: False)


@contextmanager
def cancelled_when(is_unwanted: Callable[[], bool]) -> Iterator[None]:
    """Make `stop_if_cancelled` ask this function, inside the block and in this thread."""
    token = _is_unwanted.set(is_unwanted)
    try:
        yield
    finally:
        _is_unwanted.reset(token)


def stop_if_cancelled() -> None:
    """Raise `CancelledError` if the work is no longer wanted. Long loops call this at every turn."""
    if _is_unwanted.get()():
        raise CancelledError
