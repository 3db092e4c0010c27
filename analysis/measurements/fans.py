"""Measure a rarefaction."""

from dataclasses import dataclass

import numpy as np

from lattice_tui.runs.run import Run
from lattice_tui.support.checks import Floats
from lattice_tui.support.errors import InputError

from .origin import measure_plateaus
from .sampling import RunTooShortError, centred, checked_time, profile_at, step_of


@dataclass(frozen=True)
class FanEdges:
    """The speeds at which the straight middle of a fan meets the two levels that it joins."""

    inner_speed: float
    outer_speed: float


def measure_fan(run: Run, *, time: float | None = None) -> FanEdges:
    """The rarefaction of a step, or the one that leaves the plateau of DSW+SS+RW."""
    t, run = checked_time(run, time), centred(run)
    step, model = step_of(run, t), run.spec.model
    left, right = model.speed([step.u_minus, step.u_plus])
    if left >= right:
        raise InputError(f"{run.spec.initial} has no fan: long waves run into one another")
    sign = 1 if left + right >= 0 else -1
    inner, outer = (left, right)[::sign]
    if left * right < 0:
        plateaus = measure_plateaus(run, time=t)
        inner = model.speed(plateaus.right if sign > 0 else plateaus.left)
    n, u = profile_at(run, t)
    rise: Floats = (model.speed(u) - inner) / (outer - inner)
    start, stop = (sign * np.max(sign * n[(rise < part) & (sign * n >= 0)], initial=0) for part in (0.3, 0.7))
    middle = (sign * n > sign * start) & (sign * n <= sign * stop)
    if middle.sum() < 20 or np.any(sign * np.diff(rise[middle]) < -0.05):
        raise RunTooShortError(f"there is no smooth fan wide enough to measure at t = {t:.5g}")
    slope, offset = np.polyfit(rise[middle], (n[middle] - 0.5) / t, 1)
    return FanEdges(float(offset), float(offset + slope))
