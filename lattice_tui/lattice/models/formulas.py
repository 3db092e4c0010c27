"""Lattices typed as formulas: a flux F(u), or any du_n/dt of a site and its two neighbours."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ...support.checks import Floats
from ...support.errors import InputError
from ..formulas.expressions import ZERO, Expression, apply, monomials, number, variable
from ..formulas.integrals import Integral, integral, special_levels
from ..formulas.parsing import parse
from ..formulas.programs import program
from .base import Encoding, Levels, Model
from .fluxes import Flux, Polynomial

_SITES = ("left", "u", "right")
_ENERGIES = ("u**2/2", "u**3/3", "u**4/4", "log(abs(u))", "exp(u)", "1/u")  # tried in turn for a rate's E


@dataclass(frozen=True)
class _Formula(Model):
    text: str
    family: ClassVar[str]
    variables: ClassVar[tuple[str, ...]]
    has_domain = True

    def __post_init__(self) -> None:
        if self.expression.operation == "number":
            raise InputError(
                f"the formula {self.text!r:.40} is a constant; it needs {' or '.join(self.variables)}", "model"
            )
        self.encoding()

    @cached_property
    def expression(self) -> Expression:
        return parse(self.text, self.variables, "model")

    def speed_bound(self, peak: float) -> float:
        return float(np.nanmax(self._frequencies((-peak, peak)), initial=0))

    def pace(self, levels: Levels) -> float:
        """Rounded up to three digits, so that no machine's last bit changes the step."""
        fastest = float(self._frequencies(levels).max())
        if not 1e-200 < fastest < math.inf:
            return fastest
        unit = 10.0 ** (math.floor(math.log10(fastest)) - 2)
        return float(f"{math.ceil(fastest / unit * (1 - 1e-12)) * unit:.3g}")

    def check(self, levels: Levels, threshold: float) -> None:
        u = np.sort(
            [*np.linspace(*levels, 65), *(level for level in self.rough_levels if levels[0] <= level <= levels[1])]
        )
        if not (valid := np.isfinite(self.rate(u, u, u))).all():
            raise InputError(
                f"the data reaches u = {u[np.argmin(valid)]:g}, outside the domain of the formula {self.text!r:.60}",
                "model",
            )
        if not (np.isfinite(self.speed(u)).all() and np.isfinite(self.pace(levels))):
            raise InputError(
                f"the formula {self.text!r:.60} has no finite slope somewhere in u = {levels[0]:g} to {levels[1]:g}",
                "model",
            )

    def _frequencies(self, levels: Levels) -> Floats:
        """At the sample of levels that the kernel takes."""
        raise NotImplementedError

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.text,)

    def __str__(self) -> str:
        return f"{self.family}:{self.text}"


class FluxFormula(_Formula, Flux):
    """F(u), as in "flux:cosh(u) - 1". Phi is its integral from u = 0."""

    family, variables = "flux", ("u",)

    @cached_property
    def polynomial(self) -> Polynomial | None:
        """The same flux with a faster kernel, if it is a sum of powers."""
        terms = monomials(self.expression)
        return Polynomial([terms.get(k, 0.0) for k in range(max(terms) + 1)]) if terms else None

    @cached_property
    def _derivatives(self) -> list[Expression]:
        return [self.expression]

    def _derivative(self, order: int) -> Expression:
        while len(self._derivatives) <= order:
            self._derivatives.append(self._derivatives[-1].derivative("u"))
        return self._derivatives[order]

    @cached_property
    def _integral(self) -> Integral:
        return integral(self.expression, self.rough_levels)

    def potential(self, u: ArrayLike, derivative: int = 0) -> Floats:
        if self.polynomial:
            return self.polynomial.potential(u, derivative)
        return self._derivative(derivative - 1)(u=u) if derivative else self._integral(np.asarray(u, dtype=float))

    def rate(self, left: Floats, u: Floats, right: Floats) -> Floats:
        with np.errstate(invalid="ignore"):
            return super().rate(left, u, right)

    def _frequencies(self, levels: Levels) -> Floats:
        return np.abs(self.speed(np.linspace(*levels, 27)))

    def encoding(self) -> Encoding:
        return self._encoding

    @cached_property
    def _encoding(self) -> Encoding:
        motion, pace, curvature = (program(self._derivative(order), ["u"]) for order in range(3))
        if self.polynomial:
            return self.polynomial.encoding()._replace(pace=pace)
        return Encoding(
            "flux", (), motion, pace, curvature, self._integral.knots.tolist(), self._integral.values.tolist()
        )

    @cached_property
    def rough_levels(self) -> list[float]:
        return special_levels(self.expression)

    @cached_property
    def kinks(self) -> list[float]:
        """Where the third derivative grows without bound, or the first or second jumps."""

        def is_kink(level: float) -> bool:
            near, far = (level + (abs(level) or 1) * distance * np.array([-1, 1]) for distance in (1e-9, 1e-3))
            jumps = [
                abs(np.ptp(self.potential(near, k))) / (np.abs(self.potential(far, k)).max() + 1e-300) for k in (2, 3)
            ]
            return bool(
                max(jumps) > 1e-2 or np.abs(self.potential(near, 4)).max() > 2 * np.abs(self.potential(far, 4)).max()
            )

        with np.errstate(all="ignore"):
            return [level for level in self.rough_levels[:50] if is_kink(level)]

    @cached_property
    def is_quadratic(self) -> bool:
        u = np.array([-731.0, -3.1, -0.6, -1e-3, 2e-3, 0.4, 1.0, 2.7, 517.0])
        curvature = self.potential(u, 3)
        if not (np.isfinite(curvature).all() and curvature[0] and np.allclose(curvature, curvature[0], 1e-12, 0)):
            return False
        return bool(np.allclose(self.speed(u), self.speed(0.0) + curvature[0] * u, 1e-12, 1e-12 * abs(curvature[0])))


