"""The phase diagram of a sweep, as it fills in."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from textual import events
from textual.message import Message

from ...support.checks import Floats
from ...sweeps.grid import Point
from ...sweeps.table import Row
from ..drawing.look import Look
from ..widgets.regime_map import RegimeMap


class SweepMap(RegimeMap):
    class Chosen(Message):
        """The user clicked the point that is now under the cursor."""

    def __init__(self, look: Look) -> None:
        super().__init__(look)
        self._values = (np.zeros(1), np.zeros(1))
        self._names = np.full((1, 1), None)
        self._cursor = (0, 0)
        self.axes: tuple[str, ...] = ("u_minus", "u_plus")
        self.regimes_at = self._nearest

    def lay_out(self, points: Sequence[Point], axes: tuple[str, ...]) -> None:
        self.axes, self.labels = axes, (_symbol(axes[0]), _symbol(axes[1]))
        across, up = (np.unique([float(point[name]) for point in points]) for name in axes)
        self._values, self._names = (across, up), np.full((len(across), len(up)), None)
        self.xlim, self.ylim = (across[0], across[-1]), (up[0], up[-1])
        self._cursor = (len(across) - 1, 3 * len(up) // 4)
        self.move(0, 0)

    def paint(self, rows: Sequence[Row]) -> None:
        cells = self._index(*([row[name] for row in rows] for name in self.axes))
        self._names[cells] = [row["regime"] for row in rows]
        self.redraw()

    def move(self, right: int, up: int) -> None:
        column, row = np.clip(np.add(self._cursor, (right, up)), 0, np.subtract(self._names.shape, 1))
        self._cursor, self.point = (column, row), (float(self._values[0][column]), float(self._values[1][row]))
        self.redraw()

    def _index(self, x: Any, y: Any) -> tuple[Any, Any]:
        across, up = ((axis[1:] + axis[:-1]) / 2 for axis in self._values)
        return np.searchsorted(across, x), np.searchsorted(up, y)

    def _nearest(self, x: Floats, y: Floats) -> Any:
        return self._names[self._index(x, y)]

    def on_click(self, event: events.Click) -> None:
        event.prevent_default()
        if clicked := self.step_at(event.x, event.y):
            self._cursor = self._index(*clicked)
            self.move(0, 0)
            self.post_message(self.Chosen())


def _symbol(name: str) -> str:
    return name.replace("_minus", "-").replace("_plus", "+")
