"""The plots of a sweep along one parameter, and the choice of a sweep's figure."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import cycle
from typing import Any

import numpy as np

from .. import analysis
from ..analysis.reports.report import Report
from ..inputs.options import as_text, initial_data, parse_options, preset_options
from ..lattice.initial import InitialData
from ..lattice.models import DEFAULT_MODEL
from ..support.checks import Floats
from ..support.errors import InputError, LatticeError
from ..sweeps.grid import is_numeric, run_options
from ..sweeps.table import RESULTS, TEXT_RESULTS, Row, Sweep, has_failed
from .panel import SERIES_ROLES, Curve, Panel, labelled_once, literal

NO_THEORY = Report(None, {}, ())
SWEEP_KINDS = ("phase-diagram", "blow-up", "speeds")
_CHECKS = ("t", "max_abs", "energy_drift", "trusted_until", "error", "onset_error")
_FIRST = ("soliton_speed", "right_soliton_speed", "left_soliton_speed", "front_speed", "soliton_amplitude")
# What can be drawn against a parameter, the likeliest to be wanted first
MEASUREMENTS = (*_FIRST, *(name for name in RESULTS if name not in (*_FIRST, *_CHECKS, *TEXT_RESULTS)), *_CHECKS[1:])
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
    """The number of values of each parameter that has more than one."""
    counts = {name: len({str(point.get(name)) for point in points}) for name in parameters}
    return {name: count for name, count in counts.items() if count > 1}


def checked_kind(axes: Mapping[str, int], kind: str | None) -> bool:
    """Refuse a kind of figure that these axes cannot give, and return whether they allow a phase diagram."""
    numeric = [name for name in axes if is_numeric(name)]
    plane = len(numeric) == len(axes) == 2
    if not numeric:
        raise InputError("a sweep's figure needs several values of a numeric parameter")
    if kind is not None and kind not in (*SWEEP_KINDS, *MEASUREMENTS):
        kinds = ", ".join(SWEEP_KINDS)
        raise InputError(f"kind must be {kinds}, or a measured column like soliton_amplitude; not {kind!r:.40}", "kind")
    if kind == "phase-diagram" and not plane:
        raise InputError("a phase diagram needs several values of exactly two numeric parameters", "kind")
    return plane


def heading(table: Sweep) -> str:
    """The parameters that do not vary. They are plain text, since one may be the name of a file."""
    counts = varied(table.rows, table.parameters)
    return _settings(table.rows[0], [name for name in table.parameters if name not in counts])


def blow_up_times(table: Sweep) -> Panel:
    name, families = _families(table)
    curves = []
    for (title, family), role in zip(families.items(), cycle(SERIES_ROLES)):
        curves.append(Curve(family[name], family["blow_up_time"], title or "crossing", role, "circles"))
        curves.append(Curve(family[name], family["blow_up_onset"], "onset" * (len(curves) == 1), role, "dots"))
    if (completed := table["outcome"] == "completed").any():
        curves.append(Curve(table[name][completed], table["t"][completed], "none by this time", "guide", "circles"))
    return Panel(label(name), "time of blow-up", tuple(curves), ylim=(0, 1.08 * np.nanmax(table["t"])))


def edge_speeds(table: Sweep) -> list[Panel]:
    panels = []
    for edge, names in _EDGES.items():
        columns = [side + name for name in names for side in ("", "left_", "right_") if side + name in RESULTS]
        curves = [curve for column in columns for curve in _with_theory(table, column)]
        panels += [Panel(label(_families(table)[0]), "speed", labelled_once(curves), edge)] if curves else []
    if not panels:
        raise InputError("no point of this sweep has a measured speed to draw; the notes in its table say why")
    return panels


def measurement(table: Sweep, column: str) -> Panel:
    if not (curves := _with_theory(table, column)):
        raise InputError(f"no point of this sweep has a measured {column}; the notes in its table say why", "kind")
    return Panel(label(_families(table)[0]), column.replace("_", " "), labelled_once(curves))


def spread(count: int, most: int = _THEORY_POINTS) -> list[int]:
    """The indices of at most `most` evenly spread points, at which the theory is solved."""
    return np.unique(np.linspace(0, count - 1, min(count, max(1, most))).round().astype(int)).tolist()


def theory_curves(x: Floats, theory: Sequence[Report], column: str) -> list[Curve]:
    best, paper = (_along(theory, column, source) for source in ("predicted", "paper"))
    is_fitted = any(report.other_theory != NO_THEORY.other_theory for report in theory)
    curves = []
    if np.isfinite(paper).any() and not np.array_equal(best, paper, equal_nan=True):
        curves.append(Curve(x, paper, "DSW fitting" if is_fitted else "the paper's theory", "paper", "dashed"))
    return curves + ([Curve(x, best, "best theory", "theory")] if np.isfinite(best).any() else [])


def predicted(options: Mapping[str, str]) -> Report:
    return _predicted(tuple(options.items()))


def _with_theory(table: Sweep, column: str) -> list[Curve]:
    name, families = _families(table)
    curves = []
    for (title, family), role in zip(families.items(), cycle(SERIES_ROLES)):
        if np.isfinite(family[column]).any():
            picks = spread(len(family), _THEORY_POINTS // len(families))
            options = [options_of(family.rows[k], table.parameters) for k in picks]
            curves += theory_curves(family[name][picks], list(map(predicted, options)), column)
            curves.append(Curve(family[name], family[column], title or "lattice", role, "circles"))
    return curves


def _families(table: Sweep) -> tuple[str, dict[str, Sweep]]:
    """The numeric parameter with the most values, and the points along it for each setting of the others."""
    counts = varied(table.rows, table.parameters)
    name = max((name for name in counts if is_numeric(name)), key=counts.__getitem__)
    families: dict[str, list[Row]] = {}
    for row in sorted(table.rows, key=lambda row: row[name]):
        title = _settings(row, [other for other in counts if other != name])
        families.setdefault(literal(title), []).append(row)
    return name, {title: Sweep(table.parameters, rows, True) for title, rows in families.items()}


def _settings(row: Row, names: Sequence[str]) -> str:
    return ", ".join(f"{name} = {row[name]:{'g' if is_numeric(name) else ''}}" for name in names)


def options_of(row: Row, parameters: Sequence[str]) -> dict[str, str]:
    """The options that repeat a row's run, with the row's values for any named parameters."""
    options = run_options({name: as_text(row[name]) for name in parameters if row[name] == row[name] != ""})
    return (preset_options(options["preset"]) if "preset" in options and not has_failed(row) else {}) | options


@lru_cache(4 * _THEORY_POINTS)
def _predicted(options: tuple[tuple[str, str], ...]) -> Report:
    with suppress(LatticeError):
        values = parse_options(dict(options))
        if "initial" not in values and isinstance(data := initial_data(values), InitialData):
            return analysis.predict(data, model=values.get("model", DEFAULT_MODEL))
    return NO_THEORY


def _along(theory: Sequence[Report], column: str, source: str) -> Floats:
    return np.array([getattr(report.quantities.get(column), source, None) for report in theory], dtype=float)
