"""The fluxes that have a kernel of their own: polynomials and powers."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike

from ...support.checks import Floats, finite, vector
from ...support.errors import InputError
from ..formulas.expressions import apply, variable
from ..formulas.programs import program
from .base import Encoding, Model, Reduction

_NAMES = {(0.0, 0.0, 1.0): "quadratic", (0.0, 1.0, 0.0, 1.0): "quartic"}


class Flux(Model):
    def reduced(self, level: float) -> Reduction:
        if not self.is_quadratic:
            return Reduction(self)
        slope = float(self.speed(1.0) - self.speed(0.0))
        return Reduction(QUADRATIC, 2 / slope, -float(self.speed(0.0)) / slope + 0.0)


@dataclass(frozen=True, init=False)
class Polynomial(Flux):
    """F(u) = c0 + c1 u + c2 u^2 + ..., from the coefficients (c0, c1, ...)."""

    coefficients: tuple[float, ...]

    def __init__(self, coefficients: Sequence[float]) -> None:
        trimmed = np.trim_zeros(vector("model", coefficients), "b")
        if len(trimmed) < 2:
            raise InputError("a constant flux moves nothing: give coefficients c0,c1,... of 1, u, u^2, ...", "model")
        object.__setattr__(self, "coefficients", tuple(trimmed.tolist()))

    def potential(self, u: ArrayLike, derivative: int = 0) -> Floats:
        u, terms = np.asarray(u, dtype=float), self._terms[min(derivative, len(self._terms) - 1)]
        value = terms[-1] + u * 0
        for term in terms[-2::-1]:
            value = term + value * u
        return np.asarray(value)

    @cached_property
    def _terms(self) -> list[list[float]]:
        """The coefficients of Phi and each of its derivatives."""
        derivatives = (polynomial.polyder(self.coefficients, k).tolist() for k in range(len(self.coefficients) + 1))
        return [[0.0, *(c / k for k, c in enumerate(self.coefficients, 1))], *derivatives]

    def speed_bound(self, peak: float) -> float:
        return sum(k * abs(c) * peak ** (k - 1) for k, c in enumerate(self.coefficients) if k)

    def encoding(self) -> Encoding:
        return Encoding("quadratic" if self == QUADRATIC else "polynomial", self.coefficients)

    @property
    def is_quadratic(self) -> bool:
        return len(self.coefficients) == 3

    def __str__(self) -> str:
        listed = ",".join(repr(c).removesuffix(".0") for c in self.coefficients)
        return _NAMES.get(self.coefficients, f"polynomial:{listed}")


@dataclass(frozen=True)
class PowerLaw(Flux):
    """F(u) = |u|^exponent, for an exponent above 1."""

    exponent: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "exponent", finite("model", self.exponent))
        if self.exponent <= 1:
            raise InputError(f"a power law's exponent must exceed 1, not {self.exponent:g}", "model")

    def potential(self, u: ArrayLike, derivative: int = 0) -> Floats:
        u = np.asarray(u, dtype=float)
        power = self.exponent + 1
        factor = prod(power - k for k in range(derivative)) / power
        if self.exponent % 2 == 0:
            return factor * u ** max(power - derivative, 0)
        with np.errstate(divide="ignore", invalid="ignore"):
            return factor * np.abs(u) ** (power - derivative) * (1 if derivative % 2 else np.sign(u))

    def speed_bound(self, peak: float) -> float:
        return self.exponent * peak ** (self.exponent - 1)

    def encoding(self) -> Encoding:
        flux = apply("abs", variable("u")) ** self.exponent
        slope = flux.derivative("u")
        programs = (program(each, ["u"]) for each in (flux, slope, slope.derivative("u")))
        return Encoding("power", (self.exponent,), *programs)

    @property
    def rough_levels(self) -> Sequence[float]:
        return (0.0,) if self.exponent % 2 else ()

    @property
    def kinks(self) -> Sequence[float]:
        return self.rough_levels if self.exponent < 3 else ()

    @property
    def is_quadratic(self) -> bool:
        return self.exponent == 2

    def __str__(self) -> str:
        return f"power:{self.exponent!r}"


QUADRATIC, QUARTIC = map(Polynomial, _NAMES)
