"""A flux that the user has typed."""

from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...support.checks import Floats
from ...support.digits import rounded_up
from ...support.errors import InputError
from ..formulas.expressions import Expression, apply
from ..formulas.integrals import Integral, integral
from ..formulas.levels import breakpoints, zeros
from ..formulas.polynomials import degree, monomials
from ..formulas.programs import program
from ..states import Interval
from .base import Flux, FluxCode, Kernel
from .powers import PolynomialFlux

_SAMPLES = 27  # of F', as in `steepest` in fortran/models/fluxes.f90
_SAMPLE_TOLERANCE = 2.5  # released runs keep the time step from that sample, unless it is out by this factor
_NEAR, _FAR = 1e-11, 1e-4  # from a breakpoint, over its size


class TypedFlux(Flux):
    """A flux given as an expression in u. Phi is its integral from u = 0."""

    def __init__(self, expression: Expression, has_fine_features: bool = False) -> None:
        self._derivatives, self.has_fine_features = [expression], has_fine_features

    @property
    def expression(self) -> Expression:
        return self._derivatives[0]

    @cached_property
    def _polynomial(self) -> PolynomialFlux | None:
        """The same flux with a faster kernel, if it is a sum of powers."""
        if (terms := monomials(self.expression)) is None:
            return None
        coefficients = np.trim_zeros([terms.get(k, 0.0) for k in range(max(terms) + 1)], "b")
        if len(coefficients) < 2:
            raise InputError("a constant flux moves nothing", "model")
        return PolynomialFlux(tuple(coefficients))

    def _derivative(self, order: int) -> Expression:
        while len(self._derivatives) <= order:
            self._derivatives.append(self._derivatives[-1].derivative("u"))
        return self._derivatives[order]

    @cached_property
    def _integral(self) -> Integral:
        return integral(self.expression, self.breakpoints)

    def potential(self, u: ArrayLike, derivative: int = 0) -> Floats:
        if self._polynomial:
            return self._polynomial.potential(u, derivative)
        return self._derivative(derivative - 1)(u=u) if derivative else self._integral(np.asarray(u, dtype=float))

    def slope_bound(self, peak: float) -> float:
        return float(np.nanmax(self._slopes((-peak, peak)), initial=0))

    @lru_cache(64)  # noqa: B019  # a run and its trials ask again and again, and few fluxes are kept alive by it
    def max_slope(self, span: Interval) -> float:
        sampled = float(self._slopes(span).max())
        steepest = float(np.nanmax(np.abs(self.potential(self.resolving_levels(span, 257), 2)), initial=0))
        return rounded_up(steepest if steepest > _SAMPLE_TOLERANCE * sampled else sampled)

    def _slopes(self, span: Interval) -> Floats:
        return np.abs(self.potential(np.linspace(*span, _SAMPLES), 2))

    def code(self) -> FluxCode:
        return self._code

    @cached_property
    def _code(self) -> FluxCode:
        extended = self.expression.rebuilt(_with_clamped_root)
        values, slope, curvature = (program(each, ["u"]) for each in (extended, *map(self._derivative, (1, 2))))
        if self._polynomial:
            return self._polynomial.code()._replace(slope=slope)
        knots, potentials = self._integral.knots.tolist(), self._integral.values.tolist()
        return FluxCode(Kernel.FORMULA, (), values, slope, curvature, knots, potentials)

    @property
    def terms(self) -> Sequence[float]:
        return self._polynomial.terms if self._polynomial else ()

    @cached_property
    def breakpoints(self) -> list[float]:
        return breakpoints(self.expression)

    @cached_property
    def corners(self) -> list[float]:
        """The levels at which F, F' or F'' jumps, or F''' grows without bound."""
        levels = np.array(self.breakpoints)
        with np.errstate(all="ignore"):
            near, far = (np.abs(self._beside(levels, distance, 3)).max(axis=0) for distance in (_NEAR, _FAR))
            rough = np.any([near > 2 * far, *(self._jumps_at(levels, order) for order in range(3))], axis=0)
        return levels[rough].tolist()

    @cached_property
    def jumps(self) -> list[float]:
        levels = np.array(self.breakpoints)
        with np.errstate(all="ignore"):
            return levels[self._jumps_at(levels, 0)].tolist()

    def _jumps_at(self, levels: Floats, order: int) -> NDArray[np.bool_]:
        """Whether this derivative jumps at each level: the gap between two sides then stays as they close in."""
        near, far = (self._beside(levels, distance, order) for distance in (_NEAR, _FAR))
        gap = np.ptp(near, axis=0)
        return (gap > 1e-2 * np.ptp(far, axis=0)) & (gap > 1e-7 * np.abs(far).max(axis=0))

    def _beside(self, levels: Floats, distance: float, order: int) -> Floats:
        offsets = distance * np.where(levels == 0, 1, levels) * np.array([[-1], [1]])
        return self._derivative(order)(u=levels + offsets)

    @cached_property
    def is_parabola(self) -> bool:
        return degree(self.expression) == 2


def _with_clamped_root(node: Expression, parts: list[Expression]) -> Expression | None:
    """The node rewritten so that a root of a negative number counts as 0 within a time step, if it is such a root.

    A splitting's backward stages overshoot, so u**1.5 could else not start from 0. Whether the step itself ends
    inside the domain is judged by F', which is left as it is.
    """
    power = 0.5 if node.operation == "sqrt" else parts[-1].value if node.operation == "**" else None
    if not (isinstance(power, float) and power > 0 and power % 1 and parts[0].operation not in ("abs", "max")):
        return None
    return apply(node.operation, apply("max", parts[0], 0.0), *parts[1:]) if zeros(node.parts[0]) else None
