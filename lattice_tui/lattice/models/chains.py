"""Chains of particles and springs: dv_n/dt = P(r_n) - P(r_{n-1}) and dr_n/dt = v_{n+1} - v_n, with P = V'.

The kernels see one as a lattice with u_{2n} = v_n and u_{2n+1} = r_n. Its levels are those of r, and M is its momentum.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from ...support.checks import Floats, finite
from ...support.errors import InputError
from ..cells import CHAIN_CELL
from ..ends import ChainEnds
from ..fluxes.base import FluxCode, Kernel
from ..fluxes.powers import PolynomialFlux
from ..fluxes.typed import TypedFlux
from ..formulas.expressions import Expression, apply, either, variable
from ..formulas.parameters import split_parameters
from ..formulas.parsing import parse
from ..formulas.polynomials import degree
from ..formulas.programs import program
from .base import Encoding, Kind, Model
from .chain_limits import ChainLimits
from .springs import is_slack_at_zero, slack
from .typed import Typed

VELOCITY_FLUX = PolynomialFlux((0.0, 1.0))
MOBILITY = -2.0
_R = variable("u")  # as a `Flux` names its variable


class Chain(Model):
    """A chain. Its `potential` is V(r), `flux` is the force P(r), and `speed` is that of sound, in particles."""

    is_typed, cell = True, CHAIN_CELL
    _is_stiffest_at_extremes = False  # |P'| is largest at one end of any range

    @property
    @abstractmethod
    def _energy(self) -> Expression: ...

    @property
    def _force(self) -> Expression:
        return self._energy.derivative("u")

    @cached_property
    def nonlinearity(self) -> TypedFlux:
        return TypedFlux(self._force)

    @property
    def ends(self) -> ChainEnds:
        return ChainEnds(self._slack)

    @cached_property
    def limits(self) -> ChainLimits:
        return ChainLimits(self)

    def potential(self, u: ArrayLike, derivative: int = 0) -> Floats:
        return self.nonlinearity.potential(u, derivative) if derivative else self._energy(u=u)

    def speed(self, u: ArrayLike) -> Floats:
        with np.errstate(invalid="ignore"):
            return np.sqrt(self.potential(u, 2))

    def rate(self, left: Floats, u: Floats, right: Floats, parity: ArrayLike = 0) -> Floats:
        with np.errstate(invalid="ignore"):
            return np.where(np.mod(parity, 2), right - left, self.flux(right) - self.flux(left))

    def densities(self, u: Floats, parity: ArrayLike = 0) -> Floats:
        is_spring = np.mod(parity, 2)
        return np.array([np.where(is_spring, 0.0, u), np.where(is_spring, self.potential(u), u * u / 2)])

    def bond_fluxes(self, u: Floats, right: Floats, parity: ArrayLike = 0) -> Floats:
        v, r = np.where(np.mod(parity, 2), [right, u], [u, right])
        return -self.flux(r) * np.array([np.ones_like(v), v])

    def speed_bound(self, peak: float) -> float:
        return 2 * math.sqrt(self.nonlinearity.slope_bound(peak))

    def _encoding(self) -> Encoding:
        extras = program(self._energy, ["u"]), [float(self._is_stiffest_at_extremes)]
        return Encoding(Kind.CHAIN, [VELOCITY_FLUX.code(), self.nonlinearity.code()], extras)

    def _slack(self, near: float) -> float:
        if (level := 0.0 if is_slack_at_zero(self, near) else slack(self, near)) is None:
            raise InputError(f"the chain {self} has no r at which P = 0, so it cannot have a free end", "boundary")
        return level


@dataclass(frozen=True)
class NamedChain(Chain):
    """A chain of a built-in family, whose parameters are the fields of its dataclass."""

    family: ClassVar[str]

    @classmethod
    def from_text(cls, text: str) -> Self:
        names, values = cls.parameter_names(), dict[str, float]()
        try:
            for name, value in split_parameters(f",{text}")[1].items():
                if name not in names:
                    raise InputError(f"it takes {' and '.join(names) or 'no parameters'}, not {name}")
                values[name] = finite(name, float(parse(value, (), "model")()))
        except InputError as error:
            raise InputError(f"in the model {cls.family}:{text:.40}, {error}", "model") from None
        return cls(**values)

    @classmethod
    def parameter_names(cls) -> list[str]:
        return [field.name for field in fields(cls)]

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(getattr(self, name) for name in self.parameter_names())

    def __str__(self) -> str:
        given = {field.name: value for field in fields(self) if (value := getattr(self, field.name)) != field.default}
        listed = ",".join(f"{name}={value!r}".removesuffix(".0") for name, value in given.items())
        return f"{self.family}:{listed}".removesuffix(":")


@dataclass(frozen=True)
class FPUT(NamedChain):
    """The Fermi-Pasta-Ulam-Tsingou chain, V = r^2/2 + alpha r^3/3 + beta r^4/4."""

    family = "fput"
    alpha: float = 0.0
    beta: float = 0.0

    @property
    def _is_stiffest_at_extremes(self) -> bool:  # type: ignore[override]
        return self.beta == 0 or self.alpha**2 <= 3 * self.beta

    @cached_property
    def _energy(self) -> Expression:
        return _R * _R * (0.5 + _R * (self.alpha / 3 + self.beta / 4 * _R))

    @property
    def _force(self) -> Expression:
        return _R + self.alpha * _R**2 + self.beta * _R**3


@dataclass(frozen=True)
class Toda(NamedChain):
    """Toda's chain, V = exp(-r) + r - 1."""

    family = "toda"
    _is_stiffest_at_extremes = True
    _energy = apply("expm1", -_R) + _R
    _force = -apply("expm1", -_R)


