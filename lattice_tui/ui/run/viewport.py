"""What the run screen looks at (sites, cursor, limits), and the panels that follow from it.

Its methods take a run as `seen` gives it, but for those that export.
"""

from collections import defaultdict
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from ...analysis.reports.report import Pattern
from ...exports.runs import choices_for
from ...kernels.outcomes import Outcome
from ...plots import runs as plots
from ...plots.overlays import by_parity, overlay
from ...plots.panel import Mark, Panel, Span
from ...plots.theory import with_outlines, with_rays
from ...runs.run import Run
from ...runs.windows import checked_span
from ...support.paths import FIGURE_SUFFIXES
from ..drawing.axes import SteadyLimits, round_limits, short
from ..drawing.charts import data_range

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FEWEST_SITES = 8


class Viewport:
    def __init__(self) -> None:
        self.cursor: int | None = None
        self.drift = False
        self.field = "r"  # which of a chain's is shown
        self.theory: Pattern | None = None
        self.pinned: Run | None = None
        self.difference = self.similarity = self.parity = False
        self.u_range: Span | None = None
        self._zoomed: Span | None = None
        self._limits: defaultdict[str, SteadyLimits] = defaultdict(SteadyLimits)

    @property
    def window(self) -> Span | None:
        """The sites that the user has zoomed to, if any."""
        return self._zoomed

    @property
    def is_plain(self) -> bool:
        return not (self._zoomed or self.pinned or self.similarity or self.parity)

    def for_next_run(self) -> "Viewport":
        """The switches stay, and the place too while runs are being compared."""
        fresh = Viewport()
        place = ("_zoomed", "u_range") if self.pinned else ()
        for name in ("drift", "field", "pinned", "difference", "similarity", "parity", *place):
            setattr(fresh, name, getattr(self, name))
        return fresh

    def switch(self, name: str) -> None:
        setattr(self, name, not getattr(self, name))
        self._limits.pop("profile", None)

    def seen(self, run: Run) -> Run:
        return run.seen_as(self.field if run.spec.model.is_chain else None)

    def show_field(self, field: str) -> None:
        self.field, self.u_range = field, None
        self._limits.pop("profile", None)
        self._limits.pop("map", None)

    def _pin_for(self, run: Run) -> Run | None:
        """The pinned run, if it is of the same kind."""
        pinned = self.pinned and self.seen(self.pinned)
        return pinned if pinned and pinned.symbol == run.symbol else None

    def compared(self, run: Run, frame: int) -> tuple[list[Run], list[float], dict[str, bool]]:
        """The runs, times and switches of the profile, as far as they can be shown at this frame."""
        t, pinned = float(run.t[frame]), self._pin_for(run)
        runs = [pinned, run] if pinned and pinned is not run and t <= pinned.t[-1] else [run]
        similarity = self.similarity and t > 0
        earlier = {float(run.t[run.frame_index(share * t)]) for share in (0.25, 0.5) if similarity and len(runs) == 1}
        switches = {
            "difference": self.difference and len(runs) > 1,
            "similarity": similarity and all(each.frame_index(t) for each in runs),
        }
        return runs, sorted((earlier - {0.0}) | {t}), switches | {"parity": self.parity and not similarity}

    def as_export(self, run: Run, frame: int, kind: str, suffix: str) -> tuple[Run | list[Run], dict[str, Any]]:
        """The arguments for a file that shows what the screen does."""
        runs, times, switches = self.compared(self.seen(run), frame)
        profile = kind == "profile" and suffix in FIGURE_SUFFIXES
        whole_series = kind in ("probes", "phase-plane") and frame == len(run.t) - 1
        choices = {
            "time": times if profile else None if whole_series else times[-1],
            "window": self.window,
            "sites": None if self.cursor is None else [self.cursor],
            "theory": self.theory is not None and not (profile and switches["difference"]),
            "field": self.field if run.spec.model.is_chain and kind != "overview" else None,
            **switches,
        }
        return runs if profile else run, {name: choices[name] for name in choices_for(suffix, kind) if name in choices}

    def figure(self, run: Run, frame: int, kind: str) -> "Figure":
        from ... import figures  # matplotlib takes a while to import

        runs, choices = self.as_export(run, frame, kind, ".png")
        return getattr(figures, kind.replace("-", "_"))(runs, **choices)

    def span(self, run: Run) -> Span:
        return self._zoomed or (float(run.n[0]), float(run.n[-1]))

    def site(self, run: Run) -> int:
        """The cursor's site, or else the first probe, or else the nearest to n = 0."""
        chosen = self.cursor if self.cursor is not None else next(iter(run.spec.probes), 0)
        return int(np.clip(chosen, run.n[0], run.n[-1]))

    def look_at(self, run: Run, centre: float, width: float) -> None:
        first, last = float(run.n[0]), float(run.n[-1])
        width = max(width, _FEWEST_SITES)
        low = min(max(centre - width / 2, first), last - width)
        self._zoomed = (low, low + width) if width < last - first else None
        self._limits.pop("profile", None)

    def zoom(self, run: Run, factor: float, about: float | None = None) -> None:
        """About a point that stays put; or else centring on the cursor."""
        low, high = self.span(run)
        centre = (low + high) / 2 if self.cursor is None else self.cursor
        self.look_at(
            run, centre if about is None else about + ((low + high) / 2 - about) * factor, (high - low) * factor
        )

    def pan(self, run: Run, sites: float) -> None:
        low, high = self.span(run)
        self.look_at(run, (low + high) / 2 + sites, high - low)

    def move_cursor(self, run: Run, sites: int) -> None:
        low, high = self.span(run)
        start = round((low + high) / 2) if self.cursor is None else self.cursor + sites
        self.cursor = int(np.clip(start, run.n[0], run.n[-1]))
        if not low <= self.cursor <= high:
            self.look_at(run, self.cursor, high - low)

    def profile(self, run: Run, frame: int) -> Panel:
        runs, times, switches = self.compared(run, frame)
        parity, rays = switches.pop("parity"), switches["similarity"]
        if len(runs) > 1 or rays:
            frames = [(each, each.frame_index(t)) for each in runs for t in times]
            span = checked_span(run, None, frame) if rays and not self._zoomed else self.span(run)
            panel = overlay(frames, span, **switches)
        else:
            panel = plots.profile(run, frame, self.span(run))
        panel = by_parity(panel) if parity else panel
        if self.theory and not switches["difference"]:
            panel = with_outlines(panel, self.theory, None if rays else run.t[frame], run.symbol)
        low, high = data_range(panel)
        if self._zoomed is None and run.t[frame] == 0:  # leave room for the oscillations to come
            low, high = low - 0.3 * (high - low), high + 0.3 * (high - low)
        tame = max(-low, high) <= plots.tame_peak(run)
        ylim = self._limits["profile"].around(low, high) if tame else round_limits(low, high)
        title = self._title(run, len(runs) > 1)
        if switches["difference"]:
            panel = replace(panel, curves=tuple(replace(c, label=c.label if parity else "") for c in panel.curves))
        marks = panel.marks + (() if rays else self._cursor_marks())
        return replace(panel, title=title.replace("$", r"\$"), ylim=self.u_range or ylim, marks=marks)

    def _title(self, run: Run, with_pinned: bool) -> str:
        """With two runs on the plot the legend names them, and needs the room."""
        pinned = self._pin_for(run)
        if pinned and with_pinned:
            return f"{_name(run)} minus {_name(pinned)}" if self.difference else ""
        if pinned and pinned is not run:
            return f"(the pin ends at t = {pinned.t[-1]:.5g}) {_name(run)}"
        return _name(run) + (", pinned" if pinned else "")

    def modes(self, run: Run, frame: int) -> Panel:
        panel = plots.mode_energies(run)
        ylim = self._limits["modes"].around(0, data_range(panel)[1])
        return replace(panel, xlim=(0, run.spec.t_end), ylim=ylim, marks=_now_marks(run, frame, "x"))

    def spacetime(self, run: Run, frame: int) -> Panel:
        u, bound = run.frame(plots.last_tame_frame(run)), 2 * run.spec.scale
        limits = self._limits["map"].around(max(float(u.min()), -bound), min(float(u.max()), bound))
        panel = plots.spacetime(run, self.span(run), limits)
        panel = replace(panel, ylim=(0, run.spec.t_end), marks=self._cursor_marks() + _now_marks(run, frame, "y"))
        return with_rays(panel, self.theory) if self.theory else panel

    def reading(self, run: Run, frame: int) -> str:
        if self.cursor is None:
            return "m shows more" if run.spec.model.is_chain else ""
        return f"n = {self.site(run)}  {run.symbol} = {short(run.frame(frame)[self.site(run) - run.n[0]], 6)}"

    def monitors(self, run: Run, frame: int) -> list[tuple[Panel, str]]:
        """max|u|, M and E, each with its value at the frame."""
        row = min(int(np.searchsorted(run.monitor.t, run.t[frame] * (1 - 1e-14))), len(run.monitor.t) - 1)
        panels = [plots.peak(run), *(plots.invariant(run, name, self.drift) for name in ("mass", "energy"))]
        if run.spec.boundary == "infinite" and not self.drift:  # there the sums depend on how far the lattice has grown
            panels[1:] = map(_since_the_start, panels[1:])
        shown = []
        for panel in panels:
            reading = short(panel.curves[0].y[row], 2 if "drift" in panel.ylabel else 6)
            if np.isnan(panel.curves[0].y).all():
                reading = "not conserved"
            if panel is panels[0]:
                reading = short(peak := panel.curves[0].y[row])
                reading += f" < {short(run.spec.threshold)}" if peak < 0.999 * run.spec.threshold < np.inf else ""
            low, high = data_range(panel)
            ylim = (10.0 ** np.floor(low), 10.0 ** np.ceil(high - 1e-6)) if panel.log else panel.ylim
            growing = run.outcome == Outcome.INTERRUPTED
            ylim = ylim or (self._limits[panel.ylabel].around if growing else round_limits)(low, high)
            marks = panel.marks + _now_marks(run, frame, "x")
            shown.append((replace(panel, xlim=(0, run.spec.t_end), ylim=ylim, marks=marks), reading))
        return shown

    def _cursor_marks(self) -> tuple[Mark, ...]:
        return () if self.cursor is None else (Mark("x", self.cursor),)


def _name(run: Run) -> str:
    return str(run.spec.initial) + (f", {run.spec.model}" if run.spec.model.option else "")


def _since_the_start(panel: Panel) -> Panel:
    (curve,), symbol = panel.curves, panel.ylabel.split("$")[1]
    change = curve.y - curve.y[0]
    change[np.abs(change) < 1e-12 * np.abs(curve.y[0])] = 0  # round-off
    return replace(panel, ylabel=f"${symbol} - {symbol}(0)$", curves=(replace(curve, y=change),), ylim=None)


def _now_marks(run: Run, frame: int, axis: Literal["x", "y"]) -> tuple[Mark, ...]:
    return (Mark(axis, run.t[frame]),) if frame < len(run.t) - 1 else ()
