"""The first screen: set a run's parameters, and watch it."""

import asyncio
import math
from collections.abc import Mapping
from concurrent.futures import Future
from itertools import cycle, pairwise
from pathlib import Path

from textual import on, work
from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.widgets import Footer, Input

from ...analysis.measurements.modes import has_modes
from ...analysis.regimes import quadratic_regime
from ...inputs.options import as_text, preset_options
from ...inputs.recipes import options_of
from ...kernels.outcomes import Outcome
from ...lattice.chain_data import Impact, Mode
from ...lattice.initial import Riemann
from ...lattice.presets import CHAIN_PRESETS, PRESETS
from ...runs.checking import estimate_error
from ...runs.run import Run
from ...runs.simulation import load
from ...runs.spec import RunSpec
from ...support.errors import LatticeError
from .. import history
from ..drawing.look import Look
from ..graphics import show_figure
from ..keys import CommandScreen, bindings
from ..widgets.bars import ChoiceBar, Timeline
from ..widgets.dialogs import OpenDialog
from ..widgets.plot import Plot
from ..widgets.regime_map import RegimeMap
from .commands import RUN_COMMANDS
from .form import RunForm
from .goto import GoToDialog, Place
from .player import Player
from .session import Session
from .status import describe_playback, describe_trust
from .theory_table import TheoryTable
from .view import MODES, VIEWS, RunView
from .viewport import Viewport

_CLOSE_UP_SITES = 120
_ROOM_FOR_ALL = 150  # columns for the form, the plot and the table of theory side by side


