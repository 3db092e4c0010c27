"""Draw a panel as rows of styled text."""

import re
from collections.abc import Callable
from functools import cache
from typing import NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray
from rich.segment import Segment
from rich.style import Style

from ...plots.panel import Panel, Role, Span, rasterise
from ...support.checks import Floats, Ints
from .axes import round_limits, short, ticks
from .canvas import Canvas
from .look import Look

Row = list[Segment]

_ROLES: tuple[Role, ...] = get_args(Role)
_BOLD = Style(bold=True)
_VIRIDIS_STOPS = np.array([(68, 1, 84), (59, 82, 139), (33, 145, 140), (94, 201, 98), (253, 231, 37)])
_VIRIDIS = [
    "#" + "".join(f"{round(np.interp(level, range(5), channel)):02x}" for channel in _VIRIDIS_STOPS.T)
    for level in np.linspace(0, 4, 29)
]
_SHADES = " .,:-=+*#%@"
_GUTTER = 5


class Chart(NamedTuple):
    rows: list[Row]
    left: int  # the column at which the data area starts
    xlim: Span


def plain(label: str) -> str:
    """A label without its LaTeX."""
    return re.sub(r"[$\\{}]", "", label)


def data_range(panel: Panel) -> Span:
    """Of the y values, or of their exponents on a log axis."""
    values = np.concatenate([[np.nan], *(_extremes(curve.y) for curve in panel.curves)])
    values = np.append(values, [mark.value for mark in panel.marks if mark.axis == "y"])
    values = _on_axis(values, panel.log)
    return (float(np.nanmin(values)), float(np.nanmax(values))) if np.isfinite(values).any() else (0.0, 0.0)


def render(panel: Panel, width: int, height: int, look: Look, reading: str = "", least_gutter: int = 0) -> Chart:
    """A heading, the plot, and one or two rows of x axis. `reading` goes at the right of the heading."""
    axis_rows = 2 if height >= 12 else 1
    rows = height - 1 - axis_rows
    xlim = panel.xlim or round_limits(*_range_of([curve.x for curve in panel.curves]))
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
    for curve in panel.curves:
        joined, dashed = curve.style not in ("dots", "circles"), curve.style == "dashed"
        canvas.draw(curve.x, _on_axis(curve.y, panel.log), _ROLES.index(curve.role), joined=joined, dashed=dashed)
    for mark in () if panel.map else panel.marks:
        value = float(_on_axis(np.array(mark.value), panel.log and mark.axis == "y"))
        canvas.rule(mark.axis, value, _ROLES.index(mark.role))
    body = _map_rows(panel, canvas, xlim, ylim, look) if panel.map else _curve_rows(canvas, look)
    guide = look.style("guide")
    at_row = {canvas.row_of(value): label for value, label in labels.items()}
    lines = [_heading(panel, width, look, reading, xlim, columns)]
    for index, row in enumerate(body):
        lines.append([Segment(at_row.get(index, "").rjust(left - 1) + ("┤" if index in at_row else "│"), guide), *row])
    lines += [[Segment(text, guide)] for text in _x_axis(canvas, xlim, plain(panel.xlabel), left, axis_rows)]
    return Chart(lines, left, xlim)


def _extremes(values: Floats | Ints) -> list[float]:
    return [np.fmin.reduce(values), np.fmax.reduce(values)] if len(values) else []


def _range_of(arrays: list[Floats | Ints]) -> Span:
    values = [value for array in arrays for value in _extremes(array) if np.isfinite(value)] or [0.0]
    return min(values), max(values)


def _on_axis(values: Floats, log: bool) -> Floats:
    return np.log10(np.where(values > 0, values, np.nan)) if log else values


