"""Measure whatever a run's regime has to measure, and set it against the predictions."""

from collections.abc import Callable
from dataclasses import asdict, replace
from typing import NamedTuple

import numpy as np

from lattice_tui.lattice.initial import Riemann
from lattice_tui.lattice.models import Model
from lattice_tui.runs.ends import end_effects, undisturbed_until
from lattice_tui.runs.run import Run
from lattice_tui.support.errors import InputError

from ..measurements.classification import classify
from ..measurements.fronts import measure_dsw, measure_tdsw
from ..measurements.origin import measure_fan, measure_plateaus, measure_unsteady_shock
from ..measurements.sampling import SAFE_SHARE, RunTooShortError, checked_time
from ..regimes import Regime
from .predictions import pattern
from .report import Quantity, Report
from .uncertainty import with_uncertainties
from .waveforms import TDSW_NAMES

Measurement = Callable[[Run, float], dict[str, float]]


class Observation(NamedTuple):
    regime: Regime | None
    time: float
    values: dict[str, float]
    notes: list[str]
    too_short: bool  # to tell the regime


def compare(run: Run, *, time: float | None = None) -> Report:
    """`predict` for a run's step, with what the run shows at `time`: by default, its end.

    Each measurement has an uncertainty: how far it moves when it is taken earlier, and with half the step.
    """
    report = glance(run, time)
    return with_uncertainties(report, run, lambda other, t: _measure(other, t, report.observed or report.regime)[0])


def glance(run: Run, time: float | None = None) -> Report:
    """`compare` without the uncertainties, which take most of its time."""
    if not isinstance(run, Run) or not isinstance(run.spec.initial, Riemann):
        raise InputError(
            f"theory needs a run from a step, not from {run.spec.initial if isinstance(run, Run) else run!s:.60}"
        )
    theory = pattern(run.spec.initial, run.spec.model).report
    seen = observe(run, time, theory.regime)
    quantities = dict(theory.quantities)
    for name, value in seen.values.items():
        quantities[name] = replace(quantities.get(name, Quantity(name)), measured=value)
    missing = [name.replace("_", " ") for name, row in quantities.items() if row.measured is None]
    if missing and not seen.notes:
        seen.notes.append(f"not measured, since a run has no sharp edge to mark them: {', '.join(missing)}")
    return Report(theory.regime, quantities, (*run.warnings, *seen.notes, *theory.notes), seen.regime, seen.time)


def observe(run: Run, time: float | None = None, expected: Regime | None = None) -> Observation:
    """The regime and its measurements. While the regime is unclear, those of the `expected` one are tried."""
    regime, notes, values, too_short = None, [], {}, False
    t = float(run.t[-1] if time is None else checked_time(run, time))
    blow_up = run.blow_up if run.blow_up and t >= run.blow_up.onset else None
    if blow_up:
        values = {f"blow_up_{name}": getattr(blow_up, name) for name in ("onset", "time", "site")}
    undisturbed = SAFE_SHARE * min(undisturbed_until(run), blow_up.onset if blow_up else np.inf)
    if blow_up and not end_effects(run):
        expected = None
    elif isinstance(run.spec.initial, Riemann) and t > undisturbed:
        t = undisturbed
        notes.append(f"measured at t = {t:.5g}, before the lattice's ends can interfere; a later time needs more sites")
    try:
        regime = classify(run, time=t)
    except InputError as error:
        notes.append(str(error))
        too_short = isinstance(error, RunTooShortError)
    measured, failures = _measure(run, t, regime or expected) if t > 0 and regime != Regime.BLOW_UP else ({}, [])
    return Observation(regime, t, values | measured, notes + failures, too_short)


def _measure(run: Run, t: float, regime: Regime | None) -> tuple[dict[str, float], list[str]]:
    """The values, and why any are missing."""
    values, notes, step = dict[str, float](), [], run.spec.initial
    measurements = _MEASUREMENTS.get(regime, {})
    if regime is None and isinstance(step, Riemann) and _spreads_from_the_origin(step, run.spec.model):
        measurements = {"the plateau": _plateau}
    for what, measure in measurements.items():
        try:
            values |= measure(run, t)
        except InputError as error:
            notes.append(f"{what} was not measured: {error}")
    return values, notes


def _spreads_from_the_origin(step: Riemann, model: Model) -> bool:
    """With a changed centre or a width: a stationary shock that may lie between two like waves."""
    changed = step.center is not None or step.width is not None
    return changed and bool(model.speed(step.u_minus) < 0 < model.speed(step.u_plus))


def _fan(run: Run, t: float) -> dict[str, float]:
    return {f"fan_{name}": value for name, value in asdict(measure_fan(run, time=t)).items()}


def _dsw(run: Run, t: float) -> dict[str, float]:
    return asdict(measure_dsw(run, time=t))


def _tdsw(run: Run, t: float) -> dict[str, float]:
    shock = measure_tdsw(run, time=t)
    return {name: getattr(shock, key) for name, key in TDSW_NAMES.items()}


def _plateau(run: Run, t: float) -> dict[str, float]:
    levels = measure_plateaus(run, time=t)
    return {"plateau": abs(levels.right - levels.left) / 2}


def _unsteady(run: Run, t: float) -> dict[str, float]:
    sides = measure_unsteady_shock(run, time=t)
    values: dict[str, float] = {}
    for name in ("mass_flux", "energy_flux", "frequency"):
        left, right = getattr(sides.left, name), getattr(sides.right, name)
        if name == "frequency":  # the two waves travel opposite ways
            left, right = abs(left), abs(right)
        values |= {name: (left + right) / 2, f"{name}_jump": right - left}
    for side in ("left", "right"):
        values |= {
            f"{side}_{name}": getattr(getattr(sides, side), name) for name in ("mean", "amplitude", "wavenumber")
        }
    return values


_MEASUREMENTS: dict[Regime | None, dict[str, Measurement]] = {
    Regime.RW: {"the fan": _fan},
    Regime.DSW: {"the DSW": _dsw},
    Regime.TDSW: {"the traveling DSW": _tdsw},
    Regime.DSW_SS_RW: {"the plateau": _plateau, "the DSW": _dsw, "the fan": _fan},
    Regime.US: {"the unsteady shock": _unsteady},
}
