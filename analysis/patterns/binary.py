"""The waves of a step between two binary oscillations, by their modulation equations."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lattice_tui.lattice.models import Model, sound_speed
from lattice_tui.lattice.states import State
from lattice_tui.support.errors import ConvergenceError, LatticeError

from ..asymptotics.binary_steps import BinaryRiemann, binary_riemann
from ..nonlinear.paired_steps import Flank, settle
from .flanks import FlankDSW
from .forecasts import HOPF, POINTS, WHITHAM, Forecast, Kind, Outline, Prediction, Side
from .wave import Objection, Reason, Wave

_THEORY = "binary modulation"
_NARROWEST = 0.2  # ratio of the middle levels; runs were seen to blow up at 0.13


@dataclass(frozen=True)
class MiddleState(Wave):
    """What the two sides leave at the origin. Its outline is that of the whole step."""

    title = "middle state"

    step: BinaryRiemann | None = None  # if the lattice has this theory

    def objection(self) -> Objection | None:
        if not np.isfinite([sound_speed(self.lattice, state) for state in (self.left, self.right)]).all():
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
        shocks = _solved_shocks(self.lattice, step)
        rows = (
            Prediction(f"middle_{parity}", Kind.LEVEL, level, WHITHAM if shocks.are_solved else _THEORY, fitted)
            for (parity, level), fitted in zip(shocks.middle._asdict().items(), step.middle, strict=True)
        )
        xi = 1.15 * np.linspace(
            step.left_kink_speed or step.left_edges[0], step.right_kink_speed or step.right_edges[1], 5 * POINTS
        )
        left, right = _told(step.left_kink_speed, step.left_wave), _told(step.right_kink_speed, step.right_wave)
        return Forecast(
            tuple(rows),
            tuple(Outline(HOPF, not shocks.are_solved, xi, u) for u in step.hopf_solution(xi)),
            (f"there is {left} on the left, and {right} on the right", *shocks.notes),
        )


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


@dataclass(frozen=True)
class BinaryShock(_SideWave):
    title = "DSW"

    step: BinaryRiemann

    def predict(self) -> Forecast:
        flank = _solved_shocks(self.lattice, self.step).flanks[self.side is Side.RIGHT]
        dsw = FlankDSW(self.lattice, self.left, self.right, flank, State(*self.step.middle))
        return Forecast.joined(dsw.predict(), Forecast((self._speed("shock_speed", self.edges[0]),)))


class Kink(_SideWave):
    """A sharp front that swaps the even and the odd level. It is observed in runs, and not proved."""

    title = "kink"

    def predict(self) -> Forecast:
        return Forecast((self._speed("kink_speed", self.edges[0]),))


_KINDS: dict[str, type[_SideWave]] = {"fan": BinaryFan, "DSW": BinaryShock}  # by their names in `BinaryRiemann`


class _Shocks(NamedTuple):
    middle: State
    flanks: tuple[Flank, Flank]
    are_solved: bool
    notes: tuple[str, ...] = ()


def binary_waves(lattice: Model, left: State, right: State) -> list[Wave]:
    step = binary_riemann(*left, *right)
    middle = State(*step.middle)
    waves: list[Wave] = [MiddleState(lattice, middle, middle, step)]
    sides = (
        (Side.LEFT, left, step.left_wave, step.left_edges, step.left_kink_speed),
        (Side.RIGHT, right, step.right_wave, step.right_edges, step.right_kink_speed),
    )
    for side, outer, name, edges, kink_speed in sides:
        inner, outward = outer.swapped if kink_speed else outer, list[Wave]()
        if kind := _KINDS.get(name):
            a, b = (middle, inner) if side is Side.RIGHT else (inner, middle)
            outward.append(
                BinaryShock(lattice, a, b, edges, step, side=side)
                if kind is BinaryShock
                else kind(lattice, a, b, edges, side=side)
            )
        if kink_speed:
            a, b = (inner, outer) if side is Side.RIGHT else (outer, inner)
            outward.append(Kink(lattice, a, b, (kink_speed, kink_speed), side=side))
        waves = waves + outward if side is Side.RIGHT else outward[::-1] + waves
    return waves


@lru_cache(32)
def _solved_shocks(lattice: Model, step: BinaryRiemann) -> _Shocks:
    """The fans' middle state, corrected for the DSWs. Behind a kink, a DSW starts from the swapped levels."""
    fitted = State(*step.middle)
    left, right = (
        Flank(lattice, State(*outer).swapped if kink else State(*outer), direction)
        for outer, kink, direction in ((step.left, step.left_kink_speed, -1), (step.right, step.right_kink_speed, 1))
    )
    if not (shocks := [flank for flank in (left, right) if flank.is_strong_shock_to(fitted)]):
        return _Shocks(fitted, (left, right), False)
    try:
        odd = settle(lambda odd: left.even_at(odd) - right.even_at(odd), fitted.odd, shocks)
        if any(flank.dsw and flank.dsw.wake for flank in shocks):
            raise ConvergenceError("a DSW's waves reach the origin")
    except LatticeError as error:
        left.dsw = right.dsw = None
        return _Shocks(fitted, (left, right), False, (f"no full Whitham solution: {error}",))
    return _Shocks(State(left.even_at(odd), odd), (left, right), True)


def _told(kink_speed: float | None, wave: str) -> str:
    titles = [Kink.title] * bool(kink_speed) + ([_KINDS[wave].title] if wave in _KINDS else [])
    return " and ".join(f"a {title}" for title in titles) or "no wave"
