"""The part that all export dialogs share: a file name, writing off the UI's thread, and commands to copy."""

from collections.abc import Callable, Mapping, Sequence
from itertools import count
from pathlib import Path

from textual import on, work
from textual.app import ComposeResult
from textual.containers import HorizontalGroup, VerticalScroll
from textual.screen import ModalScreen
from textual.widgets import Button, Input, Select, Static

from ...support.errors import LatticeError
from ...support.paths import OutputExistsError, output_path
from .dialogs import Question
from .exporting import start_export
from .forms import FormField, Picker


class SaveDialog(ModalScreen[None]):
    """A dialog that exports a result. `recipes` maps "command" and "Python" to text that repeats it."""

    BINDINGS = [("escape", "dismiss")]
    AUTO_FOCUS = "#file"

    def __init__(
        self, stem: str, suffixes: Sequence[str], recipes: Mapping[str, str], subject: str = "The same result"
    ) -> None:
        super().__init__()
        self._suffixes, self._recipes, self._subject = suffixes, recipes, subject
        self.suffix = ".pdf"
        names = (f"{stem}{f'-{k}' if k > 1 else ''}{self.suffix}" for k in count(1))
        self._file = FormField("file", next(name for name in names if not Path(name).exists()))

    def compose(self) -> ComposeResult:
        with VerticalScroll(classes="dialog", can_focus=False) as box:
            box.border_title, box.border_subtitle = "Export", "Enter exports, Tab moves, Esc closes"
            yield self._file
            yield Picker("format", [suffix[1:] for suffix in self._suffixes], self.suffix[1:])
            yield from self.compose_choices()
            with HorizontalGroup(classes="buttons"):
                yield Button("Export", id="export", compact=True)
                yield from (Button(f"Copy {name}", name=name, compact=True) for name in self._recipes)
            for name, text in self._recipes.items():
                source = "the command" if name == "command" else name
                yield Static(f"{self._subject}, bit for bit, from {source}:", classes="caption")
                yield Static(text, markup=False, classes="recipe")

    def compose_choices(self) -> ComposeResult:
        yield from ()

    def suffix_changed(self) -> None:
        """Update any choices that depend on the format."""

    @on(Input.Changed)
    def _follow_name(self, event: Input.Changed) -> None:
        self._file.complain("")
        if (suffix := Path(event.value).suffix.lower()) in self._suffixes and suffix != self.suffix:
            self.suffix = suffix
            self.query_one("#format", Select).value = suffix[1:]
            self.suffix_changed()

    @on(Select.Changed, "#format")
    def _follow_format(self, event: Select.Changed) -> None:
        if f".{event.value}" != self.suffix:
            name = self._file.input.value
            self._file.input.value = f"{name.removesuffix(Path(name).suffix) or 'run'}.{event.value}"

    def on_button_pressed(self, event: Button.Pressed) -> None:
        if event.button.name is None:
            self._export()
        else:
            self.app.copy_to_clipboard(self._recipes[event.button.name])
            self.notify("Sent to your terminal's clipboard. In tmux that needs `set -g set-clipboard on`.")

    def on_input_submitted(self) -> None:
        self._export()

    @work(exclusive=True)
    async def _export(self) -> None:
        name = self._file.input.value.strip()
        name += "" if Path(name).suffix else self.suffix
        try:
            try:
                target = output_path(name, False, self._suffixes)
            except OutputExistsError:
                if not await self.app.push_screen_wait(Question(f"{name} exists. Replace it?", "Replace")):
                    return
                target = output_path(name, True, self._suffixes)
        except LatticeError as error:
            self._file.complain(str(error))
            return
        if target.suffix.lower() != self.suffix:  # Enter came before the name's change was seen
            self.suffix = target.suffix.lower()
            self.suffix_changed()
        start_export(self.app, self.writer(), target)
        self.dismiss()

    def writer(self) -> Callable[[Path], object]:
        """A function that writes a path. It must hold the choices made, since the dialog is gone when it runs."""
        raise NotImplementedError
