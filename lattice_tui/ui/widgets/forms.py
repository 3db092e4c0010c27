"""Labelled text fields that show their own errors."""

from collections.abc import Mapping, Sequence

from textual.app import ComposeResult
from textual.containers import HorizontalGroup, VerticalGroup, VerticalScroll
from textual.widgets import Input, Label, Select, Static

from ...support.errors import LatticeError

_SCALAR_MODELS = ("quadratic", "quartic", "volterra", "power:3", "flux:cosh(u)", "rate:(left**2-right**2)/2")
MODEL_CHOICES = (*_SCALAR_MODELS, "fput:alpha=0.25", "toda", "hertz:d=1")


class Labelled(VerticalGroup):
    """A row of a form, whose label lights up while it has the focus."""

    def on_descendant_focus(self) -> None:
        self.add_class("editing")

    def on_descendant_blur(self) -> None:
        self.set_class(self.has_focus_within, "editing")


class Picker(Labelled):
    def __init__(self, name: str, choices: Sequence[str], value: str) -> None:
        super().__init__(name=name)
        self._select = Select.from_values(choices, value=value, allow_blank=False, id=name, compact=True)

    def compose(self) -> ComposeResult:
        yield HorizontalGroup(Label(self.name or ""), self._select)


class FormField(Labelled):
    BINDINGS = [("pagedown", "pick(1)"), ("pageup", "pick(-1)")]

    def __init__(
        self,
        name: str,
        value: str = "",
        hint: str = "",
        tip: str | None = None,
        choices: Sequence[str] = (),
        id: str | None = None,  # for a name of the user's, which may be no valid id
    ) -> None:
        super().__init__(name=name, id=f"field-{id or name}")
        self._tip, self.choices = tip or "", choices
        self.input = Input(value, placeholder=hint, id=id or name, compact=True, tooltip=tip)
        self.input.cursor_blink = False  # an idle UI sends nothing
        self._error = Static(classes="error", markup=False)
        self._error.display = False

    def compose(self) -> ComposeResult:
        yield HorizontalGroup(Label(self.name or ""), self.input)
        yield self._error

    def on_descendant_focus(self) -> None:
        """Build the help when it is first needed, which keeps the first frame quick."""
        if self._tip and not self.query(".help"):
            listed = f"PgUp and PgDn pick: {', '.join(self.choices)}" if self.choices else self._tip
            self.mount(Static(listed, classes="help", markup=False))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "pick" or bool(self.choices)  # or else the keys are the screen's

    def action_pick(self, direction: int) -> None:
        value = self.input.value or self.input.placeholder
        place = self.choices.index(value) + direction if value in self.choices else 0
        self.input.value = self.choices[place % len(self.choices)]
        self.input.action_end()

    def complain(self, message: str) -> None:
        if message != self._error.content:
            self._error.update(message)
            self._error.display = bool(message)
            self.set_class(bool(message), "invalid")


class Form(VerticalScroll, can_focus=False):
    """A column of fields. Up and down move between them."""

    BINDINGS = [("down", "app.focus_next"), ("up", "app.focus_previous")]

    _folded: Mapping[str, str] = {}  # the values of fields that are not yet built

    @property
    def fields(self) -> list[FormField]:
        return self.walk_children(FormField)

    def texts(self) -> dict[str, str]:
        typed = {str(field.name): field.input.value.strip() for field in self.fields if field.display}
        return {name: text for name, text in {**self._folded, **typed}.items() if text}

    def fill(self, texts: Mapping[str, str]) -> None:
        built = {field.name for field in self.fields}
        self._folded = {name: text for name, text in texts.items() if name not in built}
        for field in self.fields:
            with field.input.prevent(Input.Changed):
                field.input.value = texts.get(str(field.name), "")

    def blame(self, error: LatticeError | None) -> None:
        """Show the error under its field; or, if that is unknown or out of sight, under the one being edited."""
        fields = [field for field in self.fields if field.display]
        seen = [field for field in fields if field.region.area] or fields
        blamed = [field for field in seen if field.name == getattr(error, "field", None)]
        blamed += [field for field in seen if field.input.has_focus] + seen
        for field in self.fields:
            field.complain(str(error) if error and field is blamed[0] else "")
