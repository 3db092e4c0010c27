"""What every lattice can say of itself."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from numpy.typing import ArrayLike

from ...support.checks import Floats
from ..cells import Cell
from ..ends import EndRules
from ..fluxes.base import Flux, FluxCode
from ..fluxes.nonlinearity import Nonlinearity
from .limits import Limits

DEFAULT_MODEL = "quadratic"


class Kind(IntEnum):
    """The kinds of lattice, numbered as in fortran/models/catalogue.f90."""

    FLUXES = 0
    VOLTERRA = 1
    RATE = 2
    CHAIN = 3


class Encoding(NamedTuple):
    """A lattice as the Fortran takes it."""

    kind: Kind
    fluxes: Sequence[FluxCode] = ()
    programs: Sequence[Sequence[float]] = ()


class Model(ABC):
    """A lattice: a flux, a rate, or a chain. `str(model)` is accepted as `model=`.

    A `parity` is that of the site n, or of each of several. It matters only on a chain.
    """

    is_typed = False  # as a formula, so that it may have any shape, and a domain that a run can leave
    cell: Cell  # its fields and sums

    @property
    @abstractmethod
    def nonlinearity(self) -> Nonlinearity:
        """The function that defines the lattice."""

    @property
    @abstractmethod
    def ends(self) -> EndRules:
        """The boundaries that the lattice takes."""

    @property
    @abstractmethod
    def limits(self) -> Limits:
        """What bounds the lattice's time step, and what counts as its blow-up."""

    @abstractmethod
    def potential(self, u: ArrayLike, derivative: int = 0) -> Floats:
        """The potential Phi, or a derivative of it; on a chain, V.

        Parameters
        ----------
        u : array_like
            Values of the monitored field.
        derivative : int
            Its order; 0 for Phi itself.
        """

    def flux(self, u: ArrayLike) -> Floats:
        """The flux F; on a chain, the force P.

        Parameters
        ----------
        u : array_like
            Values of the monitored field.
        """
        return self.potential(u, 1)

    def speed(self, u: ArrayLike) -> Floats:
        """The speed of long linear waves on a level.

        Parameters
        ----------
        u : array_like
            Values of the monitored field.
        """
        return self.potential(u, 2)

    def speed_bound(self, peak: float) -> float:
        """A bound on the speed and frequency of linear waves, up to a given size of the monitored field.

        Parameters
        ----------
        peak : float
            That size.
        """
        return self.nonlinearity.slope_bound(peak)

    @abstractmethod
    def rate(self, left: Floats, u: Floats, right: Floats, parity: ArrayLike = 0) -> Floats:
        """The time derivative at each site, from its own value and those of its two neighbours.

        Parameters
        ----------
        left : array_like
            The values at the next site to the left.
        u : array_like
            The values at the sites themselves.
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
            The values at the sites themselves.
        parity : array_like of int
            Each site's n, or its parity. Only a chain has a use for it.
        """

    @abstractmethod
    def bond_fluxes(self, u: Floats, right: Floats, parity: ArrayLike = 0) -> Floats:
        """The flow of M and of E from a site to its right neighbour; NaN for one that is not conserved.

        Parameters
        ----------
        u : array_like
            The values at the sites themselves.
        right : array_like
            The values at the next site to the right.
        parity : array_like of int
            Each site's n, or its parity. Only a chain has a use for it.
        """

    @abstractmethod
    def _encoding(self) -> Encoding: ...


def splits(model: Model) -> bool:
    """Whether the even sites move by the odd ones alone, so that the splitting methods apply."""
    return isinstance(model.nonlinearity, Flux)


def model_option(model: Model) -> str | None:
    """The model's text for labels and commands; None for the default, which goes without saying."""
    return None if str(model) == DEFAULT_MODEL else str(model)
