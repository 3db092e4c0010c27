"""When a run stores its frames, and whether the whole of it fits."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from ...kernels.defaults import MAX_SITES, check_steps
from ...support.checks import Floats, vector, whole
from ...support.errors import InputError
from ...support.memory import require_memory
from .driving import require_room_for_signals
from .record import RunSpec

Times: TypeAlias = int | Sequence[float] | Floats | None

DEFAULT_FRAMES = 201
DEFAULT_FRAME_VALUES = 2**25  # larger lattices get fewer frames by default


def default_frames(spec: RunSpec) -> int:
    return max(2, min(DEFAULT_FRAMES, DEFAULT_FRAME_VALUES // spec.window[1]))


def frame_count(times: object, spec: RunSpec) -> int:
    if isinstance(times, float):
        raise InputError(f"times is a count of frames or a list of times; for one time write [{times:g}]", "times")
    count = whole("times", times, least=2)
    _require_room(spec, count)
    return count


def _require_room(spec: RunSpec, frames: int) -> None:
    count = spec.window[1]
    field = "t_end" if spec.sites is None else "sites"
    if count > MAX_SITES:
        raise InputError(f"this run needs {count:.3g} sites, and the limit is {MAX_SITES:.3g}; reduce {field}", field)
    first, last = spec.initial.core
    grown = count - (last - first) if spec.sites is None else 0  # widening and display hold further copies of this
    require_memory(6 * count + 12 * grown, f"a lattice of {count:,} sites", f"reduce {field}", field)
    require_memory(40 * frames, f"the monitors of {frames:,} frames", "ask for fewer times", "times")


def scheduled(spec: RunSpec, times: Times) -> RunSpec:
    """Add the frame times, and check that the whole run fits."""
    steps = check_steps(spec.t_end, spec.dt)
    schedule: int | tuple[float, ...]
    if times is None or np.ndim(times) == 0:
        schedule = frame_count(default_frames(spec) if times is None else times, spec)
    else:
        asked = vector("times", times, least=0)
        asked[np.abs(asked - spec.t_end) <= 4 * math.ulp(spec.t_end)] = spec.t_end
        if len(outside := asked[(asked < 0) | (asked > spec.t_end)]):
            raise InputError(f"times must lie between 0 and t_end = {spec.t_end:g}, not at {outside[0]:g}", "times")
        schedule = tuple(np.union1d(asked, [spec.t_end]).tolist())
        _require_room(spec, len(schedule))
    (start, count), size = spec.window, spec.model.cell.size
    first, last = -(-start // size), (start + count - 1) // size
    for site in spec.probes:
        if not first <= site <= last:
            raise InputError(f"probe {site} is off the {spec.model.cell.whole}, n = {first} .. {last}", "probes")
    require_memory(8 * steps * size * len(spec.probes), "the probe series", "use fewer probes", "probes")
    require_room_for_signals(spec)
    return replace(spec, times=schedule)
