"""The main area of the run screen: the profile, the space-time map, mode energies, or one site's motion."""

from dataclasses import replace

from textual.app import ComposeResult
from textual.containers import Horizontal

from ...plots import runs as plots
from ...plots.panel import Panel
from ...support.errors import LatticeError
from ..background import in_background
from ..drawing.axes import round_limits
from ..drawing.look import Look
from ..widgets.plot import MainPlot, Plot
from . import panels
from .scene import MODES, PROFILE, SITE, Scene
from .viewport import Viewport


class RunView(Horizontal):
    def __init__(self, look: Look) -> None:
        super().__init__()
        self.main, self._plane = MainPlot(look, id="main"), Plot(look, id="plane")
        self._plane.display = False
        self._subject: object = None  # whose series is shown
        self._wanted: Scene | None = None
        self.is_stepping = False

    def compose(self) -> ComposeResult:
        yield self.main
        yield self._plane

    def show(self, scene: Scene, viewport: Viewport) -> None:
        self._plane.display = scene.view == SITE
        subject = (id(scene.whole.spec), scene.run.field.name) if scene.view == SITE else None
        if subject != self._subject:
            self.workers.cancel_node(self)
            self._subject, self.is_stepping = subject, False
            self.main.show(Panel("$t$", f"${scene.run.field.name}_n$", title="stepping ..."))
            self._plane.show(None)
        if scene.view == SITE:
            self._wanted = scene
            if not self.is_stepping:
                self.is_stepping = True
                self.run_worker(self._show_site())
        elif scene.view == PROFILE:
            self.main.show(*panels.profile(scene, viewport.limits, viewport.value_range))
        else:
            self.main.show(*(panels.modes if scene.view == MODES else panels.spacetime)(scene, viewport.limits))

    async def _show_site(self) -> None:
        """Show a site's series, integrated from a stored frame off this thread. Only the latest request is served."""
        while self._wanted is not None:
            scene, self._wanted = self._wanted, None
            run = scene.run
            try:
                series = await in_background(plots.series_of, run, [scene.site], scene.t)
            except LatticeError as error:
                self.main.show(Panel("$t$", f"${run.field.name}_n$", title=str(error)))
                self._plane.show(None)
                continue
            start = float(series.t[0])
            span = (start, start + min(plots.series_length(run.spec), run.spec.t_end))
            limits = round_limits(float(series.u.min()), float(series.u.max()))
            self.main.show(replace(plots.probe_series(series, run.field.name), xlim=span, ylim=limits), "←→ site")
            self._plane.show(replace(plots.phase_plane(series, run.field.name), title="", xlim=limits))
        self.is_stepping = False
