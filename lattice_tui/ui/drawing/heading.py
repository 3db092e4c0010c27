"""What stands over a plot: its quantity, title, legend and reading, in as many rows as they need."""

import re

from rich.segment import Segment
from rich.style import Style

from ...plots.panel import Curve, Panel, Role
from .axes import short
from .look import SHADES, VIRIDIS, Look

Row = list[Segment]

_BOLD = Style(bold=True)
_SWATCHES = {"dashed": "- -", "circles": "●", "dots": "+"}
_AXIS_COLUMNS = 7


def plain(label: str) -> str:
    """A label without its LaTeX."""
    return re.sub(r"\\(\$)|[$\\{}]", r"\1", label)


def tags_of(panel: Panel, look: Look) -> dict[Role, str]:
    """A letter for each overlaid curve, if the terminal has too few colours to tell them apart."""
    roles = dict.fromkeys(curve.role for curve in panel.curves if curve.as_envelope)
    return {} if look.full_colour else dict(zip(roles, "ABCD", strict=False))


def heading(panel: Panel, look: Look, reading: str, width: int, most_rows: int) -> list[Row]:
    role = panel.curves[0].role if panel.curves and not panel.map else "data"
    name = plain(panel.ylabel) + "(t)" * (len(plain(panel.ylabel)) == 1 and panel.xlabel == "$t$")
    if panel.map and panel.xlim:
        name = f"{plain(panel.map.label(panel.xlim, width - _AXIS_COLUMNS))}, t upwards"
    rows = [[Segment(f" {name}", look.style(role) + _BOLD)]]
    items = _items(panel, look, width if most_rows > 1 else width - len(reading) - len(name) - 3)
    if len(name) + len(reading) + 3 > width and most_rows > 1:
        items, reading = [[Segment(f"  {reading}", _BOLD)], *items], ""
    first_room = width - 1 - len(reading)
    for item in items:
        if Segment.get_line_length(rows[-1] + item) < (first_room if len(rows) == 1 else width):
            rows[-1] += item
        elif len(rows) < most_rows:
            rows.append(item)
    rows[0] += [Segment(" " * max(1, first_room - Segment.get_line_length(rows[0]))), Segment(reading, _BOLD)]
    return rows


def _items(panel: Panel, look: Look, room: int) -> list[Row]:
    def fitted(text: str) -> str:
        return text if len(text) < room else f"{text[: max(0, room // 2 - 2)]}...{text[len(text) - room // 2 + 3 :]}"

    items = [[Segment(fitted(f"  {plain(panel.title)}"))]] if panel.title else []
    if panel.map:
        low, high = (short(limit, 3) for limit in panel.map.limits)
        ramp = [Segment("█", Style(color=colour)) for colour in VIRIDIS[::4]] if look.paints else [Segment(SHADES)]
        items.append([Segment(f"  {low} "), *ramp, Segment(f" {high}")])
    tags = tags_of(panel, look)
    for curve in {curve.label: curve for curve in sorted(panel.curves, key=_legend_order) if curve.label}.values():
        swatch = _SWATCHES.get(curve.style, tags.get(curve.role, "─"))
        items.append([Segment(fitted(f"  {swatch} {plain(curve.label)}"), look.style(curve.role))])
    return items


def _legend_order(curve: Curve) -> tuple[bool, bool, bool]:
    """A sort key that puts the runs first, then the best theory, then the rest."""
    return curve.role in ("theory", "paper"), curve.role == "paper", curve.style == "dashed"
