"""Size a driven run by its signals: their height sets its scale, and their speed may shorten its step."""

import numpy as np

from ...kernels.limits import check_steps, usable_scale
from ...lattice.boundaries import Driven, table_values
from ...lattice.models import Model
from ...support.checks import Floats, max_abs
from ...support.memory import require_memory
from .record import RunSpec

_FIRST_LOOK = 2003  # released runs took their scale from this many samples, and keep it if it is near enough
_NEAR_ENOUGH = 1.25
_MISSED = 0.05


def driven_scale(ends: Driven, data_peak: float, model: Model, t_end: float) -> float:
    """max|u| of the data and the signals. A taller signal means a shorter step, and so a closer look."""
    peak = max(data_peak, max_abs(ends.sample(np.linspace(0, t_end, _FIRST_LOOK), t_end)))
    while (closer := max_abs(_scan(ends, model, peak, t_end)[1])) > _NEAR_ENOUGH * peak:
        peak = closer
    return usable_scale(peak)


def require_room_for_signals(spec: RunSpec) -> None:
    if spec.boundary_name == "driven":
        require_memory(64 * check_steps(spec.t_end, spec.dt), "the end signals", "reduce t_end", "t_end")


def misses_signals(spec: RunSpec) -> bool:
    """Whether its steps lose a good part of the signals. A jump costs only the step that it falls in."""
    if spec.boundary_name != "driven" or not isinstance(spec.drive, Driven):
        return False
    require_room_for_signals(spec)
    assert spec.scheme.signals is not None
    t, values = _scan(spec.drive, spec.model, spec.scale, spec.t_end)
    missed = np.abs(table_values(spec.scheme.signals, spec.dt, t) - values)
    variation = np.abs(values - np.median(values, axis=1, keepdims=True)).sum()
    coarser_than_scan = spec.dt > spec.t_end / len(t)
    return bool(coarser_than_scan and missed.max() > _MISSED * spec.scale and missed.sum() > _MISSED * variation)


def _scan(ends: Driven, model: Model, peak: float, t_end: float) -> tuple[Floats, Floats]:
    """Four samples in the lattice's unit of time. Quiet data has no such unit, so the user's own also counts."""
    return ends.scan(t_end, 0.25 / min(max(model.speed_bound(peak), 1.0), 1e300))
