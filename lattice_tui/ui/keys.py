"""Each command is listed once. From that come its key, its place in the footer and the palette, and its help."""

from collections.abc import Mapping
from itertools import chain
from typing import NamedTuple

from textual.binding import Binding, BindingType


class Command(NamedTuple):
    keys: str  # Textual's names, separated by commas
    label: str  # the key as the user sees it
    action: str
    title: str
    footer: str = ""  # a word for the footer, if it belongs there
    when: str = ""  # a state of the screen, without which the footer leaves it out
    spare: int = 0  # when the footer is full the highest goes first, and 0 never


Topics = Mapping[str, list[Command]]


def bindings(topics: Topics) -> list[BindingType]:
    listed: list[BindingType] = [Binding(each.keys, each.action) for each in [*chain(*topics.values()), *APP_COMMANDS]]
    return [*listed, Binding("escape", "escape"), Binding("ctrl+c", "app.quit")]


APP_COMMANDS = [
    Command("h", "h", "app.history", "Earlier runs and sweeps", "History"),
    Command("w", "w", "app.show('waves')", "Traveling waves, or back", "Waves"),
    Command("s", "s", "app.show('sweep')", "Sweep parameters, or back", "Sweep"),
    Command("question_mark,f1", "?", "app.help", "Show the keys", "Help"),
    Command("colon", ":", "app.command_palette", "Search all commands"),
    Command("g", "g", "app.cycle_glyphs", "Braille, block or ASCII plots"),
    Command("q", "q", "app.quit", "Quit, keeping the run", "Quit"),
]
# In a form, letters are text, and these are all the keys there are.
FORM_COMMANDS = [
    Command("enter", "Enter", "", "", "Run"),
    Command("tab", "Tab ↓ ↑", "", "", "Other fields"),
    Command("pagedown", "PgDn PgUp", "", "", "Pick from the list, or type", when="choices"),
    Command("escape", "Esc", "", "", "Leave the form"),
]
