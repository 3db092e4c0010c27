"""The lattices du_n/dt = -(F(u_{n+1}) - F(u_{n-1}))/2, each named by its flux F = Phi', and Volterra's."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from math import prod

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike

from ..support.checks import Floats, finite, vector
from ..support.errors import InputError


class Model(ABC):
    """A lattice that conserves M = sum u_n and E = sum Phi(u_n). `str(model)` is accepted as `model=`."""

    @abstractmethod
    def potential(self, u: ArrayLike, derivative: int = 0) -> Floats:
        """Phi(u), or a derivative of it."""

    @abstractmethod
    def speed_bound(self, peak: float) -> float:
        """A bound on the speed and frequency of linear waves wherever |u| <= peak."""

    @property
    def kinks(self) -> tuple[float, ...]:
        """Internal: the levels at which the flux is too rough for the integrator's order."""
        return ()

    @property
    def is_quadratic(self) -> bool:
        """Internal: whether F = a + b u + c u^2, which is the paper's lattice in v = F'(u)/2."""
        return False

    def flux(self, u: ArrayLike) -> Floats:
        return self.potential(u, 1)

    def speed(self, u: ArrayLike) -> Floats:
        """The speed of long linear waves on the level u."""
        return self.potential(u, 2)

    def rate(self, left: Floats, u: Floats, right: Floats) -> Floats:
        """du_n/dt, from u_{n-1}, u_n and u_{n+1}."""
        return (self.flux(left) - self.flux(right)) / 2

    def densities(self, u: Floats) -> Floats:
        """What one site adds to M and to E."""
        return np.array([u, self.potential(u)])

    def bond_fluxes(self, u: Floats, right: Floats) -> Floats:
        """The flow of M and of E from a site to its right neighbour."""
        f, g = self.flux(u), self.flux(right)
        return np.array([f + g, f * g]) / 2


@dataclass(frozen=True, init=False)
class Polynomial(Model):
    """F(u) = c0 + c1 u + c2 u^2 + ..., from the coefficients (c0, c1, ...)."""

    coefficients: tuple[float, ...]

    def __init__(self, coefficients: Sequence[float]) -> None:
        trimmed = np.trim_zeros(vector("model", coefficients), "b")
        if len(trimmed) < 2:
            raise InputError("a constant flux moves nothing: give coefficients c0,c1,... of 1, u, u^2, ...", "model")
        object.__setattr__(self, "coefficients", tuple(trimmed.tolist()))

    def potential(self, u: ArrayLike, derivative: int = 0) -> Floats:
        terms = [0.0, *(c / k for k, c in enumerate(self.coefficients, 1))]
        if derivative:
            terms = polynomial.polyder(self.coefficients, derivative - 1).tolist()
        return np.asarray(polynomial.polyval(np.asarray(u, dtype=float), terms))

    def speed_bound(self, peak: float) -> float:
        return sum(k * abs(c) * peak ** (k - 1) for k, c in enumerate(self.coefficients) if k)

    @property
    def is_quadratic(self) -> bool:
        return len(self.coefficients) == 3

    def __str__(self) -> str:
        names = {model: name for name, model in _NAMED.items()}
        return names.get(self) or "polynomial:" + ",".join(repr(c).removesuffix(".0") for c in self.coefficients)


@dataclass(frozen=True)
class PowerLaw(Model):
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
        return factor * np.abs(u) ** (power - derivative) * (1 if derivative % 2 else np.sign(u))

    def speed_bound(self, peak: float) -> float:
        return self.exponent * peak ** (self.exponent - 1)

    @property
    def kinks(self) -> tuple[float, ...]:
        return (0.0,) if self.exponent < 3 and not self.is_quadratic else ()

    @property
    def is_quadratic(self) -> bool:
        return self.exponent == 2

    def __str__(self) -> str:
        return f"power:{self.exponent!r}"


@dataclass(frozen=True)
class Volterra(Model):
    """du_n/dt = -u_n (u_{n+1} - u_{n-1}), which conserves M = sum u_n and E = sum log|u_n|."""

    def potential(self, u: ArrayLike, derivative: int = 0) -> Floats:
        raise InputError("the Volterra lattice has no potential, so this theory does not apply to it", "model")

    def speed_bound(self, peak: float) -> float:
        return 2 * peak

    def speed(self, u: ArrayLike) -> Floats:
        return 2 * np.asarray(u, dtype=float)

    def rate(self, left: Floats, u: Floats, right: Floats) -> Floats:
        return u * (left - right)

    def densities(self, u: Floats) -> Floats:
        return np.array([u, np.log(np.where(u == 0, np.nan, np.abs(u)))])

    def bond_fluxes(self, u: Floats, right: Floats) -> Floats:
        return np.array([u * right, u + right])

    def __str__(self) -> str:
        return "volterra"


QUADRATIC = Polynomial([0, 0, 1])
_NAMED: dict[str, Model] = {"quadratic": QUADRATIC, "quartic": Polynomial([0, 1, 0, 1]), "volterra": Volterra()}
MODEL_FORMS = "quadratic, quartic, volterra, polynomial:c0,c1,... or power:p"


def as_model(model: str | Model) -> Model:
    if isinstance(model, Polynomial | PowerLaw | Volterra):
        return model
    if isinstance(model, str):
        if model in _NAMED:
            return _NAMED[model]
        family, _, listed = model.partition(":")
        try:
            numbers = [float(part) for part in listed.split(",")]
        except ValueError:
            numbers = []
        if family == "polynomial" and numbers:
            return Polynomial(numbers)
        if family == "power" and len(numbers) == 1:
            return PowerLaw(numbers[0])
    raise InputError(f"model must be {MODEL_FORMS}; not {model!r:.40}", "model")
