"""The waves of a step between two binary oscillations, by their modulation equations."""

from dataclasses import dataclass

import numpy as np

from lattice_tui.lattice.models import Model
from lattice_tui.lattice.states import State
from lattice_tui.runs.run import Run

from ..asymptotics.binary_steps import BinaryRiemann, binary_riemann
from ..measurements.origin import middle_state
from .forecasts import HOPF, POINTS, Forecast, Kind, Outline, Prediction, Side
from .wave import Measured, Objection, Reason, Wave

_THEORY = "binary modulation"
_NARROWEST = 0.2  # ratio of the middle levels; runs were seen to blow up at 0.13


@dataclass(frozen=True)
class MiddleState(Wave):
    """What the two sides leave at the origin. Its outline is that of the whole step."""

    title = "middle state"

    step: BinaryRiemann | None = None  # if the lattice has this theory

    def objection(self) -> Objection | None:
        if not np.isfinite([self.lattice.speeds(state) for state in (self.left, self.right)]).all():
            return Objection(Reason.UNSTABLE, "F' has opposite signs on the even and the odd sites, so ripples grow")
        if self.step and (ratio := min(np.abs(self.left)) / max(np.abs(self.left))) < _NARROWEST:
            text = f"the middle levels are in the ratio {ratio:.2g}, so ripples may reach across zero and blow up"
            return Objection(Reason.UNSTABLE, text)
        return None

    def predict(self) -> Forecast:
        if (step := self.step) is None:
            return Forecast(
                notes=("a step of binary oscillations has a theory on the quadratic lattice only; a run is measured",)
            )
        levels = State(*step.middle)._asdict()
        rows = (Prediction(f"middle_{parity}", Kind.LEVEL, level, _THEORY) for parity, level in levels.items())
        xi = 1.15 * np.linspace(
            step.left_kink_speed or step.left_edges[0], step.right_kink_speed or step.right_edges[1], 5 * POINTS
        )
        left, right = _told(step.left_kink_speed, step.left_wave), _told(step.right_kink_speed, step.right_wave)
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


class Kink(_SideWave):
    """A sharp front that swaps the even and the odd level. It is observed in runs, and not proved."""

    title = "kink"

    def predict(self) -> Forecast:
        return Forecast((self._speed("kink_speed", self.edges[0]),))


_KINDS: dict[str, type[_SideWave]] = {"fan": BinaryFan, "DSW": BinaryShock}  # by their names in `BinaryRiemann`


def binary_waves(lattice: Model, left: State, right: State) -> list[Wave]:
    step = binary_riemann(*left, *right)
    middle = State(*step.middle)
    waves: list[Wave] = [MiddleState(lattice, middle, middle, step)]
    inner_left, inner_right = (
        left.swapped if step.left_kink_speed else left,
        right.swapped if step.right_kink_speed else right,
    )
    if kind := _KINDS.get(step.left_wave):
        waves.insert(0, kind(lattice, inner_left, middle, step.left_edges, side=Side.LEFT))
    if speed := step.left_kink_speed:
        waves.insert(0, Kink(lattice, left, inner_left, (speed, speed), side=Side.LEFT))
    if kind := _KINDS.get(step.right_wave):
        waves.append(kind(lattice, middle, inner_right, step.right_edges, side=Side.RIGHT))
    if speed := step.right_kink_speed:
        waves.append(Kink(lattice, inner_right, right, (speed, speed), side=Side.RIGHT))
    return waves


def _told(kink_speed: float | None, wave: str) -> str:
    titles = [Kink.title] * bool(kink_speed) + ([_KINDS[wave].title] if wave in _KINDS else [])
    return " and ".join(f"a {title}" for title in titles) or "no wave"
