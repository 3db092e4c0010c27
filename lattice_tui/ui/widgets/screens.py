"""What the three screens share: a form to leave, and a footer that follows their state."""

from collections.abc import Collection
from itertools import chain
from typing import ClassVar

from textual.screen import Screen

from ..drawing.look import Look
from ..keys import APP_COMMANDS, FORM_COMMANDS, Topics
from .forms import FormField
from .key_bar import KeyBar


class CommandScreen(Screen[None]):
    COMMANDS_BY_TOPIC: ClassVar[Topics] = {}
    ADVICE = ""  # shown at the top of the help
    OWN_KEY = ""  # that opens it, and goes back
    AUTO_FOCUS = "#main"

    def __init__(self, look: Look) -> None:
        super().__init__()
        self.look, self.key_bar = look, KeyBar(look)

    @property
    def topics(self) -> Topics:
        return {**self.COMMANDS_BY_TOPIC, "General": APP_COMMANDS}

    @property
    def is_in_form(self) -> bool:
        return self.focused is not None and self.focused.id != "main"

    def states(self) -> Collection[str]:
        """The states that hold now, among those that a command's `when` may name."""
        return ()

    def show_keys(self) -> None:
        commands, states = list(chain(*self.topics.values())), {"", *self.states()}
        if self.focused and self.is_in_form:
            has_choices = any(isinstance(node, FormField) and node.choices for node in self.focused.ancestors)
            commands, states = FORM_COMMANDS, {"", "choices" * has_choices}
        listed = (command for command in commands if command.footer and command.when in states)
        self.key_bar.show([each._replace(footer="Back") if each.keys == self.OWN_KEY else each for each in listed])

    def on_descendant_focus(self) -> None:
        self.show_keys()

    def on_mount(self) -> None:
        self.show_keys()

    def action_escape(self) -> None:
        self.leave_form()

    def leave_form(self) -> None:
        self.query_one("#main").focus()


class ModelScreen(CommandScreen):
    """A screen that takes up the model of the run screen whenever that has changed."""

    run_model = ""

    def follow(self, model: str) -> None:
        if model != self.run_model:
            self.run_model = model
            if self.is_mounted:
                self.take_up_model()

    def take_up_model(self) -> None:
        raise NotImplementedError
