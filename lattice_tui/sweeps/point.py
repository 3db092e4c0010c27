"""Run and measure one point of a sweep. This is what a worker does."""

import sys
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from ..kernels.outcomes import Outcome
from ..lattice.initial import Binary
from ..runs.checking import estimate_error
from ..runs.spec import RunSpec, lengthen, step_of
from ..runs.stepper import Stepper
from ..support.cancelling import cancelled_when
from ..support.errors import LatticeError
from .grid import INPUT_OPTIONS, Point, point_spec
from .provenance import InputFile, code_digest, own_copy

Results = dict[str, Any]

FAILED = "failed"


def evaluate(point: Point, check: bool, files: Sequence[InputFile], code: str | None) -> Results:
    """Run and measure a point, unless this worker's input `files` or `code` differ from the sweep's."""
    if code and code != code_digest():
        return failure("its worker has another version of lattice-tui; install the same one on every machine")
    try:
        paths = {file[0]: own_copy(file) for file in files}
        with cancelled_when(_dask_cancellation()):
            results = _measured(point | {name: paths[point[name]] for name in INPUT_OPTIONS if name in point}, check)
        for file in files:
            own_copy(file)  # it may have changed just before it was read
    except CancelledError:
        return failure("it was cancelled")
    except (LatticeError, MemoryError) as error:
        return failure(str(error) or "out of memory")
    except Exception as error:  # one point must not end the sweep
        return failure(f"{type(error).__name__}: {error}")
    return results | {"inputs": " ".join(digest for *_, digest in files)}


def failure(reason: str) -> Results:
    return {"outcome": FAILED, "note": reason}


def _dask_cancellation() -> Callable[[], bool]:
    """A test of whether Dask has cancelled this task. Dask only marks a running task, and does not stop it."""
    if dask := sys.modules.get("distributed"):
        with suppress(ValueError, LookupError, AttributeError):  # this is not one of its workers
            worker = dask.get_worker()
            task = worker.state.tasks[worker.get_current_task()]
            return lambda: task.state == "cancelled"
    return lambda: False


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
    checked, error_warnings = {}, tuple[str, ...]()
    if check:
        estimate = estimate_error(run)
        checked = {"error": estimate.error[-1], "trusted_until": estimate.trusted_until}
        checked |= {} if estimate.onset_error is None else {"onset_error": estimate.onset_error}
        error_warnings = estimate.warnings
    return {
        "outcome": str(run.outcome),
        "t": float(run.t[-1]),
        "regime": str(seen.regime or ""),
        "predicted_regime": _predicted_regime(spec),
        "max_abs": float(run.monitor.max_abs[-1]),
        "energy_drift": float(run.monitor.energy_drift[-1]),
        **seen.values,
        **checked,
        "note": "; ".join([*run.warnings, *error_warnings, *seen.notes]),
    }


def _predicted_regime(spec: RunSpec) -> str:
    """The regime predicted for a chain's step or piston, or for a plain step if that takes no costly solving."""
    from ..analysis.patterns.steps import solution_of

    step, data = step_of(spec), spec.initial
    if not (step.is_plain if step else data._is_step and not isinstance(data, Binary)):
        return ""
    return str(solution_of(spec.initial, spec.model, spec.boundary == "infinite", cheaply=True).regime or "")
