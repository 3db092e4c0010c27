"""A lattice given by any du_n/dt of a site and its two neighbours."""

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...support.checks import Floats
from ...support.errors import InputError
from ..cells import SCALAR_CELL, Cell
from ..fluxes.rate import SITES, Rate
from ..formulas.expressions import Expression, number, variable
from ..formulas.parsing import parse
from ..formulas.programs import program
from .base import Encoding, Kind
from .scalar import ScalarLattice
from .typed import Typed

_ENERGIES = ("u**2/2", "u**3/3", "u**4/4", "log(abs(u))", "exp(u)", "1/u")  # tried in turn for a rate's E


class _Energy(NamedTuple):
    text: str
    density: Expression


class RateFormula(Typed, ScalarLattice):
    """A lattice with a typed du_n/dt, as in "rate:u*(left - right)". What it conserves is found by trial."""

    family, variables = "rate", SITES

    @cached_property
    def nonlinearity(self) -> Rate:
        return Rate(self.expression)

    def potential(self, u: ArrayLike, derivative: int = 0) -> Floats:
        raise InputError("a lattice given by its rate has no flux, so this theory does not apply to it", "model")

    def rate(self, left: Floats, u: Floats, right: Floats, parity: ArrayLike = 0) -> Floats:
        return self.expression(left=left, u=u, right=right)

    def speed(self, u: ArrayLike) -> Floats:
        return self.nonlinearity.speed(left=u, u=u, right=u)

    def densities(self, u: Floats, parity: ArrayLike = 0) -> Floats:
        return np.array([u, self._energy.density(u=u)])

    def bond_fluxes(self, u: Floats, right: Floats, parity: ArrayLike = 0) -> Floats:
        return np.array([flow(u=u, right=right) for flow in self._flows])

    @cached_property
    def cell(self) -> Cell:  # type: ignore[override]
        text = self._energy.text
        return replace(SCALAR_CELL, energy_note=f"E is the sum of {text}" if text else "it conserves no E")

    def _encoding(self) -> Encoding:
        """The programs, in the order in which fortran/models/rate_lattices.f90 unpacks them."""
        rate, frequency = (program(each, SITES) for each in (self.expression, self.nonlinearity.frequency))
        flows = (program(flow, ["u", "right"]) for flow in self._flows)
        return Encoding(Kind.RATE, programs=[rate, frequency, program(self._energy.density, ["u"]), *flows])

    @cached_property
    def _energy(self) -> _Energy:
        candidates = (_Energy(text, parse(text, ["u"], "model")) for text in _ENERGIES)
        return next((each for each in candidates if self._conserves(each.density)), _Energy("", number(math.nan)))

    @cached_property
    def _flows(self) -> list[Expression]:
        densities = variable("u"), self._energy.density
        return [self._flow(density) if self._conserves(density) else number(math.nan) for density in densities]

    def _conserves(self, density: Expression) -> bool:
        """Whether a density's sum is conserved on a few random rings, of which one at least must be in the domain."""
        rings = np.random.default_rng(0).uniform([0.1, -0.9, 1, -3], [0.9, 0.9, 3, -1], (12, 4))
        changes = density.derivative("u")(u=rings) * self.rate(np.roll(rings, 1, 0), rings, np.roll(rings, -1, 0))
        changes = changes[:, np.isfinite(changes).all(axis=0)]
        conserved = np.abs(changes.sum(axis=0)) <= 1e-12 * np.abs(changes).sum(axis=0)
        return density.operation != "number" and changes.size > 0 and bool(conserved.all())

    def _flow(self, density: Expression) -> Expression:
        """The flow J of a conserved density through a bond.

        If d density/dt = h(left, u, right) = J(left, u) - J(u, right), then J(a, b) = h(a, b, c) + h(b, c, c).
        """
        change, a, b = density.derivative("u") * self.expression, variable("u"), variable("right")
        both = change + density
        c = next((c for c in (0.0, 1.0, 0.5) if np.isfinite(both(left=[c, 0.5], u=c, right=c)).all()), -1.0)
        return change.substituted({"left": a, "u": b, "right": c}) + change.substituted({"left": b, "u": c, "right": c})