def _heading(panel: Panel, width: int, look: Look, reading: str, xlim: Span, columns: int) -> Row:
    role = panel.curves[0].role if panel.curves and not panel.map else "data"
    title = plain(panel.map.label(xlim, columns)) + ", t upwards" if panel.map else plain(panel.ylabel)
    title += "(t)" * (len(title) == 1 and panel.xlabel == "$t$")
    parts = [Segment(f" {title}", look.style(role) + _BOLD)]
    room = width - 1 - len(reading)
    name, most = plain(panel.title), room - len(title) - 4
    name = name if len(name) <= most else name[: max(most - 3, 0)] + "..."
    extras: list[Row] = [[Segment(f"  {name}")]] if name else []
    if panel.map:
        low, high = (short(limit, 3) for limit in panel.map.limits)
        ramp = [Segment("█", Style(color=colour)) for colour in _VIRIDIS[::4]] if look.paints else [Segment(_SHADES)]
        extras.append([Segment(f"  {low} "), *ramp, Segment(f" {high}")])
    keys = sorted((curve for curve in panel.curves if curve.label), key=lambda curve: curve.role != "theory")
    for curve in {curve.label: curve for curve in keys}.values():
        swatch = "- -" if curve.style == "dashed" else "─"
        extras.append([Segment(f"  {swatch} {plain(curve.label)}", look.style(curve.role))])
    for extra in extras:
        if Segment.get_line_length(parts + extra) < room:
            parts += extra
    return [*parts, Segment(" " * max(1, room - Segment.get_line_length(parts))), Segment(reading, _BOLD)]


def _x_axis(canvas: Canvas, xlim: Span, name: str, left: int, rows: int) -> list[str]:
    """The line and its labels, in two rows or laid over each other in one."""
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


def _runs(text: NDArray[np.str_], keys: Ints, style_of: Callable[[int], Style | None]) -> Row:
    """One segment for each run of equal keys."""
    starts = [0, *(np.flatnonzero(np.diff(keys)) + 1).tolist()]
    line = "".join(text.tolist())
    return [Segment(line[a:b], style_of(int(keys[a]))) for a, b in zip(starts, [*starts[1:], len(line)], strict=True)]


def _curve_rows(canvas: Canvas, look: Look) -> list[Row]:
    styles = [look.style(role) for role in _ROLES]
    # A blank takes the ink on its left, which makes for fewer colour changes to send.
    source = np.maximum.accumulate(np.where(canvas.text != " ", np.arange(canvas.text.shape[1]), 0), axis=1)
    inks = np.take_along_axis(canvas.ink, source, axis=1)
    return [_runs(text, ink, styles.__getitem__) for text, ink in zip(canvas.text, inks, strict=True)]


def _map_rows(panel: Panel, canvas: Canvas, xlim: Span, ylim: Span, look: Look) -> list[Row]:
    assert panel.map
    rows, columns = canvas.text.shape
    low, high = panel.map.limits
    grid = rasterise(panel.map, xlim, ylim, columns, rows * (1 + look.paints))[::-1]
    count = len(_VIRIDIS if look.paints else _SHADES)
    levels = np.where(np.isnan(grid), count, np.clip((grid - low) / (high - low) * count, 0, count - 1)).astype(int)
    drawn = canvas.text != " "
    if look.paints:
        top, bottom = levels[::2], levels[1::2]
        text = np.where(top == bottom, " ", "▄")
        keys = top * (count + 1) + bottom + np.where(drawn, 1000 * (1 + canvas.ink), 0)
    else:
        text, keys = np.array(list(_SHADES + " "))[levels], np.where(drawn, 1000 * (1 + canvas.ink), 0)

    def style_of(key: int) -> Style:
        paint = _paint(*divmod(key % 1000, count + 1)) if look.paints else look.style("data")
        role = _ROLES[key // 1000 - 1]
        return (
            paint
            if key < 1000
            else paint + (Style(color="#FFFFFF") if look.paints and role != "alarm" else look.style(role))
        )

    return [_runs(line, key, style_of) for line, key in zip(np.where(drawn, canvas.text, text), keys, strict=True)]


@cache
def _paint(top: int, bottom: int) -> Style:
    colours = (*_VIRIDIS, None)
    return Style(color=colours[bottom], bgcolor=colours[top])
