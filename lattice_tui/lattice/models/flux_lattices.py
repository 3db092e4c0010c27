"""Lattices with a flux."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...support.checks import Floats, finite, vector
from ...support.errors import InputError
from ..fluxes.base import Flux
from ..fluxes.powers import SQUARE, PolynomialFlux, PowerFlux
from .base import DEFAULT_MODEL, Encoding, Kind
from .scalar import ScalarLattice

_NAMES = {SQUARE: DEFAULT_MODEL, (0.0, 1.0, 0.0, 1.0): "quartic"}


class FluxLattice(ScalarLattice):
    """du_n/dt = -(F(u_{n+1}) - F(u_{n-1}))/2 with F = Phi', which conserves M = sum u_n and E = sum Phi(u_n)."""

    @property
    @abstractmethod
    def nonlinearity(self) -> Flux: ...

    def potential(self, u: ArrayLike, derivative: int = 0) -> Floats:
        return self.nonlinearity.potential(u, derivative)

    def rate(self, left: Floats, u: Floats, right: Floats, parity: ArrayLike = 0) -> Floats:
        with np.errstate(invalid="ignore"):
            return (self.flux(left) - self.flux(right)) / 2

    def densities(self, u: Floats, parity: ArrayLike = 0) -> Floats:
        return np.array([u, self.potential(u)])

    def bond_fluxes(self, u: Floats, right: Floats, parity: ArrayLike = 0) -> Floats:
        f, g = self.flux(u), self.flux(right)
        return np.array([f + g, f * g]) / 2

    def _encoding(self) -> Encoding:
        return Encoding(Kind.FLUXES, [self.nonlinearity.code()])


@dataclass(frozen=True, init=False)
class Polynomial(FluxLattice):
    """The model with the flux F(u) = c0 + c1 u + c2 u^2 + ...

    Parameters
    ----------
    coefficients : sequence of float
        c0, c1 and so on; or a polynomial of NumPy's. The flux must not be constant.
    """

    coefficients: tuple[float, ...]

    def __init__(self, coefficients: Sequence[float]) -> None:
        trimmed = np.trim_zeros(vector("model", _rising(coefficients)), "b")
        if len(trimmed) < 2:
            raise InputError("a constant flux moves nothing: give coefficients c0,c1,... of 1, u, u^2, ...", "model")
        object.__setattr__(self, "coefficients", tuple(trimmed.tolist()))

    @cached_property
    def nonlinearity(self) -> Flux:
        return PolynomialFlux(self.coefficients)

    def __str__(self) -> str:
        listed = ",".join(repr(c).removesuffix(".0") for c in self.coefficients)
        return _NAMES.get(self.coefficients, f"polynomial:{listed}")


def _rising(coefficients: Any) -> Any:
    """The coefficients of 1, u, u^2 and so on. A poly1d lists them the other way, and a series has its own basis."""
    if isinstance(coefficients, np.poly1d):
        return coefficients.coeffs[::-1]
    return coefficients.convert(kind=np.polynomial.Polynomial).coef if hasattr(coefficients, "basis") else coefficients


@dataclass(frozen=True)
class PowerLaw(FluxLattice):
    """The model with the flux F(u) = |u|^exponent.

    Parameters
    ----------
    exponent : float
        Above 1.
    """

    exponent: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "exponent", finite("model", self.exponent))
        if self.exponent <= 1:
            raise InputError(f"a power law's exponent must exceed 1, not {self.exponent:g}", "model")

    @cached_property
    def nonlinearity(self) -> Flux:
        return PowerFlux(self.exponent)

    def __str__(self) -> str:
        return f"power:{self.exponent!r}"


QUADRATIC, QUARTIC = map(Polynomial, _NAMES)