@dataclass(frozen=True)
class Hertz(NamedChain):
    """Beads that overlap by s = max(d - r, 0) and repel with the force s^p, under the static load d^p."""

    family = "hertz"
    _is_stiffest_at_extremes = True
    d: float = 0.0
    p: float = 1.5

    def __post_init__(self) -> None:
        if not (0 <= self.d < 1e20 and 1 < self.p <= 10):
            raise InputError(f"hertz needs d >= 0 and 1 < p <= 10, not d = {self.d:g} and p = {self.p:g}", "model")

    @property
    def _overlap(self) -> Expression:
        return apply("max", self.d - _R, 0.0)

    @cached_property
    def _energy(self) -> Expression:
        power = self.p + 1
        if not self.d:
            return self._overlap**power / power
        # By expm1 and log1p, since the difference of two powers would lose the energy of a small strain.
        change = either(apply("step", self.d - _R), apply("expm1", power * apply("log1p", -_R / self.d)), -1.0)
        return self.d**power * (change / power + _R / self.d)

    @property
    def _force(self) -> Expression:
        return self.d**self.p - self._overlap**self.p

    @cached_property
    def nonlinearity(self) -> TypedFlux:
        return _Contact(self._force, self.d, self.p)


class _Contact(TypedFlux):
    """Hertz's force, which has a kernel of its own for spheres."""

    def __init__(self, force: Expression, d: float, p: float) -> None:
        super().__init__(force)
        self._d, self._p, self.corners = d, p, [d] if p < 3 else []

    def code(self) -> FluxCode:
        code = super().code()
        return code._replace(kernel=Kernel.CONTACT, coefficients=(self._d**1.5, self._d)) if self._p == 1.5 else code


class ChainFormula(Chain, Typed):
    """A chain with a typed potential V(r), as in "chain:(1 - exp(-r))**2/2"."""

    family, variables = "chain", ("r",)

    def __post_init__(self) -> None:
        if degree(self._energy) == 1:
            raise InputError(f"the potential {self.text!r:.40} gives a constant force, which moves nothing", "model")
        super().__post_init__()

    @cached_property
    def _energy(self) -> Expression:
        return self.expression.substituted({"r": _R})

    @cached_property
    def nonlinearity(self) -> TypedFlux:
        return TypedFlux(self._force, has_fine_features=degree(self._energy) is None)
