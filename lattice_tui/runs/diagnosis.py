"""Reasons why a finished run may not mean what it seems to."""

from collections.abc import Iterator

import numpy as np

from ..kernels.limits import default_dt
from ..kernels.outcomes import Outcome
from ..lattice.boundaries import truncation
from ..lattice.initial import Profile
from .ends import end_effects
from .trajectory import Trajectory

_ROUGH_SIGNAL = 1e-4  # of the data's size
DRIFT_LIMIT = 1e-3


def diagnose(run: Trajectory) -> Iterator[str]:
    yield from run.contents.damage
    yield from run.spec.initial.doubts if isinstance(run.spec.initial, Profile) else ()
    yield from _time_step(run)
    yield from end_effects(run)
    yield from _rough_flux(run)
    signals = run.spec.scheme.signals
    if signals is not None and truncation(signals) > _ROUGH_SIGNAL * run.spec.scale:
        yield f"an end signal changes too fast for dt = {run.spec.dt:g}; use a smaller dt or a smoother signal"


def _time_step(run: Trajectory) -> Iterator[str]:
    spec, end = run.spec, run.t[-1]
    default = default_dt(spec.model, spec.method, spec.pacing_levels)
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
    elif run.outcome == Outcome.OUT_OF_DOMAIN:
        u = run.frame(-1)
        edge = min(spec.model.rough_levels, key=lambda level: np.abs(u - level).min(), default=None)
        place = "" if edge is None else f", which ends at u = {edge:g}, near n = {run.n[np.argmin(np.abs(u - edge))]}"
        yield (
            f"after t = {end:g} the run leaves the domain of the model {spec.model}{place}. Extend the formula (with "
            "abs, say), or try a smaller dt"
        )
    elif drift > DRIFT_LIMIT:
        yield f"the energy drifted by {drift:.1e}, so the solution is inaccurate; use a smaller dt"


def _rough_flux(run: Trajectory) -> Iterator[str]:
    if not (kinks := run.spec.model.kinks):
        return
    ranges = np.array([(u.min(), u.max()) for _, u in run.some_frames()] + [run.spec.levels])
    for level in kinks:
        if ranges.min() < level < ranges.max():
            yield (
                f"u crosses {level:g}, where the flux is not smooth, so the method loses its order and the error may "
                "be 1e-4 or more; check it (--check, or estimate_error), and use a smaller dt"
            )
