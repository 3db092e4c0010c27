"""What the user has asked to see: the view, pins, zoom, cursor and switches. With a run, that makes a scene."""

from collections import defaultdict

import numpy as np

from ...analysis.reports.report import Pattern
from ...plots.panel import Span
from ...runs.run import Run
from ..drawing.axes import SteadyLimits
from .panels import Limits
from .scene import PROFILE, Pin, Scene

_FEWEST_SITES = 8


class Viewport:
    def __init__(self) -> None:
        self.view = PROFILE
        self.field: str | None = None  # by default the monitored one
        self.pins: tuple[Pin, ...] = ()
        self.switches: frozenset[str] = frozenset()
        self.drift = False
        self.cursor: int | None = None
        self.window: Span | None = None  # the sites that the user has zoomed to
        self.value_range: Span | None = None
        self.limits: Limits = defaultdict(SteadyLimits)

    def scene(self, run: Run, frame: int, theory: Pattern | None) -> Scene:
        field = self.field if any(each.name == self.field for each in run.spec.model.cell.fields) else None
        return Scene(run, frame, self.view, self.pins, field, self.window, self.cursor, self.switches, theory)

    def turn_to(self, run: Run) -> None:
        """Prepare for a new run. The zoom stays only while runs are being compared, and if the new one reaches it."""
        self.cursor = None
        self.limits.clear()
        if not self.pins:
            self.value_range = None
        if not (self.pins and self.scene(run, 0, None).window):
            self.window = None

    def switch(self, name: str) -> None:
        self.switches ^= {name}
        self.value_range = None if name == "difference" else self.value_range
        self.limits.clear()

    def show_field(self, field: str | None) -> None:
        self.field, self.value_range = field, None

    def look_at(self, scene: Scene, centre: float, width: float) -> None:
        (first, last), width = scene.extent, max(width, _FEWEST_SITES)
        low = min(max(centre - width / 2, first), last - width)
        self.window = (low, low + width) if width < last - first else None
        self.limits.clear()

    def zoom(self, scene: Scene, factor: float, about: float | None = None) -> None:
        """Scale the span about a point that stays put, or else centre it on the cursor."""
        low, high = scene.span
        centre = (low + high) / 2 if self.cursor is None else scene.site
        if about is not None:
            centre = about + ((low + high) / 2 - about) * factor
        self.look_at(scene, centre, (high - low) * factor)

    def pan(self, scene: Scene, sites: float) -> None:
        low, high = scene.span
        self.look_at(scene, (low + high) / 2 + sites, high - low)

    def move_cursor(self, scene: Scene, sites: int) -> None:
        low, high = scene.span
        start = round((low + high) / 2) if self.cursor is None else scene.site + sites
        self.cursor = int(np.clip(start, *scene.extent))
        if not low <= self.cursor <= high:
            self.look_at(scene, self.cursor, high - low)
