"""Small modal screens: help, a question, and opening a file."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import HorizontalGroup, VerticalGroup, VerticalScroll
from textual.screen import ModalScreen
from textual.suggester import SuggestFromList
from textual.widgets import Button, Input, Static

from ...runs.run import Run
from ...runs.simulation import load
from ...support.errors import LatticeError
from ..background import in_background
from ..keys import Command
from .forms import FormField


class HelpDialog(ModalScreen[None]):
    BINDINGS = [("escape,question_mark,q", "dismiss")]

    def __init__(self, topics: Mapping[str, Sequence[Command]], advice: str) -> None:
        super().__init__()
        self._topics, self._advice = topics, advice

    def compose(self) -> ComposeResult:
        columns: tuple[list[Text], list[Text]] = ([], [])
        for topic, commands in self._topics.items():
            if all(command.keys.isdigit() for command in commands):  # the top row of the screen lists these
                continue
            lines = [Text.assemble((f"{command.label:>5} ", "bold"), command.title) for command in commands]
            min(columns, key=len).extend([Text(topic, "bold underline"), *lines])
        table = Table.grid("", "", expand=True)
        table.add_row(*(Text("\n").join(column) for column in columns))
        with VerticalScroll(classes="dialog") as box:
            box.border_title, box.border_subtitle = "Keys", "↑↓ scroll, Esc closes"
            yield Static(self._advice, markup=False)
            yield Static(table)


class Question(ModalScreen[bool]):
    """A dialog that asks before doing something to a file that cannot be undone."""

    BINDINGS = [("y", "dismiss(True)"), ("n,escape", "dismiss(False)")]

    def __init__(self, question: str, verb: str) -> None:
        super().__init__()
        self._question, self._verb = question, verb

    def compose(self) -> ComposeResult:
        with VerticalGroup(classes="dialog question"):
            yield Static(self._question, markup=False)
            with HorizontalGroup(classes="buttons"):
                yield Button("Keep it (n)", id="keep", compact=True)
                yield Button(f"{self._verb} (y)", id="yes", compact=True)

    def on_button_pressed(self, event: Button.Pressed) -> None:
        self.dismiss(event.button.id == "yes")


class OpenDialog(ModalScreen[tuple[Run, Path] | None]):
    BINDINGS = [("escape", "dismiss"), ("ctrl+o", "browse")]

    def compose(self) -> ComposeResult:
        nearby = sorted(path.name for path in Path().glob("*.h5"))
        with VerticalGroup(classes="dialog") as box:
            box.border_title, box.border_subtitle = "Open a run file", "Enter opens, Ctrl+O browses, Esc closes"
            field = FormField("file", hint=", ".join(nearby[:5]) or "run.h5")
            field.input.suggester = SuggestFromList(nearby)
            yield field

    def action_browse(self) -> None:
        from textual_fspicker import FileOpen, Filters

        kinds = Filters(("Run files", lambda path: path.suffix.lower() in (".h5", ".hdf5")), ("All", lambda _: True))
        self.app.push_screen(FileOpen(filters=kinds), self._open)

    async def on_input_submitted(self, event: Input.Submitted) -> None:
        if event.value:
            await self._open(Path(event.value))
        else:
            self.action_browse()

    async def _open(self, path: Path | None) -> None:
        if path is None:
            return
        try:
            self.dismiss((await in_background(load, path), path))
        except LatticeError as error:
            self.query_one(FormField).complain(str(error))
