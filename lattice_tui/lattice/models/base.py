"""What every lattice can say of itself."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...support.checks import Floats
from ...support.errors import InputError

Levels = tuple[float, float]  # the lowest and highest u


class Encoding(NamedTuple):
    """A model as fortran/lattice/fluxes.f90 takes it. The programs are those of formulas/programs.py."""

    kind: str
    coefficients: Sequence[float] = ()  # a polynomial's, or a power's exponent
    motion: Sequence[float] = ()  # F(u), or du/dt of (left, u, right)
    pace: Sequence[float] = ()  # F'(u), or a bound on the frequency
    curvature: Sequence[float] = ()  # F''(u)
    knots: Sequence[float] = ()  # levels, and Phi at each
    potentials: Sequence[float] = ()
    energy: Sequence[float] = ()  # a rate's density of E, and its flows of M and E through a bond
    mass_flow: Sequence[float] = ()
    energy_flow: Sequence[float] = ()


class Model(ABC):
    """A lattice; unless it says otherwise, du_n/dt = -(F(u_{n+1}) - F(u_{n-1}))/2 with F = Phi'.

    That conserves M = sum u_n and E = sum Phi(u_n). `str(model)` is accepted as `model=`.
    """

    # These, and the members so marked, are internal.
    splits = True  # even sites move by the odd ones alone, so the splitting methods apply
    has_flux = True  # so that `flux` and `potential` exist
    has_domain = False  # which a run may leave
    energy_note = ""  # what E is, if not the sum of Phi

    @abstractmethod
    def potential(self, u: ArrayLike, derivative: int = 0) -> Floats:
        """Phi(u), or a derivative of it."""

    @abstractmethod
    def speed_bound(self, peak: float) -> float:
        """A bound on the speed and frequency of linear waves wherever |u| <= peak."""

    @abstractmethod
    def encoding(self) -> Encoding:
        """Internal."""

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
        """The flow of M and of E from a site to its right neighbour; NaN for one that is not conserved."""
        f, g = self.flux(u), self.flux(right)
        return np.array([f + g, f * g]) / 2

    def pace(self, levels: Levels) -> float:
        """Internal: the frequency that sets the step, for data between these levels."""
        return self.speed_bound(max(map(abs, levels)))

    def check(self, levels: Levels, threshold: float) -> None:
        """Internal: refuse data on which the model cannot run."""
        with np.errstate(over="ignore", invalid="ignore"):
            sizes = self.bond_fluxes(np.array(threshold), np.array(threshold))
        if not np.isfinite(sizes).all() or self.pace(levels) < 1e-200:
            span = f"|u| near {max(map(abs, levels)):g} to {threshold:g}"
            raise InputError(f"the flux of model {self} leaves double precision for {span}", "model")

    def soliton_amplitude(self, level: Floats, decay: Floats) -> Floats | None:
        """Internal: of the solitary wave whose tail decays at this rate, if that is known in closed form."""
        return None

    def reduced(self, level: float) -> "Reduction":
        """Internal: this lattice, around a level, as the plainest lattice with a flux."""
        return Reduction(self)

    @property
    def rough_levels(self) -> Sequence[float]:
        """Internal: those at which the flux is not smooth."""
        return ()

    @property
    def kinks(self) -> Sequence[float]:
        """Internal: those of them that are rough enough to cost the integrator its accuracy."""
        return ()

    @property
    def is_quadratic(self) -> bool:
        """Internal: whether F = a + b u + c u^2, which is the paper's lattice in v = F'(u)/2."""
        return False


class Reduction(NamedTuple):
    """The lattice `model` in the variable v, where u = scale v + offset, or u = scale exp(v)."""

    model: Model
    scale: float = 1.0
    offset: float = 0.0
    exponential: bool = False

    def to_v(self, u: ArrayLike) -> Floats:
        ratio = (np.asarray(u) - self.offset) / self.scale
        if self.exponential and not np.all(ratio > 0):
            raise InputError("this lattice has waves and a theory only where u keeps one sign")
        return np.log(ratio) if self.exponential else ratio

    def to_u(self, v: ArrayLike) -> Floats:
        return self.scale * (np.exp(v) if self.exponential else np.asarray(v)) + self.offset
