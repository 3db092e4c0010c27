"""Every run and sweep of the UI is kept on disk, within a budget. Each has a small JSON label beside it."""

import json
import os
from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from ..analysis.regimes import quadratic_regime
from ..inputs.recipes import options_of
from ..lattice.models import known_of
from ..runs.run import Run
from ..runs.spec import step_of
from ..sweeps.table import Sweep

BUDGET = 2 * 10**9  # bytes; the oldest entries go first, and the newest always stays
_WRITER = ThreadPoolExecutor(1, thread_name_prefix="history")
_USUAL_PLACES = (" on the infinite lattice", " on the infinite chain", " on a chain with no far end")
_SETTINGS = ("accuracy", "method", "dt", "threshold", "times", "probes", "drive")  # that a run's own name leaves out


class Verdict(NamedTuple):
    """The result of checking a run's error."""

    t: float  # up to which it was checked
    words: str
    brief: str


class Entry(NamedTuple):
    path: Path
    when: str
    title: str
    outcome: str
    options: dict[str, str]  # a sweep's
    verdict: Verdict | None = None

    @property
    def day(self) -> str:
        """The word "today" or "yesterday" if the entry is that recent, and otherwise an empty string."""
        with suppress(ValueError, OverflowError, OSError):
            kept = datetime.fromtimestamp(float(self.path.name.partition("-")[0]))
            return {0: "today", 1: "yesterday"}.get((datetime.now().date() - kept.date()).days, "")
        return ""


def state_folder() -> Path:
    return Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state") / "lattice-tui"


def add_run(run: Run, options: Mapping[str, str] | None = None, verdict: Verdict | None = None) -> Future[Path]:
    outcome = f"{'stopped' if run.outcome == 'interrupted' else run.outcome} at t = {run.t[-1]:.5g}"
    folder = state_folder()
    return _WRITER.submit(lambda: _add(folder, run, _title(run, options), outcome, {}, verdict))


def add_sweep(table: Sweep, options: Mapping[str, str]) -> Future[Path]:
    title = "sweep " + ", ".join(f"{name} {text}" for name, text in options.items())
    return _WRITER.submit(_add, state_folder(), table, title, f"{len(table)} points", dict(options), None)


def entries() -> list[Entry]:
    """The history's entries, newest first, once those that are being written are there."""
    return _WRITER.submit(_listed, state_folder() / "history").result()


def note(path: Path, verdict: Verdict) -> None:
    """Give this file's entry, if it has one, the result of a check."""
    if path.parent == state_folder() / "history" and (entry := _read(path.with_suffix(".json"))):
        with suppress(OSError):
            _label(entry._replace(verdict=verdict))


def remove(entry: Entry) -> None:
    for path in (entry.path, entry.path.with_suffix(".json")):
        path.unlink(missing_ok=True)  # another UI may be pruning too


def _title(run: Run, options: Mapping[str, str] | None) -> str:
    """The run's name in the history, with the settings that differ from the defaults."""
    spec, options = run.spec, options or options_of(run.spec) or {}
    title = ", ".join([str(spec), *(f"{name} {options[name]:.20}" for name in _SETTINGS if name in options)])
    if (step := step_of(spec)) and step.is_plain and known_of(spec.model).boundaries:
        return f"{title}: {quadratic_regime(step.u_minus, step.u_plus)}"
    return title


def _add(
    state: Path, result: Run | Sweep, title: str, outcome: str, options: dict[str, str], verdict: Verdict | None
) -> Path:
    folder, now = state / "history", datetime.now().astimezone()
    path = folder / f"{now.timestamp():.6f}-{os.getpid()}{'.h5' if isinstance(result, Run) else '.csv'}"
    folder.mkdir(parents=True, exist_ok=True)
    result.save(path)
    _label(Entry(path, f"{now:%d %b %H:%M}", title, outcome, options, verdict))
    used = 0
    for entry in _listed(folder):
        with suppress(FileNotFoundError):
            used += entry.path.stat().st_size
            if used > BUDGET and entry.path != path:
                remove(entry)
    return path


def _label(entry: Entry) -> None:
    entry.path.with_suffix(".json").write_text(json.dumps([entry.path.name, *entry[1:]]), encoding="utf-8")


def _read(label: Path) -> Entry | None:
    with suppress(OSError, ValueError, TypeError):
        name, when, title, outcome, options, *more = json.loads(label.read_text(encoding="utf-8"))
        for place in _USUAL_PLACES:
            title = str(title).replace(place, "")
        if (path := label.with_name(Path(name).name)).exists():
            return Entry(path, when, title, outcome, options, Verdict(*more[0]) if more and more[0] else None)
    return None


def _listed(folder: Path) -> list[Entry]:
    return list(filter(None, map(_read, sorted(folder.glob("*.json"), reverse=True))))
