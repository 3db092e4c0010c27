"""The same run, to a later time or with another time step."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...kernels.defaults import check_steps
from ...lattice.boundaries import Driven, RecordedDrive, replayed
from ...lattice.models.limits import driven_scale
from ...support.checks import Floats, finite, vector
from ...support.errors import InputError
from .driving import misses_signals
from .record import RunSpec, boundary_as_run
from .schedule import DEFAULT_FRAME_VALUES, DEFAULT_FRAMES, Times, default_frames, frame_count, scheduled


def lengthen(spec: RunSpec, t_end: float, times: Times, **changes: Any) -> RunSpec:
    """The same trajectory to a later t_end. `times` is for the new stretch; by default the spacing carries on."""
    if finite("t_end", t_end) < spec.t_end:
        raise InputError(f"t_end must be at least the run's own, {spec.t_end:g}; not {t_end:g}", "t_end")
    later = replace(spec, t_end=float(t_end), **changes)
    if t_end == spec.t_end:
        if times is not None:
            raise InputError("times is for the frames after the run's own t_end, so give a later t_end too", "times")
        return later
    check_steps(t_end, spec.dt)
    later = replace(later, accuracy=None)  # which was for the run's own t_end
    if times is None:
        spacing = spec.t_end / int(np.count_nonzero(spec.frame_times))
        times = 1 + min(max(1, round((t_end - spec.t_end) / spacing)), 2 * default_frames(later))
    if np.ndim(times) == 0:
        times = np.linspace(spec.t_end, t_end, frame_count(times, later))
    added = vector("times", times, least=0)
    if np.any(added < spec.t_end):
        raise InputError(f"times must lie after the run's own t_end, {spec.t_end:g}", "times")
    later = scheduled(later, np.concatenate([spec.frame_times, added]))
    if later.boundary_name == "driven" and isinstance(later.ends.drive, Driven):
        height = driven_scale(later.ends.drive, spec.scale, spec.model.speed_bound, later.t_end)
        if height > max(2 * spec.scale, spec.threshold / 4) or (misses_signals(later) and not misses_signals(spec)):
            raise InputError(
                f"the end signals after t = {spec.t_end:g} are too large or too fast for this run's dt and threshold; "
                f"start a new run to t = {t_end:g}",
                "t_end",
            )
    return later


def doubled(spec: RunSpec) -> RunSpec:
    """The same run for twice as long, with every other frame dropped: for a display that may go on for ever."""
    later = replace(spec, t_end=2 * spec.t_end, accuracy=None)
    if not isinstance(spec.times, int):
        kept = spec.frame_times[::-1][:: 1 + (len(spec.times) > DEFAULT_FRAMES // 2)]
        return scheduled(later, np.concatenate([kept, np.linspace(spec.t_end, later.t_end, len(kept) + 1)]))
    crowded = spec.times * later.window[1] > 2 * DEFAULT_FRAME_VALUES and later.window != spec.window
    return scheduled(later, spec.times // 2 + 1 if crowded else spec.times)


def repeated(spec: RunSpec, factor: float, times: Floats) -> RunSpec:
    """The same run with `factor` times its time step, and frames at these times."""
    boundary = boundary_as_run(spec)
    boundary = replayed(boundary, spec.dt) if isinstance(boundary, RecordedDrive) else boundary
    schedule = tuple(times.tolist())
    dt = factor * min(spec.dt, schedule[-1])  # a run shorter than dt is one time step of its own length
    return replace(spec, dt=dt, boundary=boundary, t_end=schedule[-1], times=schedule, probes=(), accuracy=None)
