"""Every run and sweep of the UI is kept on disk, within a budget. Each has a small JSON label beside it."""

import json
import os
from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from ..runs.run import Run
from ..sweeps.table import Sweep

BUDGET = 2 * 10**9  # bytes; the oldest entries go first, and the newest always stays
_WRITER = ThreadPoolExecutor(1, thread_name_prefix="history")


class Entry(NamedTuple):
    path: Path
    when: str
    title: str
    outcome: str
    options: dict[str, str]  # a sweep's


def state_folder() -> Path:
    return Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state") / "lattice-tui"


def add_run(run: Run) -> Future[Path]:
    outcome = "stopped" if run.outcome == "interrupted" else run.outcome
    return _WRITER.submit(_add, state_folder(), run, str(run.spec), f"{outcome} at t = {run.t[-1]:.5g}", {})


def add_sweep(table: Sweep, options: Mapping[str, str]) -> Future[Path]:
    title = "sweep " + ", ".join(f"{name} {text}" for name, text in options.items())
    return _WRITER.submit(_add, state_folder(), table, title, f"{len(table)} points", dict(options))


def entries() -> list[Entry]:
    """The newest first, once all that are being written are there."""
    return _WRITER.submit(_listed, state_folder() / "history").result()


def _add(state: Path, result: Run | Sweep, title: str, outcome: str, options: dict[str, str]) -> Path:
    folder, now = state / "history", datetime.now().astimezone()
    path = folder / f"{now.timestamp():.6f}-{os.getpid()}{'.h5' if isinstance(result, Run) else '.csv'}"
    folder.mkdir(parents=True, exist_ok=True)
    result.save(path)
    label = [path.name, f"{now:%d %b %H:%M}", title, outcome, options]
    path.with_suffix(".json").write_text(json.dumps(label), encoding="utf-8")
    used = 0
    for entry in _listed(folder):
        with suppress(FileNotFoundError):  # another UI may be pruning too
            used += entry.path.stat().st_size
            if used > BUDGET and entry.path != path:
                entry.path.unlink()
                entry.path.with_suffix(".json").unlink()
    return path


def _listed(folder: Path) -> list[Entry]:
    found = []
    for label in sorted(folder.glob("*.json"), reverse=True):
        with suppress(OSError, ValueError, TypeError):
            name, *words = json.loads(label.read_text(encoding="utf-8"))
            if (path := folder / Path(name).name).exists():
                found.append(Entry(path, *words))
    return found
