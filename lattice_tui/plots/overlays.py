"""Profiles of several runs or times in one panel."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle

import numpy as np

from ..runs.run import Run
from ..runs.series import state_at
from ..runs.windows import sites_in
from ..support.checks import Floats, Ints
from ..support.errors import InputError
from .panel import SERIES_ROLES, Curve, Panel, Span


def overlay(
    frames: Sequence[tuple[Run, int]], span: Span, *, difference: bool = False, similarity: bool = False
) -> Panel:
    """`span` is in sites, at the latest time. A difference is from the first run, at each other run's own time."""
    first, latest = frames[0][0], max(float(run.t[frame]) for run, frame in frames)
    shown = [(run, frame) for run, frame in frames if not (difference and run is first)]
    if not shown:
        raise InputError("a difference needs two runs", "difference")
    if similarity and not all(run.t[frame] for run, frame in shown):
        raise InputError("n/t needs times after 0", "time")
    names = _names([run for run, _ in frames])
    times = {float(f"{run.t[frame]:.6g}") for run, frame in shown}
    curves = []
    for (run, frame), role in zip(shown, cycle(SERIES_ROLES), strict=False):
        t, sites = float(run.t[frame]), sites_in(run.n, span)
        n, u = run.n[sites], run.frame(frame)[sites]
        label = ", ".join(filter(None, [names[run], f"$t$ = {t:.6g}" * (len(times) > 1)]))
        u = u - _values(first, t, n) if difference else u
        curves.append(Curve(n / t, u, label, role) if similarity else Curve(n, u, label, role, "sites"))
    title = f"$t$ = {times.pop():.6g}" if len(times) == 1 else ""
    xlim = (span[0] / latest, span[1] / latest) if similarity else span
    return Panel(
        "$n/t$" if similarity else "$n$",
        "difference" if difference else f"${first.symbol}_n$",
        tuple(curves),
        title,
        xlim=xlim,
    )


def by_parity(panel: Panel) -> Panel:
    """Even and odd sites as curves of their own, which shows the envelope of a binary oscillation."""
    curves = []
    for curve in panel.curves:
        if curve.style != "sites":
            curves.append(curve)
            continue
        for parity, name in enumerate(("even", "odd")):
            own = curve.x % 2 == parity
            role = "third" if parity and curve.role == "data" else curve.role
            curves.append(Curve(curve.x[own], curve.y[own], f"{curve.label} {name} $n$".strip(), role))
    return replace(panel, curves=tuple(curves))


def _names(runs: Sequence[Run]) -> dict[Run, str]:
    """The shortest descriptions that tell the runs apart."""
    distinct = list(dict.fromkeys(runs))
    if len(distinct) == 1:
        return {runs[0]: ""}
    for describe in (lambda s: str(s.initial), lambda s: str(s.model), lambda s: f"{s.method}, dt = {s.dt:.3g}", str):
        if len(set(names := [describe(run.spec) for run in distinct])) == len(distinct):
            break
    else:
        names = [f"run {k}" for k in range(1, len(distinct) + 1)]
    return {run: name.replace("$", r"\$") for run, name in zip(distinct, names, strict=True)}


def _values(run: Run, t: float, n: Ints) -> Floats:
    """At exactly this time, stepping on from a frame if need be. NaN off a finite lattice."""
    if t > run.t[-1] * (1 + 1e-12):
        raise InputError(f"the first run ends at t = {run.t[-1]:.6g}, so there is no difference at t = {t:.6g}", "time")
    sites, u = state_at(run, min(t, float(run.t[-1])))
    if run.spec.model.is_chain:
        left, right = np.where(run.spec.open_sides, u[[0, -1]], np.nan) if run.symbol != "x" else (np.nan, np.nan)
        return np.interp(n, sites, u, left, right)
    values = run.spec.initial.sample(int(n[0]), len(n)) if run.spec.boundary == "infinite" else np.full(len(n), np.nan)
    inside = (n >= sites[0]) & (n <= sites[-1])
    values[inside] = u[n[inside] - sites[0]]
    return values
