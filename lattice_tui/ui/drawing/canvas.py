"""Curves as characters: a grid of dots, several to a cell."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...plots.panel import Span, upper_envelope
from ...support.checks import Floats, Ints

# For each set of glyphs: the bit of each dot in a cell, and the character for each sum of bits.
_BRAILLE = np.array([" ", *(chr(0x2800 + code) for code in range(1, 256))])
_CELLS = {
    "braille": (np.array([[1, 8], [2, 16], [4, 32], [64, 128]]), _BRAILLE),
    "block": (np.array([[1], [2]]), np.array(list(" ▀▄█"))),
    "ascii": (np.array([[1], [2], [4]]), np.array(list(" '-\".:=#"))),
}
_BRIDGED_CELLS = 3  # an envelope spans dips that are narrower
_TURN_CELLS = 4  # curves that coincide take turns of this length at colouring their cells
_TAG_CELLS = 14  # between a curve's tags


class Stroke(NamedTuple):
    x: Floats | Ints
    y: Floats
    ink: int
    dashed: bool = False
    as_envelope: bool = True
    tag: str = ""  # a character along it, for a terminal whose colours cannot be relied on


class Canvas:
    """A grid of cells. `text` holds each one's character, and `ink` the number that its curve was drawn with."""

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
        """Draw a curve. It replaces earlier ones in the cells that it touches, so it shows even with no colour."""
        codes = self._codes(self._dots(x, y, joined), dashed)
        touched = codes > 0
        self.text[touched], self.ink[touched] = self._characters[codes[touched]], ink

    def draw_together(self, strokes: Sequence[Stroke]) -> None:
        """Draw several curves so that none hides another."""
        dots = (self._envelopes(each.x, each.y) if each.as_envelope else self._dots(each.x, each.y) for each in strokes)
        layers = list(map(self._codes, dots, (each.dashed for each in strokes)))
        present, columns = np.array(layers) > 0, np.arange(self.text.shape[1])
        count, touched = present.sum(axis=0), present.any(axis=0)
        turn = columns // _TURN_CELLS % np.maximum(count, 1)
        owner = np.argmax(present.cumsum(axis=0) > turn, axis=0)
        self.text[touched] = self._characters[np.bitwise_or.reduce(layers)[touched]]
        self.ink[touched] = np.array([stroke.ink for stroke in strokes])[owner[touched]]
        for index, stroke in enumerate(strokes):
            tagged = present[index] & (columns % _TAG_CELLS == 2 * index % _TAG_CELLS) & bool(stroke.tag)
            self.text[tagged], self.ink[tagged] = stroke.tag, stroke.ink

    def mark_points(self, x: Floats | Ints, y: Floats, ink: int, character: str) -> None:
        touched = self._codes(self._path(self._across(x), self._down(y), joined=False), dashed=False) > 0
        self.text[touched], self.ink[touched] = character, ink

    def rule(self, axis: str, value: float, ink: int) -> None:
        """Draw a vertical or horizontal line through the empty cells."""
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

    def _dots(self, x: Floats | Ints, y: Floats, joined: bool = True) -> NDArray[np.bool_]:
        if len(x) > 1 and joined and (x.dtype.kind == "i" or np.all(x[1:] > x[:-1])):
            return self._between(*self._extremes(x, y))
        return self._path(self._across(x), self._down(y), joined)

    def _envelopes(self, x: Floats | Ints, y: Floats) -> NDArray[np.bool_]:
        """The dots of a curve's upper and lower envelopes, which are both the curve itself where it is smooth."""
        (low, high), width = self._extremes(x, y), _BRIDGED_CELLS * self._bits.shape[1]
        return self._line(upper_envelope(high, width)) | self._line(-upper_envelope(-low, width))

    def _codes(self, dots: NDArray[np.bool_], dashed: bool) -> NDArray[np.uint8]:
        (tall, wide), codes = self._bits.shape, np.zeros(self.text.shape, dtype=np.uint8)
        for (row, column), bit in np.ndenumerate(self._bits):
            codes |= dots[row::tall, column::wide].view(np.uint8) * np.uint8(bit)
        if dashed:
            codes[:, 2::3] = 0
        return codes

    def _between(self, low: Floats, high: Floats) -> NDArray[np.bool_]:
        rows = np.arange(self._height, dtype=np.float32)[:, None]
        top, bottom = (np.floor(self._down(y).clip(-1, self._height)).astype(np.float32) for y in (high, low))
        return (rows >= top) & (rows <= bottom)

    def _line(self, y: Floats) -> NDArray[np.bool_]:
        """The dots of a line through one value in each column of dots."""
        halfway = (y[1:] + y[:-1]) / 2
        near = np.array([y, np.append(y[0], halfway), np.append(halfway, y[-1])])
        return self._between(np.fmin.reduce(near), np.fmax.reduce(near))

    def _extremes(self, x: Floats | Ints, y: Floats) -> tuple[Floats, Floats]:
        """The least and the greatest y in each column of dots, so that no oscillation is lost."""
        if len(x) < 2:
            return np.full(self._width, np.nan), np.full(self._width, np.nan)
        edges = self._xlim[0] + (np.arange(self._width + 1) - 0.5) * (self._xlim[1] - self._xlim[0]) / (self._width - 1)
        cuts = np.searchsorted(x, np.ceil(edges).astype(np.int64) if x.dtype.kind == "i" else edges)
        after = np.clip(cuts, 1, len(x) - 1)
        fraction = (edges - x[after - 1]) / (x[after] - x[after - 1])
        inside = (fraction >= 0) & (fraction <= 1)
        crossings = np.where(inside, y[after - 1] + fraction * (y[after] - y[after - 1]), np.nan)
        low, high = np.fmin(crossings[:-1], crossings[1:]), np.fmax(crossings[:-1], crossings[1:])
        filled = cuts[1:] > cuts[:-1]
        if filled.any():
            low[filled] = np.fmin(low[filled], np.fmin.reduceat(y[: cuts[-1]], cuts[:-1][filled]))
            high[filled] = np.fmax(high[filled], np.fmax.reduceat(y[: cuts[-1]], cuts[:-1][filled]))
        return low, high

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
