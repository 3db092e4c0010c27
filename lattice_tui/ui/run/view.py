"""The main area of the run screen: the profile, the space-time map, or one site's motion."""

import asyncio
from dataclasses import replace

from textual.app import ComposeResult
from textual.containers import Horizontal

from ...plots import runs as plots
from ...runs.run import Run
from ...support.errors import LatticeError
from ..drawing.axes import round_limits
from ..drawing.look import Look
from ..widgets.plot import MainPlot, Plot
from .viewport import Viewport

VIEWS = ("profile", "spacetime", "probes")  # named as the figures that they export to
MODES = "modes"  # likewise; only a finite chain has it


class RunView(Horizontal):
    def __init__(self, look: Look) -> None:
        super().__init__()
        self.view = VIEWS[0]
        self.main, self._plane = MainPlot(look, id="main"), Plot(look, id="plane")
        self._plane.display = False
        self._wanted: tuple[Run, int, int] | None = None
        self._busy = False

    def compose(self) -> ComposeResult:
        yield self.main
        yield self._plane

    def switch(self, view: str) -> None:
        self.view = view
        self._plane.display = view == "probes"

    def show(self, whole: Run, frame: int, viewport: Viewport) -> None:
        run = viewport.seen(whole)
        if self.view == MODES:
            self.main.show(viewport.modes(run, frame), "m shows r")
            return
        if self.view == "probes":
            self._wanted = (run, frame, viewport.site(run))
            if not self._busy:
                self._busy = True
                self.run_worker(self._show_site())
            return
        panel = viewport.profile(run, frame) if self.view == "profile" else viewport.spacetime(run, frame)
        self.main.show(panel, viewport.reading(run, frame))

    async def _show_site(self) -> None:
        """The series is stepped anew from a stored frame, off this thread; only the latest request is served."""
        try:
            while self._wanted is not None:
                (run, frame, site), self._wanted = self._wanted, None
                series = await asyncio.to_thread(plots.series_of, run, [site], frame)
                if self.view == "probes":
                    start = float(series.t[0])
                    span = (start, start + min(plots.series_length(run.spec), run.spec.t_end))
                    limits = round_limits(float(series.u.min()), float(series.u.max()))
                    self.main.show(replace(plots.probe_series(series, run.symbol), xlim=span, ylim=limits), "←→ site")
                    self._plane.show(replace(plots.phase_plane(series, run.symbol), title="", xlim=limits))
        except LatticeError as error:
            self.notify(str(error), severity="error", markup=False)
        finally:
            self._busy = False
