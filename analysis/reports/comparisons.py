"""Measure whatever a run's regime has to measure, and set it against the predictions."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lattice_tui.runs.ends import end_effects, undisturbed_until
from lattice_tui.runs.run import Run
from lattice_tui.runs.spec import step_of
from lattice_tui.support.errors import InputError, LatticeError

from ..measurements.classification import classify
from ..measurements.sampling import SAFE_SHARE, RunTooShortError, measurable_time
from ..patterns.solution import Jump
from ..regimes import Regime
from .predictions import pattern
from .report import Quantity, Report
from .uncertainty import BLOW_UP_QUANTITIES, with_uncertainties


class Observation(NamedTuple):
    regime: Regime | None
    time: float
    values: dict[str, float]
    notes: list[str]
    too_short: bool  # to tell the regime


def compare(run: Run, *, time: float | None = None) -> Report:
    """`predict` for a run's step or piston, beside what the run shows.

    Each measurement has an uncertainty: how far it moves when it is taken earlier, and with half the time step.

    Parameters
    ----------
    run : Run
        The run to measure.
    time : float, optional
        From 0 to the run's end, which is the default.

    Returns
    -------
    Report
        Print it for a table. Its notes say what could not be measured.

    Raises
    ------
    InputError
        If the run did not start from a step or a piston.

    Examples
    --------
    >>> import lattice_tui as lt
    >>> from lattice_tui import analysis
    >>> report = analysis.compare(lt.simulate(lt.Riemann(1, 0.5), t_end=1000))
    >>> speed = report["soliton_speed"]
    >>> print(report.observed, f"{speed.predicted:.3f} {speed.measured:.3f}")
    DSW 1.626 1.626
    """
    report = compare_quickly(run, time)
    regime, earlier = report.observed or report.regime, 1.0
    if regime == Regime.BLOW_UP and report.time:
        earlier = _before_the_onset(run, report.time) / report.time
    return with_uncertainties(report, run, lambda other, t: _measure(other, earlier * t, regime)[0])


def compare_quickly(run: Run, time: float | None = None) -> Report:
    """Compare a run with theory, without the uncertainties, which take most of the time of `compare`."""
    if not isinstance(run, Run):
        raise InputError(f"theory needs a run from a step, not from {run!s:.60}")
    theory = pattern(run.spec.initial, run.spec.model, run.spec.boundary == "infinite").report
    seen = observe(run, time, theory.regime)
    if (seen.regime or theory.regime) == Regime.BLOW_UP and (t := _before_the_onset(run, seen.time)) > 0:
        values, failures = _measure(run, t, Regime.BLOW_UP)
        seen.values.update(values)
        note = f"the front and its two waves are measured at t = {t:.5g}, before any blow-up"
        seen.notes.extend(failures or [note] * bool(values))
    quantities = dict(theory.quantities)
    for name, value in seen.values.items():
        quantities[name] = replace(quantities.get(name, Quantity(name)), measured=value)
    missing = [name.replace("_", " ") for name, row in quantities.items() if row.measured is None]
    if missing and not seen.notes:
        seen.notes.append(f"not measured, since a run has no sharp edge to mark them: {', '.join(missing)}")
    notes = (*run.warnings, *seen.notes, *theory.notes)
    return replace(theory, quantities=quantities, notes=notes, observed=seen.regime, time=seen.time)


def observe(run: Run, time: float | None = None, expected: Regime | None = None) -> Observation:
    """A run's regime and its measurements. While the regime is unclear, those of the `expected` one are tried."""
    regime, notes, values, too_short = None, [], {}, False
    t = float(run.t[-1] if time is None else measurable_time(run, time))
    blow_up = run.blow_up if run.blow_up and t >= run.blow_up.onset else None
    if blow_up:
        values = {name: getattr(blow_up, field) for name, field in BLOW_UP_QUANTITIES.items()}
    undisturbed = SAFE_SHARE * min(undisturbed_until(run), blow_up.onset if blow_up else np.inf)
    if blow_up and not end_effects(run):
        expected = None
    elif (step_of(run.spec) or run.spec.initial._is_step) and t > undisturbed:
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
    """The measurements of a regime's waves, and a note for each that failed."""
    data, step = run.spec.initial, step_of(run.spec)
    has_two_components = data._is_step and not step
    if has_two_components and regime is Regime.BLOW_UP:
        return {}, []
    left, right = Jump.of(data, step).curves(run.spec.model, by_parity=has_two_components)
    try:
        waves = right.waves_in(left, run, t, regime) if step or has_two_components else ()
    except LatticeError as error:
        return {}, [f"the middle state was not measured: {error}"]
    values, notes = dict[str, float](), []
    for wave in waves:
        side = f"{wave.side.value} " if wave.side else ""
        for title, measure in wave.measurements().items():
            try:
                values |= {side.replace(" ", "_") + name: value for name, value in measure(run, t).items()}
            except LatticeError as error:
                notes.append(f"the {side}{title} was not measured: {error}")
    return values, notes


def _before_the_onset(run: Run, t: float) -> float:
    """A time at which the unstable waves are still nearly periodic."""
    return min(t, 0.4 * run.blow_up.onset if run.blow_up else t, 1000 * run.spec.scales.time_unit)
