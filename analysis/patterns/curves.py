"""Wave curves. From a state, each family of long waves has a curve of the states that its waves can reach."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from lattice_tui.lattice.models import Model
from lattice_tui.lattice.states import State
from lattice_tui.runs.run import Run

from ..regimes import Regime
from .wave import Wave


class NoTheoryError(Exception):
    """A step that is not predicted, with the reasons. It may have a regime all the same."""

    def __init__(self, *reasons: str, regime: Regime | None = None) -> None:
        self.reasons, self.regime = reasons, regime


class Middle(NamedTuple):
    """The state at which the two sides of a step meet."""

    state: State
    fitted: State  # where the fans' curves cross, which DSW fitting takes for the middle
    least_jump: float = 0.0  # of the odd sites; a side with a smaller one has no wave
    regime: Regime | None = None  # if the middle itself names the pattern, as a gap does
    notes: tuple[str, ...] = ()


class Leg(NamedTuple):
    """The waves that lead along one curve, from its outer state to the middle. With no regime they are uncertain."""

    regime: Regime | None
    waves: Sequence[Wave] = ()
    notes: tuple[str, ...] = ()


class Curve:
    """The states that one side of a step allows in the middle. This plain kind sends out no wave.

    It is a piston, which fixes the even sites; or the left state of a scalar step, which lies on the right one's curve.
    """

    def __init__(self, lattice: Model, outer: State) -> None:
        self.lattice, self.outer = lattice, outer

    def even_at(self, odd: float) -> float:
        """The value of the even sites that goes with this value of the odd ones."""
        return self.outer.even

    def leg(self, middle: Middle, cheaply: bool = False) -> Leg:
        """The waves that theory puts between the outer state and the middle."""
        return Leg(Regime.CONSTANT)


class WaveCurve(Curve, ABC):
    """The curve of a family of waves. The right side of a step always has one."""

    is_mapped = False  # whether its regimes are read from a map, which runs have borne out

    @abstractmethod
    def meet(self, left: Curve) -> Middle:
        """Find where the left side's curve meets this one."""

    @abstractmethod
    def waves_in(self, left: Curve, run: Run, t: float, regime: Regime | None) -> Sequence[Wave]:
        """The waves to measure in a run of this regime. They come from the run, so they need no theory."""

    def middle_waves(self, middle: Middle, beside: Sequence[Wave]) -> Sequence[Wave]:
        """What lies between the waves of the two sides."""
        return ()
