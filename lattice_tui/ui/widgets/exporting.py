"""Exports run on threads of their own, so that they finish even if the UI ends first."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any

from textual.app import App

from ...support.errors import LatticeError
from ...support.paths import FIGURE_SUFFIXES

# matplotlib draws one figure at a time, and a table need not wait for it.
_DRAWER, _WRITER = (ThreadPoolExecutor(1, thread_name_prefix="export") for _ in range(2))
_STARTED: dict[Path, Future[object]] = {}


def start_export(app: App[Any], write: Callable[[Path], object], target: Path) -> None:
    worker = _DRAWER if target.suffix.lower() in (*FIGURE_SUFFIXES, ".gif") else _WRITER
    _STARTED[target] = worker.submit(write, target)
    app.run_worker(_report(app, _STARTED[target], target), group="export")


def unfinished_exports() -> list[Path]:
    return [target for target, work in _STARTED.items() if not work.done()]


async def _report(app: App[Any], work: Future[object], target: Path) -> None:
    seconds, result = 0, asyncio.wrap_future(work)
    while not result.done():
        app.notify(f"Writing {target} ... {f'{seconds} s' if seconds else ''}", timeout=2, markup=False)
        await asyncio.wait([result], timeout=2)
        seconds += 2
    try:
        result.result()
    except (LatticeError, MemoryError) as error:
        app.notify(str(error) or "out of memory", title="Export failed", severity="error", timeout=15, markup=False)
    else:
        app.clear_notifications()
        app.notify(f"Wrote {target.resolve()}", markup=False)
