"""Find where the regime changes, by bisection on simulations."""

from __future__ import annotations

import signal
import threading
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..analysis.regimes import Regime
from ..inputs.options import as_text
from ..support.checks import positive
from ..support.errors import InputError, LatticeError
from ..support.interrupts import deferred
from ..support.paths import Pathish
from ..support.progress import progress_bar
from .grid import Point, grid, is_numeric
from .journal import Journal
from .point import FAILED
from .running import fill
from .table import Sweep, parameter_names
from .workers import Workers

DEFAULT_TOLERANCE = 1e-3


@dataclass(frozen=True)
class RegimeBoundary:
    """Where a bisection has found the regime to change.

    Attributes
    ----------
    parameter : str
        The one that was varied.
    low, high : float
        The nearest values that were run on each side.
    below, above : Regime
        The regimes at those two.
    sharp : bool
        If not, the runs between those two were too short to tell, and they are further apart than the tolerance: the
        change is gradual, or needs a later t_end.
    table : Sweep
        All the runs.
    value : float
        Half way from `low` to `high`.
    """

    parameter: str
    low: float
    high: float
    below: Regime
    above: Regime
    sharp: bool
    table: Sweep = field(repr=False)

    @property
    def value(self) -> float:
        return (self.low + self.high) / 2


def find_boundary(
    *,
    tolerance: float = DEFAULT_TOLERANCE,
    out: Pathish | None = None,
    overwrite: bool = False,
    executor: Executor | None = None,
    workers: int | None = None,
    progress: bool = False,
    **parameters: Any,
) -> RegimeBoundary:
    """Find where the regime changes along one parameter, by bisection on runs.

    The answer is the boundary as seen at t_end: a step that would blow up later counts as what it is until then.

    Parameters
    ----------
    tolerance : float
        How near the two last values must be; positive.
    out : path, optional
        A CSV file of the runs, as for `sweep`.
    overwrite : bool
        Whether an existing file may be replaced.
    executor : concurrent.futures.Executor, optional
        Where to run the points; by default in processes on this machine.
    workers : int, optional
        How many such processes, at least 1; by default one for each core. Not with `executor`.
    progress : bool
        Whether to show a bar, if there is a terminal or a notebook.
    **parameters
        As for `sweep`, with two values of one number and one of each other: `u_minus=(0.1, 0.3), u_plus=1`.

    Returns
    -------
    RegimeBoundary
        The two nearest runs of different regimes, and the table of all.

    Raises
    ------
    InputError
        If both ends have one regime, or a third lies between them.
    LatticeError
        If an end has no clear regime, or a run fails.
    """
    ends = grid(parameters)
    with deferred(signal.SIGINT) as stop:
        journal = bisection_journal(ends, out, overwrite)
        return bisect(ends, tolerance, journal, Workers(executor, workers), progress, stop)


def bisection_journal(ends: list[Point], out: Pathish | None, overwrite: bool) -> Journal:
    """The journal of a bisection, which takes up any stored points that differ only in the varied parameter."""
    name, first = _varied(ends), ends[0]
    return Journal(
        parameter_names(ends), out, overwrite, lambda point: point if point | {name: first[name]} == first else None
    )


def bisect(
    ends: list[Point], tolerance: float, journal: Journal, workers: Workers, progress: bool, stop: threading.Event
) -> RegimeBoundary:
    name, first = _varied(ends), ends[0]
    low, high = sorted(float(end[name]) for end in ends)
    tolerance = max(positive("tolerance", tolerance), 1e-11 * max(abs(low), abs(high)))
    seen: dict[float, str] = {}

    def at(value: float) -> Point:
        return first | {name: as_text(value)}

    with journal, closing(workers), progress_bar(progress) as bar:
        trials, rounds = [low, high], 1 + np.log2(max((high - low) / tolerance, 1))
        while trials:
            done = len(seen) / 2 if "" in seen.values() else len(seen)
            bar(min(done, rounds), rounds + 1, f"{name} = {trials[0]:.8g}")
            fill([at(value) for value in trials], journal, workers, stop, lambda _: None)
            if stop.is_set():
                raise KeyboardInterrupt
            seen |= {value: _regime(journal, at(value), name, value in (low, high)) for value in trials}
            gaps = _gaps(seen, name)
            trials = [float(f"{(a + b) / 2:.13g}") for a, b in gaps if b - a > tolerance]
        journal.close(points := [at(value) for value in sorted(seen)])
    inner_low, inner_high = gaps[0][0], gaps[-1][1]
    regimes = Regime(seen[low]), Regime(seen[high])
    return RegimeBoundary(name, inner_low, inner_high, *regimes, len(gaps) == 1, journal.table(points))


def _varied(ends: list[Point]) -> str:
    varied = [name for name in ends[0] if ends[0][name] != ends[-1][name]]
    if len(ends) != 2 or not is_numeric(varied[0]) or varied[0] == "sites":
        raise InputError("bisection needs two values of one real parameter, and one value of each of the others")
    return varied[0]


def _regime(journal: Journal, point: Point, name: str, is_end: bool) -> str:
    row = journal.row(point)
    assert row
    if row["outcome"] == FAILED or (is_end and not row["regime"]):
        raise LatticeError(f"there is no regime at {name} = {point[name]}: {row['note']}")
    return row["regime"]


def _gaps(seen: dict[float, str], name: str) -> list[tuple[float, float]]:
    """The intervals in which the lower regime ends and the upper begins; one, unless unclear runs lie between."""
    values = sorted(seen)
    regimes = [seen[value] for value in values]
    below, above = regimes[0], regimes[-1]
    if below == above:
        raise InputError(f"both ends are in the regime {below}, so there is no boundary to find between them", name)
    for value, regime in seen.items():
        if regime not in ("", below, above):
            place = f"{name} = {value:g}"
            raise InputError(f"a third regime, {regime}, lies between the ends, at {place}; make that an end", name)
    start = next(k for k, regime in enumerate(regimes) if regime != below)
    end = max(k for k, regime in enumerate(regimes) if regime != above)
    return sorted({(values[start - 1], values[start]), (values[end], values[end + 1])})
