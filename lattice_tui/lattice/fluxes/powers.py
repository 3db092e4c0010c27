"""The fluxes that have a kernel of their own: polynomials and powers."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import Any

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike

from ...support.checks import Floats
from ...support.digits import plain_sum
from ..formulas.expressions import ZERO, Expression, apply, variable
from ..formulas.programs import program
from .base import Flux, FluxCode, Kernel

SQUARE = (0.0, 0.0, 1.0)


@dataclass(frozen=True)
class PolynomialFlux(Flux):
    coefficients: tuple[float, ...]  # of 1, u, u^2, ...

    @cached_property
    def expression(self) -> Expression:
        return sum((c * variable("u") ** k for k, c in enumerate(self.coefficients)), ZERO)

    def potential(self, u: ArrayLike, derivative: int = 0) -> Floats:
        terms = self._derivatives[min(derivative, len(self._derivatives) - 1)]
        x: Any = u if type(u) is float else np.asarray(u, dtype=float)  # one number is ten times as quick without NumPy
        value = terms[-1] if len(terms) > 1 else terms[-1] + x * 0
        for term in terms[-2::-1]:
            value = term + value * x
        return np.asarray(value)

    @cached_property
    def _derivatives(self) -> list[list[float]]:
        """The coefficients of Phi and each of its derivatives."""
        derivatives = (polynomial.polyder(self.coefficients, k).tolist() for k in range(len(self.coefficients) + 1))
        return [[0.0, *(c / k for k, c in enumerate(self.coefficients, 1))], *derivatives]

    def slope_bound(self, peak: float) -> float:
        return plain_sum(k * abs(c) * peak ** (k - 1) for k, c in enumerate(self.coefficients) if k)

    def code(self) -> FluxCode:
        return FluxCode(Kernel.SQUARE if self.coefficients == SQUARE else Kernel.POLYNOMIAL, self.coefficients)

    @cached_property
    def sonic_levels(self) -> Sequence[float]:
        if self.is_parabola:  # the search takes as long as a short run
            return (-self.coefficients[1] / (2 * self.coefficients[2]) + 0.0,)
        return super().sonic_levels

    @property
    def terms(self) -> Sequence[float]:
        return self.coefficients

    @property
    def is_parabola(self) -> bool:
        return len(self.coefficients) == len(SQUARE)


@dataclass(frozen=True)
class PowerFlux(Flux):
    """The flux |u|^exponent."""

    exponent: float

    @cached_property
    def expression(self) -> Expression:
        return apply("abs", variable("u")) ** self.exponent

    def potential(self, u: ArrayLike, derivative: int = 0) -> Floats:
        u = np.asarray(u, dtype=float)
        power = self.exponent + 1
        factor = prod(power - k for k in range(derivative)) / power
        if self.exponent % 2 == 0:
            return factor * u ** max(power - derivative, 0)
        with np.errstate(divide="ignore", invalid="ignore"):
            return factor * np.abs(u) ** (power - derivative) * (1 if derivative % 2 else np.sign(u))

    def slope_bound(self, peak: float) -> float:
        return self.exponent * peak ** (self.exponent - 1)

    def code(self) -> FluxCode:
        orders = self.expression, self._slope, self._slope.derivative("u")
        values, slopes, curvature = (program(each, ["u"]) for each in orders)
        return FluxCode(Kernel.POWER, (self.exponent,), values, slopes, curvature)

    @property
    def is_parabola(self) -> bool:
        return self.exponent == 2

    @property
    def breakpoints(self) -> Sequence[float]:
        return (0.0,) if self.exponent % 2 else ()

    @property
    def corners(self) -> Sequence[float]:
        return self.breakpoints if self.exponent < 3 else ()
