"""Which frames of which runs a profile shows. Its figure and its table both start here."""

from collections.abc import Sequence

import numpy as np

from ..runs.run import Run
from ..runs.trajectory import Trajectory, trajectory
from ..support.errors import InputError
from .names import names_of

Frame = tuple[Trajectory, int]


def checked_runs(run: Run | Sequence[Run]) -> list[Run]:
    runs = list(run) if isinstance(run, Sequence) else [run]
    if not (runs and all(isinstance(each, Run) for each in runs)):
        raise InputError("a profile needs a run or a list of runs")
    if len({each.spec.model.cell.fields for each in runs}) > 1:
        raise InputError("runs with different fields, like a chain's and a scalar lattice's, cannot be drawn together")
    return runs


def frames_of(runs: Sequence[Run], time: float | Sequence[float] | None, field: str | None) -> list[Frame]:
    """Each run's frame nearest to each time, once."""
    if not (times := [None] if time is None else np.ravel(time).tolist()):
        raise InputError("a profile needs at least one time", "time")
    views = [trajectory(each, field) for each in runs]
    return list(dict.fromkeys((view, view.frame_index(moment)) for view in views for moment in times))


def full_names(frames: Sequence[Frame]) -> dict[Trajectory, str]:
    runs = list(dict.fromkeys(run for run, _ in frames))
    return dict(zip(runs, names_of(runs).full, strict=True))


def mapped_runs(run: Run | Sequence[Run], difference: bool, field: str | None) -> tuple[Trajectory, Trajectory | None]:
    """The run that a space-time map shows, and for a difference the run that is subtracted from it."""
    runs = [trajectory(each, field) for each in checked_runs(run)]
    if len(runs) != 1 + difference:
        raise InputError("a space-time map shows one run, or the difference of two", "difference")
    return runs[-1], runs[0] if difference else None
