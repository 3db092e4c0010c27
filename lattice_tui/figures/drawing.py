"""Draw panels with matplotlib, in a style for print."""

import logging
import textwrap
from collections.abc import Sequence
from io import BytesIO
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import NullLocator, ScalarFormatter

from ..plots.panel import Curve, Panel, Role, column_extremes, rasterise, upper_envelope
from ..support.claims import replacing

# After Okabe and Ito, so that colour-blind readers can tell them apart.
COLOURS: dict[Role, str] = {
    "data": "#0B5394",
    "second": "#009E73",
    "third": "#CC79A7",
    "fourth": "#222222",
    "theory": "#D55E00",
    "paper": "#E69F00",
    "alarm": "#C00000",
    "guide": "#666666",
}
PAGE_WIDTH = 7.0  # inches: a journal's full text width
_ROW_HEIGHT = 2.2
_MOST_POINTS = 20_000  # more would only make vector files slow
_DECADES_WITH_MINOR_TICKS = 2
_ENVELOPE_COLUMNS, _ENVELOPE_WIDTH = 300, 7  # a curve with more points gets one; the dips that it bridges, in columns
_MAP_PIXELS = (600, 800)
_FEW_COLUMNS = 100  # which are not blurred into one another
_TRUE_TYPE: Any = {"pdf.fonttype": 42, "ps.fonttype": 42}  # journals refuse matplotlib's default Type 3 fonts


