"""A plot as data."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..runs.windows import Span as Span
from ..support.checks import Floats, Ints

Role = Literal["data", "second", "third", "fourth", "theory", "paper", "alarm", "guide"]
SERIES_ROLES: tuple[Role, ...] = ("data", "second", "third", "fourth")  # for several curves of one kind


@dataclass(frozen=True, eq=False)
class Curve:
    x: Floats | Ints
    y: Floats
    label: str = ""
    role: Role = "data"
    style: Literal["line", "dashed", "sites", "dots", "circles"] = "line"  # sites: a value at each lattice site
    as_envelope: bool = False  # where it oscillates too finely to see, so that it does not hide the others


@dataclass(frozen=True)
class Mark:
    """A line right across the plot."""

    axis: Literal["x", "y"]
    value: float
    label: str = ""
    role: Role = "guide"


@dataclass(frozen=True, eq=False)
class Map:
    """Colours over the sites n and times t."""

    n: Ints
    t: Floats
    frame: Callable[[int], Floats]  # the values at t[index]
    limits: Span
    symbol: str  # the field's name, or a word for what is shown

    def label(self, span: Span, columns: int) -> str:
        name = f"${self.symbol}_n$" if len(self.symbol) == 1 else self.symbol
        return name + (" at the crests" if shows_crests(span, columns) else "")


@dataclass(frozen=True, eq=False)
class Panel:
    """One plot. Its labels may hold mathematics between dollar signs, so a user's text goes through `literal`."""

    xlabel: str
    ylabel: str
    curves: tuple[Curve, ...] = ()
    title: str = ""
    marks: tuple[Mark, ...] = ()
    xlim: Span | None = None
    ylim: Span | None = None
    log: bool = False
    map: Map | None = None


def literal(text: str) -> str:
    return text.replace("$", r"\$")


def upper_envelope(values: Floats, width: int) -> Floats:
    """The values, with every dip that is narrower than `width` values filled in."""
    envelope = values.copy()
    for extreme in (np.fmax, np.fmin):
        before = envelope.copy()
        for shift in range(1, width // 2 + 1):
            extreme(envelope[shift:], before[:-shift], out=envelope[shift:])
            extreme(envelope[:-shift], before[shift:], out=envelope[:-shift])
        envelope[np.isnan(values)] = np.nan
    return envelope


def labelled_once(curves: Sequence[Curve]) -> tuple[Curve, ...]:
    labels = [curve.label for curve in curves]
    return tuple(each if labels.index(each.label) == k else replace(each, label="") for k, each in enumerate(curves))


def column_extremes(values: Floats, columns: int) -> tuple[Ints, Floats, Floats]:
    """The start, minimum and maximum of each of `columns` stretches along the last axis.

    Taking every k-th site instead would hide oscillations of period two.
    """
    starts = np.linspace(0, values.shape[-1], min(columns, values.shape[-1]), endpoint=False).astype(np.int64)
    return starts, np.minimum.reduceat(values, starts, axis=-1), np.maximum.reduceat(values, starts, axis=-1)


def shows_crests(span: Span, columns: int) -> bool:
    return span[1] - span[0] > columns


def rasterise(chart: Map, span: Span, times: Span, columns: int, rows: int) -> Floats:
    """The map on an even grid, earliest row first; NaN where it has no data.

    With more sites than columns, each column shows its crest: the value farthest from zero within a
    wavelength or so. An average would make an oscillation look like its mean.
    """
    edges = np.linspace(span[0] + 0.5, span[1] + 0.5, columns + 1) - int(chart.n[0])
    row_times = times[0] + (np.arange(rows) + 0.5) * (times[1] - times[0]) / rows
    frames, row_frames = np.unique(np.searchsorted((chart.t[1:] + chart.t[:-1]) / 2, row_times), return_inverse=True)
    centres = np.floor((edges[1:] + edges[:-1]) / 2).astype(int)
    inside = (centres >= 0) & (centres < len(chart.n))
    reach = max(4, int(edges[1] - edges[0]) // 2 + 1)
    bounds = np.clip(np.add.outer(centres[inside], [-reach, reach]), 0, len(chart.n) - 1).ravel()
    grid = np.full((len(frames), columns), np.nan)
    for row, frame in enumerate(frames if inside.any() else []):
        values = chart.frame(frame)
        if shows_crests(span, columns):
            high, low = np.maximum.reduceat(values, bounds)[::2], np.minimum.reduceat(values, bounds)[::2]
            grid[row, inside] = np.where(high >= -low, high, low)
        else:
            grid[row, inside] = values[centres[inside]]
    return np.where((row_times <= chart.t[-1])[:, None], grid[row_frames], np.nan)
