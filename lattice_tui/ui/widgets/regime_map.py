"""The (u_minus, u_plus) plane, coloured or lettered by regime."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.message import Message

from ...analysis.regimes import Regime, quadratic_regime
from ...plots.panel import Span
from ...support.checks import Floats
from ..drawing.axes import short
from ..drawing.charts import Row
from .rows import RowWidget

_LEFT = 5
_NAMES = (  # short enough for the map at 80 columns
    (Regime.RW, "RW", 0.45, 0.9),
    (Regime.US, "US", -0.04, 0.9),
    (Regime.DSW_SS_RW, "DSW+", -0.75, 0.9),
    (Regime.DSW_SS_RW, "SS+RW", -0.7, 0.72),
    (Regime.DSW, "DSW", 0.7, 0.2),
    (Regime.TDSW, "TDSW", 0.75, -0.2),
    (Regime.BLOW_UP, "blow", 0.85, -0.7),
    (Regime.BLOW_UP, "up", 0.9, -0.9),
)


class RegimeMap(RowWidget):
    """A map with u_minus across and u_plus up. `regimes_at` takes both as arrays, and gives None for no regime."""

    @dataclass
    class Picked(Message):
        u_minus: float
        u_plus: float

    regimes_at: Callable[[Floats, Floats], Any] = staticmethod(quadratic_regime)
    xlim: Span = (-1.0, 1.0)
    ylim: Span = (-1.0, 1.0)
    point: tuple[float, float] | None = None
    labels = ("u-", "u+")

    def mark(self, point: tuple[float, float] | None) -> None:
        """Mark a step on the predicted map, scaled to hold it."""
        size = 1.0 if point is None else max(abs(point[0]), abs(point[1])) or 1.0
        size = 1.0 if 0.25 <= size <= 1 else size
        self.point, self.xlim, self.ylim = point, (-size, size), (-size, size)
        self.redraw()

    def _axes(self, columns: int, rows: int) -> tuple[Floats, Floats]:
        """The values at the centres of the columns, and of the rows from the top."""
        (left, right), (bottom, top) = self.xlim, self.ylim
        across = left + (np.arange(columns) + 0.5) * (right - left) / columns
        return across, top + (np.arange(rows) + 0.5) * (bottom - top) / rows

    def draw_rows(self, width: int, height: int) -> list[Row]:
        columns, rows, guide = width - _LEFT, height - 1, self.look.style("guide")
        if columns < 8 or rows < 3:
            return []
        halves = 1 + self.look.paints
        across, down = self._axes(columns, rows * halves)
        names = self.regimes_at(across[None, :], down[:, None] * (1 - 1e-9))  # just off the diagonals
        lines, labels = [], {0: short(self.ylim[1], 2), rows // 2: self.labels[1], rows - 1: short(self.ylim[0], 2)}
        for row in range(rows):
            cells = map(self._cell, names[row * halves], names[row * halves + halves - 1])
            lines.append([Segment(labels.get(row, "")[: _LEFT - 1].rjust(_LEFT - 1) + " ", guide), *cells])
        if self.look.paints and columns >= 16 and self.regimes_at is quadratic_regime:
            for name, words, x, y in _NAMES:
                start = 1 + min(max(round((x + 1) / 2 * columns - len(words) / 2), 0), columns - len(words))
                style = Style(color="#000000", bgcolor=self.look.regime_colour(name))
                lines[int((1 - y) / 2 * rows)][start : start + len(words)] = [Segment(each, style) for each in words]
        if self.point is not None:
            column = int(np.argmin(np.abs(across - self.point[0])))
            row = int(np.argmin(np.abs(down - self.point[1]))) // halves
            style = Style(color="#000000", bgcolor="#FFFFFF") if self.look.paints else Style(reverse=True)
            lines[row][1 + column] = Segment("●", style)
        low, high = short(self.xlim[0], 2), short(self.xlim[1], 2)
        lines.append([Segment(" " * _LEFT + low + self.labels[0].center(columns - len(low) - len(high)) + high, guide)])
        return [list(Segment.simplify(line)) for line in lines]

    def _cell(self, top: str | None, bottom: str | None) -> Segment:
        above, below = (None if name is None else self.look.regime_colour(name) for name in (top, bottom))
        if not self.look.paints:
            return Segment("." if top is None else self.look.regime_letter(top), Style(color=above))
        return Segment("▄", Style(color=below or "#262626", bgcolor=above or "#262626"))

    def step_at(self, x: int, y: int) -> tuple[float, float] | None:
        across, down = self._axes(self.size.width - _LEFT, self.size.height - 1)
        return (across[x - _LEFT], down[y]) if 0 <= x - _LEFT < len(across) and y < len(down) else None

    def on_click(self, event: events.Click) -> None:
        if step := self.step_at(event.x, event.y):
            self.post_message(self.Picked(*(float(f"{level:.2g}") for level in step)))
