"""The plots of a sweep along one parameter, and the choice of a sweep's figure."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import cycle
from typing import Any

import numpy as np

from .. import analysis
from ..inputs.options import as_text, initial_data, parse_options, preset_options
from ..lattice.initial import InitialData
from ..lattice.models import DEFAULT_MODEL, names_a_chain
from ..support.checks import Floats, one_of
from ..support.errors import InputError
from ..sweeps.grid import is_numeric, run_options
from ..sweeps.table import RESULTS, Row, Sweep, has_failed
from .panel import SERIES_ROLES, Curve, Panel, labelled_once

SWEEP_KINDS = ("phase-diagram", "blow-up", "speeds")
_SYMBOLS = {"u_minus": "$u_-$", "u_plus": "$u_+$", "center": "$u_0(0)$"}
_SYMBOLS |= {"r_minus": "$r_-$", "v_minus": "$v_-$", "r_plus": "$r_+$", "v_plus": "$v_+$"}
_EDGES = {
    "leading edge": ("soliton_speed", "front_speed"),
    "harmonic edge": ("harmonic_speed", "wake_speed"),
    "fan's edges": ("fan_inner_speed", "fan_outer_speed"),
}
_THEORY_POINTS = 30  # in all; each is a solution of the modulation equations


def label(parameter: str) -> str:
    return _SYMBOLS.get(parameter, parameter)


def varied(points: Sequence[Mapping[str, Any]], parameters: Sequence[str]) -> dict[str, int]:
    """How many values each parameter has, if more than one."""
    counts = {name: len({str(point.get(name)) for point in points}) for name in parameters}
    return {name: count for name, count in counts.items() if count > 1}


def checked_kind(axes: Mapping[str, int], kind: str | None) -> bool:
    """Returns whether a phase diagram is possible."""
    numeric = [name for name in axes if is_numeric(name)]
    plane = len(numeric) == len(axes) == 2
    if not numeric:
        raise InputError("a sweep's figure needs several values of a numeric parameter")
    if kind is not None and one_of("kind", kind, SWEEP_KINDS) == "phase-diagram" and not plane:
        raise InputError("a phase diagram needs several values of exactly two numeric parameters", "kind")
    return plane


def heading(table: Sweep) -> str:
    """Plain text: it may hold the name of the user's file."""
    counts = varied(table.rows, table.parameters)
    return _settings(table.rows[0], [name for name in table.parameters if name not in counts])


def blow_up_times(table: Sweep) -> Panel:
    name, families = _families(table)
    curves = []
    for (title, family), role in zip(families.items(), cycle(SERIES_ROLES)):
        curves.append(Curve(family[name], family["blow_up_time"], title or "crossing", role, "circles"))
        curves.append(Curve(family[name], family["blow_up_onset"], "onset" * (len(curves) == 1), role, "dots"))
    if (calm := table["outcome"] == "completed").any():
        curves.append(Curve(table[name][calm], table["t"][calm], "none by this time", "guide", "circles"))
    return Panel(label(name), "time of blow-up", tuple(curves), ylim=(0, 1.08 * np.nanmax(table["t"])))


def edge_speeds(table: Sweep) -> list[Panel]:
    name, families = _families(table)
    has_chains = any(names_a_chain(options_of(row, table.parameters).get("model", "")) for row in table.rows)
    simpler = "DSW fitting" if has_chains or "binary" in table.parameters else "the paper's theory"
    curves: dict[str, list[Curve]] = {title: [] for title in _EDGES}
    for (title, family), role in zip(families.items(), cycle(SERIES_ROLES)):
        spread = np.linspace(0, len(family) - 1, min(len(family), _THEORY_POINTS // len(families)))
        picks = np.unique(spread.round().astype(int))
        theory, x = [_quantities(family.rows[k], table.parameters) for k in picks], family[name][picks]
        for edge, columns in _EDGES.items():
            sided = [side + column for column in columns for side in ("", "left_", "right_")]
            for column in (each for each in sided if each in RESULTS and np.isfinite(family[each]).any()):
                best, paper = (_along(theory, column, source) for source in ("predicted", "paper"))
                if not np.array_equal(best, paper, equal_nan=True):
                    curves[edge].append(Curve(x, paper, simpler, "paper", "dashed"))
                if np.isfinite(best).any():
                    curves[edge].append(Curve(x, best, "best theory", "theory"))
                curves[edge].append(Curve(family[name], family[column], title or "lattice", role, "circles"))
    if not any(curves.values()):
        raise InputError("no point of this sweep has a measured speed to draw; the notes in its table say why")
    return [Panel(label(name), "speed", labelled_once(each), edge) for edge, each in curves.items() if each]


def _families(table: Sweep) -> tuple[str, dict[str, Sweep]]:
    """The numeric parameter with the most values, and the points along it for each setting of the others."""
    counts = varied(table.rows, table.parameters)
    name = max((name for name in counts if is_numeric(name)), key=counts.__getitem__)
    families: dict[str, list[Row]] = {}
    for row in sorted(table.rows, key=lambda row: row[name]):
        title = _settings(row, [other for other in counts if other != name])
        families.setdefault(title.replace("$", r"\$"), []).append(row)
    return name, {title: Sweep(table.parameters, rows, True) for title, rows in families.items()}


def _settings(row: Row, names: Sequence[str]) -> str:
    return ", ".join(f"{name} = {row[name]:{'g' if is_numeric(name) else ''}}" for name in names)


def options_of(row: Row, parameters: Sequence[str]) -> dict[str, str]:
    """Those of the row's run, with its values for any named parameters."""
    options = run_options({name: as_text(row[name]) for name in parameters if row[name] == row[name] != ""})
    return (preset_options(options["preset"]) if "preset" in options and not has_failed(row) else {}) | options


def _quantities(row: Row, parameters: Sequence[str]) -> Mapping[str, Any]:
    with suppress(InputError):
        values = parse_options(options_of(row, parameters))
        if "initial" not in values and isinstance(data := initial_data(values), InitialData):
            return analysis.predict(data, model=values.get("model", DEFAULT_MODEL)).quantities
    return {}


def _along(theory: list[Mapping[str, Any]], column: str, source: str) -> Floats:
    return np.array([getattr(quantities.get(column), source, None) for quantities in theory], dtype=float)
