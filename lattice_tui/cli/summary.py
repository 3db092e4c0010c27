"""The summary of a run, with only the digits that hold."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from ..kernels.loader import cpu_variant
from ..kernels.outcomes import BlowUp, Outcome
from ..lattice.initial import GivenValues
from ..runs.checking import ErrorEstimate, describe_error
from ..runs.run import Run
from ..runs.storage.parameters import scalar_parameters
from ..runs.trajectory import on_sites
from ..support.digits import plus_minus, rounded
from ..waves.names import names_a_wave
from .output import Exit, complain, print_json, print_table

EXITS = {Outcome.COMPLETED: Exit.RESULT, Outcome.BLOW_UP: Exit.RESULT, Outcome.INTERRUPTED: Exit.INTERRUPTED}
_UNCHECKED = "unchecked; --check, or `lattice-tui check FILE`, says how many digits hold"


def summarise(
    run: Run,
    estimate: ErrorEstimate | None,
    files: list[str],
    seconds: float | None,
    json: bool,
    input_warnings: Sequence[str] = (),
) -> None:
    warnings = [*input_warnings, *run.warnings, *(estimate.warnings if estimate else ())]
    for warning in warnings:
        if warning not in run._contents.damage or seconds is not None:  # `load` has reported the damage
            complain(f"{'warning' if run.outcome in EXITS else 'error'}: {warning}")
    if json:
        report = {
            "outcome": run.outcome,
            **{name: values[-1] for name, values in vars(run.monitor).items()},
            "blow_up": asdict(run.blow_up) if run.blow_up else None,
            "error_estimate": estimate and {k: v for k, v in vars(estimate).items() if k != "warnings"},
            "parameters": scalar_parameters(run.spec),
            "initial_data": _file_facts(run),
            "frames": len(run.t),
            "sites": len(run.n),
            "cpu_variant": cpu_variant(),
            "seconds": seconds,
        }
        print_json({**report, "warnings": warnings, "files": files})
        return
    cell, rows = run.spec.model.cell, [["run", f"{run.spec}; {run.spec.method}, dt = {run.spec.dt:.6g}"]]
    if facts := _file_facts(run):
        fate = ", and continue for ever" * (run.spec.boundary == "infinite")
        counted = cell.noun if cell.stored[1:] else "value"
        sites = f"{facts['values']:,} {counted}s on n = {facts['first_site']} .. {facts['last_site']}"
        values = f"the end {cell.monitored.label}s are {facts['first_value']:g} and {facts['last_value']:g}"
        rows.append(["data", f"{sites}; {values}{fate}"])
    rows += _blow_up_rows(run, run.blow_up, estimate) if run.blow_up else _final_rows(run, estimate)
    rows += [*_invariant_rows(run, estimate), ["error", describe_error(run, estimate) if estimate else _UNCHECKED]]
    if seconds is not None:
        rows.append(["took", f"{seconds:.3g} s for {len(run.n):,} {cell.noun}s, on the {cpu_variant()} kernels"])
    if files:
        rows.append(["wrote", ", ".join(files)])
    print_table(rows)


def _file_facts(run: Run) -> dict[str, float] | None:
    """The extent and end values of data from a file, which show whether it was misread."""
    data = run.spec.initial
    if not isinstance(data, GivenValues) or names_a_wave(data.source):
        return None
    first, last = (site // run.spec.model.cell.size for site in data.core)
    facts = (last - first + 1, first, last, *data._monitored[[0, -1]])
    return dict(zip(("values", "first_site", "last_site", "first_value", "last_value"), facts, strict=True))


def _final_rows(run: Run, estimate: ErrorEstimate | None) -> list[list[str]]:
    peak, name = run.monitor.max_abs[-1], run.spec.model.cell.monitored.name
    shown = rounded(peak, estimate.field_errors[name][-1]) if estimate else f"{peak:.3g}"
    return [["outcome", f"{run.outcome} at t = {run.t[-1]:g}"], [f"max|{name}|", shown]]


def _blow_up_rows(run: Run, blow_up: BlowUp, estimate: ErrorEstimate | None) -> list[list[str]]:
    errors = (estimate.onset_error, estimate.crossing_error) if estimate else (None, None)
    onset, crossing = map(_time, (blow_up.onset, blow_up.time), errors)
    centre, tall = run.spec.scheme.growth.centre, run.spec.scheme.growth.tall
    name, threshold = run.spec.model.cell.monitored.name, run.spec.threshold
    mark = f"|{name} - {centre:g}| = {tall:g}" if centre else f"|{name}| = {min(tall, threshold):g}"
    rows = [
        ["outcome", "blow-up"],
        ["onset", f"{onset}, when the growth passed {mark.replace('- -', '+ ')}"],
        ["crossing", f"{crossing}, when max|{name}| passed {min(threshold, run.monitor.max_abs[-1]):.4g}"],
    ]
    if estimate and estimate.trusted_until == run.t[-1]:
        return [*rows, ["site", f"n = {blow_up.site}"]]
    place = f"this dt gave t = {blow_up.time:.4g} at site n = {blow_up.site}"
    return [*rows, ["", f"{place}; both {'are' if estimate else 'may be'} sensitive to dt"]]


def _time(t: float, error: float | None) -> str:
    if error is None or not np.isfinite(error):
        return f"near t = {float(f'{t:.2g}'):g}" + ("" if error is None else " with this dt only")
    if error < 1e-5 * t:
        return f"t = {rounded(t, error, 5)} (other steps agree to {error:.0e})"
    return f"t = {plus_minus(t, error)}"


def _invariant_rows(run: Run, estimate: ErrorEstimate | None) -> list[list[str]]:
    """A row for each conserved sum, rounded to its error.

    A drift is relative to the sum of its density's size. With ends, the error of what flowed in counts too.
    """
    u, n, rows = on_sites(run).frame(-1), on_sites(run).n, []
    inflow = 0.0
    if run.spec.ends.kind not in ("infinite", "periodic"):
        inflow = estimate.error[-1] / np.abs(u).max(initial=1e-300) if estimate else 1e-3
    for (name, _), density in zip(run.spec.model.cell.sums, run.spec.model.densities(u, n), strict=True):
        value, drift = getattr(run.monitor, name)[-1], getattr(run.monitor, f"{name}_drift")[-1]
        error = max(abs(drift), inflow, 1e-15) * np.abs(density).sum()
        rows.append([name, f"{rounded(value, error, 10)} (drift {drift:.1e})"])
    return rows
