"""Volterra's lattice."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from ...support.checks import Floats
from ...support.errors import InputError
from ..fluxes.powers import PolynomialFlux
from .base import Encoding, Kind, Model, Reduction
from .known import Known
from .typed import FluxFormula


@dataclass(frozen=True)
class Volterra(Model):
    """du_n/dt = -u_n (u_{n+1} - u_{n-1}), which conserves M = sum u_n and E = sum log|u_n|.

    In v = log|u| it is the lattice of the flux F = 2u = +-2 exp(v).
    """

    has_flux = False
    energy_note = "E is the sum of log|u|"

    def potential(self, u: ArrayLike, derivative: int = 0) -> Floats:
        raise InputError("the Volterra lattice has no potential, so this theory does not apply to it", "model")

    def speed_bound(self, peak: float) -> float:
        return 2 * peak

    def speed(self, u: ArrayLike) -> Floats:
        return 2 * np.asarray(u, dtype=float)

    def rate(self, left: Floats, u: Floats, right: Floats, parity: ArrayLike = 0) -> Floats:
        return u * (left - right)

    def densities(self, u: Floats, parity: ArrayLike = 0) -> Floats:
        return np.array([u, np.log(np.where(u == 0, np.nan, np.abs(u)))])

    def bond_fluxes(self, u: Floats, right: Floats, parity: ArrayLike = 0) -> Floats:
        return np.array([u * right, u + right])

    def encoding(self) -> Encoding:
        return Encoding(Kind.VOLTERRA, [PolynomialFlux((0.0, 2.0)).code()])

    @property
    def never_inflects(self) -> bool:
        return True

    @property
    def known(self) -> Known:
        return Known(soliton_amplitude=_soliton_amplitude)

    def reduced(self, level: float) -> Reduction:
        sign = -1 if level < 0 else 1
        return Reduction(_in_log_u(sign), sign, exponential=True)

    def __str__(self) -> str:
        return "volterra"


@cache
def _in_log_u(sign: int) -> Model:
    return FluxFormula(f"{2 * sign}*exp(u)")


def _soliton_amplitude(level: Floats, decay: Floats) -> Floats:
    return np.abs(level) * ((2 * np.cosh(decay / 2) - 1) ** 2 - 1)
