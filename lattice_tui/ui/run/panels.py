"""A scene as panels for the terminal, with the readings that go over them."""

from collections import defaultdict
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from ...kernels.outcomes import Outcome
from ...plots import runs as plots
from ...plots.overlays import by_parity, difference_map, overlay
from ...plots.panel import SERIES_ROLES, Mark, Panel, Span, literal
from ...plots.theory import with_outlines, with_rays
from ..drawing.axes import SteadyLimits, round_limits, short
from ..drawing.charts import data_range
from .scene import Scene

Limits = defaultdict[str, SteadyLimits]  # by what they are limits of


class Shown(NamedTuple):
    panel: Panel
    reading: str = ""


def profile(scene: Scene, limits: Limits, value_range: Span | None) -> Shown:
    run, found = scene.run, scene.traces(scene.span)
    values, is_alone = _values_at_cursor(scene), len(found) == 1
    if is_alone and not (scene.reference or scene.similarity):
        panel = plots.profile(run, scene.frame, scene.span)
    else:
        has_names = len(scene.members) > 1 and not is_alone
        labels = [f"{member.name}{f' ({member.note})' * bool(member.note)}" * has_names for member, _ in found]
        roles = [member.role for member, _ in found] if has_names else SERIES_ROLES
        switches = {"difference": scene.reference is not None, "similarity": scene.similarity}
        panel = overlay([trace for _, trace in found], labels, scene.span, roles=roles, **switches)
    if values and not is_alone:
        curves = (replace(c, label=f"{c.label}: {value}") for c, value in zip(panel.curves, values, strict=True))
        panel = replace(panel, curves=tuple(curves))
    panel = by_parity(panel) if scene.parity else panel
    if scene.shown_theory:
        panel = with_outlines(panel, scene.shown_theory, None if scene.similarity else scene.t, run.field.name)
    low, high = data_range(panel)
    if scene.window is None and scene.t == 0:  # leave room for the oscillations to come
        low, high = low - 0.3 * (high - low), high + 0.3 * (high - low)
    subject = scene.run.field.name, scene.reference and scene.reference.name, scene.similarity
    has_no_spike = max(-low, high) <= plots.spike_threshold(run)
    ylim = limits[repr(subject)].around(low, high) if has_no_spike else round_limits(low, high)
    marks = panel.marks + (() if scene.similarity else _cursor_marks(scene))
    panel = replace(panel, title=literal(scene.title), ylim=value_range or ylim, marks=marks)
    return Shown(panel, _reading(scene, values))


def spacetime(scene: Scene, limits: Limits) -> Shown:
    run, first = scene.run, scene.reference.run if scene.reference else None
    if first:
        colours = limits[f"map minus {id(first)}"].around(*difference_map(run, first).limits)
    else:
        values, bound = run.frame(plots.last_frame_before_spike(run)), 2 * run.spec.scale
        low, high = np.clip([values.min(), values.max()], -bound, bound).tolist()
        colours = limits[f"map of {run.field.name}"].around(low, high)
    panel = plots.spacetime(run, scene.span, colours, minus=first)
    marks = _cursor_marks(scene) + _now_marks(scene, "y")
    panel = replace(panel, title=literal(scene.title) if first else "", ylim=(0, run.spec.t_end), marks=marks)
    return Shown(with_rays(panel, scene.theory) if scene.theory else panel, _reading(scene, _values_at_cursor(scene)))


def modes(scene: Scene, limits: Limits) -> Shown:
    panel = plots.mode_energies(scene.whole)
    ylim = limits["modes"].around(0, data_range(panel)[1])
    panel = replace(panel, xlim=(0, scene.run.spec.t_end), ylim=ylim, marks=_now_marks(scene, "x"))
    return Shown(panel, f"m shows {scene.run.spec.model.cell.monitored.name}")


def monitors(scene: Scene, limits: Limits, drift: bool) -> list[Shown]:
    """The panels of the monitored field's size and of M and E, each with its value at the frame."""
    run = scene.run
    row = min(int(np.searchsorted(run.monitor.t, scene.t * (1 - 1e-14))), len(run.monitor.t) - 1)
    panels = [plots.peak(run), *plots.invariants(run, drift)]
    if run.spec.boundary == "infinite" and not drift:  # there the sums depend on how far the lattice has grown
        panels[1:] = map(_since_the_start, panels[1:])
    shown = []
    for panel in panels:
        reading = short(panel.curves[0].y[row], 2 if drift else 6)
        if np.isnan(panel.curves[0].y).all():
            reading = "not conserved"
        if panel is panels[0]:
            reading = short(peak := panel.curves[0].y[row])
            reading += f" < {short(run.spec.threshold)}" if peak < 0.999 * run.spec.threshold < np.inf else ""
        low, high = data_range(panel)
        ylim = (10.0 ** np.floor(low), 10.0 ** np.ceil(high - 1e-6)) if panel.log else panel.ylim
        growing = run.outcome == Outcome.INTERRUPTED
        ylim = ylim or (limits[panel.ylabel].around if growing else round_limits)(low, high)
        marks = panel.marks + _now_marks(scene, "x")
        shown.append(Shown(replace(panel, xlim=(0, run.spec.t_end), ylim=ylim, marks=marks), reading))
    return shown


def _values_at_cursor(scene: Scene) -> list[str]:
    """Each curve's value at the cursor. Against n/t there is no cursor."""
    if scene.cursor is None or scene.similarity:
        return []
    return [short(trace.values[0], 6) for _, trace in scene.traces((scene.site, scene.site))]


def _reading(scene: Scene, values: list[str]) -> str:
    """The readout at the cursor. Several values go in the legend instead, each beside its run's name."""
    if len(values) == 1:
        return f"n = {scene.site}  {'difference' if scene.reference else scene.run.field.name} = {values[0]}"
    return f"at n = {scene.site}" if values else ""


def _since_the_start(panel: Panel) -> Panel:
    (curve,), symbol = panel.curves, panel.ylabel.split("$")[1]
    change = curve.y - curve.y[0]
    change[np.abs(change) < 1e-12 * np.abs(curve.y[0])] = 0  # round-off
    return replace(panel, ylabel=f"${symbol} - {symbol}(0)$", curves=(replace(curve, y=change),), ylim=None)


def _cursor_marks(scene: Scene) -> tuple[Mark, ...]:
    return () if scene.cursor is None else (Mark("x", scene.site),)


def _now_marks(scene: Scene, axis: Literal["x", "y"]) -> tuple[Mark, ...]:
    return (Mark(axis, scene.t),) if scene.frame < len(scene.run.t) - 1 else ()
