"""How far a chain's springs will stretch, and what then counts as blow-up.

A gap that opens makes r grow for ever, and that is no blow-up. Only springs whose P' falls without bound can run away.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ...support.checks import Floats, positive
from ...support.digits import rounded_up
from ...support.errors import InputError
from ..chain_data import ChainData, ChainStep, Piston
from ..ends import Ends
from ..formulas.levels import spread, zeros
from ..initial import InitialData
from ..states import Interval
from .base import Model
from .limits import SINGULAR_FACTOR, THRESHOLD_FACTOR, Growth, Limits, Sizes, held_range, usable_scale

_DISTANCES = np.unique(np.abs(spread(8, -200, 200)))  # from a level
_FAR = (1e2, 1e4, 1e8)  # at which the springs' behaviour at large |r| is read
_STEEP = 1e4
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
        assert isinstance(data, ChainData)
        self.check(data._range, math.inf)
        (low, high), velocities, is_driven = data._range, held_range(ends, t_end, data._velocities), any(ends.held)
        scale = usable_scale(max(map(abs, (low, high, *velocities))))
        energies = np.full(2, (0.5 if velocities == data._velocities else 2) * (velocities[1] - velocities[0]) ** 2)
        if isinstance(data, Piston):
            energies *= [4, _RECOIL] if data.speed > 0 else [_RECOIL, 4]
        elif isinstance(data, ChainStep) and not is_driven:
            energies *= [1, _RECOIL] if data.v_minus > data.v_plus else [_RECOIL, 1]
            energies += ((high - low) * self.max_frequency((low, high)) / 8) ** 2 / 2
        strained = self._strained((low, high), energies)
        for candidate in (strained, (low - 1, high + 1), (low - 1, high), (low, high + 1)):  # rest has no frequency
            if 0 < self.max_frequency(candidate) < math.inf:
                return Sizes(scale, candidate)
        raise InputError(f"{self.chain} has no stiffness near this data, so nothing sets a time scale", "model")

    def threshold(self, sizes: Sizes, given: float | None) -> float:
        """The given threshold. The default is infinite, unless the springs can run away and no gap can open."""
        size = max(map(abs, sizes.expected_range))
        if given is not None:
            if positive("threshold", given) <= size:
                raise InputError(f"threshold must exceed {size:.3g}, which max|r| may reach at once", "threshold")
            return float(given)
        if min(self._far_stiffness) > -_STEEP or min(map(abs, self._far_stiffness)) < _STEEP:
            return math.inf
        return rounded_up(THRESHOLD_FACTOR * max([size, *map(abs, self._zero_stiffness)]))

    @lru_cache(64)  # noqa: B019  # a run's repeats and time series ask again, and few models are kept alive by it
    def growth(self, data: Interval, sizes: Sizes, threshold: float) -> Growth:
        """The measure of growth, whose onset is when a spring leaves the range in which P' > 0."""
        if min(self._far_stiffness) > -_STEEP:
            return Growth(0.0, math.inf, SINGULAR_FACTOR, 0.0)
        span = sizes.expected_range
        middle, room = sum(span) / 2, 4 * THRESHOLD_FACTOR * max(map(abs, (*span, *self._zero_stiffness)))
        low = max((level for level in self._zero_stiffness if level < middle), default=middle - room)
        high = min((level for level in self._zero_stiffness if level > middle), default=middle + room)
        if not (self.chain.potential(middle, 2) > 0 and low < span[0] and span[1] < high):  # unstable from the start
            low, high = middle - 2 * max(map(abs, span)), middle + 2 * max(map(abs, span))
        return Growth((low + high) / 2, (high - low) / 2, SINGULAR_FACTOR, 0.0)

    def time_unit(self, data: Interval, sizes: Sizes) -> float:
        return 1 / self.max_frequency(sizes.expected_range)

    def may_blow_up(self, data: InitialData, ends: Ends, sizes: Sizes) -> bool:
        return not np.all(self.chain.speed(sizes.expected_range) > 0)

    def corners_met(self, reached: Interval) -> list[float]:
        """The first corner in the range, even at its edge: springs that start on one lose the order too."""
        low, high = reached
        return [level for level in self.chain.nonlinearity.corners if low <= level <= high and low < high][:1]

    def _strained(self, span: Interval, energies: Floats) -> Interval:
        """Widen a range as far as a spring goes on these energies, in compression and in tension.

        On a side where it softens there may be no end to that, so it stops at 20 times the other.
        """
        reached = []
        for level, energy, direction in zip(span, energies, (-1, 1), strict=True):
            r = level + direction * _DISTANCES
            with np.errstate(all="ignore"):
                stiffness = self.chain.potential(r, 2)
                # Integrated from P', since V less its tangent would cancel for small waves.
                within = (_integral(_integral(stiffness)) <= energy) & (stiffness >= 0)
            reached.append(abs(float(r[max(1, int(np.argmin(np.append(within, False)))) - 1]) - level))
        farthest = 20 * (min(reached) or max(reached))
        # To two digits, so that the step does not rest on the last bits of a library's exp.
        below, above = (float(f"{min(distance, farthest):.2g}") for distance in reached)
        return span[0] - below, span[1] + above

    @cached_property
    def _far_stiffness(self) -> list[float]:
        """P' on each side, as far out as it has a value; 0 if the domain ends sooner."""
        with np.errstate(all="ignore"):
            sides = self.chain.potential(np.outer([-1, 1], _FAR), 2)
        return [next((value for value in side[::-1] if not math.isnan(value)), 0.0) for side in sides.tolist()]

    @cached_property
    def _zero_stiffness(self) -> tuple[float, ...]:
        """The r at which P' = 0, between springs that are stable and springs that are not."""
        return zeros(self.chain.nonlinearity.expression.derivative("u"))


def _integral(values: Floats) -> Floats:
    return np.append(0, np.cumsum(np.diff(_DISTANCES) * (values[1:] + values[:-1]) / 2))
