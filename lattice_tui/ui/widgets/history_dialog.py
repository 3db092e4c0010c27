"""The list of earlier runs and sweeps, to filter, open, pin or delete."""

from collections.abc import Sequence
from typing import NamedTuple

from rich.table import Table
from rich.text import Text
from textual import events, work
from textual.app import ComposeResult
from textual.containers import VerticalGroup
from textual.screen import ModalScreen
from textual.widgets import OptionList, Static

from ...support.errors import reason
from .. import history
from .dialogs import Question
from .forms import FormField

_LIST_KEYS = "/ filters, Enter opens, p pins, Delete removes, Esc closes"
_FILTER_KEYS = "Enter or ↓ goes to the list, where p pins and Delete removes"


class Choice(NamedTuple):
    entry: history.Entry
    as_pin: bool


class HistoryDialog(ModalScreen[Choice | None]):
    BINDINGS = [("escape", "back"), ("h,q", "dismiss"), ("slash", "filter"), ("down", "list")]
    BINDINGS += [("p", "pin"), ("delete,d", "remove")]
    AUTO_FOCUS = "OptionList"

    def __init__(self, entries: Sequence[history.Entry]) -> None:
        super().__init__()
        self._entries, self._matching = list(entries), list(entries)
        self._filter = FormField("filter", hint="/ and any part of a name, a date or an outcome")
        self._filter.input.select_on_focus = False
        self._list, self._count = OptionList(compact=True), Static(classes="caption")
        self._box = VerticalGroup(self._filter, self._list, self._count, classes="dialog roomy")
        self._box.border_title = "History"

    def compose(self) -> ComposeResult:
        yield self._box

    def on_mount(self) -> None:
        self._refill()

    def on_descendant_focus(self) -> None:
        self._box.border_subtitle = _FILTER_KEYS if self._filter.input.has_focus else _LIST_KEYS

    def on_key(self, event: events.Key) -> None:
        """Any letter that is no command starts the filter too."""
        if event.is_printable and self._list.has_focus and event.key not in self.active_bindings:
            self._filter.input.value += str(event.character)
            self.action_filter()

    def on_input_changed(self) -> None:
        self._refill()

    def on_input_submitted(self) -> None:
        self.action_list()

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.dismiss(Choice(self._matching[event.option_index], as_pin=False))

    def action_filter(self) -> None:
        self._filter.input.focus().action_end()

    def action_list(self) -> None:
        self._list.focus()

    def action_back(self) -> None:
        if self._filter.input.has_focus:
            self._filter.input.value = ""
            self.action_list()
        else:
            self.dismiss()

    def action_pin(self) -> None:
        if (entry := self._highlighted) and entry.options:
            self.notify("Only a run can be pinned; Enter opens this sweep.")
        elif entry:
            self.dismiss(Choice(entry, as_pin=True))

    @work(exclusive=True)
    async def action_remove(self) -> None:
        if not (entry := self._highlighted):
            return
        if await self.app.push_screen_wait(Question(f"Delete {entry.title}, of {entry.when}?", "Delete")):
            try:
                history.remove(entry)
            except OSError as error:
                self.notify(f"Cannot delete {entry.path}: {reason(error)}", severity="error", markup=False)
                return
            self._entries.remove(entry)
            self._refill(self._list.highlighted or 0)

    @property
    def _highlighted(self) -> history.Entry | None:
        return None if self._list.highlighted is None else self._matching[self._list.highlighted]

    def _refill(self, place: int = 0) -> None:
        words = self._filter.input.value.lower().split()
        self._matching = [each for each in self._entries if all(word in _searched(each) for word in words)]
        self._list.set_options(map(_row, self._matching))
        self._list.highlighted = min(place, len(self._matching) - 1) if self._matching else None
        kept = f"Each is kept when you leave it, up to {history.BUDGET / 1e9:g} GB in all."
        self._count.update(f"{len(self._matching)} of {len(self._entries)} runs and sweeps. {kept}")


def _searched(entry: history.Entry) -> str:
    return f"{entry.day} {entry.when} {entry.title} {entry.title.replace(' ', '')} {entry.outcome}".lower()


def _row(entry: history.Entry) -> Table:
    row = Table.grid(padding=(0, 1), expand=True)
    row.add_column(no_wrap=True, width=15)
    row.add_column(ratio=1)
    row.add_column(no_wrap=True)
    when = f"{entry.day} {entry.when.rpartition(' ')[2]}" if entry.day else entry.when
    checked = f" ({entry.verdict.brief})" if entry.verdict and entry.verdict.brief else ""
    row.add_row(Text(when, "dim"), Text(entry.title + checked), Text(entry.outcome))
    return row
