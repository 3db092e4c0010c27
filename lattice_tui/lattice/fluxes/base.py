"""What every flux can say of itself."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from numpy.typing import ArrayLike

from ...support.checks import Floats
from ..states import Levels


class Kernel(IntEnum):
    """How fortran/models/fluxes.f90 evaluates a flux."""

    SQUARE = 0
    POLYNOMIAL = 1
    POWER = 2
    FORMULA = 3


class FluxCode(NamedTuple):
    """A flux as the Fortran takes it. The programs are those of formulas/programs.py."""

    kernel: Kernel
    coefficients: Sequence[float] = ()  # a polynomial's, or a power's exponent
    values: Sequence[float] = ()  # programs for F, F' and F''
    slope: Sequence[float] = ()
    curvature: Sequence[float] = ()
    knots: Sequence[float] = ()  # levels, and Phi at each
    potentials: Sequence[float] = ()


class Flux(ABC):
    """F(u) = Phi'(u). Outside its domain it is NaN."""

    @abstractmethod
    def potential(self, u: ArrayLike, derivative: int = 0) -> Floats:
        """Phi(u), or a derivative of it."""

    @abstractmethod
    def speed_bound(self, peak: float) -> float:
        """Of |F'|, wherever |u| <= peak."""

    @abstractmethod
    def code(self) -> FluxCode: ...

    def pace(self, levels: Levels) -> float:
        """The |F'| that sets the step, for data between these levels."""
        return self.speed_bound(max(map(abs, levels)))

    @property
    def terms(self) -> Sequence[float]:
        """The coefficients of 1, u, u^2, ... if it has a polynomial's kernel."""
        return ()

    @property
    def is_parabola(self) -> bool:
        """Whether F = a + b u + c u^2, however it is written."""
        return False

    @property
    def rough_levels(self) -> Sequence[float]:
        """Those at which it is not smooth."""
        return ()

    @property
    def kinks(self) -> Sequence[float]:
        """Those of them that are rough enough to cost the integrator its accuracy."""
        return ()

    @property
    def jumps(self) -> Sequence[float]:
        """Those of them at which F itself jumps."""
        return ()
