"""Run a sweep to its end."""

from __future__ import annotations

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
    """Run every combination of the parameters, and name and measure each run.

    A point that fails is recorded, with the reason in its note. Ctrl-C returns the finished points, with a warning.

    Parameters
    ----------
    points : iterable of dict, optional
        Parameters for each point, for a list that is no grid.
    out : path, optional
        A CSV file, written as points finish. The same call takes up an unfinished one.
    overwrite : bool
        Whether to start `out` afresh.
    executor : concurrent.futures.Executor, optional
        Where to run the points; by default in processes on this machine.
    workers : int, optional
        How many such processes, at least 1; by default one for each core. Not with `executor`.
    progress : bool
        Whether to show a bar, if there is a terminal or a notebook.
    check : bool
        Whether to estimate each point's error too, which takes three to six times as long.
    **parameters
        The options of `lattice-tui run` and the named parameters of its formulas, each one value or several. Also
        `t_max`, up to which a point's t_end is doubled while its regime is unclear.

    Returns
    -------
    Sweep
        A row for each point.

    Raises
    ------
    InputError
        If no point can be run, or `out` holds another sweep.
    LatticeError
        If the workers are gone. The finished points stay in `out`.

    Examples
    --------
    >>> import lattice_tui as lt
    >>> table = lt.sweep(u_minus=1, u_plus=[0.5, 1.5], t_end=1000)
    >>> table["regime"].tolist()
    ['DSW', 'RW']
    """
    wanted = grid(parameters, points)
    with deferred(signal.SIGINT) as stop, journal_for(wanted, out, overwrite, check) as journal:
        table = complete(wanted, journal, Workers(executor, workers), progress, stop)
    for note in sweep_warnings(table, len(wanted)):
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
    points: Sequence[Point], journal: Journal, workers: Workers, stop: threading.Event, report: Callable[[int], None]
) -> None:
    """Run the points that the journal lacks."""
    missing = [point for point in points if journal.lacks(point)]
    report(done := len(points) - len(missing))
    for count, (point, results) in enumerate(workers.results(missing, stop, journal.check), done + 1):
        journal.add(point, results)
        report(count)


def sweep_warnings(table: Sweep, total: int) -> list[str]:
    notes = []
    if table.failed:
        notes.append(f"{len(table.failed)} of {total} points failed; the first: {table.failed[0]['note']}")
    if not table.complete:
        notes.append(f"interrupted with {len(table)} of {total} points finished")
    return notes
