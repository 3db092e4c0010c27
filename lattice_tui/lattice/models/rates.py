"""A lattice given by any du_n/dt of a site and its two neighbours."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...support.checks import Floats
from ...support.digits import rounded_up
from ...support.errors import InputError
from ..formulas.expressions import ZERO, Expression, apply, number, variable
from ..formulas.levels import breakpoints, landmarks_between, on_a_level, resolving_levels, sonic_levels, zeros
from ..formulas.lowering import round_off
from ..formulas.parsing import parse
from ..formulas.programs import program
from ..formulas.sizes import nonlinear_scale
from ..states import Interval
from .base import Encoding, Kind
from .typed import Typed

_SITES = ("left", "u", "right")
_ENERGIES = ("u**2/2", "u**3/3", "u**4/4", "log(abs(u))", "exp(u)", "1/u")  # tried in turn for a rate's E
_MISSED = 8  # released runs took their step from the kernel's sample, and keep it unless it is out by this factor
_TIMES = 2.0 ** np.arange(-200, 200)


class RateCode(NamedTuple):
    """The programs that fortran/models/rate_lattices.f90 takes."""

    rate: Sequence[float]
    frequency: Sequence[float]
    energy: Sequence[float]  # its density
    mass_flow: Sequence[float]  # through a bond
    energy_flow: Sequence[float]


class _Energy(NamedTuple):
    text: str
    density: Expression


class RateFormula(Typed):
    """du_n/dt, as in "rate:-(left + u + right)*(right - left)/3". What it conserves is found by trial."""

    family, variables = "rate", _SITES
    splits = has_flux = False

    def potential(self, u: ArrayLike, derivative: int = 0) -> Floats:
        raise InputError("a lattice given by its rate has no flux, so this theory does not apply to it", "model")

    def reduced(self, level: float) -> Any:
        raise InputError("waves and their theory need a flux, as in flux:u**2; this lattice has only a rate", "model")

    def rate(self, left: Floats, u: Floats, right: Floats, parity: ArrayLike = 0) -> Floats:
        return self.expression(left=left, u=u, right=right)

    def speed(self, u: ArrayLike) -> Floats:
        return self._speed(left=u, u=u, right=u)

    def densities(self, u: Floats, parity: ArrayLike = 0) -> Floats:
        return np.array([u, self._energy.density(u=u)])

    def bond_fluxes(self, u: Floats, right: Floats, parity: ArrayLike = 0) -> Floats:
        return np.array([flow(u=u, right=right) for flow in self._flows])

    @property
    def energy_note(self) -> str:  # type: ignore[override]
        return f"E is the sum of {self._energy.text}" if self._energy.text else "it conserves no E"

    def speed_bound(self, peak: float) -> float:
        return float(np.nanmax(self._frequencies((-peak, peak)), initial=0))

    def max_frequency(self, levels: Interval) -> float:
        return self._cached_max_frequency(levels)

    @cached_property
    def _cached_max_frequency(self) -> Callable[[Interval], float]:
        return lru_cache(64)(self._max_frequency)

    def _max_frequency(self, levels: Interval) -> float:
        sampled = float(self._frequencies(levels).max())
        marks = np.union1d(np.linspace(*levels, 9), landmarks_between(self._on_a_level, *levels))
        fastest = max(np.nanmax(self._frequency(**_triples(marks)), initial=0), self._drift_frequency(levels))
        return rounded_up(float(fastest) if fastest > _MISSED * sampled else sampled)

    def _frequencies(self, levels: Interval) -> Floats:
        """At the sample of levels that the kernel takes."""
        return self._frequency(**_triples(np.linspace(*levels, 3)))

    def _drift_frequency(self, levels: Interval) -> float:
        """Data may drift into faster motion. This is the inverse of the first time over which that matters."""
        sites = _triples(np.linspace(*levels, 3))
        drifts = {name: self.expression(**dict.fromkeys(_SITES, u)) for name, u in sites.items()}
        drifts["u"] = self.expression(**sites)
        with np.errstate(all="ignore"):
            later = {name: sites[name] + _TIMES[:, None] * drifts[name] for name in _SITES}
            matters = ~(_TIMES * self._frequency(**later).max(axis=1) < 1)
        return 1 / _TIMES[np.argmax(matters)] if matters.any() and not matters[0] else 0.0

    def resolving_levels(self, levels: Interval, count: int) -> Floats:
        return resolving_levels(self._on_a_level, *levels, count)

    def round_off(self, levels: Interval) -> float:
        return float(np.nanmax(round_off(self.expression, **_triples(np.linspace(*levels, 3))), initial=0))

    def nonlinear_scale(self, level: float) -> float:
        return nonlinear_scale(self.expression, _SITES, level)

    @cached_property
    def sonic_levels(self) -> Sequence[float]:
        """Where long waves neither move nor grow; or with no such level, those that stay at rest."""
        speed, growth = on_a_level(self._speed, _SITES), self._on_a_level.derivative("u")
        response = apply("abs", speed) + apply("abs", growth)
        return sonic_levels(response) or zeros(self._on_a_level)

    @cached_property
    def breakpoints(self) -> Sequence[float]:
        return breakpoints(self._on_a_level)

    @cached_property
    def _on_a_level(self) -> Expression:
        return on_a_level(self.expression, _SITES)

    def encoding(self) -> Encoding:
        rate, frequency = (program(each, _SITES) for each in (self.expression, self._frequency))
        flows = (program(flow, ["u", "right"]) for flow in self._flows)
        return Encoding(Kind.RATE, programs=RateCode(rate, frequency, program(self._energy.density, ["u"]), *flows))

    @cached_property
    def _speed(self) -> Expression:
        return self.expression.derivative("left") - self.expression.derivative("right")

    @cached_property
    def _frequency(self) -> Expression:
        return sum((apply("abs", self.expression.derivative(site)) for site in _SITES), ZERO)

    @cached_property
    def _energy(self) -> _Energy:
        candidates = (_Energy(text, parse(text, ["u"], "model")) for text in _ENERGIES)
        return next((each for each in candidates if self._conserves(each.density)), _Energy("", number(math.nan)))

    @cached_property
    def _flows(self) -> list[Expression]:
        densities = variable("u"), self._energy.density
        return [self._flow(density) if self._conserves(density) else number(math.nan) for density in densities]

    def _conserves(self, density: Expression) -> bool:
        """On a few rings of random values: those that lie in the formula's domain, and there must be one."""
        rings = np.random.default_rng(0).uniform([0.1, -0.9, 1, -3], [0.9, 0.9, 3, -1], (12, 4))
        changes = density.derivative("u")(u=rings) * self.rate(np.roll(rings, 1, 0), rings, np.roll(rings, -1, 0))
        changes = changes[:, np.isfinite(changes).all(axis=0)]
        conserved = np.abs(changes.sum(axis=0)) <= 1e-12 * np.abs(changes).sum(axis=0)
        return density.operation != "number" and changes.size > 0 and bool(conserved.all())

    def _flow(self, density: Expression) -> Expression:
        """If d density/dt = h(left, u, right) = J(left, u) - J(u, right), then J(a, b) = h(a, b, c) + h(b, c, c)."""
        change, a, b = density.derivative("u") * self.expression, variable("u"), variable("right")
        both = change + density
        c = next((c for c in (0.0, 1.0, 0.5) if np.isfinite(both(left=[c, 0.5], u=c, right=c)).all()), -1.0)
        return change.substituted({"left": a, "u": b, "right": c}) + change.substituted({"left": b, "u": c, "right": c})


def _triples(levels: Floats) -> dict[str, Floats]:
    """Every way for a site and its two neighbours to take these levels."""
    return {name: grid.ravel() for name, grid in zip(_SITES, np.meshgrid(levels, levels, levels), strict=True)}