class RunScreen(CommandScreen):
    COMMANDS_BY_TOPIC = RUN_COMMANDS
    ADVICE = (
        "1-7 or a click on the map pick a regime, and 8 a chain. On the plot, click for the cursor, drag to "
        "pan and scroll to zoom. Click the timeline to go back in time."
    )
    BINDINGS = bindings(RUN_COMMANDS)

    def __init__(self, look: Look, fps: float, session: Session) -> None:
        super().__init__()
        self._look, self._fps = look, fps
        self.player = Player(session, fps, self.redraw, self._complain)
        self.viewport = Viewport()
        self._form, self._view, self._timeline = RunForm(look), RunView(look), Timeline(look)
        self._theory = TheoryTable(look)
        self._monitors = [Plot(look, id=name) for name in ("peak", "mass", "energy")]
        names = [str(quadratic_regime(preset.u_minus, preset.u_plus)) for preset in PRESETS.values()]
        titles = [preset.title for preset in PRESETS.values()]
        self._presets = ChoiceBar(look, "lattice-tui", [*names, "chain"], [*titles, "Chains"])
        self._chains = cycle(CHAIN_PRESETS)
        self._shown_options: Mapping[str, str] = {}
        self._announced: Run | None = None

    @property
    def _seen(self) -> Run:
        return self.viewport.seen(self.player.run)

    def compose(self) -> ComposeResult:
        yield self._presets
        yield Horizontal(self._form, self._view, self._theory, id="top")
        yield self._timeline
        yield Horizontal(*self._monitors, id="monitors")
        yield Footer(show_command_palette=False)

    def on_mount(self) -> None:
        self._begin(self.player.session, play=False)

    def on_unmount(self) -> None:
        self.player.close()

    def on_screen_suspend(self) -> None:
        self.player.pause()

    # Starting runs

    def start(self, options: Mapping[str, str] | None = None, *, play: bool = True) -> None:
        """Run these options, or what the form holds."""
        if options is not None:
            self._form.fill(options)
        if (spec := self._form.check()) is None:
            self.app.bell()
            return
        try:
            self._begin(Session(spec, self._form.texts()), play=play)
        except LatticeError as error:
            self._form.blame(error)

    def _begin(self, session: Session, *, play: bool) -> None:
        earlier = self.player
        if session is not earlier.session:
            earlier.close()
            if earlier.session.unsaved:
                self.run_worker(self._tell_if_lost(history.add_run(earlier.session.run)))
            self.app.clear_notifications()
        self.player = Player(session, self._fps, self.redraw, self._complain)
        self.player.speed, self.player.full_speed = earlier.speed, earlier.full_speed
        self.viewport = self.viewport.for_next_run()
        self._choose_view(session.run.spec, None if session is earlier.session else earlier.run.spec)
        self._shown_options = {}
        self._fill_form()
        self.action_leave_form()
        if session.following:
            play = True
        elif session.file is not None:  # a saved run replays from its start
            self.player.full_speed, play = False, True
            self.player.seek(0)
        if play:
            self.player.play()
        self.redraw()

    def _choose_view(self, spec: RunSpec, earlier: RunSpec | None) -> None:
        """Another kind of data starts with the plot that suits it."""
        if earlier is None or type(spec.initial) is not type(earlier.initial):
            self.viewport.show_field("v" if isinstance(spec.initial, Impact) else "r")
            if isinstance(spec.initial, Mode):
                self._view.switch(MODES)
        if self._view.view == MODES and not has_modes(spec):
            self._view.switch(VIEWS[0])

    async def _tell_if_lost(self, saving: Future[Path]) -> None:
        try:
            await asyncio.shield(asyncio.wrap_future(saving))
        except (LatticeError, OSError) as error:
            self._complain(f"The last run could not be kept in the history: {error}")

    def _fill_form(self) -> None:
        options = self.player.session.options
        self._form.fill(options or {"t_end": as_text(self.player.run.spec.t_end)})
        if options is None:
            self._form.blame(LatticeError("this run's data came from Python or a file that has changed; r replays it"))
        self._shown_options = self._form.texts()
        self._form.mark_as_run()
        steps = [{**preset_options(name), "t_end": ""} for name in PRESETS]
        current = {**self._shown_options, "t_end": ""}
        other = len(PRESETS) if self.player.run.spec.model.is_chain else None
        self._presets.choose(steps.index(current) if current in steps else other)

    def action_preset(self, index: int) -> None:
        name = list(PRESETS)[index] if index < len(PRESETS) else next(self._chains)
        self.start(preset_options(name))
        if name in CHAIN_PRESETS:
            self.notify(f"{CHAIN_PRESETS[name].title}; 8 gives the next.", timeout=3)

    def on_choice_bar_picked(self, event: ChoiceBar.Picked) -> None:
        self.action_preset(event.index)

    @on(Input.Submitted)
    @on(RegimeMap.Picked)
    def _run_form(self) -> None:
        self.start()

    def action_reset(self) -> None:
        self._begin(Session(self.player.run.spec, self.player.session.options), play=False)

    def action_open(self) -> None:
        self.app.push_screen(OpenDialog(), lambda opened: self._show_saved(*opened) if opened else None)

    def open(self, path: Path) -> None:
        try:
            self._show_saved(load(path), path)
        except LatticeError as error:
            self._complain(str(error))

    def _show_saved(self, run: Run, path: Path) -> None:
        self._begin(Session(run, options_of(run.spec), path), play=True)

    def action_nudge(self, direction: int) -> None:
        step, texts = self.player.run.spec.initial, self.player.session.options
        if not (isinstance(step, Riemann) and texts):
            self._complain("Only a step has a u_plus to nudge.")
            return
        size = 10 ** math.floor(math.log10(abs(step.u_minus) or 1)) / 20
        self.start(texts | {"u_plus": f"{round(step.u_plus / size + direction, 9) * size:.12g}"})

    def action_picture(self) -> None:
        self.player.pause()
        show_figure(self.app, lambda: self.viewport.figure(self.player.run, self.player.frame, self._view.view))

    def action_export(self) -> None:
        from .export_dialog import ExportDialog

        self.player.pause()
        self.app.push_screen(
            ExportDialog(self.player.session, self.player.run, self.player.frame, self.viewport, self._view.view)
        )

    # The form

    def action_edit(self) -> None:
        self._form.display = True
        self._theory.display &= self.size.width >= _ROOM_FOR_ALL
        self._form.edit()

    def action_leave_form(self) -> None:
        super().action_leave_form()
        if self._theory.active:
            self._make_room_for_theory()

    def action_toggle_form(self) -> None:
        self._form.display = not self._form.display

    # Time

    def action_play(self) -> None:
        if self.player.playing:
            self.player.pause()
        elif self._form.texts() != self._shown_options:
            self.start()
        else:
            if self.player.at_end:
                self.player.seek(0)
            self.player.play()

    async def action_continue(self) -> None:
        if not self.player.session.ended:
            self.action_seek(1)
            self.player.play()
        elif self.player.run.outcome == Outcome.COMPLETED:
            await self.player.double()
            self._fill_form()
        else:
            self._complain(f"this run ended in {self.player.run.outcome}, and cannot go on")

    @work(exclusive=True, group="check")
    async def action_check(self) -> None:
        self.player.pause()
        run = self.player.run
        self.notify("Repeating the run with half the step ...")
        estimate = await asyncio.to_thread(estimate_error, run)
        self.app.clear_notifications()
        self.notify(describe_trust(run, estimate), timeout=15, markup=False)

    def action_speed(self, factor: float) -> None:
        self.player.change_speed(factor)

    def action_full_speed(self) -> None:
        self.player.full_speed = not self.player.full_speed
        self.redraw()

    def action_step(self) -> None:
        self.player.step()

    def action_back(self) -> None:
        self.player.seek(self.player.frame - 1)

    def action_seek(self, fraction: float) -> None:
        run = self.player.run
        self.player.seek(run.frame_index(min(fraction * run.spec.t_end, run.t[-1])))

    def on_timeline_scrubbed(self, event: Timeline.Scrubbed) -> None:
        self.action_seek(event.fraction)

    def action_blow_up(self) -> None:
        """Go to the crossing; from there, to the onset."""
        run = self._seen
        if run.blow_up is None:
            self.notify("This run has not blown up.")
            return
        frame, site = len(run.t) - 1, run.blow_up.site
        if self.player.frame == frame and self.viewport.cursor == site:
            frame = int(run.t.searchsorted(run.blow_up.onset))
            site = int(run.n[abs(run.frame(frame)).argmax()])
        self.viewport.cursor = site
        self.viewport.look_at(run, site, _CLOSE_UP_SITES)
        self._view.switch("profile")
        self.player.seek(frame)

    # Looking

    def action_view(self) -> None:
        self._view.switch(dict(pairwise(VIEWS)).get(self._view.view, VIEWS[0]))
        self.redraw()

    def action_field(self) -> None:
        if not (spec := self.player.run.spec).model.is_chain:
            self.notify("Only a chain has r, v and modes; 8 starts one.")
        elif self._view.view != MODES and self.viewport.field == "v" and has_modes(spec):
            self._view.switch(MODES)
        else:
            self.viewport.show_field("v" if self.viewport.field == "r" and self._view.view != MODES else "r")
            self._view.switch(VIEWS[0] if self._view.view == MODES else self._view.view)
        self.redraw()

    def action_theory(self) -> None:
        self._theory.active = not self._theory.active
        self._make_room_for_theory()
        self.redraw()

    def _make_room_for_theory(self) -> None:
        self._theory.display = self._theory.active
        self._form.display = not self._theory.active or self.size.width >= _ROOM_FOR_ALL

    def action_page_theory(self) -> None:
        table = self._theory
        table.scroll_to(y=0 if table.scroll_y >= table.max_scroll_y else table.scroll_y + table.size.height - 1)

    def on_theory_table_ready(self) -> None:
        self.redraw()

    def action_pin(self) -> None:
        run = self.player.run
        self.viewport.pinned = None if self.viewport.pinned else run
        words = f"Pinned up to t = {run.t[-1]:.5g}. Later runs are drawn over it; D shows the difference, and p unpins."
        self.notify(words if self.viewport.pinned else "Unpinned.")
        self.redraw()

    def action_switch(self, name: str) -> None:
        if name == "difference" and not self.viewport.pinned:
            self.notify("Pin a run with p first.")
            return
        self.viewport.switch(name)
        self._view.switch("profile")
        self.redraw()

    def action_go_to(self) -> None:
        def go(place: Place | None) -> None:
            if place:
                self.viewport.u_range = place.u_range
                if place.site is not None:
                    self.viewport.cursor = place.site
                    self.viewport.look_at(self._seen, place.site, _CLOSE_UP_SITES)
                self.player.seek(self.player.frame if place.frame is None else place.frame)

        self.app.push_screen(GoToDialog(self._seen, self.viewport.u_range), go)

    def action_drift(self) -> None:
        self.viewport.drift = not self.viewport.drift
        self.redraw()

    def action_zoom(self, factor: float) -> None:
        self.viewport.zoom(self._seen, factor)
        self.redraw()

    def action_unzoom(self) -> None:
        self.viewport.cursor = self.viewport.u_range = None
        self.action_zoom(float("inf"))

    def action_pan(self, direction: int) -> None:
        low, high = self.viewport.span(self._seen)
        self.viewport.pan(self._seen, direction * (high - low) / 4)
        self.redraw()

    def action_cursor(self, direction: int) -> None:
        low, high = self.viewport.span(self._seen)
        self.viewport.move_cursor(self._seen, direction * max(1, int((high - low) / self.size.width / 2)))
        self.redraw()

    def on_plot_pointed(self, event: Plot.Pointed) -> None:
        run = self._seen
        if event.plot in self._monitors or self._view.view == MODES:
            self.action_seek(event.x / run.spec.t_end)
        elif self._view.view == "probes" or (self._view.view == "profile" and self.viewport.similarity):
            return
        elif event.zoom != 1:
            self.viewport.zoom(run, event.zoom, event.x)
        elif event.shift:
            self.viewport.pan(run, -event.shift)
        else:
            self.viewport.cursor = round(event.x)
        self.redraw()

    def redraw(self) -> None:
        run, frame = self.player.run, self.player.frame
        self.viewport.theory = self._theory.follow(run, frame)
        self._view.show(run, frame, self.viewport)
        for plot, (panel, reading) in zip(self._monitors, self.viewport.monitors(self._seen, frame), strict=True):
            plot.show(panel, reading)
        self._timeline.show(*describe_playback(self.player))
        if run.outcome != Outcome.INTERRUPTED and run is not self._announced:
            self._announced = run
            for warning in run.warnings:
                self.notify(warning, severity="warning", timeout=10, markup=False)

    def _complain(self, message: str) -> None:
        self.notify(message, severity="error", timeout=10, markup=False)
