"""Lattices with a flux for each parity."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod

import numpy as np
from numpy.typing import ArrayLike

from ...support.checks import Floats, finite, vector
from ...support.errors import InputError
from ..fluxes.base import Flux
from ..fluxes.powers import SQUARE, PolynomialFlux, PowerFlux
from ..states import Levels, State
from .base import DEFAULT_MODEL, Encoding, Kind, Model, Reduction
from .known import OF_THE_SQUARE, Known

_NAMES = {SQUARE: DEFAULT_MODEL, (0.0, 1.0, 0.0, 1.0): "quartic"}


class FluxLattice(Model):
    """du_n/dt = -(F(u_{n+1}) - F(u_{n-1}))/2, where each site has the flux F = Phi' of its parity.

    That conserves M = sum u_n and E = sum Phi(u_n).
    """

    @property
    @abstractmethod
    def fluxes(self) -> Sequence[Flux]:
        """Internal: that of the even sites and that of the odd ones; or one for both."""

    def potential(self, u: ArrayLike, derivative: int = 0) -> Floats:
        if len(self.fluxes) > 1:
            raise InputError("this needs one flux for all the sites, and this lattice has two", "model")
        return self.fluxes[0].potential(u, derivative)

    def rate(self, left: Floats, u: Floats, right: Floats, parity: ArrayLike = 0) -> Floats:
        other = np.add(parity, 1)
        with np.errstate(invalid="ignore"):
            return (self._potential(left, 1, other) - self._potential(right, 1, other)) / 2

    def densities(self, u: Floats, parity: ArrayLike = 0) -> Floats:
        return np.array([u, self._potential(u, 0, parity)])

    def bond_fluxes(self, u: Floats, right: Floats, parity: ArrayLike = 0) -> Floats:
        f, g = self._potential(u, 1, parity), self._potential(right, 1, np.add(parity, 1))
        return np.array([f + g, f * g]) / 2

    def _slopes(self, state: State) -> Floats:
        return self._potential(state, 2, [0, 1])

    def _potential(self, u: ArrayLike, derivative: int, parity: ArrayLike) -> Floats:
        values = [flux.potential(u, derivative) for flux in self.fluxes]
        return values[0] if len(values) == 1 else np.choose(np.mod(parity, 2), values)

    def speed_bound(self, peak: float) -> float:
        return self._combined([flux.speed_bound(peak) for flux in self.fluxes])

    def pace(self, levels: Levels) -> float:
        return self._combined([flux.pace(levels) for flux in self.fluxes])

    @staticmethod
    def _combined(slopes: Sequence[float]) -> float:
        """A wave passes through both parities, so its speed is the geometric mean of their slopes."""
        return slopes[0] if len(slopes) == 1 else float(np.sqrt(prod(slopes)))

    def telling_levels(self, levels: Levels, count: int) -> Floats:
        return np.unique(np.concatenate([flux.telling_levels(levels, count) for flux in self.fluxes]))

    def round_off(self, levels: Levels) -> float:
        u = np.linspace(*levels, 9)
        return max(float(np.nanmax(flux.round_off(u), initial=0)) for flux in self.fluxes)

    def own_size(self, level: float) -> float:
        return max(flux.own_size(level) for flux in self.fluxes)

    @property
    def quietest_levels(self) -> Sequence[float]:
        return [level for flux in self.fluxes for level in flux.quietest_levels]

    def encoding(self) -> Encoding:
        return Encoding(Kind.FLUXES, [flux.code() for flux in self.fluxes])

    @cached_property
    def undisguised(self) -> Reduction:
        """F = a + b u + c u^2 is the paper's lattice in v = F'(u)/2."""
        if len(self.fluxes) > 1 or not self.fluxes[0].is_parabola:
            return Reduction(self)
        curvature = float(self.potential(1.0, 3))
        return Reduction(QUADRATIC, 2 / curvature, -float(self.speed(0.0)) / curvature + 0.0)

    @property
    def never_inflects(self) -> bool:
        return all(flux.never_inflects for flux in self.fluxes)

    @property
    def rough_levels(self) -> Sequence[float]:
        return [level for flux in self.fluxes for level in flux.rough_levels]

    @property
    def kinks(self) -> Sequence[float]:
        return [level for flux in self.fluxes for level in flux.kinks]

    @property
    def jumps(self) -> Sequence[float]:
        return [level for flux in self.fluxes for level in flux.jumps]


@dataclass(frozen=True)
class Alternating(FluxLattice):
    """A different flux on each parity. A second-order chain is one, with its velocities on the even sites."""

    even: Flux
    odd: Flux

    @property
    def fluxes(self) -> Sequence[Flux]:
        return self.even, self.odd


@dataclass(frozen=True, init=False)
class Polynomial(FluxLattice):
    """F(u) = c0 + c1 u + c2 u^2 + ..., from the coefficients (c0, c1, ...)."""

    coefficients: tuple[float, ...]

    def __init__(self, coefficients: Sequence[float]) -> None:
        trimmed = np.trim_zeros(vector("model", coefficients), "b")
        if len(trimmed) < 2:
            raise InputError("a constant flux moves nothing: give coefficients c0,c1,... of 1, u, u^2, ...", "model")
        object.__setattr__(self, "coefficients", tuple(trimmed.tolist()))

    @cached_property
    def fluxes(self) -> Sequence[Flux]:
        return (PolynomialFlux(self.coefficients),)

    @property
    def known(self) -> Known:
        return OF_THE_SQUARE if self.coefficients == SQUARE else Known()

    def __str__(self) -> str:
        listed = ",".join(repr(c).removesuffix(".0") for c in self.coefficients)
        return _NAMES.get(self.coefficients, f"polynomial:{listed}")


@dataclass(frozen=True)
class PowerLaw(FluxLattice):
    """F(u) = |u|^exponent, for an exponent above 1."""

    exponent: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "exponent", finite("model", self.exponent))
        if self.exponent <= 1:
            raise InputError(f"a power law's exponent must exceed 1, not {self.exponent:g}", "model")

    @cached_property
    def fluxes(self) -> Sequence[Flux]:
        return (PowerFlux(self.exponent),)

    def __str__(self) -> str:
        return f"power:{self.exponent!r}"


QUADRATIC, QUARTIC = map(Polynomial, _NAMES)
