"""What every lattice can say of itself."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...support.checks import Floats
from ...support.errors import InputError
from ..fluxes.base import Flux, FluxCode
from ..states import Interval, State
from .known import Known

DEFAULT_MODEL = "quadratic"


class Kind(IntEnum):
    """As in fortran/models/catalogue.f90."""

    FLUXES = 0
    VOLTERRA = 1
    RATE = 2
    CHAIN = 3


class Encoding(NamedTuple):
    """A lattice as the Fortran takes it."""

    kind: Kind
    fluxes: Sequence[FluxCode] = ()
    programs: Sequence[Sequence[float]] = ()


class Pair(NamedTuple):
    """du_n/dt = mobility (F(u_{n-1}) - F(u_{n+1}))/2, where each site has the flux of its parity."""

    even: Flux
    odd: Flux
    mobility: float = 1.0


class Model(ABC):
    """A lattice: a flux, a rate, or a chain. `str(model)` is accepted as `model=`.

    A `parity` is that of the site n, or of each of several. It matters only on a chain.
    """

    # These, and the members so marked, are internal.
    splits = True  # even sites move by the odd ones alone, so the splitting methods apply
    has_flux = True  # in u itself, so that `flux` and `potential` exist
    is_typed = False  # as a formula, so that it may have any shape, and a domain that a run can leave
    energy_note = ""  # what E is, if not the sum of Phi

    @property
    def is_chain(self) -> bool:
        """Internal."""
        return False

    @property
    def spacing(self) -> int:
        """Internal: the kernel's sites for each n that a user sees."""
        return 1

    def monitored(self, u: Floats, first_site: int) -> Floats:
        """Internal: the values that set the pace, and that may blow up. The first has n = first_site // spacing."""
        return u

    @property
    def pair(self) -> Pair:
        """Internal."""
        raise InputError(f"this needs a lattice with a flux in u, or a chain; not {self}", "model")

    @abstractmethod
    def potential(self, u: ArrayLike, derivative: int = 0) -> Floats:
        """Phi(u), or a derivative of it.

        Parameters
        ----------
        u : array_like
            Values of u.
        derivative : int
            Its order; 0 for Phi itself.
        """

    def flux(self, u: ArrayLike) -> Floats:
        """F(u).

        Parameters
        ----------
        u : array_like
            Values of u.
        """
        return self.potential(u, 1)

    def speed(self, u: ArrayLike) -> Floats:
        """The speed of long linear waves on the level u.

        Parameters
        ----------
        u : array_like
            Values of u.
        """
        return self.potential(u, 2)

    @abstractmethod
    def speed_bound(self, peak: float) -> float:
        """A bound on the speed and frequency of linear waves wherever |u| <= peak.

        Parameters
        ----------
        peak : float
            The largest size of u.
        """

    @abstractmethod
    def rate(self, left: Floats, u: Floats, right: Floats, parity: ArrayLike = 0) -> Floats:
        """du_n/dt, from u_{n-1}, u_n and u_{n+1}.

        Parameters
        ----------
        left : array_like
            The values at the next site to the left.
        u : array_like
            Values of u.
        right : array_like
            The values at the next site to the right.
        parity : array_like of int
            Each site's n, or its parity. Only a chain has a use for it.
        """

    @abstractmethod
    def densities(self, u: Floats, parity: ArrayLike = 0) -> Floats:
        """What one site adds to M and to E.

        Parameters
        ----------
        u : array_like
            Values of u.
        parity : array_like of int
            Each site's n, or its parity. Only a chain has a use for it.
        """

    @abstractmethod
    def bond_fluxes(self, u: Floats, right: Floats, parity: ArrayLike = 0) -> Floats:
        """The flow of M and of E from a site to its right neighbour; NaN for one that is not conserved.

        Parameters
        ----------
        u : array_like
            Values of u.
        right : array_like
            The values at the next site to the right.
        parity : array_like of int
            Each site's n, or its parity. Only a chain has a use for it.
        """

    @abstractmethod
    def encoding(self) -> Encoding:
        """Internal."""

    def speeds(self, state: State) -> tuple[float, float]:
        """Internal: of the two families of long waves on a background, in sites. NaN if they grow instead."""
        with np.errstate(invalid="ignore"):
            speed = float(np.sqrt(np.prod(self._slopes(state))))
        return -speed, speed

    def _slopes(self, state: State) -> Floats:
        return self.speed(state)

    def max_frequency(self, levels: Interval) -> float:
        """Internal: the frequency that sets the step, for data between these levels."""
        return self.speed_bound(max(map(abs, levels)))

    def resolving_levels(self, levels: Interval, count: int) -> Floats:
        """Internal: at least `count` levels between these, in order, that miss no narrow feature of the model."""
        return np.linspace(*levels, count)

    def round_off(self, levels: Interval) -> float:
        """Internal: the error in du/dt that comes from evaluating it, for data between these levels."""
        return 0.0

    def nonlinear_scale(self, level: float) -> float:
        """Internal: how far from a level the model could still halt a growth. It is 0 if all sizes are alike to it."""
        return 0.0

    @property
    def sonic_levels(self) -> Sequence[float]:
        """Internal: where long waves stand still, or else are slowest. Growth is measured from one of them."""
        return (0.0,)

    def check(self, levels: Interval, threshold: float) -> None:
        """Internal: refuse data on which the model cannot run."""
        with np.errstate(over="ignore", invalid="ignore"):
            sizes = self.bond_fluxes(np.array(threshold), np.array(threshold))
        if not np.isfinite(sizes).all() or self.max_frequency(levels) < 1e-200:
            span = f"|u| near {max(map(abs, levels)):g} to {threshold:g}"
            raise InputError(f"the flux of model {self} leaves double precision for {span}", "model")

    def reduced(self, level: float) -> Reduction:
        """Internal: this lattice, around a level, as the plainest lattice with a flux."""
        return self.undisguised

    @property
    def undisguised(self) -> Reduction:
        """Internal: the lattice of which most is known, among those that a shift and a scaling of u lead to."""
        return Reduction(self)

    @property
    def has_fine_features(self) -> bool:
        """Internal: whether it may change so sharply with u that its pace does not show what step it needs."""
        return self.is_typed

    @property
    def never_inflects(self) -> bool:
        """Internal: whether the speed of long waves is monotone in u, everywhere."""
        return False

    @property
    def known(self) -> Known:
        """Internal: of this lattice just as it is written."""
        return Known()

    @property
    def breakpoints(self) -> Sequence[float]:
        """Internal: those at which a flux is not smooth."""
        return ()

    @property
    def corners(self) -> Sequence[float]:
        """Internal: those of them that are rough enough to cost the integrator its accuracy."""
        return ()

    @property
    def jumps(self) -> Sequence[float]:
        """Internal: those of them at which a flux is not even continuous."""
        return ()

    @property
    def option(self) -> str | None:
        """Internal: its text, for labels and commands; None if it goes without saying."""
        return None if str(self) == DEFAULT_MODEL else str(self)


class Reduction(NamedTuple):
    """The lattice `model` in the variable v, where u = scale v + offset, or u = scale exp(v)."""

    model: Model
    scale: float = 1.0
    offset: float = 0.0
    exponential: bool = False

    @property
    def known(self) -> Known:
        return self.model.known

    def to_v(self, u: ArrayLike) -> Floats:
        ratio = (np.asarray(u) - self.offset) / self.scale
        if self.exponential and not np.all(ratio > 0):
            raise InputError("this lattice has waves and a theory only where u keeps one sign")
        return np.log(ratio) if self.exponential else ratio

    def to_u(self, v: ArrayLike) -> Floats:
        return self.scale * (np.exp(v) if self.exponential else np.asarray(v)) + self.offset
