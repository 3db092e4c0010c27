"""Run and measure one point of a sweep. This is what a worker does."""

from typing import Any

from .. import analysis
from ..kernels.outcomes import Outcome
from ..lattice.initial import Riemann
from ..lattice.models import QUADRATIC
from ..runs.spec import RunSpec, lengthen
from ..runs.stepper import Stepper
from ..support.errors import LatticeError
from .grid import Point, point_spec

Results = dict[str, Any]

FAILED = "failed"


def evaluate(point: Point) -> Results:
    try:
        return _measured(point)
    except (LatticeError, MemoryError) as error:
        return failure(str(error) or "out of memory")


def failure(reason: str) -> Results:
    return {"outcome": FAILED, "note": reason}


def _measured(point: Point) -> Results:
    from ..analysis.reports.comparisons import observe  # only a worker needs the measurements loaded

    spec = point_spec(point)
    stepper, t_max = Stepper(spec), float(point.get("t_max", spec.t_end))
    while True:
        run = stepper.finish()
        seen = observe(run)
        if not (seen.too_short and run.outcome == Outcome.COMPLETED and seen.time == run.t[-1] < t_max):
            break
        stepper.lengthen(lengthen(run.spec, min(2 * run.spec.t_end, t_max), 21))
    return {
        "outcome": str(run.outcome),
        "t": float(run.t[-1]),
        "regime": str(seen.regime or ""),
        "predicted_regime": _predicted_regime(spec),
        "max_abs": float(run.monitor.max_abs[-1]),
        "energy_drift": float(run.monitor.energy_drift[-1]),
        **seen.values,
        "note": "; ".join([*run.warnings, *seen.notes]),
    }


def _predicted_regime(spec: RunSpec) -> str:
    """The boundaries are known only for a plain step on the quadratic lattice."""
    step = spec.initial
    if isinstance(step, Riemann) and step.center is None and step.width is None and spec.model == QUADRATIC:
        return str(analysis.regime(step.u_minus, step.u_plus))
    return ""
