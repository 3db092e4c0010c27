"""The one-row bars: numbered choices at the top, and the timeline."""

from collections.abc import Sequence
from dataclasses import dataclass

from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.message import Message

from ..drawing.charts import Row
from ..drawing.look import Look
from .rows import RowWidget

_BOLD, _CHOSEN = Style(bold=True), Style(bold=True, reverse=True)


class ChoiceBar(RowWidget):
    """A title, then choices that a digit or a click picks."""

    @dataclass
    class Picked(Message):
        index: int

    def __init__(self, look: Look, title: str, names: Sequence[str], long_names: Sequence[str] = ()) -> None:
        super().__init__(look)
        self._title, self._names, self._long_names = f" {title} ", names, long_names or names
        self._chosen: int | None = None
        self._ends: list[int] = []

    def choose(self, index: int | None) -> None:
        self._chosen = index
        self.redraw()

    def draw_rows(self, width: int, height: int) -> list[Row]:
        roomy = len(self._title) + sum(len(name) + 4 for name in self._long_names) < width
        row, accent = [Segment(self._title, self.look.style("data") + _BOLD)], self.look.key_style
        self._ends = []
        for index, name in enumerate(self._long_names if roomy else self._names):
            chosen = _CHOSEN if index == self._chosen else None
            row += [Segment(f" {index + 1} ", chosen or accent), Segment(f"{name} ", chosen)]
            self._ends.append(Segment.get_line_length(row))
        return [row]

    def on_click(self, event: events.Click) -> None:
        if len(self._title) <= event.x < max(self._ends, default=0):
            self.post_message(self.Picked(sum(end <= event.x for end in self._ends)))


class Timeline(RowWidget):
    """The state of the run, and a bar to scrub along; or an alarm across the whole row."""

    @dataclass
    class Scrubbed(Message):
        fraction: float

    _texts = ("", "")
    _fractions = (0.0, 0.0)
    _alarm = ""

    def show(self, before: str, after: str, shown: float, computed: float, alarm: str = "") -> None:
        self._texts, self._fractions, self._alarm = (f" {before} ", f" {after} "), (shown, computed), alarm
        self.redraw()

    def _length(self) -> int:
        return max(1, self.size.width - sum(map(len, self._texts)))

    def draw_rows(self, width: int, height: int) -> list[Row]:
        if self._alarm:
            return [[Segment(self._alarm.center(width), self.look.style("alarm") + _CHOSEN)]]
        length = self._length()
        shown, computed = (round(fraction * (length - 1)) for fraction in self._fractions)
        bar = Segment("━" * shown + "●" + "━" * (computed - shown), self.look.style("data"))
        rest = Segment("─" * (length - 1 - max(shown, computed)), self.look.style("guide"))
        return [[Segment(self._texts[0], _BOLD), bar, rest, Segment(self._texts[1])]]

    def on_mouse_down(self, event: events.MouseEvent) -> None:
        fraction = (event.x - len(self._texts[0])) / max(1, self._length() - 1)
        self.post_message(self.Scrubbed(min(max(fraction, 0.0), 1.0)))

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if event.button:
            self.on_mouse_down(event)
