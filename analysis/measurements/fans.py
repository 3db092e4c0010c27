"""Measure a rarefaction."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lattice_tui.lattice.models import has_flux
from lattice_tui.runs.run import Run
from lattice_tui.support.checks import Floats
from lattice_tui.support.errors import InputError

from .origin import measure_plateaus
from .sampling import RunTooShortError, centred, checked_step, checked_time, profile_at

_MIDDLE, _FEWEST_SITES = (0.3, 0.7), 20  # of the fan's rise
_CLOSE, _NEAR_ENOUGH = 0.02, 0.15  # of its width; dispersion rounds its edges over t^(1/3) sites
_RIPPLE = 0.05  # of its rise, from one site to the next


@dataclass(frozen=True)
class FanEdges:
    """The speeds at which the straight middle of a fan meets the two levels that it joins.

    Attributes
    ----------
    inner_speed : float
        Of the slower edge, nearer the origin.
    outer_speed : float
        Of the faster.
    """

    inner_speed: float
    outer_speed: float


def measure_fan(run: Run, *, time: float | None = None) -> FanEdges:
    """The rarefaction of a step, or the one that leaves the plateau of a stationary shock.

    On a fan F'(u) = n/t, and a level lies beyond each end. It refuses a run in which that is not so.

    Parameters
    ----------
    run : Run
        The run to measure.
    time : float, optional
        From 0 to the run's end, which is the default.

    Returns
    -------
    FanEdges
        The speeds of its two edges.

    Raises
    ------
    RunTooShortError
        If the pattern has not developed far enough.
    InputError
        If the run has no such pattern.
    """
    t, run = checked_time(run, time), centred(run)
    step, model = checked_step(run, t), run.spec.model
    left, right = model.speed([step.u_minus, step.u_plus]).tolist()
    if left >= right:
        raise InputError(f"{run.spec.initial} has no fan: long waves run into one another")
    n, u = profile_at(run, t)
    sign = 1 if left + right >= 0 else -1
    profile, (inner, outer) = _Profile(sign * (n - 0.5) / t, sign * model.speed(u)), (sign * left, sign * right)[::sign]
    stands = has_flux(model) and inner < 0  # a stationary shock parts the two sides, however low it is
    if stands or profile.misfit(inner, outer) > _CLOSE:
        plateaus = measure_plateaus(run, time=t)
        beside_origin = sign * float(model.speed(plateaus.right if sign > 0 else plateaus.left))
        inner = beside_origin if stands else min(inner, beside_origin, key=lambda speed: profile.misfit(speed, outer))
    edges = profile.fitted(inner, outer) if profile.misfit(inner, outer) <= _NEAR_ENOUGH else None
    if edges is None or np.abs(np.subtract(edges, (inner, outer))).max() > _NEAR_ENOUGH * (outer - inner):
        raise RunTooShortError(f"there is no smooth fan wide enough to measure at t = {t:.5g}")
    return FanEdges(sign * edges[0], sign * edges[1])


class _Profile(NamedTuple):
    """F'(u) against n/t, reflected if need be so that the fan's outer edge is on the right."""

    rays: Floats
    speeds: Floats  # F'(u)

    def misfit(self, inner: float, outer: float) -> float:
        """The distance from a level and then a fan, over that fan's width. Medians pass over small waves."""
        if inner >= outer:
            return np.inf
        place = (self.rays - inner) / (outer - inner)
        gap = (self.speeds - np.clip(self.rays, inner, outer)) / (outer - inner)
        same_side = self.rays * inner >= 0  # a level may end at the origin, in a stationary shock
        parts = [gap[(place > -0.2) & (place < 0) & same_side], gap[(place > 0.2) & (place < 0.5)]]
        return max((abs(float(np.median(part))) for part in parts if len(part)), default=np.inf)

    def fitted(self, inner: float, outer: float) -> tuple[float, float] | None:
        """The rays on which the line through the fan's middle meets the two levels."""
        order = np.argsort(self.rays)
        rays, rise = self.rays[order], (self.speeds[order] - inner) / (outer - inner)
        start, stop = (rays[(rise < part) & (rays >= min(inner, 0))].max(initial=min(inner, 0)) for part in _MIDDLE)
        middle = (rays > start) & (rays <= stop)
        if middle.sum() < _FEWEST_SITES or np.any(np.diff(rise[middle]) < -_RIPPLE):
            return None
        slope, offset = np.polyfit(rise[middle], rays[middle], 1)
        return float(offset), float(offset + slope)
