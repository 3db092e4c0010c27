"""Run a sweep to its end."""

import signal
import threading
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import closing
from typing import Any

from ..support.errors import LatticeWarning
from ..support.interrupts import deferred
from ..support.paths import Pathish
from ..support.progress import progress_bar
from .grid import Point, grid, recogniser
from .journal import Journal
from .table import Sweep, parameter_names
from .workers import Workers


def sweep(
    points: Iterable[Mapping[str, Any]] | None = None,
    *,
    out: Pathish | None = None,
    overwrite: bool = False,
    executor: Executor | None = None,
    workers: int | None = None,
    progress: bool = False,
    check: bool = False,
    **parameters: Any,
) -> Sweep:
    """Run every combination of the parameters, as in `sweep(u_minus=1, u_plus=[0.1, 0.5], t_end=1000)`.

    parameters: the options of `lattice-tui run` and the named parameters of its formulas, each one value or several;
                and `t_max`, up to which a point's t_end is doubled while its regime is unclear
    points:     dictionaries of such parameters, for a list that is no grid
    out:        a CSV file, written as points finish; the same call takes up an unfinished one
    check:      estimate each point's error too, which takes three to six times as long
    executor:   any from `concurrent.futures`; by default, `workers` processes, one for each core

    A point that fails is recorded, with the reason in its note. Ctrl-C returns the finished points, with a warning.
    """
    wanted = grid(parameters, points)
    with deferred(signal.SIGINT) as stop, journal_for(wanted, out, overwrite, check) as journal:
        table = complete(wanted, journal, Workers(executor, workers), progress, stop)
    for note in doubts(table, len(wanted)):
        warnings.warn(note, LatticeWarning, stacklevel=2)
    return table


def journal_for(points: Sequence[Point], out: Pathish | None, overwrite: bool, check: bool = False) -> Journal:
    return Journal(parameter_names(points), out, overwrite, recogniser(points if out else []), check)


def complete(
    points: Sequence[Point], journal: Journal, workers: Workers, progress: bool, stop: threading.Event
) -> Sweep:
    with closing(workers), progress_bar(progress) as bar:
        fill(points, journal, workers, stop, lambda done: bar(done, len(points), f"{done} of {len(points)} points"))
    journal.close(points)
    return journal.table(points)


def fill(
    points: Sequence[Point], journal: Journal, workers: Workers, stop: threading.Event, tell: Callable[[int], None]
) -> None:
    """Run the points that the journal lacks."""
    missing = [point for point in points if journal.lacks(point)]
    tell(done := len(points) - len(missing))
    for count, (point, results) in enumerate(workers.results(missing, stop, journal.check), done + 1):
        journal.add(point, results)
        tell(count)


def doubts(table: Sweep, total: int) -> list[str]:
    notes = []
    if table.failed:
        notes.append(f"{len(table.failed)} of {total} points failed; the first: {table.failed[0]['note']}")
    if not table.complete:
        notes.append(f"interrupted with {len(table)} of {total} points finished")
    return notes
