"""The run screen's widgets, with the run that they show."""

import asyncio
from collections.abc import Mapping
from concurrent.futures import Future
from itertools import cycle
from pathlib import Path

from textual.widgets import Static

from ...analysis.measurements.modes import has_modes
from ...analysis.regimes import quadratic_regime
from ...inputs.options import as_text, preset_options
from ...inputs.starts import start_of
from ...kernels.outcomes import Outcome
from ...lattice.models import model_option
from ...lattice.presets import CHAIN_PRESETS, PRESETS
from ...runs.run import Run
from ...runs.spec import RunSpec
from ...support.errors import LatticeError
from ..widgets.bars import ChoiceBar, Timeline
from ..widgets.plot import Plot
from ..widgets.screens import CommandScreen
from . import panels
from .check import Check
from .form import RunForm
from .player import Player
from .scene import MODES, PROFILE, Scene
from .session import Session
from .status import describe_playback, lasting_lines
from .theory_table import TheoryTable
from .view import RunView
from .viewport import Viewport

_ROWS_FOR_BOTH = 36  # the form, with the table of theory under it
_PROGRESS_SECONDS = 0.25
_OTHER_TABS = {"chain": len(PRESETS)}  # the places of those after the regimes, each named for a kind of lattice


class Bench:
    def __init__(self, screen: CommandScreen, fps: float, session: Session) -> None:
        self.screen, self._fps, look = screen, fps, screen.look
        self.player, self.viewport = Player(session, fps, self.redraw, self.complain), Viewport()
        self.form, self.view, self.theory = RunForm(look), RunView(look), TheoryTable(look)
        self.timeline, self.notice = Timeline(look), Static(id="notice", markup=False)
        self.monitors = [Plot(look, id=name) for name in ("peak", "mass", "energy")]
        names = [str(quadratic_regime(preset.u_minus, preset.u_plus)) for preset in PRESETS.values()]
        titles = [preset.title for preset in PRESETS.values()]
        self.presets = ChoiceBar(look, "lattice-tui", [*names, *_OTHER_TABS], [*titles, "Chains"])
        self.chain_presets = cycle(CHAIN_PRESETS)  # which the last tab starts in turn
        self.scene: Scene = self.viewport.scene(session.run, 0, None)  # as it was last drawn
        self._options_as_run: Mapping[str, str] = {}
        self._announced: Run | None = None
        self._checks: list[Check] = []

    @property
    def form_is_edited(self) -> bool:
        return self.form.texts() != self._options_as_run

    def start(self, options: Mapping[str, str] | None = None) -> None:
        """Run these options, or what the form holds."""
        if options is not None:
            self.form.fill(options)
        if (spec := self.form.check()) is None:
            self.screen.app.bell()
            return
        try:
            self.begin(Session(spec, self.form.texts()), play=True)
        except LatticeError as error:
            self.form.blame(error)

    def begin(self, session: Session, *, play: bool) -> None:
        earlier = self.player
        if session is not earlier.session:
            earlier.close()
            self.screen.run_worker(self._report_if_lost(earlier.session.enter_history()))
            self.screen.app.clear_notifications()
        self.player = Player(session, self._fps, self.redraw, self.complain)
        self.player.speed, self.player.full_speed = earlier.speed, earlier.full_speed
        self.viewport.turn_to(session.run)
        self._choose_view(session.run.spec, None if session is earlier.session else earlier.run.spec)
        self.fill_form()
        self.screen.leave_form()
        if session.following:
            play = True
        elif session.file is not None:  # a saved run replays from its start
            self.player.full_speed, play = False, True
            self.player.seek(0)
        if play:
            self.player.play()
        self.redraw()

    def fill_form(self) -> None:
        options, spec = self.player.session.options, self.player.run.spec
        self.form.fill(options or {"t_end": as_text(spec.t_end), "model": model_option(spec.model) or ""})
        if options is None:
            self.form.blame(LatticeError("this run's data came from Python or a file that has changed; r replays it"))
        self._options_as_run = self.form.texts()
        self.form.mark_as_run()
        steps = [{**preset_options(name), "t_end": ""} for name in PRESETS]
        current = {**self._options_as_run, "t_end": ""}
        other = _OTHER_TABS.get(spec.model.cell.whole)
        self.presets.choose(steps.index(current) if current in steps else other)

    def arrange(self, *, editing: bool = False) -> None:
        """Put the table of theory under the form if there is room, and otherwise in its place."""
        has_room = self.screen.size.height >= _ROWS_FOR_BOTH
        self.theory.display = self.theory.active and (has_room or not editing)
        self.form.display = has_room or not self.theory.display
        self.form.make_room(self.theory.display)

    def follow_check(self, check: Check) -> None:
        """Show a check's progress, and cancel it once neither the screen nor a pin has its run."""

        async def show_progress() -> None:
            while check in self._checks and check.verdict is None:
                self._show_notice()
                await asyncio.sleep(_PROGRESS_SECONDS)
            self.redraw()

        self._checks.append(check)
        self.screen.run_worker(show_progress())

    def close(self) -> None:
        self.player.close()
        for check in self._checks:
            check.cancel()

    def redraw(self) -> None:
        run, frame, viewport = self.player.run, self.player.frame, self.viewport
        self._cancel_unwanted_checks()
        self.scene = scene = viewport.scene(run, frame, self.theory.follow(run, frame))
        try:
            self.view.show(scene, viewport)
            for plot, shown in zip(self.monitors, panels.monitors(scene, viewport.limits, viewport.drift), strict=True):
                plot.show(*shown)
        except LatticeError as error:  # as when a file that holds the frames has changed
            self.player.playing = False
            self.view.main.show(None)
            self.complain(str(error))
        self.timeline.show(*describe_playback(self.player))
        self._show_notice()
        self.screen.show_keys()
        if run.outcome != Outcome.INTERRUPTED and run is not self._announced:
            self._announced = run
            for warning in run.warnings:
                self.screen.notify(warning, severity="warning", timeout=10, markup=False)

    def inform(self, message: str) -> None:
        self.screen.app.clear_notifications()
        self.screen.notify(message, timeout=4, markup=False)

    def complain(self, message: str) -> None:
        self.screen.notify(message, severity="error", timeout=10, markup=False)

    def _show_notice(self) -> None:
        if (text := "\n".join(lasting_lines(self.player))) != self.notice.content:
            self.notice.update(text)
            self.notice.display = bool(text)

    def _cancel_unwanted_checks(self) -> None:
        wanted = [self.player.session.check, *(pin.check for pin in self.viewport.pins)]
        for check in [check for check in self._checks if check not in wanted]:
            check.cancel()
            self._checks.remove(check)

    def _choose_view(self, spec: RunSpec, earlier: RunSpec | None) -> None:
        """Switch to the plot that suits the initial data, if that is of another kind than before."""
        if earlier is None or type(spec.initial) is not type(earlier.initial):
            start = start_of(spec.initial)
            self.viewport.show_field(start.field if start else None)
            if start and start.is_modal:
                self.viewport.view = MODES
        if self.viewport.view == MODES and not has_modes(spec):
            self.viewport.view = PROFILE

    async def _report_if_lost(self, saving: Future[Path] | None) -> None:
        try:
            if saving:
                await asyncio.shield(asyncio.wrap_future(saving))
        except (LatticeError, OSError) as error:
            self.complain(f"The last run could not be kept in the history: {error}")
