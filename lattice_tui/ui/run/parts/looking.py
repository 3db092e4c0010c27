"""Choose the view, the theory, the sites and the cursor."""

from ....analysis.measurements.modes import has_modes
from ...keys import Command
from ...widgets.plot import Plot
from ..scene import MODES, PROFILE, SITE, SPACETIME
from .base import Part

_NEXT_VIEW = {PROFILE: SPACETIME, SPACETIME: SITE}


class Looking(Part):
    TOPIC = "Look"
    COMMANDS = [
        Command("v", "v", "view", "Profile, space-time, one site", "View"),
        Command("m", "m", "field", "A chain's r, v or mode energies", "r/v", when="fields"),
        Command("t", "t", "theory", "Theory on or off", "Theory"),
        Command("pagedown", "PgDn", "page_theory", "Next page of the theory"),
        Command("d", "d", "drift", "M and E: value or drift"),
        Command("plus,equals_sign", "+", "zoom(0.5)", "Zoom in", "Zoom", spare=5),
        Command("minus", "-", "zoom(2)", "Zoom out"),
        Command("0", "0", "unzoom", "Show everything again", "Unzoom", when="zoomed", spare=3),
        Command("left", "←", "cursor(-1)", "Cursor left"),
        Command("right", "→", "cursor(1)", "Cursor right"),
        Command("left_square_bracket,shift+left", "[", "pan(-1)", "Pan left"),
        Command("right_square_bracket,shift+right", "]", "pan(1)", "Pan right"),
        Command("z", "z", "toggle_form", "Hide or show the form"),
    ]

    def view(self) -> None:
        self.bench.viewport.view = _NEXT_VIEW.get(self.bench.viewport.view, PROFILE)

    def field(self) -> None:
        viewport, spec = self.bench.viewport, self.bench.player.run.spec
        stored = spec.model.cell.stored
        following = stored[stored.index(self.bench.scene.run.field) + 1 :]
        if len(stored) == 1:
            self.bench.inform("This lattice has one field. A chain has r, v and modes; 8 starts one.")
        elif viewport.view == MODES:
            viewport.view = PROFILE
            viewport.show_field(None)
        elif not following and has_modes(spec):
            viewport.view = MODES
        else:
            viewport.show_field(following[0].name if following else None)

    def theory(self) -> None:
        self.bench.theory.active = not self.bench.theory.active
        self.bench.arrange()

    def page_theory(self) -> None:
        table = self.bench.theory
        table.scroll_to(y=0 if table.scroll_y >= table.max_scroll_y else table.scroll_y + table.size.height - 1)

    def drift(self) -> None:
        self.bench.viewport.drift = not self.bench.viewport.drift

    def zoom(self, factor: float) -> None:
        self.bench.viewport.zoom(self.bench.scene, factor)

    def unzoom(self) -> None:
        self.bench.viewport.cursor = self.bench.viewport.value_range = None
        self.zoom(float("inf"))

    def pan(self, direction: int) -> None:
        low, high = self.bench.scene.span
        self.bench.viewport.pan(self.bench.scene, direction * (high - low) / 4)

    def cursor(self, direction: int) -> None:
        low, high = self.bench.scene.span
        sites = max(1, int((high - low) / self.bench.screen.size.width / 2))
        self.bench.viewport.move_cursor(self.bench.scene, direction * sites)

    def toggle_form(self) -> None:
        self.bench.form.display = not self.bench.form.display

    def point(self, event: Plot.Pointed) -> None:
        """Zoom, pan or place the cursor with the mouse, on a plot against n."""
        scene, viewport = self.bench.scene, self.bench.viewport
        if scene.view == SITE or scene.similarity:
            return
        if event.zoom != 1:
            viewport.zoom(scene, event.zoom, event.x)
        elif event.shift:
            viewport.pan(scene, -event.shift)
        else:
            viewport.cursor = round(event.x)