class PrintFigure(Figure):
    """A figure that a notebook shows by itself, with no need of pyplot."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with matplotlib.rc_context(_TRUE_TYPE):
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        buffer = BytesIO()
        self.savefig(buffer, format="png", dpi=110)
        return buffer.getvalue()


class _PlainTicks(ScalarFormatter):
    """Only the common power of ten is set as mathematics, which is slow to parse."""

    def __init__(self) -> None:
        super().__init__(useOffset=False, useMathText=False)
        self.set_powerlimits((-3, 6))

    def get_offset(self) -> str:
        return super().get_offset() and rf"$\times 10^{{{self.orderOfMagnitude}}}$"


def new_figure(height: float, heading: str = "") -> Figure:
    figure = PrintFigure(figsize=(PAGE_WIDTH, height), layout="constrained")
    if heading:
        printable = "".join(character if character.isprintable() else "?" for character in heading)
        figure.suptitle(textwrap.fill(printable, 95), fontsize=10, parse_math=False)
    return figure


def compose(rows: Sequence[Sequence[Panel]], heading: str = "") -> Figure:
    """A figure of rows of panels, lettered if there are several."""
    count = sum(len(row) for row in rows)
    figure = new_figure(3.6 if count == 1 else 0.4 + _ROW_HEIGHT * len(rows) + 0.4 * (len(rows) == 1), heading)
    letters = iter(ascii_lowercase)
    for strip, row in zip(figure.subfigures(len(rows), 1, squeeze=False)[:, 0], rows, strict=True):
        for axes, panel in zip(strip.subplots(1, len(row), squeeze=False)[0], row, strict=True):
            draw(axes, panel)
            if count > 1:
                axes.set_title(f"({next(letters)})", loc="left", y=1, fontsize=9, fontweight="bold")
    return figure


def draw(axes: Axes, panel: Panel) -> None:
    if panel.map is not None:
        _draw_map(axes, panel)
    for curve in panel.curves:
        _draw_curve(axes, curve)
        if panel.map is not None:
            axes.lines[-1].set_path_effects([withStroke(linewidth=2.2, foreground="white")])
    for mark in panel.marks:
        line = axes.axvline if mark.axis == "x" else axes.axhline
        line(mark.value, color=COLOURS[mark.role], linestyle=":", linewidth=1, label=mark.label)
    if panel.log:
        axes.set_yscale("log")
    else:
        axes.xaxis.set_major_formatter(_PlainTicks())
        axes.yaxis.set_major_formatter(_PlainTicks())
    if panel.xlim:
        axes.set_xlim(*panel.xlim)
    if panel.ylim:
        axes.set_ylim(*panel.ylim)
    if panel.log and np.ptp(np.log10(axes.get_ylim())) > _DECADES_WITH_MINOR_TICKS:
        axes.yaxis.set_minor_locator(NullLocator())
    axes.set_xlabel(panel.xlabel, fontsize=9)
    axes.set_ylabel(panel.ylabel, fontsize=9)
    axes.set_title(panel.title, fontsize=9, loc="right", y=1)  # left to itself, a title measures all the ticks again
    inward = panel.map is None
    axes.tick_params(labelsize=8, direction="in" if inward else "out", top=inward, right=inward, which="both")
    axes.yaxis.get_offset_text().set(fontsize=8, x=0.12)
    if 0 < len(axes.get_legend_handles_labels()[0]) <= 10:
        axes.legend(fontsize=7, framealpha=0.85, edgecolor="none", loc="lower left" if panel.map else "best")


def save(figure: Figure, target: Path) -> None:
    logging.getLogger("matplotlib.backends.backend_ps").setLevel(logging.ERROR)  # EPS draws the legends opaque
    with replacing(target) as temporary, matplotlib.rc_context(_TRUE_TYPE):
        figure.savefig(temporary, format=target.suffix[1:].lower(), dpi=200)


def drawn_points(curve: Curve) -> tuple[Any, Any]:
    if len(curve.x) <= _MOST_POINTS or np.any(curve.x[1:] < curve.x[:-1]):
        return curve.x, curve.y
    starts, low, high = column_extremes(curve.y, _MOST_POINTS // 4)
    return np.repeat(curve.x[starts], 2), np.column_stack([low, high]).ravel()


def _draw_curve(axes: Axes, curve: Curve) -> None:
    x, y = drawn_points(curve)
    styles: dict[str, dict[str, Any]] = {
        "line": {"linewidth": 1.0 if len(x) <= 2000 else 0.5},
        "dashed": {"linewidth": 1.1, "linestyle": "--"},
        "sites": {"linewidth": 0.5, "marker": "o", "markersize": 2.2} if len(x) <= 400 else {"linewidth": 0.4},
        "dots": {"linestyle": "", "marker": "o", "markersize": 2.2 if len(x) <= 400 else 1, "markeredgewidth": 0},
        "circles": {"linestyle": "", "marker": "o", "markersize": 5, "markerfacecolor": "none"},
    }
    clip = curve.role != "alarm"  # a blow-up sits on the top edge of its map
    (line,) = axes.plot(x, y, color=COLOURS[curve.role], label=curve.label, clip_on=clip, **styles[curve.style])
    if curve.as_envelope and len(curve.x) > 2 * _ENVELOPE_COLUMNS and curve.style != "dashed":
        starts, low, high = column_extremes(curve.y, _ENVELOPE_COLUMNS)
        middles = curve.x[(starts + np.append(starts[1:], len(curve.x))) // 2]
        edges = upper_envelope(high, _ENVELOPE_WIDTH), -upper_envelope(-low, _ENVELOPE_WIDTH)
        outline = [np.column_stack([middles, edge]) for edge in edges]
        axes.add_collection(LineCollection(outline, colors=line.get_color(), linewidths=1, zorder=3, label=curve.label))
        line.set(alpha=0.15, label="")


def _draw_map(axes: Axes, panel: Panel) -> None:
    assert panel.map and panel.xlim and panel.ylim
    left, right = np.ceil(panel.xlim[0]) - 0.5, np.floor(panel.xlim[1]) + 0.5
    columns = min(int(right - left), _MAP_PIXELS[0])
    grid = rasterise(panel.map, (left, right), panel.ylim, columns, _MAP_PIXELS[1])
    image = axes.imshow(
        grid,
        extent=(left, right, *panel.ylim),
        origin="lower",
        aspect="auto",
        interpolation="nearest" if columns < _FEW_COLUMNS else None,
        cmap="viridis",
        vmin=panel.map.limits[0],
        vmax=panel.map.limits[1],
    )
    bar = axes.figure.colorbar(image, ax=axes, pad=0.02)
    bar.set_label(panel.map.label((left, right), columns), fontsize=9)
    bar.ax.tick_params(labelsize=8)
