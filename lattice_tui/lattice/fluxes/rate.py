"""A rate du_n/dt, typed as a formula in a site and its two neighbours."""

from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np

from ...support.checks import Floats
from ...support.digits import rounded_up
from ..formulas.expressions import ZERO, Expression, apply
from ..formulas.levels import breakpoints, landmarks_between, on_a_level, sonic_levels, zeros
from ..formulas.lowering import round_off
from ..formulas.sizes import nonlinear_scale
from ..states import Interval
from .nonlinearity import Nonlinearity

SITES = ("left", "u", "right")
_SAMPLE_TOLERANCE = 8  # released runs keep the time step from the kernel's sample, unless it is out by this factor
_TIMES = 2.0 ** np.arange(-200, 200)


class Rate(Nonlinearity):
    """A typed du_n/dt. Its slope, the sum of the sizes of its three derivatives, bounds linear waves' frequency."""

    has_fine_features = True

    def __init__(self, rate: Expression) -> None:
        self._rate = rate
        self.speed = rate.derivative("left") - rate.derivative("right")
        self.frequency = sum((apply("abs", rate.derivative(site)) for site in SITES), ZERO)

    @cached_property
    def expression(self) -> Expression:
        return on_a_level(self._rate, SITES)

    def slope_bound(self, peak: float) -> float:
        return float(np.nanmax(self._kernel_sample((-peak, peak)), initial=0))

    @lru_cache(64)  # noqa: B019  # a run and its trials ask again and again, and few rates are kept alive by it
    def max_slope(self, span: Interval) -> float:
        sampled = float(self._kernel_sample(span).max())
        marks = np.union1d(np.linspace(*span, 9), landmarks_between(self.expression, *span))
        fastest = max(np.nanmax(self.frequency(**_triples(marks)), initial=0), self._drift_frequency(span))
        return rounded_up(float(fastest) if fastest > _SAMPLE_TOLERANCE * sampled else sampled)

    def _kernel_sample(self, span: Interval) -> Floats:
        return self.frequency(**_triples(np.linspace(*span, 3)))

    def _drift_frequency(self, span: Interval) -> float:
        """The inverse of the first time over which the data's drift into faster motion matters."""
        sites = _triples(np.linspace(*span, 3))
        drifts = {name: self._rate(**dict.fromkeys(SITES, u)) for name, u in sites.items()}
        drifts["u"] = self._rate(**sites)
        with np.errstate(all="ignore"):
            later = {name: sites[name] + _TIMES[:, None] * drifts[name] for name in SITES}
            matters = ~(_TIMES * self.frequency(**later).max(axis=1) < 1)
        return 1 / _TIMES[np.argmax(matters)] if matters.any() and not matters[0] else 0.0

    def round_off(self, span: Interval) -> float:
        return float(np.nanmax(round_off(self._rate, **_triples(np.linspace(*span, 3))), initial=0))

    def nonlinear_scale(self, level: float) -> float:
        return nonlinear_scale(self._rate, SITES, level)

    @cached_property
    def sonic_levels(self) -> Sequence[float]:
        """The levels at which long waves neither move nor grow; or with none, those that stay at rest."""
        response = apply("abs", on_a_level(self.speed, SITES)) + apply("abs", self.expression.derivative("u"))
        return sonic_levels(response) or zeros(self.expression)

    @cached_property
    def breakpoints(self) -> Sequence[float]:
        return breakpoints(self.expression)


def _triples(levels: Floats) -> dict[str, Floats]:
    """Every combination of these levels on a site and its two neighbours."""
    return {name: grid.ravel() for name, grid in zip(SITES, np.meshgrid(levels, levels, levels), strict=True)}
