"""Reasons why a finished run may not mean what it seems to."""

from collections.abc import Iterator

import numpy as np

from ..kernels.limits import default_dt
from ..kernels.outcomes import Outcome
from ..lattice.boundaries import truncation
from ..lattice.initial import Profile
from .trajectory import Trajectory

_VISIBLE = 1e-6  # of the data's size
DRIFT_LIMIT = 1e-3


def diagnose(run: Trajectory) -> Iterator[str]:
    yield from _time_step(run)
    if run.spec.boundary == "free":
        yield from _free_ends(run)
    if run.spec.boundary == "periodic" and not isinstance(run.spec.initial, Profile):
        yield from _seam(run)
    signals = run.spec.scheme.signals
    if signals is not None and truncation(signals) > 100 * _VISIBLE * run.spec.scale:
        yield f"an end signal changes too fast for dt = {run.spec.dt:g}; use a smaller dt or a smoother signal"


def _time_step(run: Trajectory) -> Iterator[str]:
    spec, end = run.spec, run.t[-1]
    default = default_dt(spec.model, spec.method, spec.scale)
    drift = np.nanmax(np.abs(run.monitor.energy_drift), initial=0.0)
    if run.outcome == Outcome.UNSTABLE_STEP:
        yield (
            f"dt = {spec.dt:g} is unstable for {spec.method}, so the run stopped at t = {end:g}. This is not "
            f"blow-up; use a smaller dt (the default is {default:.3g})"
        )
    elif run.outcome == Outcome.STEP_UNDERFLOW:
        yield (
            f"at t = {end:g}, with max|u| = {run.monitor.max_abs[-1]:.3g}, the growth became too fast for double "
            "precision to follow; use a lower threshold"
        )
    elif drift > DRIFT_LIMIT:
        yield f"the energy drifted by {drift:.1e}, so the solution is inaccurate; use a smaller dt"


def _free_ends(run: Trajectory) -> Iterator[str]:
    for side, column in (("left", 0), ("right", -1)):
        start = run.spec.initial.sample(int(run.n[column]), 1)
        moved = np.abs(run.u[:, column] - start) > _VISIBLE * run.spec.scale
        if moved.any():
            yield (
                f"waves reached the free {side} end by t = {run.t[np.argmax(moved)]:g}, and reflect from it; use "
                "more sites, or the infinite boundary"
            )


def _seam(run: Trajectory) -> Iterator[str]:
    """A step on a ring is a second step where the ends join."""
    first, count = run.spec.window
    start = run.spec.initial.sample(first, count)
    if np.array_equal(start[:2], start[-2:]):
        return
    # Undisturbed sites on both sides of the step show that the seam's waves are still apart from its own.
    calm = np.abs(run.u[-1] - start) <= _VISIBLE * run.spec.scale
    calm = calm[:-2] & calm[1:-1] & calm[2:]
    left, right = np.flatnonzero(calm[:-first]), np.flatnonzero(calm[-first:]) - first
    if not (len(left) and len(right)):
        yield (
            "waves from the ring's seam, where the ends form a second step, have met those from n = 0; use more "
            "sites, or the infinite boundary"
        )
    elif run.blow_up and not left[0] < run.blow_up.site - first < right[-1]:
        yield (
            f"the blow-up at n = {run.blow_up.site} comes from the ring's seam, where the ends form a second step, "
            "and not from the step at n = 0; use the infinite boundary"
        )
