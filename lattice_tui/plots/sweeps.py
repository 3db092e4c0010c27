"""The plots of a sweep along one parameter, and the choice of a sweep's figure."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from .. import analysis
from ..checks import Floats, one_of
from ..errors import InputError
from ..options import STEP_OPTIONS
from ..sweeps.grid import NUMERIC
from ..sweeps.table import Row, Sweep
from .panel import Curve, Panel

SWEEP_KINDS = ("phase-diagram", "blow-up", "speeds")
_SYMBOLS = {"u_minus": "$u_-$", "u_plus": "$u_+$", "center": "$u_0(0)$"}
_EDGES = {
    "leading edge": ("soliton_speed", "front_speed"),
    "harmonic edge": ("harmonic_speed",),
    "fan's edges": ("fan_inner_speed", "fan_outer_speed"),
}
_THEORY_POINTS = 25


def label(parameter: str) -> str:
    return _SYMBOLS.get(parameter, parameter)


def varied(points: Sequence[Mapping[str, Any]], parameters: Sequence[str]) -> dict[str, int]:
    """How many values each parameter has, if more than one."""
    counts = {name: len({str(point.get(name)) for point in points}) for name in parameters}
    return {name: count for name, count in counts.items() if count > 1}


def checked_kind(axes: Mapping[str, int], kind: str | None) -> str | None:
    """None stands for "blow-up" or "speeds", as the results will suggest."""
    numeric = [name for name in axes if name in NUMERIC]
    plane = len(numeric) == len(axes) == 2
    if not numeric:
        raise InputError("a sweep's figure needs several values of a numeric parameter")
    if kind is not None and one_of("kind", kind, SWEEP_KINDS) == "phase-diagram" and not plane:
        raise InputError("a phase diagram needs several values of exactly two numeric parameters", "kind")
    return kind or ("phase-diagram" if plane else None)


def heading(table: Sweep) -> str:
    """Plain text: it may hold the name of the user's file."""
    fixed = {name: table.rows[0][name] for name in table.parameters if name not in varied(table.rows, table.parameters)}
    return ", ".join(f"{name} = {value:{'g' if name in NUMERIC else ''}}" for name, value in fixed.items())


def blow_up_times(table: Sweep) -> Panel:
    name = _longest_axis(table)
    x, calm = table[name], table["outcome"] == "completed"
    curves = [
        Curve(x, table["blow_up_time"], "crossing", "alarm", "circles"),
        Curve(x, table["blow_up_onset"], "onset", "data", "dots"),
    ]
    if calm.any():
        curves.append(Curve(x[calm], table["t"][calm], "none by this time", "guide", "circles"))
    return Panel(label(name), "time of blow-up", tuple(curves), ylim=(0, 1.08 * np.nanmax(table["t"])))


def edge_speeds(table: Sweep) -> list[Panel]:
    name = _longest_axis(table)
    rows = sorted(table.rows, key=lambda row: row[name])
    if len(varied(table.rows, table.parameters)) > 1:  # there would be a curve for each of the other values
        rows = []
    rows = [
        rows[k] for k in np.unique(np.linspace(0, len(rows) - 1, min(len(rows), _THEORY_POINTS)).round().astype(int))
    ]
    theory, x = [_quantities(row) for row in rows], np.array([row[name] for row in rows])
    panels = []
    for title, columns in _EDGES.items():
        curves: list[Curve] = []
        for column in (column for column in columns if np.isfinite(table[column]).any()):
            best, paper = (_along(theory, column, source) for source in ("predicted", "paper"))
            first = not curves
            if not np.array_equal(best, paper, equal_nan=True):
                curves.append(Curve(x, paper, "the paper's theory" * first, "paper", "dashed"))
            curves.append(Curve(x, best, "best theory" * (first and np.isfinite(best).any().item()), "theory"))
            curves.append(Curve(table[name], table[column], "lattice" * first, "data", "circles"))
        if curves:
            panels.append(Panel(label(name), "speed", tuple(curves), title))
    if not panels:
        raise InputError("no point of this sweep has a measured speed to draw; the notes in its table say why")
    return panels


def _longest_axis(table: Sweep) -> str:
    counts = varied(table.rows, [name for name in table.parameters if name in NUMERIC])
    return max(counts, key=counts.__getitem__)


def _quantities(row: Row) -> Mapping[str, Any]:
    step = {name: row[name] for name in STEP_OPTIONS if np.isfinite(row.get(name, np.nan))}
    if "u_minus" in step and "u_plus" in step:
        with suppress(InputError):
            return analysis.predict(**step, model=row.get("model") or "quadratic").quantities
    return {}


def _along(theory: list[Mapping[str, Any]], column: str, source: str) -> Floats:
    return np.array([getattr(quantities.get(column), source, None) for quantities in theory], dtype=float)
