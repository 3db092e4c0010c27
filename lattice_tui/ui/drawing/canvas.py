"""Curves as characters: a grid of dots, several to a cell."""

import numpy as np
from numpy.typing import NDArray

from ...plots.panel import Span
from ...support.checks import Floats, Ints

# For each set of glyphs: the bit of each dot in a cell, and the character for each sum of bits.
_BRAILLE = np.array([" ", *(chr(0x2800 + code) for code in range(1, 256))])
_CELLS = {
    "braille": (np.array([[1, 8], [2, 16], [4, 32], [64, 128]]), _BRAILLE),
    "block": (np.array([[1], [2]]), np.array(list(" ▀▄█"))),
    "ascii": (np.array([[1], [2], [4]]), np.array(list(" '-\".:=#"))),
}


class Canvas:
    """`text` holds a character for each cell, and `ink` the number that its curve was drawn with."""

    def __init__(self, columns: int, rows: int, xlim: Span, ylim: Span, glyphs: str) -> None:
        self.text = np.full((rows, columns), " ")
        self.ink = np.zeros((rows, columns), dtype=np.int64)
        self._bits, self._characters = _CELLS[glyphs]
        self._height, self._width = rows * self._bits.shape[0], columns * self._bits.shape[1]
        self._xlim, self._ylim = xlim, ylim

    def column_of(self, x: float) -> int:
        return int(np.floor(self._across(np.array(x)))) // self._bits.shape[1]

    def row_of(self, y: float) -> int:
        return int(np.floor(self._down(np.array(y)))) // self._bits.shape[0]

    def draw(self, x: Floats | Ints, y: Floats, ink: int, *, joined: bool = True, dashed: bool = False) -> None:
        """A later curve replaces an earlier one in the cells that it touches, so it shows even with no colour."""
        if len(x) > 1 and joined and (x.dtype.kind == "i" or np.all(x[1:] > x[:-1])):
            dots = self._graph(x, y)
        else:
            dots = self._path(self._across(x), self._down(y), joined)
        (rows, columns), (tall, wide) = self.text.shape, self._bits.shape
        codes = (dots.reshape(rows, tall, columns, wide) * self._bits[:, None, :]).sum(axis=(1, 3))
        if dashed:
            codes[:, 2::3] = 0
        touched = codes > 0
        self.text[touched], self.ink[touched] = self._characters[codes[touched]], ink

    def rule(self, axis: str, value: float, ink: int) -> None:
        """A line across the empty cells."""
        index = self.column_of(value) if axis == "x" else self.row_of(value)
        if 0 <= index < self.text.shape[axis == "x"]:
            line = (slice(None), index) if axis == "x" else (index, slice(None))
            empty = self.text[line] == " "
            self.text[line][empty] = "│" if axis == "x" else "·"
            self.ink[line][empty] = ink

    def _across(self, x: Floats | Ints) -> Floats:
        return 0.5 + (x - self._xlim[0]) * ((self._width - 1) / (self._xlim[1] - self._xlim[0]))

    def _down(self, y: Floats) -> Floats:
        return 0.5 + (self._ylim[1] - y) * ((self._height - 1) / (self._ylim[1] - self._ylim[0]))

    def _graph(self, x: Floats | Ints, y: Floats) -> NDArray[np.bool_]:
        """Fill each column of dots from the least to the greatest y in it, so that no oscillation is lost."""
        edges = self._xlim[0] + (np.arange(self._width + 1) - 0.5) * (self._xlim[1] - self._xlim[0]) / (self._width - 1)
        cuts = np.searchsorted(x, np.ceil(edges).astype(np.int64) if x.dtype.kind == "i" else edges)
        after = np.clip(cuts, 1, len(x) - 1)
        fraction = (edges - x[after - 1]) / (x[after] - x[after - 1])
        crossings = np.where(
            (fraction >= 0) & (fraction <= 1), y[after - 1] + fraction * (y[after] - y[after - 1]), np.nan
        )
        low, high = np.fmin(crossings[:-1], crossings[1:]), np.fmax(crossings[:-1], crossings[1:])
        filled = cuts[1:] > cuts[:-1]
        if filled.any():
            low[filled] = np.fmin(low[filled], np.fmin.reduceat(y[: cuts[-1]], cuts[:-1][filled]))
            high[filled] = np.fmax(high[filled], np.fmax.reduceat(y[: cuts[-1]], cuts[:-1][filled]))
        rows = np.arange(self._height)[:, None]
        return (rows >= np.floor(self._down(high))) & (rows <= np.floor(self._down(low)))

    def _path(self, across: Floats, down: Floats, joined: bool) -> NDArray[np.bool_]:
        if joined and len(across) > 1:
            lengths = np.nan_to_num(np.hypot(np.diff(across), np.diff(down))).clip(0.01, self._width + self._height)
            travelled = np.append(0, np.cumsum(lengths))
            stops = np.linspace(0, travelled[-1], min(int(travelled[-1] * 1.5) + 2, 100_000))
            across, down = np.interp(stops, travelled, across), np.interp(stops, travelled, down)
        seen = (across >= 0) & (across < self._width) & (down >= 0) & (down < self._height)
        dots = np.zeros((self._height, self._width), dtype=bool)
        dots[down[seen].astype(int), across[seen].astype(int)] = True
        return dots
