"""Volterra's lattice."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ...support.checks import Floats
from ...support.errors import InputError
from ..cells import SCALAR_CELL
from ..fluxes.powers import SQUARE, PolynomialFlux
from .base import Encoding, Kind
from .scalar import ScalarLattice


@dataclass(frozen=True)
class Volterra(ScalarLattice):
    """du_n/dt = -u_n (u_{n+1} - u_{n-1}), which conserves M = sum u_n and E = sum log|u_n|.

    In v = log|u| it is the lattice of the flux F = 2u = +-2 exp(v).
    """

    nonlinearity = PolynomialFlux(SQUARE)  # which has the same long waves
    cell = replace(SCALAR_CELL, energy_note="E is the sum of log|u|")

    def potential(self, u: ArrayLike, derivative: int = 0) -> Floats:
        raise InputError("the Volterra lattice has no potential, so this theory does not apply to it", "model")

    def speed(self, u: ArrayLike) -> Floats:
        return 2 * np.asarray(u, dtype=float)

    def rate(self, left: Floats, u: Floats, right: Floats, parity: ArrayLike = 0) -> Floats:
        return u * (left - right)

    def densities(self, u: Floats, parity: ArrayLike = 0) -> Floats:
        return np.array([u, np.log(np.where(u == 0, np.nan, np.abs(u)))])

    def bond_fluxes(self, u: Floats, right: Floats, parity: ArrayLike = 0) -> Floats:
        return np.array([u * right, u + right])

    def _encoding(self) -> Encoding:
        return Encoding(Kind.VOLTERRA, [PolynomialFlux((0.0, 2.0)).code()])

    def __str__(self) -> str:
        return "volterra"
