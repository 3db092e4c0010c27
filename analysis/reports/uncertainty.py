"""How far a measurement may be from its limit for a long run and a small time step."""

from dataclasses import replace

import numpy as np

from lattice_tui.runs.checking import estimate_error, site_steps
from lattice_tui.runs.run import Run
from lattice_tui.runs.spec import repeated
from lattice_tui.runs.stepper import Stepper

from ..patterns.wave import Measure
from .report import Report

BLOW_UP_QUANTITIES = {f"blow_up_{field}": field for field in ("onset", "time", "site")}

_EARLIER = (0.5, 0.7, 0.85)  # of the time measured at
# What is left over from the start fades at least as fast as t^(-1/2). An extrapolation to an edge is slower.
_DECAY, _SLOWER = 0.5, {"harmonic_speed": 0.2}
_FLOOR = 1e-7  # relative: the fits are no better
_CHEAP = 1e9  # site steps
_SIGNIFICANT = 3  # uncertainties


def with_uncertainties(report: Report, run: Run, measure: Measure) -> Report:
    values = {name: row.measured for name, row in report.quantities.items() if row.measured is not None}
    if not values or report.time is None:
        return report
    cheap, notes = site_steps(run) < _CHEAP, list[str]()
    of_waves = {name: value for name, value in values.items() if name not in BLOW_UP_QUANTITIES}
    errors = _wave_errors(of_waves, run, report.time, measure, cheap)
    if "blow_up_onset" in values and cheap:
        estimate = estimate_error(run)
        errors |= {"blow_up_onset": estimate.onset_error or 0.0, "blow_up_time": estimate.crossing_error or 0.0}
        notes += estimate.warnings
    rows = {name: replace(row, uncertainty=errors.get(name)) for name, row in report.quantities.items()}
    real = [name for name, row in rows.items() if abs(row.difference or 0) > _SIGNIFICANT * errors.get(name, np.inf)]
    unknown = [name for name, error in errors.items() if error == np.inf]
    for names, note in (
        (real, "these differ from theory by more than a longer run or a smaller time step should mend"),
        (unknown, "the run is too short to give an uncertainty for"),
    ):
        notes += [f"{note}: {', '.join(names).replace('_', ' ')}"] if names else []
    if not cheap:
        notes.append("the uncertainties leave out the error of the time step, since this run is costly to repeat")
    return replace(report, quantities=rows, notes=(*report.notes, *notes))


def _wave_errors(values: dict[str, float], run: Run, t: float, measure: Measure, repeat: bool) -> dict[str, float]:
    """Each value's change since earlier times, extrapolated to t = inf. A repeat adds the time step's error."""
    if not values:
        return {}
    if repeat:
        run = Stepper(repeated(run.spec, 0.5, np.linspace(0, t, 21))).finish()
    changes: dict[str, list[float]] = {name: [] for name in values}
    for share in _EARLIER:
        for name, earlier in (measure(run, share * t) if share * t <= run.t[-1] else {}).items():
            if name in values:
                decay = _SLOWER.get(name.removeprefix("left_").removeprefix("right_"), _DECAY)
                changes[name].append(abs(values[name] - earlier) / (share**-decay - 1))
    return {name: max(found, default=np.inf) + _FLOOR * abs(values[name]) for name, found in changes.items()}