class RateFormula(_Formula):
    """du_n/dt, as in "rate:-(left + u + right)*(right - left)/3". What it conserves is found by trial."""

    family, variables = "rate", _SITES
    splits = has_flux = False

    def potential(self, u: ArrayLike, derivative: int = 0) -> Floats:
        raise InputError("a lattice given by its rate has no flux, so this theory does not apply to it", "model")

    def reduced(self, level: float) -> Any:
        raise InputError("waves and their theory need a flux, as in flux:u**2; this lattice has only a rate", "model")

    def rate(self, left: Floats, u: Floats, right: Floats) -> Floats:
        return self.expression(left=left, u=u, right=right)

    def speed(self, u: ArrayLike) -> Floats:
        return self._speed(left=u, u=u, right=u)

    def densities(self, u: Floats) -> Floats:
        return np.array([u, self._energy[1](u=u)])

    def bond_fluxes(self, u: Floats, right: Floats) -> Floats:
        return np.array([flow(u=u, right=right) for flow in self._flows])

    @property
    def energy_note(self) -> str:  # type: ignore[override]
        return f"E is the sum of {self._energy[0]}" if self._energy[0] else "it conserves no E"

    def _frequencies(self, levels: Levels) -> Floats:
        left, u, right = np.array(list(product(np.linspace(*levels, 3), repeat=3))).T
        return self._frequency(left=left, u=u, right=right)

    def encoding(self) -> Encoding:
        motion, pace = (program(each, _SITES) for each in (self.expression, self._frequency))
        flows = (program(flow, ["u", "right"]) for flow in self._flows)
        return Encoding("rate", (), motion, pace, (), (), (), program(self._energy[1], ["u"]), *flows)

    @cached_property
    def _speed(self) -> Expression:
        return self.expression.derivative("left") - self.expression.derivative("right")

    @cached_property
    def _frequency(self) -> Expression:
        return sum((apply("abs", self.expression.derivative(site)) for site in _SITES), ZERO)

    @cached_property
    def _energy(self) -> tuple[str, Expression]:
        densities = ((text, parse(text, ["u"], "model")) for text in _ENERGIES)
        return next((pair for pair in densities if self._conserves(pair[1])), ("", number(math.nan)))

    @cached_property
    def _flows(self) -> list[Expression]:
        densities = variable("u"), self._energy[1]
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
        c = next((c for c in (0.0, 1.0, 0.5) if np.isfinite(change(left=[c, 0.5], u=c, right=c)).all()), -1.0)
        return change.substituted({"left": a, "u": b, "right": c}) + change.substituted({"left": b, "u": c, "right": c})


@lru_cache(64)
def formula_model(family: str, text: str) -> Model:
    return (FluxFormula if family == "flux" else RateFormula)(" ".join(text.split()))
