"""The waves of a step between two binary oscillations, by their modulation equations."""

from dataclasses import dataclass

import numpy as np

from lattice_tui.lattice.models import Model
from lattice_tui.lattice.states import State
from lattice_tui.runs.run import Run

from ..asymptotics.binary_steps import BinaryRiemann, binary_riemann
from ..measurements.origin import middle_state
from .forecasts import HOPF, POINTS, Forecast, Kind, Outline, Prediction, Side
from .wave import Measured, Objection, Wave

_THEORY = "binary modulation"


@dataclass(frozen=True)
class MiddleState(Wave):
    """What the two sides leave at the origin. Its outline is that of the whole step."""

    title = "middle state"

    step: BinaryRiemann | None = None  # if the lattice has this theory

    def objection(self) -> Objection | None:
        return None

    def predict(self) -> Forecast:
        if (step := self.step) is None:
            return Forecast(
                notes=("a step of binary oscillations has a theory on the quadratic lattice only; a run is measured",)
            )
        levels = State(*step.middle)._asdict()
        rows = (Prediction(f"middle_{parity}", Kind.LEVEL, level, _THEORY) for parity, level in levels.items())
        xi = 1.15 * np.linspace(step.left_edges[0], step.right_edges[1], 5 * POINTS)
        left, right = ("no wave" if kind == "none" else f"a {kind}" for kind in (step.left_wave, step.right_wave))
        return Forecast(
            tuple(rows),
            tuple(Outline(HOPF, True, xi, u) for u in step.hopf_solution(xi)),
            (f"there is {left} on the left, and {right} on the right",),
        )

    @classmethod
    def measure(cls, run: Run, t: float) -> Measured:
        return {f"middle_{parity}": level for parity, level in middle_state(run, t)._asdict().items()}


@dataclass(frozen=True)
class _SideWave(Wave):
    edges: tuple[float, float]

    def objection(self) -> Objection | None:
        return None

    def _speed(self, name: str, value: float) -> Prediction:
        return Prediction(name, Kind.SPEED, value, _THEORY)


class BinaryFan(_SideWave):
    title = "fan"

    def predict(self) -> Forecast:
        inner, outer = sorted(self.edges, key=abs)
        return Forecast((self._speed("fan_inner_speed", inner), self._speed("fan_outer_speed", outer)))


class BinaryShock(_SideWave):
    title = "DSW"

    def predict(self) -> Forecast:
        note = "a DSW is given as the sharp shock that it spreads around"
        return Forecast((self._speed("shock_speed", self.edges[0]),), notes=(note,))


_KINDS: dict[str, type[_SideWave]] = {"fan": BinaryFan, "DSW": BinaryShock}  # by their names in `BinaryRiemann`


def binary_waves(lattice: Model, left: State, right: State) -> list[Wave]:
    if not lattice.known.is_mapped:
        return [MiddleState(lattice, left, right)]
    step = binary_riemann(*left, *right)
    middle = State(*step.middle)
    waves: list[Wave] = [MiddleState(lattice, middle, middle, step)]
    if kind := _KINDS.get(step.left_wave):
        waves.insert(0, kind(lattice, left, middle, step.left_edges, side=Side.LEFT))
    if kind := _KINDS.get(step.right_wave):
        waves.append(kind(lattice, middle, right, step.right_edges, side=Side.RIGHT))
    return waves
