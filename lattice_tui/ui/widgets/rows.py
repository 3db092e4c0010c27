"""The base of the widgets that draw their own rows."""

from rich.segment import Segment
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from ..drawing.charts import Row
from ..drawing.look import Look


class RowWidget(Widget):
    """A widget that sends the terminal only the rows that changed, which keeps the UI light over SSH."""

    ALLOW_SELECT = False

    def __init__(self, look: Look, *, id: str | None = None) -> None:
        super().__init__(id=id)
        self.look = look
        self._rows: list[Row] = []

    def draw_rows(self, width: int, height: int) -> list[Row]:
        raise NotImplementedError

    def redraw(self) -> None:
        width, height = self.size
        if not (width and height):
            return
        before, self._rows = self._rows, self.draw_rows(width, height)
        changed = [y for y in range(height) if before[y : y + 1] != self._rows[y : y + 1]]
        if changed:
            self.refresh(*(Region(0, y, width, 1) for y in changed))

    def on_resize(self) -> None:
        self.redraw()

    def render_line(self, y: int) -> Strip:
        style = self.rich_style
        row = self._rows[y] if y < len(self._rows) else []
        return Strip(Segment.apply_style(row, style)).adjust_cell_length(self.size.width, style)
