"""The forms to which the wave solver and the theory reduce a lattice."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...support.checks import Floats
from ...support.errors import InputError
from ..fluxes.base import Flux
from ..states import State
from .base import Model
from .chains import MOBILITY, VELOCITY_FLUX, Chain
from .flux_lattices import QUADRATIC, FluxLattice
from .known import Known, known_of
from .rates import RateFormula
from .typed import FluxFormula
from .volterra import Volterra


class Reduction(NamedTuple):
    """The lattice `model` in the variable v, where u = scale v + offset, or u = scale exp(v)."""

    model: Model
    scale: float = 1.0
    offset: float = 0.0
    exponential: bool = False

    @property
    def known(self) -> Known:
        return known_of(self.model)

    def to_v(self, u: ArrayLike) -> Floats:
        ratio = (np.asarray(u) - self.offset) / self.scale
        if self.exponential and not np.all(ratio > 0):
            raise InputError("this lattice has waves and a theory only where u keeps one sign")
        return np.log(ratio) if self.exponential else ratio

    def to_u(self, v: ArrayLike) -> Floats:
        return self.scale * (np.exp(v) if self.exponential else np.asarray(v)) + self.offset


class ParityFluxes(NamedTuple):
    """A lattice du_n/dt = mobility (F(u_{n-1}) - F(u_{n+1}))/2, where each site has the flux of its parity."""

    even: Flux
    odd: Flux
    mobility: float = 1.0


def has_flux(model: Model) -> bool:
    """Whether the lattice is du_n/dt = (F(u_{n-1}) - F(u_{n+1}))/2, in u itself."""
    return isinstance(model, FluxLattice)


@lru_cache(64)
def normal_form(model: Model) -> Reduction:
    """Take off a shift and a scaling: F = a + b u + c u^2 is the paper's lattice in v = F'(u)/2."""
    if not (has_flux(model) and model.nonlinearity.is_parabola):
        return Reduction(model)
    curvature = float(model.potential(1.0, 3))
    return Reduction(QUADRATIC, 2 / curvature, -float(model.speed(0.0)) / curvature + 0.0)


def flux_form(model: Model, level: float) -> Reduction:
    """The lattice around a level, as the plainest lattice with a flux. Volterra's has one in log|u|."""
    if isinstance(model, RateFormula):
        raise InputError("waves and their theory need a flux, as in flux:u**2; this lattice has only a rate", "model")
    return _in_log_u(-1 if level < 0 else 1) if isinstance(model, Volterra) else normal_form(model)


@lru_cache(2)
def _in_log_u(sign: int) -> Reduction:
    return Reduction(FluxFormula(f"{2 * sign}*exp(u)"), sign, exponential=True)


def parity_fluxes(model: Model) -> ParityFluxes:
    """The lattice as two components, its even and its odd sites. A chain's are v and r."""
    if isinstance(model, Chain):
        return ParityFluxes(VELOCITY_FLUX, model.nonlinearity, MOBILITY)
    if isinstance(model, FluxLattice):
        return ParityFluxes(model.nonlinearity, model.nonlinearity)
    raise InputError(f"this needs a lattice with a flux in u, or a chain; not {model}", "model")


def sound_speed(model: Model, state: State) -> float:
    """The speed of long waves on a background, in the kernel's sites; NaN if they grow instead."""
    if isinstance(model, Chain):
        return model.cell.size * float(model.speed(state.odd))
    with np.errstate(invalid="ignore"):
        return float(np.sqrt(np.prod(model.speed(state))))
