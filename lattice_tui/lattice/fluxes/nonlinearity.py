"""The nonlinear function of a lattice, and the features of it that the integrator and the theory must know."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from ...support.checks import Floats
from ..formulas.expressions import Expression
from ..formulas.levels import resolving_levels
from ..states import Interval


class Nonlinearity(ABC):
    """The function that defines a lattice: a flux, a spring's force, or a rate."""

    has_fine_features = False  # it may vary so sharply that the frequency does not show what time step it needs

    @property
    @abstractmethod
    def expression(self) -> Expression:
        """The function as a formula in u. A rate has all three of its sites at u."""

    @abstractmethod
    def slope_bound(self, peak: float) -> float:
        """A bound on the size of its slope, wherever |u| <= peak."""

    def max_slope(self, span: Interval) -> float:
        """The size of the slope that sets the time step, for data in this range."""
        return self.slope_bound(max(map(abs, span)))

    def resolving_levels(self, span: Interval, count: int) -> Floats:
        """At least `count` levels in this range, in order, that miss no feature of the function, however narrow."""
        return resolving_levels(self.expression, *span, count)

    def trial_levels(self, span: Interval) -> Floats:
        """A few levels in this range, with its breakpoints, at which to try whether the function has a value."""
        return np.sort([*np.linspace(*span, 65), *(level for level in self.breakpoints if span[0] <= level <= span[1])])

    @abstractmethod
    def round_off(self, span: Interval) -> float:
        """The error of evaluating the function, for data in this range."""

    @abstractmethod
    def nonlinear_scale(self, level: float) -> float:
        """How far from a level the function still changes its character, and so could halt a growth."""

    @property
    @abstractmethod
    def sonic_levels(self) -> Sequence[float]:
        """The levels at which long waves stand still, or else are slowest."""

    @property
    def never_inflects(self) -> bool:
        """Whether the function is continuous and the speed of long waves is monotone, for all u."""
        return False

    @property
    def terms(self) -> Sequence[float]:
        """The coefficients of 1, u, u^2, ... if it has a polynomial's kernel."""
        return ()

    @property
    def is_parabola(self) -> bool:
        """Whether it is a flux a + b u + c u^2, however that is written."""
        return False

    @property
    def breakpoints(self) -> Sequence[float]:
        """The levels at which the function is not smooth."""
        return ()

    @property
    def corners(self) -> Sequence[float]:
        """The breakpoints that are sharp enough to cost the integrator its order."""
        return ()

    @property
    def jumps(self) -> Sequence[float]:
        """The breakpoints at which the function itself jumps."""
        return ()
