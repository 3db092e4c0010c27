"""How far a chain's springs will stretch, and what then counts as blow-up.

A gap that opens makes r grow for ever, and that is no blow-up. Only springs whose P' falls without bound can run away.
Any others are held by their energy, so if one passes a wall, the time step was too long.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...support.checks import Floats, positive
from ...support.digits import rounded_up
from ...support.errors import InputError
from ..chain_data import ChainStep, Piston
from ..ends import Ends
from ..initial import InitialData
from ..states import Interval
from . import springs
from .base import Model
from .limits import SINGULAR_FACTOR, THRESHOLD_FACTOR, FieldScale, Growth, Limits, Sizes, held_range, usable_scale

_STEEP = 1e4  # times the stiffness that dt was chosen for
_STIFFER = 2  # times the frequency, from which the kernel would have to halve the time step
_NO_CORNER = 1e6  # distances to the nearer corner, at which a side with none gets its mark
_SOFT_SIDE = 20  # times the distance on the stiff side, at which a range ends where the springs never stiffen
_REDUCED = 16  # a length within this factor of 1 is taken to be in reduced units
_RECOIL = 0.02  # the share of a step's energy that strains its springs in the opposite sense


@dataclass(frozen=True)
class ChainLimits(Limits):
    default_method = "tuned6"
    corner_warning = (
        "r passes {level:g}, where the force is not smooth, as when contacts open or close. So the method loses its "
        "order, and the error may be 1e-5 or more"
    )

    chain: Model

    def max_frequency(self, span: Interval) -> float:
        return 2 * math.sqrt(self.chain.nonlinearity.max_slope(span))

    def round_off(self, span: Interval) -> float:
        return 2 * self.chain.nonlinearity.round_off(span)

    def check(self, span: Interval, threshold: float) -> None:
        r = self.chain.nonlinearity.trial_levels(span)
        if not (valid := np.isfinite([self.chain.potential(r, order) for order in range(3)]).all(axis=0)).all():
            place = f"r = {r[np.argmin(valid)]:g}"
            raise InputError(f"the chain {self.chain} has no finite force or stiffness at {place}", "model")

    def sizes(self, data: InitialData, ends: Ends, t_end: float) -> Sizes:
        """The data's scale, and the range that the first crests reach. A shock's are about twice its jump."""
        self.check(data._range, math.inf)
        (low, high), velocities = data._range, held_range(ends, t_end, data._driven_range)
        scale = usable_scale(max(map(abs, (low, high, *velocities))))
        energies = np.full(2, (0.5 if velocities == data._driven_range else 2) * (velocities[1] - velocities[0]) ** 2)
        if isinstance(data, Piston):
            energies *= [4, _RECOIL] if data.speed > 0 else [_RECOIL, 4]
        elif isinstance(data, ChainStep) and not any(ends.held):
            energies *= [1, _RECOIL] if data.v_minus > data.v_plus else [_RECOIL, 1]
            energies += ((high - low) * self.max_frequency((low, high)) / 8) ** 2 / 2
        expected, stiffer = self._ranges((low, high), (energies[0], energies[1]), any(ends.slack))
        return Sizes(scale, expected, stiffer)

    @lru_cache(64)  # noqa: B019  # a form or a sweep asks again and again, and few models are kept alive by it
    def _ranges(self, data: Interval, energies: Interval, has_free_end: bool) -> tuple[Interval, Interval | None]:
        """The range near the data; and one that the energy may reach, if the springs are far stiffer there."""
        near, reachable = self._strained(data, energies), self._reachable(data, energies, has_free_end)
        (low, high), (lower_wall, upper_wall) = data, springs.walls(self.chain, data)
        at_rest = [(low - 1, high + 1), (low - 1, high), (low, high + 1)]  # with no energy, any time step will do
        at_rest += [(low - size, high + size) for size in 1e3 ** np.arange(-12.0, 13)]
        for expected in (near, reachable, *at_rest):
            is_inside = lower_wall < expected[0] and expected[1] < upper_wall
            if is_inside and 0 < (frequency := self.max_frequency(expected)) < math.inf:
                return expected, reachable if _STIFFER * frequency < self.max_frequency(reachable) < math.inf else None
        raise InputError(f"{self.chain} has no stiffness near this data, so nothing sets a time scale", "model")

    def _reachable(self, data: Interval, energies: Interval, has_free_end: bool) -> Interval:
        """The range that the energy allows, through any stretch of unstable springs and on to a core."""
        middle = sum(data) / 2
        may_unload = has_free_end or np.any(self.chain.potential(data, 2) < 0)  # as a chain that breaks does
        loads = {float(self.chain.flux(middle)), *[0.0] * bool(may_unload)}
        ranges = np.array([springs.reach(self.chain, data, load, energies) for load in loads])
        edges = np.array([ranges.min(), ranges.max()])
        distances = np.abs(edges - data)
        shorter = distances.min() or distances.max()
        if self._runs_away(data) or shorter > springs.DISTANCES[-1] / _SOFT_SIDE:
            return data  # the kernel follows what no energy holds
        with np.errstate(all="ignore"):
            stiffens = np.abs(self.chain.potential(edges, 2)) > self.chain.nonlinearity.max_slope(data)
        below, above = np.where(stiffens, distances, np.minimum(distances, _SOFT_SIDE * shorter)).tolist()
        return data[0] - below, data[1] + above

    def _runs_away(self, span: Interval) -> bool:
        return min(springs.far_stiffness(self.chain, span)) < -_STEEP * self.chain.nonlinearity.max_slope(span)

    def threshold(self, sizes: Sizes, given: float | None) -> float:
        """The given threshold. The default is infinite, unless the springs can run away and no gap can open."""
        span = sizes.expected_range
        size, stiffness = max(map(abs, span)), self.chain.nonlinearity.max_slope(span)
        if given is not None:
            if positive("threshold", given) <= size:
                raise InputError(f"threshold must exceed {size:.3g}, which max|r| may reach at once", "threshold")
            return float(given)
        if not self._runs_away(span) or min(map(abs, springs.far_stiffness(self.chain, span))) < _STEEP * stiffness:
            return math.inf
        return rounded_up(THRESHOLD_FACTOR * max([size, *map(abs, springs.zero_stiffness(self.chain))]))

    def growth(self, data: InitialData, ends: Ends, sizes: Sizes, threshold: float) -> Growth:
        is_checked = self.chain.nonlinearity.has_fine_features
        speed = self._speed(data, ends, sizes.expected_range) if is_checked else 0.0
        return self._growth(data._range, sizes.expected_range, threshold, speed)

    @lru_cache(64)  # noqa: B019  # a run's repeats and time series ask again, and few models are kept alive by it
    def _growth(self, data: Interval, span: Interval, threshold: float, speed: float) -> Growth:
        """The kernel notes when a spring first leaves a range: that of P' > 0, or else that between two corners."""
        lower_wall, upper_wall = springs.walls(self.chain, data)
        if self._runs_away(span):
            singular, margin, (low, high) = SINGULAR_FACTOR, 1.0, self._stable_range(data, span)
        else:
            margin = 1 + 1e-14  # so that a slack end, which rests on a corner, does not count as passing it
            singular = SINGULAR_FACTOR if springs.has_a_pit(self.chain, data) else math.inf
            low, high = self._smooth_range(data) if threshold == singular == math.inf else (-math.inf, math.inf)
        centre, tall = ((low + high) / 2, (high - low) / 2 * margin) if high < math.inf else (0.0, math.inf)
        return Growth(centre, tall, singular, 0.0, lower_wall, upper_wall, speed if singular == math.inf else 0.0)

    def _stable_range(self, data: Interval, span: Interval) -> Interval:
        """The range around the data in which P' > 0; or, if it is unstable from the start, a few times its own."""
        levels, middle = springs.zero_stiffness(self.chain), sum(data) / 2
        room = 4 * THRESHOLD_FACTOR * max(map(abs, (*span, *levels)))
        low = max((level for level in levels if level < middle), default=sum(span) / 2 - room)
        high = min((level for level in levels if level > middle), default=sum(span) / 2 + room)
        if self.chain.potential(middle, 2) > 0 and low < data[0] and data[1] < high:
            return low, high
        radius = 2 * max(span[1] - span[0], min((abs(level - middle) for level in levels), default=0.0))
        return middle - radius, middle + radius

    def _smooth_range(self, data: Interval) -> Interval:
        """The range between the corners on each side of the data; all r if there is none to be met later."""
        lower_wall, upper_wall = springs.walls(self.chain, data)
        corners = [level for level in self.chain.nonlinearity.corners if lower_wall < level < upper_wall]
        if not corners or any(data[0] <= level <= data[1] for level in corners):
            return -math.inf, math.inf
        room = _NO_CORNER * min(abs(level - sum(data) / 2) for level in corners)
        low = max((level for level in corners if level < data[0]), default=data[0] - room)
        return low, min((level for level in corners if level > data[1]), default=data[1] + room)

    def _speed(self, data: InitialData, ends: Ends, span: Interval) -> float:
        """About the largest speed at which a spring will stretch, from the data's velocities and its strain energy."""
        rest = springs.slack(self.chain, sum(data._range) / 2) if any(ends.slack) else None
        return max(np.ptp(data._driven_range), self._strain_speed(data._range, span, rest))

    @lru_cache(64)  # noqa: B019  # as for `_growth`
    def _strain_speed(self, data: Interval, span: Interval, rest: float | None) -> float:
        moves = [(edge, sum(data) / 2) for edge in span] + [(edge, rest) for edge in data if rest is not None]
        return math.sqrt(2 * max(springs.strain_energy(self.chain, *move) for move in moves))

    def field_scales(self, data: InitialData, ends: Ends, sizes: Sizes, span: Interval) -> list[FieldScale]:
        """The ranges that r and v are expected to sweep, each about its own rest value."""
        speed, width = self._speed(data, ends, sizes.expected_range), span[1] - span[0]
        strain = 2 * speed / self.max_frequency(sizes.expected_range)  # of a sound wave with that jump in v
        return [
            FieldScale(max(width, strain) or sizes.scale, max(width, strain / 4)),
            FieldScale(speed or sizes.scale, speed / 2),
        ]

    def time_unit(self, data: Interval, sizes: Sizes) -> float:
        return 1 / self.max_frequency(sizes.expected_range)

    def may_blow_up(self, data: InitialData, ends: Ends, sizes: Sizes) -> bool:
        return not np.all(self.chain.speed(sizes.expected_range) > 0)

    def corners_met(self, reached: Interval) -> list[float]:
        """The first corner in the range, even at its edge: springs that start on one lose the order too."""
        low, high = reached
        return [level for level in self.chain.nonlinearity.corners if low <= level <= high and low < high][:1]

    def _strained(self, span: Interval, energies: Interval) -> Interval:
        """Widen a range as far as a spring goes on these energies, in compression and in tension.

        On a side where it softens there may be no end to that, so it stops at some multiple of the other.
        """
        reached, unit = [], self._unit_of_search(span)
        for level, energy, direction in zip(span, energies, (-1, 1), strict=True):
            r = level + direction * unit * springs.DISTANCES
            with np.errstate(all="ignore"):
                stiffness = self.chain.potential(r, 2)
                # Integrated from P', since V less its tangent would cancel for small waves.
                within = (unit**2 * _integral(_integral(stiffness)) <= energy) & (stiffness >= 0)
            reached.append(abs(float(r[max(1, int(np.argmin(np.append(within, False)))) - 1]) - level))
        farthest = _SOFT_SIDE * (min(reached) or max(reached))
        # To two digits, so that the step does not rest on the last bits of a library's exp.
        below, above = (unit * float(f"{min(distance, farthest) / unit:.2g}") for distance in reached)
        return span[0] - below, span[1] + above

    def _unit_of_search(self, span: Interval) -> float:
        """The distance from the slack r to a wall, near which the step depends much on how a range is rounded.

        It is 1 if that is about so or there is no wall, so that runs in reduced units keep their step.
        """
        rest = springs.slack(self.chain, sum(span) / 2) if self.chain.nonlinearity.breakpoints else None
        to_wall = 1.0 if rest is None else min(abs(wall - rest) for wall in springs.walls(self.chain, span))
        return 1.0 if 1 / _REDUCED < to_wall < _REDUCED or to_wall == math.inf else float(f"{to_wall:.12g}")


def _integral(values: Floats) -> Floats:
    return np.append(0, np.cumsum(np.diff(springs.DISTANCES) * (values[1:] + values[:-1]) / 2))
