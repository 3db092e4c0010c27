"""A flux that the user has typed."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...support.checks import Floats
from ...support.digits import rounded_up
from ...support.errors import InputError
from ..formulas.expressions import Expression, monomials
from ..formulas.integrals import Integral, integral, special_levels
from ..formulas.programs import program
from ..states import Levels
from .base import Flux, FluxCode, Kernel
from .powers import PolynomialFlux

_SAMPLES = 27  # of F', as in `steepest` in fortran/models/fluxes.f90


class TypedFlux(Flux):
    """An expression in u. Phi is its integral from u = 0."""

    def __init__(self, expression: Expression) -> None:
        self.expression, self._derivatives = expression, [expression]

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
        return integral(self.expression, self.rough_levels)

    def potential(self, u: ArrayLike, derivative: int = 0) -> Floats:
        if self._polynomial:
            return self._polynomial.potential(u, derivative)
        return self._derivative(derivative - 1)(u=u) if derivative else self._integral(np.asarray(u, dtype=float))

    def speed_bound(self, peak: float) -> float:
        return float(np.nanmax(self._slopes((-peak, peak)), initial=0))

    def pace(self, levels: Levels) -> float:
        return rounded_up(float(self._slopes(levels).max()))

    def _slopes(self, levels: Levels) -> Floats:
        return np.abs(self.potential(np.linspace(*levels, _SAMPLES), 2))

    def code(self) -> FluxCode:
        return self._code

    @cached_property
    def _code(self) -> FluxCode:
        values, slope, curvature = (program(self._derivative(order), ["u"]) for order in range(3))
        if self._polynomial:
            return self._polynomial.code()._replace(slope=slope)
        knots, potentials = self._integral.knots.tolist(), self._integral.values.tolist()
        return FluxCode(Kernel.FORMULA, (), values, slope, curvature, knots, potentials)

    @property
    def terms(self) -> Sequence[float]:
        return self._polynomial.terms if self._polynomial else ()

    @cached_property
    def rough_levels(self) -> list[float]:
        return special_levels(self.expression)

    @cached_property
    def kinks(self) -> list[float]:
        """Where the third derivative grows without bound, or the first or second jumps."""

        def is_kink(level: float) -> bool:
            near, far = (level + (abs(level) or 1) * distance * np.array([-1, 1]) for distance in (1e-9, 1e-3))
            jumps = [
                abs(np.ptp(self.potential(near, k))) / (np.abs(self.potential(far, k)).max() + 1e-300) for k in (2, 3)
            ]
            return bool(
                max(jumps) > 1e-2 or np.abs(self.potential(near, 4)).max() > 2 * np.abs(self.potential(far, 4)).max()
            )

        with np.errstate(all="ignore"):
            return [level for level in self.rough_levels[:50] if is_kink(level)]

    @cached_property
    def is_parabola(self) -> bool:
        u = np.array([-731.0, -3.1, -0.6, -1e-3, 2e-3, 0.4, 1.0, 2.7, 517.0])
        curvature = self.potential(u, 3)
        if not (np.isfinite(curvature).all() and curvature[0] and np.allclose(curvature, curvature[0], 1e-12, 0)):
            return False
        return bool(
            np.allclose(
                self.potential(u, 2), self.potential(0.0, 2) + curvature[0] * u, 1e-12, 1e-12 * abs(curvature[0])
            )
        )
