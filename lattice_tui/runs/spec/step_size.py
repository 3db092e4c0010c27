"""A run's step: as given, by default, or for a wanted accuracy."""

from dataclasses import replace

import numpy as np

from ...kernels.accuracy import method_and_step
from ...kernels.limits import default_dt
from ...lattice.initial import Riemann
from ...support.checks import positive
from .driving import misses_signals
from .record import RunSpec


def with_step(spec: RunSpec, dt: float | None, accuracy: float | None) -> RunSpec:
    if dt is not None:
        return replace(spec, dt=positive("dt", dt))
    if accuracy is None:
        return _following_signals(replace(spec, dt=default_dt(spec.model, spec.method, spec.pacing_levels)), None)
    smooth = spec.boundary_name != "driven" and not spec.model.kinks
    method, step = method_and_step(
        accuracy, spec.pace, spec.t_end, splits=spec.method != "rk4", smooth=smooth, calm=_is_calm(spec)
    )
    return _following_signals(replace(spec, method=method, dt=step), accuracy)


def _following_signals(spec: RunSpec, accuracy: float | None) -> RunSpec:
    if not misses_signals(spec):
        return spec
    while misses_signals(spec):
        spec = replace(spec, dt=min(spec.dt / 2, spec.t_end))
    finer = 4 * max(1.0, 1e-6 / (accuracy or 1)) ** (1 / 4)  # from roughly right to accurate
    return replace(spec, dt=spec.dt / finer)


def _is_calm(spec: RunSpec) -> bool:
    """Blow-up starts where long waves run into each other, which needs F' to change sign."""
    data = spec.initial
    if isinstance(data, Riemann) and spec.boundary == "infinite" and data.center is None:
        left, right = spec.model.speed([data.u_minus, data.u_plus])
        return not left > 0 > right
    speeds = spec.model.speed(np.linspace(*data.levels, 65))
    return not speeds.min() < 0 < speeds.max()
