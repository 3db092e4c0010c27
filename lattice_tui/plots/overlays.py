"""Profiles of several runs or times in one panel, and their differences."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..runs.series import state_at
from ..runs.trajectory import Trajectory
from ..runs.windows import sites_in
from ..support.checks import Floats, Ints
from ..support.errors import InputError
from .panel import SERIES_ROLES, Curve, Map, Panel, Role, Span, literal

# States between a run's frames, by their times, since a screen asks for the same ones again and again.
_STEPPED: WeakKeyDictionary[Trajectory, dict[float, Floats]] = WeakKeyDictionary()
_MOST_STEPPED_VALUES = 2**22


class Trace(NamedTuple):
    """One run at one time: a curve of a plot, a column of a table, and the source of a reading."""

    run: Trajectory
    t: float
    n: Ints
    values: Floats


def traces(frames: Sequence[tuple[Trajectory, int]], span: Span, *, difference: bool = False) -> list[Trace]:
    """The frames' values on the same sites. A difference is from the first run, at each other run's own time."""
    first = frames[0][0]
    shown = [(run, frame) for run, frame in frames if not (difference and run is first)]
    if not shown:
        raise InputError("a difference needs two runs", "difference")
    low = max(int(np.ceil(span[0])), min(int(run.n[0]) for run, _ in frames))
    n = np.arange(low, min(int(span[1] // 1), max(int(run.n[-1]) for run, _ in frames)) + 1)
    found = []
    for run, frame in shown:
        t, values = float(run.t[frame]), _on_sites(run, run.frame(frame), n)
        found.append(Trace(run, t, n, values - values_at(first, t, n) if difference else values))
    return found


def overlay(
    shown: Sequence[Trace],
    labels: Sequence[str],
    span: Span,
    *,
    difference: bool = False,
    similarity: bool = False,
    roles: Sequence[Role] = SERIES_ROLES,
) -> Panel:
    """A panel of several traces. `span` is in sites at the latest time, and the `labels` are plain text."""
    if similarity and not all(trace.t for trace in shown):
        raise InputError("n/t needs times after 0", "time")
    times, latest = {float(f"{trace.t:.6g}") for trace in shown}, max(trace.t for trace in shown)
    curves = []
    for (_, t, n, values), name, role in zip(shown, labels, cycle(roles), strict=False):
        label = ", ".join(filter(None, [literal(name), f"$t$ = {t:.6g}" * (len(times) > 1)]))
        curve = Curve(n / t, values, label, role) if similarity else Curve(n, values, label, role, "sites")
        curves.append(replace(curve, as_envelope=len(shown) > 1))
    return Panel(
        "$n/t$" if similarity else "$n$",
        "difference" if difference else f"${shown[0].run.field.name}_n$",
        tuple(curves),
        f"$t$ = {times.pop():.6g}" if len(times) == 1 else "",
        xlim=(span[0] / latest, span[1] / latest) if similarity else span,
    )


def by_parity(panel: Panel) -> Panel:
    """Even and odd sites as curves of their own, which shows the envelope of a binary oscillation."""
    is_alone = sum(curve.style == "sites" for curve in panel.curves) == 1
    curves = []
    for curve in panel.curves:
        if curve.style != "sites":
            curves.append(curve)
            continue
        parities = curve.x % 2 == 0, curve.x % 2 == 1
        even, odd = (replace(curve, x=curve.x[own], y=curve.y[own], style="line") for own in parities)
        if is_alone:
            curves.append(replace(even, label=f"{curve.label} even $n$".strip()))
            curves.append(replace(odd, label=f"{curve.label} odd $n$".strip(), role="third"))
        else:  # each run keeps its colour
            is_first = not any(each.style == "dashed" for each in curves)
            curves += [even, replace(odd, label="odd $n$" * is_first, style="dashed")]
    return replace(panel, curves=tuple(curves))


def difference_map(run: Trajectory, first: Trajectory, limits: Span | None = None) -> Map:
    """The space-time map of `run` minus `first`, which is blank where `first` has ended."""

    def frame(index: int) -> Floats:
        t = float(run.t[index])
        return run.frame(index) - values_at(first, t, run.n) if reaches(first, t) else np.full(len(run.n), np.nan)

    if limits is None:
        last = max(0, sum(reaches(first, t) for t in run.t.tolist()) - 1)
        sizes = [np.abs(frame(index)) for index in sorted({last // 2, last})]
        size = float(np.fmax.reduce(np.concatenate([[0.0], *sizes]))) or 1.0
        limits = (-size, size)
    return Map(run.n, run.t, frame, limits, "difference")


def reaches(run: Trajectory, t: float) -> bool:
    return bool(t <= run.t[-1] * (1 + 1e-12))


def values_at(run: Trajectory, t: float, n: Ints) -> Floats:
    """The run's values at exactly this time, integrated from a stored frame if need be."""
    if not reaches(run, t):
        raise InputError(f"the first run ends at t = {run.t[-1]:.6g}, so there is no difference at t = {t:.6g}", "time")
    if abs(run.t[frame := run.frame_index(t)] - t) <= 1e-12 * t:
        return _on_sites(run, run.frame(frame), n)
    stepped = _STEPPED.setdefault(run, {})
    if (values := stepped.get(t)) is None:
        if len(stepped) * len(run.n) > _MOST_STEPPED_VALUES:
            stepped.clear()
        values = stepped[t] = state_at(run, t)
    return _on_sites(run, values, n)


def _on_sites(run: Trajectory, frame: Floats, n: Ints) -> Floats:
    """A frame's values at these n, with the far field beyond an open end and NaN beyond any other."""
    if not len(n) or (run.n[0] <= n[0] and n[-1] <= run.n[-1]):
        return frame[sites_in(run.n, (n[0], n[-1]))] if len(n) else np.empty(0)
    stride, offset, values = run.field.stride, run.field.offset, np.full(len(n), np.nan)
    if offset is not None:
        far = run.spec.initial.sample(stride * int(n[0]), stride * len(n))[offset::stride]
        values = np.where(np.where(n < run.n[0], *run.spec.ends.open), far, np.nan)
    inside = (n >= run.n[0]) & (n <= run.n[-1])
    values[inside] = frame[n[inside] - run.n[0]]
    return values
