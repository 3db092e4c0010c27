"""Each command is listed once, and from that come its key, its palette entry and its line of help."""

from collections.abc import Mapping
from itertools import chain
from typing import ClassVar, NamedTuple

from textual.binding import Binding, BindingType
from textual.screen import Screen


class Command(NamedTuple):
    keys: str  # Textual's names, separated by commas
    label: str  # the key as the user sees it
    action: str
    title: str
    footer: str = ""  # a word for the footer, if it belongs there


def bindings(topics: Mapping[str, list[Command]]) -> list[BindingType]:
    listed: list[BindingType] = [
        Binding(command.keys, command.action, command.footer, show=bool(command.footer), key_display=command.label)
        for command in [*chain(*topics.values()), *APP_COMMANDS]
    ]
    leave = Binding("escape", "leave_form", "Leave the form (Enter runs, Tab moves)")
    return [*listed, leave, Binding("ctrl+c", "app.quit", show=False)]


class CommandScreen(Screen[None]):
    COMMANDS_BY_TOPIC: ClassVar[dict[str, list[Command]]] = {}
    ADVICE = ""  # shown at the top of the help
    AUTO_FOCUS = "#main"

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "leave_form" or (self.focused is not None and self.focused.id != "main")

    def action_leave_form(self) -> None:
        self.query_one("#main").focus()


class ModelScreen(CommandScreen):
    """It takes up the model of the run screen whenever that has changed."""

    run_model = ""

    def follow(self, model: str) -> None:
        if model != self.run_model:
            self.run_model = model
            if self.is_mounted:
                self.take_up_model()

    def take_up_model(self) -> None:
        raise NotImplementedError


APP_COMMANDS = [
    Command("w", "w", "app.show('waves')", "Traveling waves, or back", "Waves"),
    Command("s", "s", "app.show('sweep')", "Sweep the plane, or back", "Sweep"),
    Command("h", "h", "app.history", "Earlier runs and sweeps"),
    Command("question_mark,f1", "?", "app.help", "Show the keys", "Help"),
    Command("colon", ":", "app.command_palette", "Search all commands"),
    Command("g", "g", "app.cycle_glyphs", "Braille, block or ASCII plots"),
    Command("q", "q", "app.quit", "Quit, keeping the run", "Quit"),
]
