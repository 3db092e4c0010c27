"""Whether a driven run's time step follows its signals, and whether their table fits in memory."""

import numpy as np

from ...kernels.defaults import check_steps
from ...lattice.boundaries import Driven, sampled, table_values
from ...lattice.models.limits import scan_signals
from ...support.memory import require_memory
from .record import RunSpec

_MISSED = 0.05
_MOST_STEPS_FOR_A_PULSE = 2**16  # a pulse that these miss gets a warning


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
    is_long = spec.dt > spec.t_end / max(len(t), _MOST_STEPS_FOR_A_PULSE * bool(len(pulses)))
    return bool(is_long and missed.max() > _MISSED * spec.scales.signal_size and missed.sum() > _MISSED * variation)


def missed_pulse(spec: RunSpec) -> float:
    """The most by which the kernel's signals differ from the user's functions at any short pulses."""
    drive = spec.ends.drive
    if not (spec.boundary_name == "driven" and isinstance(drive, Driven)):
        return 0.0
    assert spec.scheme.signals is not None
    t = scan_signals(drive, spec.model.speed_bound(spec.scale), spec.t_end).pulses
    return float(np.abs(table_values(spec.scheme.signals, spec.dt, t) - sampled(drive, t, spec.t_end)).max(initial=0))
