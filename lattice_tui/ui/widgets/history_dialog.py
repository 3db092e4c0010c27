"""The list of earlier runs and sweeps."""

from collections.abc import Sequence

from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import VerticalGroup
from textual.screen import ModalScreen
from textual.widgets import OptionList, Static

from ..history import BUDGET, Entry


class HistoryDialog(ModalScreen[Entry | None]):
    BINDINGS = [("escape,h,q", "dismiss")]

    def __init__(self, entries: Sequence[Entry]) -> None:
        super().__init__()
        self._entries = entries

    def compose(self) -> ComposeResult:
        with VerticalGroup(classes="dialog roomy") as box:
            box.border_title, box.border_subtitle = "History", "Enter opens, Esc closes"
            yield Static(
                f"Each run or sweep is kept when you leave it, up to {BUDGET / 1e9:g} GB in all.", classes="caption"
            )
            yield OptionList(*map(_row, self._entries), compact=True)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.dismiss(self._entries[event.option_index])


def _row(entry: Entry) -> Table:
    row = Table.grid(padding=(0, 2), expand=True)
    row.add_column(no_wrap=True)
    row.add_column(ratio=1)
    row.add_column(no_wrap=True)
    row.add_row(Text(entry.when, "dim"), Text(entry.title), Text(entry.outcome))
    return row
