"""A panel on the screen, and the mouse over it."""

from dataclasses import dataclass

from textual import events
from textual.message import Message

from ...plots.panel import Panel
from ..drawing.charts import Chart, Row, render
from .rows import RowWidget


class Plot(RowWidget):
    @dataclass
    class Pointed(Message):
        """The mouse acted at `x`: it clicked, or dragged by `shift`, or asked to scale the span by `zoom`."""

        plot: "Plot"
        x: float
        shift: float = 0.0
        zoom: float = 1.0

    panel: Panel | None = None
    reading = ""
    _chart = Chart([], 0, (0, 1))
    _dragged_from: int | None = None

    def show(self, panel: Panel | None, reading: str = "") -> None:
        if _entries(panel) != _entries(self.panel) or bool(reading) != bool(self.reading):
            self._chart = self._chart._replace(heading_rows=1)
        self.panel, self.reading = panel, reading
        self.redraw()

    def draw_rows(self, width: int, height: int) -> list[Row]:
        if self.panel is None:
            return []
        # The gutter and the heading may grow but do not shrink, so that the axes do not jump back and forth.
        gutter, heading = min(self._chart.left, 8), self._chart.heading_rows
        self._chart = render(self.panel, width, height, self.look, self.reading, gutter, heading)
        return self._chart.rows

    def on_resize(self) -> None:
        self._chart = self._chart._replace(heading_rows=1)

    @property
    def x_per_column(self) -> float:
        return (self._chart.xlim[1] - self._chart.xlim[0]) / max(1, self.size.width - self._chart.left - 1)

    def _x_at(self, column: int) -> float:
        low, high = self._chart.xlim
        return min(max(low + (column - self._chart.left + 0.5) * self.x_per_column, low), high)

    def on_mouse_down(self, event: events.MouseDown) -> None:
        self._dragged_from = event.x
        self.post_message(self.Pointed(self, self._x_at(event.x)))

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if event.button and self._dragged_from not in (None, event.x):
            shift = (event.x - (self._dragged_from or 0)) * self.x_per_column
            self._dragged_from = event.x
            self.post_message(self.Pointed(self, self._x_at(event.x), shift=shift))

    def on_mouse_up(self) -> None:
        self._dragged_from = None

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self.post_message(self.Pointed(self, self._x_at(event.x), zoom=0.8))

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self.post_message(self.Pointed(self, self._x_at(event.x), zoom=1.25))


class MainPlot(Plot, can_focus=True):
    """The plot that holds the focus while no form does, so that letters act as commands."""


def _entries(panel: Panel | None) -> tuple[str, int] | None:
    return (panel.title, len(panel.curves)) if panel else None
