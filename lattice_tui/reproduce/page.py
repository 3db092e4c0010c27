"""The little matplotlib that all recipes share."""

from collections.abc import Sequence
from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import lattice_tui as lt

STYLE: Any = {
    "font.size": 8,
    "axes.titlesize": 8,
    "legend.fontsize": 7,
    "legend.edgecolor": "none",
    "lines.linewidth": 1,
    "lines.markersize": 4,
    "axes.formatter.useoffset": False,
}
DATA, THEORY, PAPER, OTHER = "#0B5394", "#D55E00", "#E69F00", "#009E73"
SERIES = (DATA, OTHER, PAPER, THEORY)


def panels(rows: int, columns: int, height: float = 2.5) -> tuple[Figure, list[Axes]]:
    """A page-wide figure, and its axes in reading order."""
    figure = Figure(figsize=(7, 0.3 + height * rows), layout="constrained")
    grid = list(figure.subplots(rows, columns, squeeze=False).flat)
    for axes, letter in zip(grid, ascii_lowercase if len(grid) > 1 else "", strict=False):
        axes.set_title(f"({letter})", loc="left", fontweight="bold")
    return figure, grid


def snapshot(axes: Axes, run: lt.Run, first: float, last: float, time: float | None = None) -> Any:
    """Draw u_n on these sites, by default at the end of the run. Returns the sites."""
    frame, shown = run.frame_index(time), (run.n >= first) & (run.n <= last)
    few = last - first < 400
    axes.plot(run.n[shown], run.u[frame, shown], ".-" if few else "-", color=DATA, linewidth=0.4, markersize=3)
    axes.set(xlabel="$n$", ylabel="$u_n$", xlim=(first, last))
    axes.set_title(f"{run.spec.initial}, $t$ = {run.t[frame]:g}".removeprefix("step "), loc="right")
    return run.n[shown]


def circles(axes: Axes, x: Any, y: Any, label: str = "", color: str = DATA, marker: str = "o") -> None:
    axes.plot(x, y, marker, markerfacecolor="none", markersize=5, color=color, label=label)


def values(items: Sequence[Any], name: str) -> Any:
    """One attribute of each item, as an array."""
    return np.array([getattr(item, name) for item in items])
