"""A Dask cluster as an executor, for the command line."""

import logging
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from typing import Any

from ..support.errors import InputError, LatticeError

_TIMEOUT_SECONDS = 5


@contextmanager
def cluster(address: str, stop: threading.Event, report: Callable[[str], None]) -> Iterator[Executor]:
    """Yield a Dask scheduler's executor, waiting for queued workers. If it is lost, set `stop` and raise on exit."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install lattice-tui[cluster]") from None
    for name in ("distributed", "distributed.client", "tornado", "asyncio"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)  # they report a lost scheduler in many tracebacks
    try:
        client = Client(address, timeout=_TIMEOUT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        kind = InputError if isinstance(error, ValueError) else LatticeError
        raise kind(f"cannot reach a Dask scheduler at {address}: {error}") from None
    done, lost = threading.Event(), threading.Event()

    def watch() -> None:
        idle = False
        while not done.is_set():
            if (workers := _count_workers(client)) is None:
                lost.set()
                stop.set()
                return
            if not workers and not idle:
                report(f"the Dask scheduler at {address} has no workers; waiting for some (Ctrl-C stops)")
            idle = not workers
            done.wait(1)

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield client.get_executor(pure=False)
    except LatticeError:
        if _count_workers(client) is not None:
            raise
        lost.set()
    finally:
        done.set()
        was_lost = lost.is_set()
        with suppress(Exception):
            client.close(timeout=2)
    if was_lost:
        raise LatticeError(f"the Dask scheduler at {address} is gone; the finished points are kept")


def _count_workers(client: Any) -> int | None:
    """The number of workers, or None if the scheduler is gone. One that is only busy keeps its connection."""
    try:
        return len(client.sync(client.scheduler.ncores, callback_timeout=_TIMEOUT_SECONDS))
    except Exception:
        return 1 if client.status == "running" else None
