"""Draw a panel as rows of styled text."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray
from rich.segment import Segment
from rich.style import Style

from ...plots.panel import Panel, Role, Span, rasterise
from ...support.checks import Floats, Ints
from .axes import round_limits, ticks
from .canvas import Canvas, Stroke
from .heading import Row as Row
from .heading import heading, plain, tags_of
from .look import SHADES, VIRIDIS, Look

_ROLES: tuple[Role, ...] = get_args(Role)
_POINTS = {"circles": "●", "dots": "+"}
_GUTTER = 5
_TALL = 9  # rows, from which a heading may take several


class Chart(NamedTuple):
    rows: list[Row]
    left: int  # the column at which the data area starts
    xlim: Span
    heading_rows: int = 1


def data_range(panel: Panel) -> Span:
    """The range of a panel's y values, or of their exponents on a log axis."""
    values = np.concatenate([[np.nan], *(_extremes(curve.y) for curve in panel.curves)])
    values = np.append(values, [mark.value for mark in panel.marks if mark.axis == "y"])
    values = _on_axis(values, panel.log)
    return (float(np.nanmin(values)), float(np.nanmax(values))) if np.isfinite(values).any() else (0.0, 0.0)


def render(
    panel: Panel, width: int, height: int, look: Look, reading: str = "", least_gutter: int = 0, least_heading: int = 1
) -> Chart:
    """A heading, the plot, and one or two rows of x axis. `reading` goes at the right of the heading."""
    axis_rows = 2 if height >= 12 else 1
    xlim = panel.xlim or round_limits(*_range_of([curve.x for curve in panel.curves]))
    lines = heading(panel, look, reading, width, most_rows=max(1, height // 3) if height >= _TALL else 1)
    lines += [[]] * (min(least_heading, height // 3) - len(lines))
    heading_rows, rows = len(lines), height - len(lines) - axis_rows
    ylim = round_limits(*data_range(panel))
    if panel.ylim:
        ylim = (np.log10(panel.ylim[0]), np.log10(panel.ylim[1])) if panel.log else panel.ylim
    labels = ticks(ylim, max(3, rows // 2), log=panel.log)
    left = max(_GUTTER, least_gutter - 1, *map(len, labels.values())) + 1
    columns = width - left - 1
    if rows < 2 or columns < 4:
        return Chart([], 0, xlim)
    canvas = Canvas(columns, rows, xlim, ylim, look.glyphs)
    for mark in panel.marks if panel.map else ():
        canvas.rule(mark.axis, mark.value, _ROLES.index(mark.role))
    _draw_curves(canvas, panel, look)
    for mark in () if panel.map else panel.marks:
        value = float(_on_axis(np.array(mark.value), panel.log and mark.axis == "y"))
        canvas.rule(mark.axis, value, _ROLES.index(mark.role))
    body = _map_rows(panel, canvas, xlim, ylim, look) if panel.map else _curve_rows(canvas, look)
    guide = look.style("guide")
    at_row = {canvas.row_of(value): label for value, label in labels.items()}
    for index, row in enumerate(body):
        lines.append([Segment(at_row.get(index, "").rjust(left - 1) + ("┤" if index in at_row else "│"), guide), *row])
    lines += [[Segment(text, guide)] for text in _x_axis(canvas, xlim, plain(panel.xlabel), left, axis_rows)]
    return Chart(lines, left, xlim, heading_rows)


def _draw_curves(canvas: Canvas, panel: Panel, look: Look) -> None:
    if any(curve.as_envelope for curve in panel.curves):
        tags = tags_of(panel, look)
        strokes = [
            Stroke(c.x, c.y, _ROLES.index(c.role), c.style == "dashed", c.as_envelope, tags.get(c.role, ""))
            for c in panel.curves
        ]
        canvas.draw_together(strokes)
        return
    for curve in panel.curves:
        y, ink = _on_axis(curve.y, panel.log), _ROLES.index(curve.role)
        if curve.style in _POINTS and len(y) < canvas.text.shape[1]:
            canvas.mark_points(curve.x, y, ink, _POINTS[curve.style])
        else:
            canvas.draw(curve.x, y, ink, joined=curve.style not in _POINTS, dashed=curve.style == "dashed")


def _extremes(values: Floats | Ints) -> list[float]:
    return [np.fmin.reduce(values), np.fmax.reduce(values)] if len(values) else []


def _range_of(arrays: list[Floats | Ints]) -> Span:
    values = [value for array in arrays for value in _extremes(array) if np.isfinite(value)] or [0.0]
    return min(values), max(values)


def _on_axis(values: Floats, log: bool) -> Floats:
    return np.log10(np.where(values > 0, values, np.nan)) if log else values


def _x_axis(canvas: Canvas, xlim: Span, name: str, left: int, rows: int) -> list[str]:
    """The x axis and its labels, in two rows or laid over each other in one."""
    columns = canvas.text.shape[1]
    line = list(" " * (left - 1) + "└" + "─" * columns + " ")
    labels = [" "] * len(line) if rows == 2 else line
    end = len(line) + 1
    if rows == 2 or name != "t":  # a small plot against time says so in its heading
        end = len(line) - len(name) - 1
        labels[end - 1 :] = f" {name} "
    free = 0
    longest = max(map(len, ticks(xlim, 6).values()), default=1)
    for value, label in ticks(xlim, min(12, columns // (longest + 3) + 1), whole=name == "n").items():
        column = left + canvas.column_of(value)
        start = min(column - len(label) // 2, end - 1 - len(label))
        if rows == 2:
            line[column] = "┬"
        if start >= free and column - start <= len(label) + 2 - (rows == 2) * 3:
            labels[start : start + len(label)] = label
            for beside in (start - 1, start + len(label)):  # else the line would read as a minus sign
                if labels[beside : beside + 1] == ["─"]:
                    labels[beside] = " "
            free = start + len(label) + 1
    return ["".join(line), "".join(labels)][:rows]


def _segments(text: NDArray[np.str_], keys: Ints, style_of: Callable[[int], Style | None]) -> Row:
    """A row of text as one segment for each stretch of equal keys."""
    starts = [0, *((keys[1:] != keys[:-1]).nonzero()[0] + 1).tolist()]
    line = text.view(f"U{len(text)}").item()
    return [Segment(line[a:b], style_of(int(keys[a]))) for a, b in zip(starts, [*starts[1:], len(line)], strict=True)]


def _curve_rows(canvas: Canvas, look: Look) -> list[Row]:
    styles = [look.style(role) for role in _ROLES]
    # A blank takes the ink on its left, which makes for fewer colour changes to send.
    source = np.maximum.accumulate(np.where(canvas.text != " ", np.arange(canvas.text.shape[1]), 0), axis=1)
    inks = np.take_along_axis(canvas.ink, source, axis=1)
    return [_segments(text, ink, styles.__getitem__) for text, ink in zip(canvas.text, inks, strict=True)]


def _map_rows(panel: Panel, canvas: Canvas, xlim: Span, ylim: Span, look: Look) -> list[Row]:
    assert panel.map
    rows, columns = canvas.text.shape
    low, high = panel.map.limits
    grid = rasterise(panel.map, xlim, ylim, columns, rows * (1 + look.paints))[::-1]
    count = len(VIRIDIS if look.paints else SHADES)
    shades = np.where(np.isnan(grid), count, np.clip((grid - low) / (high - low) * count, 0, count - 1)).astype(int)
    drawn = canvas.text != " "
    if look.paints:
        top, bottom = shades[::2], shades[1::2]
        text = np.where(top == bottom, " ", "▄")
        keys = top * (count + 1) + bottom + np.where(drawn, 1000 * (1 + canvas.ink), 0)
    else:
        text, keys = np.array(list(SHADES + " "))[shades], np.where(drawn, 1000 * (1 + canvas.ink), 0)

    def style_of(key: int) -> Style:
        paint = _paint(*divmod(key % 1000, count + 1)) if look.paints else look.style("data")
        if key < 1000:  # no curve passes here
            return paint
        role = _ROLES[key // 1000 - 1]
        return paint + (Style(color="#FFFFFF") if look.paints and role != "alarm" else look.style(role))

    return [_segments(line, key, style_of) for line, key in zip(np.where(drawn, canvas.text, text), keys, strict=True)]


@cache
def _paint(top: int, bottom: int) -> Style:
    colours = (*VIRIDIS, None)
    return Style(color=colours[bottom], bgcolor=colours[top])
