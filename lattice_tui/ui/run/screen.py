"""The first screen: set a run's parameters, and watch it. It hands keys and the mouse to its parts."""

import inspect
from collections.abc import Collection

from textual import actions, on
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.widgets import Input

from ...lattice.initial import Riemann
from ...lattice.models import model_option
from ...runs.simulation import load
from ...support.errors import LatticeError
from ..drawing.look import Look
from ..history import Entry
from ..keys import bindings
from ..widgets.bars import ChoiceBar, Timeline
from ..widgets.plot import Plot
from ..widgets.regime_map import RegimeMap
from ..widgets.screens import CommandScreen
from .bench import Bench
from .check import Check
from .parts import PARTS, Comparing, Files, Looking, Regimes, Running, Timing
from .scene import MODES, Pin
from .session import Session


class RunScreen(CommandScreen):
    COMMANDS_BY_TOPIC = {
        topic: [each._replace(action=f"part({topic!r}, {each.action!r})") for each in part.COMMANDS]
        for topic, part in PARTS.items()
    }
    ADVICE = (
        "1-7 or a click on the map pick a regime, and 8 a chain. On the plot, click for the cursor, drag to "
        "pan and scroll to zoom. Click the timeline to go back in time."
    )
    BINDINGS = bindings(COMMANDS_BY_TOPIC)

    def __init__(self, look: Look, fps: float, session: Session) -> None:
        super().__init__(look)
        self.bench = Bench(self, fps, session)

    @property
    def model(self) -> str:
        """The form's, if that can be run; or else the run's."""
        spec = self.bench.form.check() if self.bench.form_is_edited else None
        return model_option((spec or self.bench.player.run.spec).model) or ""

    def compose(self) -> ComposeResult:
        bench = self.bench
        yield bench.presets
        yield Horizontal(Vertical(bench.form, bench.theory, id="side"), bench.view, id="top")
        yield bench.timeline
        yield bench.notice
        yield Horizontal(*bench.monitors, id="monitors")
        yield self.key_bar

    def states(self) -> Collection[str]:
        scene = self.bench.scene
        holding = {
            "pinned": scene.pins,
            "pinned step": scene.pins and isinstance(scene.whole.spec.initial, Riemann),
            "fields": scene.whole.spec.model.cell.stored[1:],
            "zoomed": scene.window,
        }
        return [state for state, holds in holding.items() if holds]

    def take(self, entry: Entry, *, as_pin: bool) -> None:
        """Open or pin a run from the history."""
        try:
            run, check = load(entry.path), Check(entry.verdict) if entry.verdict else None
        except LatticeError as error:
            self.bench.complain(str(error))
            return
        if as_pin:
            Comparing(self.bench).add(Pin(run, check))
            self.bench.redraw()
        else:
            Files(self.bench).show(run, entry.path, check)

    async def action_part(self, topic: str, action: str) -> None:
        _, name, arguments = actions.parse(action)
        if inspect.isawaitable(result := getattr(PARTS[topic](self.bench), name)(*arguments)):
            await result
        self.bench.redraw()

    def action_escape(self) -> None:
        if self.is_in_form:
            self.leave_form()
        else:
            Running(self.bench).cancel_check()
            self.bench.redraw()

    def leave_form(self) -> None:
        super().leave_form()
        self.bench.form.fold()
        if self.bench.theory.active:
            self.bench.arrange()

    def on_mount(self) -> None:
        self.bench.begin(self.bench.player.session, play=False)

    def on_unmount(self) -> None:
        self.bench.close()

    def on_resize(self) -> None:
        if self.bench.theory.active:
            self.bench.arrange(editing=self.is_in_form)

    def on_screen_suspend(self) -> None:
        self.bench.player.pause()

    def on_theory_table_ready(self) -> None:
        self.bench.redraw()

    def on_choice_bar_picked(self, event: ChoiceBar.Picked) -> None:
        Regimes(self.bench).preset(event.index)

    @on(Input.Submitted)
    @on(RegimeMap.Picked)
    def _run_form(self) -> None:
        self.bench.start()

    def on_timeline_scrubbed(self, event: Timeline.Scrubbed) -> None:
        Timing(self.bench).seek(event.fraction)

    def on_plot_pointed(self, event: Plot.Pointed) -> None:
        if event.plot in self.bench.monitors or self.bench.scene.view == MODES:
            Timing(self.bench).seek(event.x / self.bench.player.run.spec.t_end)
        else:
            Looking(self.bench).point(event)
            self.bench.redraw()
