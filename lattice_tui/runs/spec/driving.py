"""Whether a driven run's time step follows its signals, and whether their table fits in memory."""

import numpy as np

from ...kernels.defaults import check_steps
from ...lattice.boundaries import Driven, table_values
from ...lattice.models.limits import scan_signals
from ...support.memory import require_memory
from .record import RunSpec

_MISSED = 0.05


def require_room_for_signals(spec: RunSpec) -> None:
    if spec.boundary_name == "driven":
        require_memory(64 * check_steps(spec.t_end, spec.dt), "the end signals", "reduce t_end", "t_end")


def misses_signals(spec: RunSpec) -> bool:
    """Whether a run's time steps miss a good part of its signals. A jump costs only the one that it falls in."""
    if spec.boundary_name != "driven" or not isinstance(spec.ends.drive, Driven):
        return False
    require_room_for_signals(spec)
    assert spec.scheme.signals is not None
    t, values, pulses = scan_signals(spec.ends.drive, spec.model.speed_bound(spec.scale), spec.t_end)
    missed = np.abs(table_values(spec.scheme.signals, spec.dt, t) - values)
    variation = np.abs(values - np.median(values, axis=1, keepdims=True)).sum()
    coarser_than_scan = spec.dt > spec.t_end / len(t)
    return bool(coarser_than_scan and missed.max() > _MISSED * spec.scale and missed.sum() > _MISSED * variation)
