"""Lattices with a flux."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...support.checks import Floats, finite, vector
from ...support.errors import InputError
from ..fluxes.base import Flux
from ..fluxes.powers import SQUARE, PolynomialFlux, PowerFlux
from ..states import Interval
from .base import DEFAULT_MODEL, Encoding, Kind, Model, Pair, Reduction
from .known import OF_THE_SQUARE, Known

_NAMES = {SQUARE: DEFAULT_MODEL, (0.0, 1.0, 0.0, 1.0): "quartic"}


class FluxLattice(Model):
    """du_n/dt = -(F(u_{n+1}) - F(u_{n-1}))/2 with F = Phi', which conserves M = sum u_n and E = sum Phi(u_n)."""

    @property
    @abstractmethod
    def own_flux(self) -> Flux:
        """Internal."""

    def potential(self, u: ArrayLike, derivative: int = 0) -> Floats:
        return self.own_flux.potential(u, derivative)

    def rate(self, left: Floats, u: Floats, right: Floats, parity: ArrayLike = 0) -> Floats:
        with np.errstate(invalid="ignore"):
            return (self.flux(left) - self.flux(right)) / 2

    def densities(self, u: Floats, parity: ArrayLike = 0) -> Floats:
        return np.array([u, self.potential(u)])

    def bond_fluxes(self, u: Floats, right: Floats, parity: ArrayLike = 0) -> Floats:
        f, g = self.flux(u), self.flux(right)
        return np.array([f + g, f * g]) / 2

    @property
    def pair(self) -> Pair:
        return Pair(self.own_flux, self.own_flux)

    def speed_bound(self, peak: float) -> float:
        return self.own_flux.speed_bound(peak)

    def max_frequency(self, levels: Interval) -> float:
        return self.own_flux.max_frequency(levels)

    def resolving_levels(self, levels: Interval, count: int) -> Floats:
        return np.unique(self.own_flux.resolving_levels(levels, count))

    def round_off(self, levels: Interval) -> float:
        return float(np.nanmax(self.own_flux.round_off(np.linspace(*levels, 9)), initial=0))

    def nonlinear_scale(self, level: float) -> float:
        return self.own_flux.nonlinear_scale(level)

    @property
    def sonic_levels(self) -> Sequence[float]:
        return self.own_flux.sonic_levels

    def encoding(self) -> Encoding:
        return Encoding(Kind.FLUXES, [self.own_flux.code()])

    @cached_property
    def undisguised(self) -> Reduction:
        """F = a + b u + c u^2 is the paper's lattice in v = F'(u)/2."""
        if not self.own_flux.is_parabola:
            return Reduction(self)
        curvature = float(self.potential(1.0, 3))
        return Reduction(QUADRATIC, 2 / curvature, -float(self.speed(0.0)) / curvature + 0.0)

    @property
    def never_inflects(self) -> bool:
        return self.own_flux.never_inflects

    @property
    def breakpoints(self) -> Sequence[float]:
        return self.own_flux.breakpoints

    @property
    def corners(self) -> Sequence[float]:
        return self.own_flux.corners

    @property
    def jumps(self) -> Sequence[float]:
        return self.own_flux.jumps


@dataclass(frozen=True, init=False)
class Polynomial(FluxLattice):
    """The model with the flux F(u) = c0 + c1 u + c2 u^2 + ...

    Parameters
    ----------
    coefficients : sequence of float
        c0, c1 and so on. The flux must not be constant.

    Raises
    ------
    InputError
        If a value is not finite, or is outside its range.
    """

    coefficients: tuple[float, ...]

    def __init__(self, coefficients: Sequence[float]) -> None:
        trimmed = np.trim_zeros(vector("model", coefficients), "b")
        if len(trimmed) < 2:
            raise InputError("a constant flux moves nothing: give coefficients c0,c1,... of 1, u, u^2, ...", "model")
        object.__setattr__(self, "coefficients", tuple(trimmed.tolist()))

    @cached_property
    def own_flux(self) -> Flux:
        return PolynomialFlux(self.coefficients)

    @property
    def known(self) -> Known:
        return OF_THE_SQUARE if self.coefficients == SQUARE else Known()

    def __str__(self) -> str:
        listed = ",".join(repr(c).removesuffix(".0") for c in self.coefficients)
        return _NAMES.get(self.coefficients, f"polynomial:{listed}")


@dataclass(frozen=True)
class PowerLaw(FluxLattice):
    """The model with the flux F(u) = |u|^exponent.

    Parameters
    ----------
    exponent : float
        Above 1.

    Raises
    ------
    InputError
        If a value is not finite, or is outside its range.
    """

    exponent: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "exponent", finite("model", self.exponent))
        if self.exponent <= 1:
            raise InputError(f"a power law's exponent must exceed 1, not {self.exponent:g}", "model")

    @cached_property
    def own_flux(self) -> Flux:
        return PowerFlux(self.exponent)

    def __str__(self) -> str:
        return f"power:{self.exponent!r}"


QUADRATIC, QUARTIC = map(Polynomial, _NAMES)
