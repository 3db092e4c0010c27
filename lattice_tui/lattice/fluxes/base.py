"""What every flux can say of itself."""

from abc import abstractmethod
from collections.abc import Sequence
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...support.checks import Floats
from ..formulas.expressions import Expression
from ..formulas.levels import sonic_levels, spread
from ..formulas.lowering import round_off
from ..formulas.sizes import nonlinear_scale
from ..states import Interval
from .nonlinearity import Nonlinearity

_ALL_SIZES = spread(2, -60, 60)
_STEEP = 1e4  # an |F'| that no flux of bounded slope and ordinary coefficients reaches


class Kernel(IntEnum):
    """How fortran/models/fluxes.f90 evaluates a flux."""

    SQUARE = 0
    POLYNOMIAL = 1
    POWER = 2
    FORMULA = 3
    CONTACT = 4  # the formula a - max(b - u, 0)**1.5, which has a kernel of its own


class FluxCode(NamedTuple):
    """A flux as the Fortran takes it. The programs are those of formulas/programs.py."""

    kernel: Kernel
    coefficients: Sequence[float] = ()  # a polynomial's, a power's exponent, or a contact's a and b
    values: Sequence[float] = ()  # programs for F, F' and F''
    slope: Sequence[float] = ()
    curvature: Sequence[float] = ()
    knots: Sequence[float] = ()  # levels, and Phi at each
    potentials: Sequence[float] = ()


class Flux(Nonlinearity):
    """A flux F(u) = Phi'(u). Outside its domain it is NaN."""

    @abstractmethod
    def potential(self, u: ArrayLike, derivative: int = 0) -> Floats:
        """Phi(u), or a derivative of it."""

    @abstractmethod
    def code(self) -> FluxCode: ...

    def round_off(self, span: Interval) -> float:
        return float(np.nanmax(round_off(self.expression, u=np.linspace(*span, 9)), initial=0))

    def nonlinear_scale(self, level: float) -> float:
        return 0.0 if self._has_unbounded_slope else nonlinear_scale(self._slope, ["u"], level)

    @cached_property
    def sonic_levels(self) -> Sequence[float]:
        return sonic_levels(self._slope)

    @cached_property
    def never_inflects(self) -> bool:
        with np.errstate(all="ignore"):
            slopes = self.potential(np.union1d(_ALL_SIZES, self.resolving_levels((-1e3, 1e3), 2)), 2)
            slopes = slopes if slopes[-1] >= slopes[0] else -slopes
            rises = slopes[1:] >= slopes[:-1] * (1 - 1e-12 * np.sign(slopes[:-1]))
        return bool(rises.all() and not self.jumps)

    @cached_property
    def _has_unbounded_slope(self) -> bool:
        with np.errstate(all="ignore"):
            low, high = sorted(self.potential(_ALL_SIZES[[0, -1]], 2).tolist())
        return self.never_inflects and low < -_STEEP and high > _STEEP

    @cached_property
    def _slope(self) -> Expression:
        return self.expression.derivative("u")
