"""Run and measure one point of a sweep. This is what a worker does."""

import hashlib
from typing import Any

from ..kernels.outcomes import Outcome
from ..lattice.chain_data import ChainStep, Piston
from ..runs.checking import estimate_error
from ..runs.spec import RunSpec, lengthen
from ..runs.stepper import Stepper
from ..support.errors import LatticeError
from ..support.paths import input_path
from .grid import Point, input_files, point_spec

Results = dict[str, Any]

FAILED = "failed"


def evaluate(point: Point, check: bool = False) -> Results:
    try:
        inputs = fingerprint(point)
        return _measured(point, check) | {"inputs": inputs}
    except (LatticeError, MemoryError) as error:
        return failure(str(error) or "out of memory")


def fingerprint(point: Point) -> str:
    """Of the contents of the point's input files. It starts with letters, so that a spreadsheet leaves it as text."""
    digests = []
    for name in input_files(point):
        with input_path(name).open("rb") as file:
            digests.append(f"sha256:{hashlib.file_digest(file, 'sha256').hexdigest()[:16]}")
    return " ".join(digests)


def failure(reason: str) -> Results:
    return {"outcome": FAILED, "note": reason}


def _measured(point: Point, check: bool) -> Results:
    from ..analysis.reports.comparisons import observe  # only a worker needs the measurements loaded

    spec = point_spec(point)
    stepper, t_max = Stepper(spec), float(point.get("t_max", spec.t_end))
    while True:
        run = stepper.finish()
        seen = observe(run)
        if not (seen.too_short and run.outcome == Outcome.COMPLETED and seen.time == run.t[-1] < t_max):
            break
        stepper.lengthen(lengthen(run.spec, min(2 * run.spec.t_end, t_max), 21))
    checked, doubts = {}, tuple[str, ...]()
    if check:
        estimate = estimate_error(run)
        checked = {"error": estimate.error[-1], "trusted_until": estimate.trusted_until}
        checked |= {} if estimate.onset_error is None else {"onset_error": estimate.onset_error}
        doubts = estimate.warnings
    return {
        "outcome": str(run.outcome),
        "t": float(run.t[-1]),
        "regime": str(seen.regime or ""),
        "predicted_regime": _predicted_regime(spec),
        "max_abs": float(run.monitor.max_abs[-1]),
        "energy_drift": float(run.monitor.energy_drift[-1]),
        **seen.values,
        **checked,
        "note": "; ".join([*run.warnings, *doubts, *seen.notes]),
    }


def _predicted_regime(spec: RunSpec) -> str:
    """Of a chain's step or piston; or of a plain step, where that takes no costly solving."""
    from ..analysis.patterns.steps import solution_of

    if not (isinstance(spec.initial, ChainStep | Piston) or ((step := spec.step) and step.is_plain)):
        return ""
    return str(solution_of(spec.initial, spec.model, spec.boundary == "infinite", cheaply=True).regime or "")
