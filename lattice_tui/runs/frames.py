"""A run's frames, in memory or on disk.

An infinite lattice widens as its waves spread. Each width gets a block of its own, so widening copies nothing; a frame
from an earlier block is filled out with background when it is read.
"""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple, Protocol

import numpy as np

from ..lattice.initial import InitialData
from ..support.checks import Floats, max_abs
from ..support.memory import require_memory

Window = tuple[int, int]  # the first site, and the number of sites


class Rows(Protocol):
    def __len__(self) -> int: ...
    def __getitem__(self, index: int, /) -> Floats: ...


class Block(NamedTuple):
    first_site: int
    rows: Rows


class Frames:
    """A sequence of frames, kept in blocks of several widths and each read on the whole `window`."""

    def __init__(self, blocks: Iterable[Block], window: Window, initial: InitialData) -> None:
        self.blocks, self.window, self._initial = tuple(blocks), window, initial
        self._starts = [0, *accumulate(len(block.rows) for block in self.blocks)]

    def __len__(self) -> int:
        return self._starts[-1]

    def __getitem__(self, index: int) -> Floats:
        first, stored = self.stored(index)
        return stored if (first, len(stored)) == self.window else on_window(self._initial, first, stored, self.window)

    def stored(self, index: int) -> tuple[int, Floats]:
        """A frame as it was recorded: its first site, and its values."""
        number = bisect_right(self._starts, index) - 1
        first, rows = self.blocks[number]
        return first, rows[index - self._starts[number]]

    def as_one_array(self) -> Floats | None:
        """All the frames as one array, or None if that would take a copy."""
        rows = self.blocks[0].rows if len(self.blocks) == 1 else None
        return rows if isinstance(rows, np.ndarray) and rows.shape[1] == self.window[1] else None


class FrameStore(Protocol):
    """Where a stepper puts its frames."""

    def add(self, first_site: int, u: Floats, to_come: int) -> None:
        """Store a frame. `to_come` is the number of frames still scheduled, this one included."""

    def blocks(self) -> Sequence[Block]:
        """The frames that have been added so far. Later frames leave these blocks as they are."""


class MemoryStore:
    def __init__(self, earlier: Iterable[Block] = ()) -> None:
        self._closed = list(earlier)
        self._open = np.empty((0, 0))  # memory is committed only as rows are written
        self._first_site = self._used = 0

    def add(self, first_site: int, u: Floats, to_come: int) -> None:
        if (first_site, len(u)) != (self._first_site, self._open.shape[1]) or self._used == len(self._open):
            self._closed = list(self.blocks())
            self._open, self._first_site, self._used = np.empty((to_come, len(u))), first_site, 0
        self._open[self._used] = u
        self._used += 1

    def blocks(self) -> Sequence[Block]:
        return [*self._closed, *([Block(self._first_site, self._open[: self._used])] if self._used else [])]


class LatestFrame:
    """A store that keeps only the newest frame, for a run that is read as it goes."""

    def __init__(self) -> None:
        self.first_site, self.u = 0, np.empty(0)

    def add(self, first_site: int, u: Floats, to_come: int) -> None:
        self.first_site, self.u = first_site, u.copy()

    def blocks(self) -> Sequence[Block]:
        return []


def require_room_for_frames(frames: int, sites: int) -> None:
    """Refuse frames that will not fit in memory, with a margin: the lattice may widen, and no run stops for that."""
    remedy = "ask for fewer times, or write them to a run file with --out (out= in Python)"
    require_memory(1.15 * (frames + 4) * (sites + 40), f"{frames:,} frames of {sites:,} sites", remedy, "times")


def on_window(data: InitialData, first: int, u: Floats, window: Window) -> Floats:
    """The frame `u`, which starts at the site `first`, on another window. Beyond it the lattice is as it began."""
    values, shift = data.sample(*window), first - window[0]
    place = values[max(0, shift) : max(0, shift + len(u))]
    place[:] = u[max(0, -shift) :][: len(place)]
    return values


def largest_differences(data: InitialData, one: tuple[int, Floats], other: tuple[int, Floats]) -> Floats:
    """The largest difference in each stored field between two frames, each given as its first site and its values."""
    first = min(one[0], other[0])
    count = max(start + len(u) for start, u in (one, other)) - first
    difference = on_window(data, *one, (first, count)) - on_window(data, *other, (first, count))
    return np.array([max_abs(field) for field in data._cell.stored_in(difference, first)])
