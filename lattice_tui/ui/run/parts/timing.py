"""Move through a run's frames."""

from ...keys import Command
from ..goto import GoToDialog, Place
from ..scene import PROFILE
from .base import Part

_CLOSE_UP_SITES = 120


class Timing(Part):
    TOPIC = "Time"
    COMMANDS = [
        Command("full_stop", ".", "step", "Step to the next frame"),
        Command("comma", ",", "back", "Back one frame"),
        Command("home", "home", "seek(0)", "Go to the start"),
        Command("end", "end", "seek(1)", "Go to the newest state"),
        Command("j", "j", "go_to", "Go to a time, site or range", "Go to", spare=2),
        Command("b", "b", "blow_up", "Jump to the blow-up"),
    ]

    def step(self) -> None:
        self.bench.player.step()

    def back(self) -> None:
        self.bench.player.seek(self.bench.player.frame - 1)

    def seek(self, fraction: float) -> None:
        run = self.bench.player.run
        self.bench.player.seek(run.frame_index(min(fraction * run.spec.t_end, run.t[-1])))

    def go_to(self) -> None:
        bench = self.bench

        def go(place: Place | None) -> None:
            if place:
                bench.viewport.value_range = place.value_range
                bench.player.seek(bench.player.frame if place.frame is None else place.frame)
                if place.site is not None:
                    self._look_closely_at(place.site)
                bench.redraw()

        bench.screen.app.push_screen(GoToDialog(bench.scene.run, bench.viewport.value_range), go)

    def blow_up(self) -> None:
        """Go to the crossing; from there, to the onset."""
        scene = self.bench.scene
        run = scene.run
        if run.blow_up is None:
            self.bench.inform("This run has not blown up.")
            return
        frame, site = len(run.t) - 1, run.blow_up.site
        if (scene.frame, scene.cursor) == (frame, site):
            frame = int(run.t.searchsorted(run.blow_up.onset))
            site = int(run.n[abs(run.frame(frame)).argmax()])
        self.bench.viewport.view = PROFILE
        self.bench.player.seek(frame)
        self._look_closely_at(site)

    def _look_closely_at(self, site: int) -> None:
        self.bench.viewport.cursor = site
        self.bench.viewport.look_at(self.bench.scene, site, _CLOSE_UP_SITES)
