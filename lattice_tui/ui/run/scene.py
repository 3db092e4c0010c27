"""What the run screen shows. The plot, its legend, the readout and every export are made from this alone."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ...analysis.reports.report import Pattern
from ...exports.runs import choices_for, figure_function
from ...plots.names import names_of, short_name
from ...plots.overlays import Trace, reaches, traces
from ...plots.panel import SERIES_ROLES, Role, Span
from ...runs.run import Run
from ...runs.trajectory import Trajectory, trajectory
from ...runs.windows import checked_span, wave_span
from ...support.paths import FIGURE_SUFFIXES
from .check import Check

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PROFILE, SPACETIME, SITE, MODES = "profile", "spacetime", "probes", "modes"  # named as the figures that they export to
MOST_PINS = len(SERIES_ROLES) - 1


class Pin(NamedTuple):
    run: Run
    check: Check | None = None


class Member(NamedTuple):
    """One of the runs on the screen: `run` is the field that is shown, and `whole` has them all."""

    run: Trajectory
    name: str
    role: Role
    whole: Run
    note: str = ""  # of its error


@dataclass(frozen=True, eq=False)
class Scene:
    """What the user has asked to see (the attributes), and what can be shown of that (the properties)."""

    whole: Run
    frame: int
    view: str
    pins: tuple[Pin, ...]
    field: str | None
    zoom: Span | None
    cursor: int | None
    switches: frozenset[str]  # of difference, similarity and parity
    theory: Pattern | None

    @cached_property
    def run(self) -> Trajectory:
        return trajectory(self.whole, self.field)

    @property
    def t(self) -> float:
        return float(self.run.t[self.frame])

    @cached_property
    def members(self) -> tuple[Member, ...]:
        """The current run, and then the pins that are drawn with it."""
        current, *pinned = self._named[0]
        if self.view == SPACETIME:
            return current, *pinned[: "difference" in self.switches]
        return current, *(each for each in pinned if self.view == PROFILE and reaches(each.run, self.t))

    @property
    def reference(self) -> Member | None:
        """The pin that is subtracted."""
        return self.members[1] if "difference" in self.switches and len(self.members) > 1 else None

    @property
    def similarity(self) -> bool:
        wanted = "similarity" in self.switches and self.view == PROFILE
        return wanted and all(each.run.t[each.run.frame_index(self.t)] > 0 for each in self.members)

    @property
    def parity(self) -> bool:
        return "parity" in self.switches and self.view == PROFILE and not self.similarity

    @property
    def shown_theory(self) -> Pattern | None:
        return None if self.reference and self.view == PROFILE else self.theory

    @cached_property
    def times(self) -> list[float]:
        """The times that are drawn. Against n/t a lone run is shown at earlier times too."""
        shares = (0.25, 0.5) if self.similarity and len(self.members) == 1 else ()
        earlier = {float(self.run.t[self.run.frame_index(share * self.t)]) for share in shares}
        return sorted((earlier - {0.0}) | {self.t})

    @cached_property
    def extent(self) -> Span:
        """The current run's sites, and those that the pins' waves have reached."""
        low, high = float(self.run.n[0]), float(self.run.n[-1])
        for pinned, *_ in self.members[1:] if self.view == PROFILE else ():
            if pinned.n[0] < low or pinned.n[-1] > high:
                first, last = wave_span(pinned, pinned.frame_index(self.t))
                low, high = min(low, float(first)), max(high, float(last))
        return low, high

    @cached_property
    def window(self) -> Span | None:
        """The zoom, unless it misses these runs."""
        low, high = self.zoom or (0.0, 0.0)
        return self.zoom if min(high, self.extent[1]) - max(low, self.extent[0]) >= 2 else None

    @cached_property
    def span(self) -> Span:
        if self.window is None and self.similarity and len(self.members) == 1:
            return checked_span(self.run, None, self.frame)
        return self.window or self.extent

    @property
    def site(self) -> int:
        """The site of interest: the cursor's, or else the first probe, or else the nearest to n = 0."""
        chosen = self.cursor if self.cursor is not None else next(iter(self.run.spec.probes), 0)
        return int(np.clip(chosen, *self.extent))

    @property
    def is_plain(self) -> bool:
        return self.view == PROFILE and not (self.window or self.members[1:] or self.similarity or self.parity)

    @property
    def title(self) -> str:
        """The plot's title, as plain text. If the legend names the runs, this names the parameter that differs."""
        (current, *pinned), parameter = self._named
        if self.reference:
            minuend = f"{parameter} {current.name}".strip() if len(self.members) == 2 else f"each {parameter}".strip()
            return f"{minuend} minus {self.reference.name}"
        ended = [each for each in pinned if self.view == PROFILE and each not in self.members]
        title = parameter if self.members[1:] else short_name(self.run.spec)
        title += ", pinned" * any(pin.run.spec is self.whole.spec for pin in self.pins)
        for each in ended:
            title += f" ({'the pin' if len(pinned) == 1 else each.name} ends at t = {each.run.t[-1]:.5g})"
        return title.strip(", ")

    def can_show(self, pin: Pin) -> bool:
        return pin.run.spec.model.cell.fields == self.whole.spec.model.cell.fields

    def traces(self, span: Span) -> list[tuple[Member, Trace]]:
        """The curves of the profile on these sites, the current run's first."""
        if self.reference and not reaches(self.reference.run, self.t):
            return []
        frames = [(run, run.frame_index(t)) for run, *_ in self._in_export_order for t in self.times]
        found = traces(frames, span, difference=self.reference is not None)
        return [(member, trace) for member in self.members for trace in found if trace.run is member.run]

    def as_export(self, kind: str, suffix: str) -> tuple[Run | list[Run], dict[str, Any]]:
        """The arguments for a file that shows this scene, in the view `kind`."""
        scene = replace(self, view=kind)
        can_compare = suffix in (*FIGURE_SUFFIXES, ".csv")
        scene = scene if can_compare else replace(scene, pins=(), switches=frozenset())
        choices = {
            "time": scene.times if len(scene.times) > 1 else scene.t,
            "window": scene.window,
            "sites": [scene.site],
            "theory": scene.shown_theory is not None,
            "field": None if kind == "overview" else self.run.field.name,
            "difference": scene.reference is not None,
            "similarity": scene.similarity,
            "parity": scene.parity,
        }
        runs = [each.whole for each in scene._in_export_order] if scene.members[1:] else self.whole
        return runs, {name: choices[name] for name in choices_for(suffix, kind) if name in choices}

    def figure(self, kind: str) -> "Figure":
        runs, choices = self.as_export(kind, ".png")
        return figure_function(kind)(runs, **choices)

    @property
    def _in_export_order(self) -> list[Member]:
        """The members in the order that `export` takes: the reference first, and the one with the theory last."""
        return [*self.members[1:], self.members[0]]

    @cached_property
    def _named(self) -> tuple[list[Member], str]:
        """The current run and every pin that can be compared with it; and the one parameter that tells them apart."""
        pins = [
            (pin, role)
            for pin, role in zip(self.pins, SERIES_ROLES[1:], strict=False)
            if self.can_show(pin) and pin.run.spec is not self.whole.spec
        ]
        names = names_of([*(pin.run for pin, _ in pins), self.whole])
        members = [Member(self.run, names.brief[-1], SERIES_ROLES[0], self.whole)]
        for (pin, role), name in zip(pins, names.brief, strict=False):
            note = "" if pin.check is None else pin.check.verdict.brief if pin.check.verdict else "checking"
            members.append(Member(trajectory(pin.run, self.field), f"pin {name}", role, pin.run, note))
        return members, names.parameter
