"""A run's numbers as named columns or arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .. import analysis
from ..plots import runs as plots
from ..plots.comparisons import checked_runs, frames_of, full_names, mapped_runs
from ..plots.overlays import difference_map, traces, values_at
from ..runs.run import Run
from ..runs.storage.parameters import scalar_parameters
from ..runs.trajectory import Trajectory, trajectory
from ..runs.windows import checked_span, common_span, sites_in
from ..support.errors import InputError

Columns = dict[str, Any]
Window = Sequence[float] | None


def table(run: Run | Sequence[Run], kind: str, **choices: Any) -> Columns:
    """The numbers of the figure of this kind, which takes the same choices."""
    is_compared = np.ndim(choices.get("time", 0.0)) or choices.keys() & {"difference", "similarity"}
    if kind == "profile" and (is_compared or not isinstance(run, Run)):
        return _profiles(checked_runs(run), **choices)
    if kind == "monitors":
        return vars(checked_runs(run)[0].monitor)
    makers: dict[str, Any] = {"modes": _modes, "profile": _profile, "spacetime": _spacetime, "spectrum": _spectrum}
    makers |= {"probes": _series, "phase-plane": _series}
    return makers[kind](run, **choices)


def arrays(run: Run) -> Columns:
    found: Columns = {"n": run.n, "t": run.t} | {name: run.field(name) for name, *_ in run.spec.model.cell.fields}
    found |= {"outcome": str(run.outcome), **scalar_parameters(run.spec)}
    found |= {f"monitor_{name}": values for name, values in vars(run.monitor).items()}
    if run.spec.probes:
        found |= {f"probe_{name}": values for name, values in vars(run.probes).items()}
    if run.blow_up:
        found |= {f"blow_up_{name}": value for name, value in vars(run.blow_up).items()}
    return found


def _modes(run: Run) -> Columns:
    return {"t": run.t, **{f"E[{j}]": energy for j, energy in enumerate(analysis.mode_energies(run).T, 1)}}


def _profile(run: Run, time: float | None = None, window: Window = None, field: str | None = None) -> Columns:
    views = [trajectory(run, field)] if field else [trajectory(run, each.name) for each in run.spec.model.cell.fields]
    n, frame = views[-1].n, run.frame_index(time)
    shown = slice(None) if window is None else sites_in(n, checked_span(views[-1], window))
    # A chain's last particle may have no spring, which leaves an empty cell.
    columns = {each.field.name: np.append(each.frame(frame), np.nan)[: len(n)] for each in views}
    return {name: values[shown] for name, values in ({"n": n} | columns).items()}


def _profiles(
    runs: Sequence[Run],
    time: float | Sequence[float] | None = None,
    window: Window = None,
    difference: bool = False,
    similarity: bool = False,
    field: str | None = None,
) -> Columns:
    """A column for each run and time. A difference comes after the two that it is made from."""
    frames = frames_of(runs, time, field)
    first, names = frames[0][0], full_names(frames)
    if difference and len(names) < 2:
        raise InputError("a difference needs two runs", "difference")
    span = (-(2.0**62), 2.0**62) if window is None else common_span(frames, window)
    shown = [trace for trace in traces(frames, span) if not (difference and trace.run is first)]
    has_times = len({trace.t for trace in shown}) > 1

    def heading(name: str, run: Trajectory | None, t: float) -> str:
        details = ", ".join(filter(None, [names[run] if run else "", f"t = {t:.12g}" * has_times]))
        return f"{name} [{details}]" if details else name

    columns: Columns = {"n": shown[0].n}
    for run, t, n, values in shown:
        if similarity and not t:
            raise InputError("n/t needs times after 0", "time")
        columns |= {heading("n/t", None, t): n / t} if similarity else {}
        columns |= {heading(run.field.name, first, t): values_at(first, t, n)} if difference else {}
        columns[heading(run.field.name, run, t)] = values
        if difference:
            name = heading("difference", run if len(names) > 2 else None, t)
            columns[name] = values - values_at(first, t, n)
    return columns


def _spacetime(
    run: Run | Sequence[Run], window: Window = None, difference: bool = False, field: str | None = None
) -> Columns:
    view, first = mapped_runs(run, difference, field)
    shown = slice(None) if window is None else sites_in(view.n, checked_span(view, window))
    frames = view.values if first is None else map(difference_map(view, first).frame, range(len(view.t)))
    name = "difference at " * difference
    return {"n": view.n[shown], **{f"{name}t={t!r}": y[shown] for t, y in zip(view.t.tolist(), frames, strict=True)}}


def _spectrum(run: Run, time: float | None = None, window: Window = None, field: str | None = None) -> Columns:
    frame, view = run.frame_index(time), trajectory(run, field)
    curve = plots.spectrum(view, frame, checked_span(view, window, frame)).curves[0]
    return {"k": curve.x, "amplitude": curve.y}


def _series(
    run: Run, time: float | None = None, sites: Sequence[int] | None = None, field: str | None = None
) -> Columns:
    view = trajectory(run, field)
    series = plots.series_of(view, sites, time)
    columns = {"t": series.t}
    for k, site in enumerate(series.n):
        columns |= {f"{view.field.name}[{site}]": series.u[:, k], f"rate[{site}]": series.rate[:, k]}
    return columns
