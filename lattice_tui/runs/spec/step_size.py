"""A run's time step: as given, by default, or for a wanted accuracy."""

from dataclasses import replace

import numpy as np

from ...kernels.accuracy import method_and_step
from ...kernels.defaults import default_dt
from ...kernels.integrator import MARGIN
from ...kernels.trials import agree, resolving_dt
from ...lattice.initial import Riemann
from ...lattice.models import known_of
from ...lattice.models.limits import Sizes
from ...lattice.states import Interval
from ...support.checks import positive
from .driving import misses_signals
from .record import RunSpec, frequency_of

_MOST_REFINED, _TRIAL_STEPS = 32, 24  # the greatest ratio of frequencies that is given a trial; and its length
_MARGIN, _FIRST_STRETCH = 10, 8  # between a trial's error and the one allowed; the shortest time counted
# The range in which the error model of kernels/accuracy.py was tested. Any other run checks itself by a repeat.
_TESTED_SPEED, _TESTED_ACCURACY = 0.3, 1e-8  # the least F'/frequency, and the least accuracy
_TESTED_LENGTH = 5000  # the greatest t_end * frequency
_BEFORE_CHAOS = 2000  # the t_end * frequency up to which it held in every mapped regime but blow-up


def with_range(spec: RunSpec, stiffer: Interval | None) -> RunSpec:
    """Choose the time step for a stiffer range that the energy allows, unless a trial shows that there is no need."""
    if stiffer is None:
        return spec
    cautious = replace(spec, _expected_range=stiffer)
    if frequency_of(cautious) > _MOST_REFINED * frequency_of(spec):
        return cautious
    hopeful, reference = (replace(each, method="tuned6", dt=0.5 / frequency_of(each)) for each in (spec, cautious))
    t_end = min(_TRIAL_STEPS * hopeful.dt, spec.t_end if spec.boundary_name == "driven" else np.inf)
    hopeful, reference = (replace(each, t_end=t_end) for each in (hopeful, reference))
    first, count = reference.window
    left, right = (MARGIN * is_open for is_open in spec.ends.open)
    u = reference.initial_state(first - left, left + count + right)
    return spec if agree(hopeful.scheme, reference.scheme, u, first - left, t_end) else cautious


def with_step(spec: RunSpec, dt: float | None, accuracy: float | None) -> RunSpec:
    if dt is not None:
        return replace(spec, dt=positive("dt", dt))
    if accuracy is None:
        default = replace(spec, dt=default_dt(spec.model, spec.method, spec._expected_range))
        return _following_signals(_resolving(default, None), None)
    smooth = spec.boundary_name != "driven" and not spec.model.nonlinearity.corners
    is_bounded = not spec.model.limits.may_blow_up(spec.initial, spec.ends, Sizes(spec.scale, spec._expected_range))
    method, step = method_and_step(
        accuracy, frequency_of(spec), spec.t_end, splits=spec.method != "rk4", smooth=smooth, stays_bounded=is_bounded
    )
    to_check = None if _is_in_tested_range(spec, accuracy) else accuracy
    estimated = replace(spec, method=method, dt=step, accuracy=to_check)
    allowed = accuracy / _MARGIN / (frequency_of(spec) * spec.t_end + _FIRST_STRETCH)
    return _following_signals(_resolving(estimated, allowed), accuracy)


def _resolving(spec: RunSpec, tolerance: float | None) -> RunSpec:
    if not spec.model.is_typed or (tolerance is None and not spec.model.nonlinearity.has_fine_features):
        return spec
    # The trial has no ends, and an infinite lattice needs no more than its data.
    low, high = spec.initial.core
    first, count = (low - 2, high - low + 5) if spec.boundary == "infinite" else spec.window
    bare = spec if spec.boundary == "periodic" else replace(spec, boundary="infinite")
    return replace(spec, dt=resolving_dt(bare.scheme, spec.initial.sample(first, count), first, tolerance))


def _is_in_tested_range(spec: RunSpec, accuracy: float) -> bool:
    """Whether the error model was tested on runs like this: a plain step of a built-in flux, with no ends near."""
    data, model, length = spec.initial, spec.model, frequency_of(spec) * spec.t_end
    if model.is_typed or model.nonlinearity.corners or accuracy < _TESTED_ACCURACY:
        return False
    if not isinstance(data, Riemann) or data.center is not None:
        return False
    if spec.boundary_name == "driven" or (spec.sites or np.inf) < 2 * length:
        return False
    speeds = model.speed(np.linspace(data.u_minus, data.u_plus, 65)) / frequency_of(spec)
    if (boundaries := known_of(model).boundaries) and length <= _BEFORE_CHAOS and spec.boundary != "periodic":
        left, right = speeds[[0, -1]]
        return bool(not left > 0 > right or max(left / right, right / left) >= boundaries.blow_up)
    is_convex = abs(np.sign(np.diff(speeds)).sum()) == len(speeds) - 1
    is_mild = speeds.min() >= _TESTED_SPEED or speeds.max() <= -_TESTED_SPEED
    return bool(is_convex and is_mild and length <= _TESTED_LENGTH)


def _following_signals(spec: RunSpec, accuracy: float | None) -> RunSpec:
    if not misses_signals(spec):
        return spec
    while misses_signals(spec):
        spec = replace(spec, dt=min(spec.dt / 2, spec.t_end))
    finer = 4 * max(1.0, 1e-6 / (accuracy or 1)) ** (1 / 4)  # from roughly right to accurate
    return replace(spec, dt=spec.dt / finer)
