"""What every kind of wave can say of itself."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property, lru_cache
from typing import ClassVar, NamedTuple

import numpy as np

from lattice_tui.lattice.models import Model, flux_form
from lattice_tui.lattice.states import State
from lattice_tui.runs.run import Run
from lattice_tui.support.errors import LatticeError

from ..ranges import Rightward, is_convex, rightward
from .forecasts import Forecast, Kind, Side

Measured = dict[str, float]
Measure = Callable[[Run, float], Measured]


class Reason(Enum):
    OTHER_WAVE = auto()  # the two states call for another kind, so there is nothing to tell the user
    NO_THEORY = auto()  # none here covers such a lattice, or such a flux
    UNSOLVED = auto()  # its equations have no solution that could be found
    UNSTABLE = auto()
    OVERLAP = auto()  # it would run into its neighbour
    UNDECIDED = auto()  # it is solved, but another pattern may take its place


class Objection(NamedTuple):
    reason: Reason
    text: str = ""

    @classmethod
    def unsolved(cls, error: LatticeError) -> "Objection":
        return cls(Reason.UNSOLVED, f"no theory here covers this step: {error}")


OTHER_WAVE = Objection(Reason.OTHER_WAVE)


@dataclass(frozen=True)
class Wave(ABC):
    """A wave that joins two states at large t. Its equations are solved only when they are needed."""

    title: ClassVar[str]
    is_minor: ClassVar[bool] = False  # small, and lying on the others, so it does not affect the regime
    is_costly: ClassVar[bool] = False  # even its objection takes a second or more

    lattice: Model
    left: State
    right: State
    side: Side | None = field(default=None, kw_only=True)  # for its quantities' names, where a step has two such waves

    def objection(self) -> Objection | None:
        """Say why the wave cannot join its states, if it cannot. A `LatticeError` means that it was not solved."""
        return None

    @abstractmethod
    def predict(self) -> Forecast:
        """The wave's quantities and its outline."""

    def measure(self, run: Run, t: float) -> Measured:
        """Find the wave in a run, or refuse. The names are those of its predictions."""
        return {}

    def measurements(self) -> dict[str, Measure]:
        """The parts of the wave that are measured, by title. One may be refused where another is not."""
        return {self.title: self.measure}

    @property
    def is_evident(self) -> bool:
        """Whether it is sure to form, though its equations have not been solved."""
        return False

    @cached_property
    def forecast(self) -> Forecast:
        return self.predict().on_side(self.side) if self.side else self.predict()

    @property
    def span(self) -> tuple[float, float]:
        """The lowest and highest n/t that the wave covers."""
        speeds = [row.value for row in self.forecast.predictions if row.kind is Kind.SPEED and row.value is not None]
        return min(speeds, default=0.0), max(speeds, default=0.0)


class LevelWave(Wave):
    """A wave between two levels, over which the flux is convex or concave."""

    @property
    def levels(self) -> tuple[float, float]:
        return self.left.even, self.right.even

    @cached_property
    def step(self) -> Rightward:
        return rightward(*self.levels, self.lattice)

    def objection(self) -> Objection | None:
        return _objection_to_flux(self.lattice, *self.levels) or self._objection()

    def _objection(self) -> Objection | None:
        return None


@lru_cache(16)
def _objection_to_flux(lattice: Model, left: float, right: float) -> Objection | None:
    if not is_convex(left, right, lattice):
        return OTHER_WAVE
    flux_form(lattice, left or right)  # which a lattice with no flux refuses
    speeds = lattice.speed(np.linspace(left, right, 17))
    if speeds[0] == speeds[-1]:
        text = "long waves have the same speed on both levels, so the step spreads as a linear wave"
        return Objection(Reason.NO_THEORY, text)
    if len(np.unique(speeds)) < len(speeds):
        text = "no theory here covers this step: the flux has a straight stretch between the levels"
        return Objection(Reason.NO_THEORY, text)
    return None
