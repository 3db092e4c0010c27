"""The application: its screens, its look, and the commands that all screens share."""

import gc
import os
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from textual import events
from textual.app import App, SystemCommand
from textual.filter import LineFilter
from textual.screen import Screen
from textual.widget import Widget

from . import history
from .background import in_background
from .drawing.look import DARK, GLYPHS, AsciiFilter, Look, speaks_utf8
from .run.screen import RunScreen
from .run.session import Session
from .terminal import TerminalDriver
from .typing_order import KeyQueue
from .widgets.dialogs import HelpDialog
from .widgets.rows import RowWidget
from .widgets.screens import CommandScreen, ModelScreen

if TYPE_CHECKING:
    from .sweep.screen import SweepScreen

_WIDE = 120  # columns


class LatticeApp(App[None]):
    CSS_PATH = "lattice.tcss"
    TITLE = "lattice-tui"
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (_WIDE, "-wide")]

    def __init__(self, session: Session, fps: float, glyphs: str | None = None, notice: str = "") -> None:
        # Without ansi_color, NO_COLOR turns our theme black on black.
        super().__init__(TerminalDriver, ansi_color="NO_COLOR" in os.environ or None)
        full_colour = self.console.color_system in ("256", "truecolor") and not self.no_color
        self.look = Look(glyphs or ("braille" if speaks_utf8() else "ascii"), full_colour)
        self.animation_level = "none"
        self.register_theme(DARK)
        if full_colour:  # setting `theme` would have the styles parsed and applied twice before the first frame
            self.set_reactive(App.theme, DARK.name)
            self.stylesheet.set_variables(self.get_css_variables())
        else:
            self.theme = "ansi-dark"
        self.run_screen = RunScreen(self.look, fps, session)
        self.run_screen.add_class("-wide" if self.console.width >= _WIDE else "-narrow", update=False)  # likewise
        self.set_class(not full_colour, "-plain", update=False)
        self.sweep_screen: SweepScreen | None = None
        self._notice = notice
        self._ascii = AsciiFilter()
        self.keys = KeyQueue(self, super().on_event)

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key | events.Paste) and not event.is_forwarded:
            await self.keys.put(event)
        else:
            await super().on_event(event)

    def get_default_screen(self) -> Screen[Any]:
        return self.run_screen

    def on_mount(self) -> None:
        if self._notice:
            self.notify(self._notice, timeout=20, markup=False)

    def on_ready(self) -> None:
        gc.freeze()  # what has loaded by now stays, and scanning it would cause pauses
        gc.enable()

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *([self._ascii] if self.look.glyphs == "ascii" else [])]

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        if isinstance(screen, CommandScreen):
            for topic, commands in screen.topics.items():
                for command in commands:
                    action = partial(screen.run_action, command.action)
                    yield SystemCommand(command.title, f"{topic}; key {command.label}", action)

    def action_show(self, name: str) -> None:
        """Go to one of the other screens, or from it back to the run."""
        if not self.is_screen_installed(name):
            from .sweep.screen import SweepScreen
            from .waves.screen import WavesScreen

            screen = (WavesScreen if name == "waves" else SweepScreen)(self.look, self._launch)
            self.sweep_screen = screen if isinstance(screen, SweepScreen) else self.sweep_screen
            self.install_screen(screen, name)
        target: Screen[Any] = self.get_screen(name)
        if self.screen is target:
            self.pop_screen()
            return
        assert isinstance(target, ModelScreen)
        target.follow(self.run_screen.model)
        if self.screen is self.run_screen:
            self.push_screen(target)
        else:
            self.switch_screen(target)

    async def action_history(self) -> None:
        from .widgets.history_dialog import Choice, HistoryDialog

        def show(choice: Choice | None) -> None:
            if choice is None:
                return
            if (entry := choice.entry).options:
                if self.screen is not self.sweep_screen:
                    self.action_show("sweep")
                assert self.sweep_screen
                self.sweep_screen.call_later(self.sweep_screen.reopen, entry)
            else:
                if self.screen is not self.run_screen:
                    self.pop_screen()
                self.run_screen.take(entry, as_pin=choice.as_pin)

        self.push_screen(HistoryDialog(await in_background(history.entries)), show)

    def _launch(self, options: Mapping[str, str]) -> None:
        self.pop_screen()
        self.run_screen.bench.start(options)

    def action_help(self) -> None:
        if isinstance(self.screen, CommandScreen):
            self.push_screen(HelpDialog(self.screen.topics, self.screen.ADVICE))

    def action_cycle_glyphs(self) -> None:
        self.look.glyphs = GLYPHS[(GLYPHS.index(self.look.glyphs) + 1) % len(GLYPHS)]
        for screen in self.screen_stack:
            for widget in screen.query(RowWidget):
                widget.redraw()
            for child in screen.walk_children(Widget):
                child.refresh()
