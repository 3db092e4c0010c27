"""What the lattices with one value u at each site have in common.

Blow-up is growth without bound. A small seed may grow a thousandfold and then level off, so growth counts only once it
is far beyond the data's size and the model's nonlinear scale.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...support.checks import max_abs, positive
from ...support.digits import rounded_up
from ...support.errors import InputError
from ..boundaries import Driven
from ..cells import SCALAR_CELL
from ..ends import EndRules, Ends
from ..initial import InitialData, Riemann
from ..states import Interval
from .base import Model
from .limits import (
    SINGULAR_FACTOR,
    THRESHOLD_FACTOR,
    FieldScale,
    Growth,
    Limits,
    Sizes,
    driven_scale,
    held_range,
    usable_scale,
)

_MAX_THRESHOLD_FACTOR = 1e9  # times the initial max|u|
_BEYOND_THE_MODEL = 100.0  # times its nonlinear scale, or its frequency there
_TALL = 2.0  # times the data's distance from the centre


class ScalarLattice(Model):
    cell = SCALAR_CELL
    ends = EndRules()

    @property
    def limits(self) -> "ScalarLimits":
        return ScalarLimits(self)


@dataclass(frozen=True)
class ScalarLimits(Limits):
    default_method = "split6"
    corner_warning = (
        "u crosses {level:g}, where the flux is not smooth, so the method loses its order and the error may be 1e-4 or "
        "more"
    )

    model: Model

    def max_frequency(self, span: Interval) -> float:
        return self.model.nonlinearity.max_slope(span)

    def round_off(self, span: Interval) -> float:
        return self.model.nonlinearity.round_off(span)

    def check(self, span: Interval, threshold: float) -> None:
        model, (low, high) = self.model, span
        if not model.is_typed:
            with np.errstate(over="ignore", invalid="ignore"):
                flows = model.bond_fluxes(np.array(threshold), np.array(threshold))
            if not np.isfinite(flows).all() or self.max_frequency(span) < 1e-200:
                sizes = f"|u| near {max(-low, high):g} to {threshold:g}"
                raise InputError(f"the flux of model {model} leaves double precision for {sizes}", "model")
            return
        u, formula = model.nonlinearity.trial_levels(span), f"the formula {str(model).partition(':')[2]!r:.60}"
        if not (valid := np.isfinite(model.rate(u, u, u))).all():
            raise InputError(f"the data reaches u = {u[np.argmin(valid)]:g}, outside the domain of {formula}", "model")
        if not (np.isfinite(model.speed(u)).all() and np.isfinite(self.max_frequency(span))):
            raise InputError(f"{formula} has no finite slope somewhere in u = {low:g} to {high:g}", "model")

    def sizes(self, data: InitialData, ends: Ends, t_end: float) -> Sizes:
        if not isinstance(ends.drive, Driven):
            return self.sizes_of(data._range, usable_scale(data.peak))
        scale = driven_scale(ends.drive, data.peak, self.model.speed_bound, t_end)
        return self.sizes_of(held_range(ends, t_end, data._range), scale)

    def sizes_of(self, span: Interval, scale: float) -> Sizes:
        """The sizes of data in this range. Data at rest has no frequency, so it is given a wider range."""
        for candidate in (span, (-scale, scale), (0.0, 2 * scale), (-2 * scale, 0.0)) if self.model.is_typed else ():
            frequency = self.max_frequency(candidate)
            if (candidate == span and frequency != 0) or 0 < frequency < np.inf:
                return Sizes(scale, candidate)
        return Sizes(scale, (-scale, scale))

    def threshold(self, sizes: Sizes, given: float | None) -> float:
        scale, span, _ = sizes
        default = max(THRESHOLD_FACTOR * scale, rounded_up(_BEYOND_THE_MODEL * _nonlinear_scale(self.model, span)))
        threshold = default if given is None else positive("threshold", given)
        if not scale < threshold <= max(_MAX_THRESHOLD_FACTOR * scale, default):
            raise InputError(
                f"threshold must exceed the initial max|u| = {scale:g}, by a factor of at most "
                f"{_MAX_THRESHOLD_FACTOR:g}; not {threshold:g}",
                "threshold",
            )
        self.check(span, threshold)
        if not self.max_frequency(span):
            raise InputError(f"{self.model} has no slope near this data, so nothing sets a time scale", "model")
        return threshold

    def growth(self, data: InitialData, ends: Ends, sizes: Sizes, threshold: float) -> Growth:
        return self.growth_of(data._range, sizes, threshold)

    @lru_cache(64)  # noqa: B019  # a run's repeats and time series ask again, and few models are kept alive by it
    def growth_of(self, data: Interval, sizes: Sizes, threshold: float) -> Growth:
        model, (scale, span, _), middle = self.model, sizes, (data[0] + data[1]) / 2
        centre = min(model.nonlinearity.sonic_levels, key=lambda level: abs(level - middle), default=None)
        if centre is None:
            centre, radius = middle, max(data[1] - middle, _nonlinear_scale(model, span))
        else:
            radius = max(data[1] - centre, centre - data[0], scale - abs(centre))
        tall = _TALL * (radius or scale)
        if not model.is_typed:
            return Growth(centre, tall, math.inf, 0.0)
        frequency, size, u = self.max_frequency(span), _nonlinear_scale(model, span), np.array(span)
        further_out = (self.max_frequency((level, level)) for level in (middle - size / 2, middle + size / 2))
        far_frequency = max(filter(math.isfinite, further_out), default=0.0)
        singular = max(SINGULAR_FACTOR, 2 * threshold / scale, _BEYOND_THE_MODEL * far_frequency / frequency)
        return Growth(centre, tall, singular, float(np.nanmax(np.abs(model.rate(u, u, u)), initial=0)) / frequency)

    def field_scales(self, data: InitialData, ends: Ends, sizes: Sizes, span: Interval) -> list[FieldScale]:
        return [FieldScale(sizes.scale, span[1] - span[0])]

    def time_unit(self, data: Interval, sizes: Sizes) -> float:
        return 1 / (max_abs(self.model.speed(np.linspace(*data, 65))) or self.max_frequency(sizes.expected_range))

    def may_blow_up(self, data: InitialData, ends: Ends, sizes: Sizes) -> bool:
        """Whether long waves can run into each other, as at the start of a blow-up. That needs F' to change sign."""
        if isinstance(data, Riemann) and ends.kind == "infinite" and data.center is None:
            left, right = self.model.speed([data.u_minus, data.u_plus])
            return bool(left > 0 > right)
        speeds = self.model.speed(np.linspace(*data._range, 65))
        return bool(speeds.min() < 0 < speeds.max())

    def corners_met(self, reached: Interval) -> list[float]:
        return [level for level in self.model.nonlinearity.corners if reached[0] < level < reached[1]]


@lru_cache(64)
def _nonlinear_scale(model: Model, span: Interval) -> float:
    return model.nonlinearity.nonlinear_scale((span[0] + span[1]) / 2)
