"""Measure whatever a run's regime has to measure, and set it against the predictions."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, replace
from typing import NamedTuple

import numpy as np

from lattice_tui.lattice.models import Model
from lattice_tui.lattice.steps import Step
from lattice_tui.runs.ends import end_effects, undisturbed_until
from lattice_tui.runs.run import Run
from lattice_tui.support.errors import InputError, LatticeError
from lattice_tui.waves.averages import densities_and_fluxes
from lattice_tui.waves.periodic import periodic_wave

from ..measurements.classification import classify
from ..measurements.fronts import front_speed, measure_dsw, measure_tdsw
from ..measurements.origin import measure_fan, measure_plateaus, measure_unsteady_shock, middle_state
from ..measurements.sampling import SAFE_SHARE, RunTooShortError, centred, checked_time
from ..measurements.two_waves import two_wave_shock
from ..nonlinear.stability import growth_rate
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
    regime, earlier = report.observed or report.regime, 1.0
    if regime == Regime.BLOW_UP and report.time:
        earlier = _before_the_onset(run, report.time) / report.time
    return with_uncertainties(report, run, lambda other, t: _measure(other, earlier * t, regime)[0])


def glance(run: Run, time: float | None = None) -> Report:
    """`compare` without the uncertainties, which take most of its time."""
    if not isinstance(run, Run):
        raise InputError(f"theory needs a run from a step, not from {run!s:.60}")
    theory = pattern(run.spec.initial, run.spec.model, run.spec.boundary == "infinite").report
    seen = observe(run, time, theory.regime)
    if (seen.regime or theory.regime) == Regime.BLOW_UP and (t := _before_the_onset(run, seen.time)) > 0:
        values, failures = _measure(run, t, Regime.BLOW_UP)
        seen.values.update(values)
        seen.notes.extend(failures or [f"the front and its two waves are measured at t = {t:.5g}, before any blow-up"])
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
    elif run.spec.step and t > undisturbed:
        t = undisturbed
        notes.append(f"measured at t = {t:.5g}, before the lattice's ends can interfere; a later time needs more sites")
    try:
        regime = classify(run, time=t)
    except InputError as error:
        notes.append(str(error))
        too_short = isinstance(error, RunTooShortError)
    likely = regime or expected
    measured, failures = _measure(run, t, likely) if t > 0 and likely != Regime.BLOW_UP else ({}, [])
    return Observation(regime, t, values | measured, notes + failures, too_short)


def _measure(run: Run, t: float, regime: Regime | None) -> tuple[dict[str, float], list[str]]:
    """The values, and why any are missing."""
    values, notes, step = dict[str, float](), [], run.spec.step
    measurements = _MEASUREMENTS.get(regime, {})
    if regime is None and step and _spreads_from_the_origin(step, run.spec.model):
        measurements = {"the plateau": _plateau}
    for what, measure in measurements.items():
        try:
            values |= measure(run, t)
        except LatticeError as error:
            notes.append(f"{what} was not measured: {error}")
    return values, notes


def _spreads_from_the_origin(step: Step, model: Model) -> bool:
    """With a changed centre or a width: a stationary shock that may lie between two like waves."""
    return not step.is_plain and bool(model.speed(step.u_minus) < 0 < model.speed(step.u_plus))


def _before_the_onset(run: Run, t: float) -> float:
    """A time at which the unstable waves are still nearly periodic."""
    return min(t, 0.4 * run.blow_up.onset if run.blow_up else t, 1000 * run.spec.time_unit)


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
    # As far from the core as the waves' own stretch allows, since its tails are long near both ends of the regime.
    sides = measure_unsteady_shock(run, time=t, distance=int(np.clip(0.008 * t / run.spec.time_unit, 20, 100)))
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


def _two_waves(run: Run, t: float) -> dict[str, float]:
    shock, sides = two_wave_shock(centred(run), t), []
    values = {"front_speed": shock.front_speed}
    for side, seen in (("left", shock.left), ("right", shock.right)):
        values |= {f"{side}_{name}": getattr(seen, name) for name in ("mean", "amplitude", "wavenumber")}
        values[f"{side}_speed"] = shock.speed_of(seen)
        with suppress(LatticeError):  # a lattice with no flux has no exact waves to set beside these
            wave = periodic_wave(seen.mean, seen.amplitude, seen.wavenumber, model=run.spec.model)
            values[f"{side}_growth_rate"] = growth_rate(wave)
            densities, fluxes = densities_and_fluxes(wave)
            sides.append(fluxes[:2] - shock.front_speed * densities[:2])
    if len(sides) == 2:  # in the frame of the front, where both should vanish
        values |= dict(zip(("mass_flux_jump", "energy_flux_jump"), (sides[1] - sides[0]).tolist(), strict=True))
    return values


def _middle(run: Run, t: float) -> dict[str, float]:
    return dict(zip(("middle_even", "middle_odd"), middle_state(run, t), strict=True))


_MEASUREMENTS: dict[Regime | None, dict[str, Measurement]] = {
    Regime.RW: {"the fan": _fan},
    Regime.DSW: {"the DSW": _dsw},
    Regime.TDSW: {"the traveling DSW": _tdsw},
    Regime.DSW_SS_RW: {"the plateau": _plateau, "the DSW": _dsw, "the fan": _fan},
    Regime.US: {"the unsteady shock": _unsteady},
    Regime.BLOW_UP: {"the shock of two waves": _two_waves},
    Regime.BINARY: {"the middle state": _middle},
    Regime.INFLECTION: {"the front": lambda run, t: {"front_speed": front_speed(run, t)}},
}
