"""The wave curves of binary oscillations. Their modulation equations are solved on the quadratic lattice only."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lattice_tui.lattice.models import known_of, sound_speed
from lattice_tui.lattice.states import State
from lattice_tui.runs.run import Run
from lattice_tui.support.errors import ConvergenceError, LatticeError

from ..asymptotics.binary_steps import BinaryRiemann, binary_riemann, binary_side, has_kink
from ..measurements.two_component import kink_distance, origin_of
from ..nonlinear.shooting import Shooting
from ..regimes import ROUND_OFF, Regime
from .curves import Curve, Leg, Middle, NoTheoryError
from .forecasts import HOPF, POINTS, WHITHAM, Forecast, Kind, Outline, Prediction, speed_rows
from .side_waves import SideDSW, SideFan, SideWave
from .two_component import TwoComponentCurve
from .wave import Measured, Objection, Wave

_THEORY = "binary modulation"
_NARROWEST = 0.2  # ratio of the middle levels; runs were seen to blow up at 0.13


@dataclass(frozen=True)
class BinaryMiddle(Wave):
    """What the two sides leave at the origin. Its outline is that of the whole step."""

    title = "middle state"

    step: BinaryRiemann | None  # None if it is only to be measured

    def predict(self) -> Forecast:
        step = self.step
        assert step
        is_solved = self.left != step.middle  # the full Whitham equations have moved it
        rows = (
            Prediction(f"middle_{parity}", Kind.LEVEL, level, WHITHAM if is_solved else _THEORY, fitted)
            for (parity, level), fitted in zip(self.left._asdict().items(), step.middle, strict=True)
        )
        reach = step.left_kink_speed or step.left_edges[0], step.right_kink_speed or step.right_edges[1]
        xi = 1.15 * np.linspace(*reach, 5 * POINTS)
        left = _described(step.left_kink_speed, step.left_wave)
        right = _described(step.right_kink_speed, step.right_wave)
        lines = (Outline(HOPF, not is_solved, xi, u) for u in step.hopf_solution(xi))
        return Forecast(tuple(rows), tuple(lines), (f"there is {left} on the left, and {right} on the right",))

    def measure(self, run: Run, t: float) -> Measured:
        return dict(zip(("middle_even", "middle_odd"), origin_of(run, t).middle, strict=True))


class BinaryFan(SideFan):
    def predict(self) -> Forecast:
        inner, outer = sorted(binary_side(self.middle.fitted, *self._half).edges, key=abs)
        return Forecast(speed_rows(_THEORY, fan_inner_speed=inner, fan_outer_speed=outer))


class BinaryDSW(SideDSW):
    def predict(self) -> Forecast:
        sharp_shock = binary_side(self.middle.fitted, *self._half).edges[0]
        return Forecast.joined(super().predict(), Forecast(speed_rows(_THEORY, shock_speed=sharp_shock)))


class Kink(SideWave):
    """A sharp front that swaps the even and the odd level. It is observed in runs, and not proved."""

    title = "kink"

    def predict(self) -> Forecast:
        return Forecast(speed_rows(_THEORY, kink_speed=self._half.direction * abs(self.left.even + self.left.odd)))

    def measure(self, run: Run, t: float) -> Measured:
        early, late = (kink_distance(run, time, self._half) for time in (t / 2, t))
        return {"kink_speed": self._half.direction * (late - early) / (t / 2)}


class BinaryCurve(TwoComponentCurve):
    """A binary state's wave curve. A fan's speed peaks at even = odd; a kink leads the other wave across that."""

    fan, dsw = BinaryFan, BinaryDSW
    _step: BinaryRiemann | None = None

    def meet(self, left: Curve) -> Middle:
        assert isinstance(left, BinaryCurve)
        if known_of(self.lattice).boundaries is None:
            if not np.isfinite([sound_speed(self.lattice, curve.outer) for curve in (left, self)]).all():
                raise NoTheoryError("F' has opposite signs on the even and the odd sites, so ripples grow")
            limit = "a step of binary oscillations has a theory on the quadratic lattice only; a run is measured"
            raise NoTheoryError(limit, regime=Regime.BINARY)
        try:
            self._step = binary_riemann(*left.outer, *self.outer)
        except LatticeError as error:
            raise NoTheoryError(Objection.unsolved(error).text) from None
        fitted = State(*self._step.middle)
        if (ratio := min(np.abs(fitted)) / max(np.abs(fitted))) < _NARROWEST:
            risk = "ripples may reach across zero and blow up"
            raise NoTheoryError(f"the middle levels are in the ratio {ratio:.2g}, so {risk}")
        for curve in (left, self):
            curve._pass_any_kink(fitted)
        return self._with_dsws(left, Middle(fitted, fitted, ROUND_OFF * abs(fitted.odd), Regime.BINARY))

    def leg(self, middle: Middle, cheaply: bool = False) -> Leg:
        kinks = [self._wave(Kink, self.outer.swapped, self.outer, middle)] * self._pass_any_kink(middle.fitted)
        waves = [*super().leg(middle).waves, *kinks]
        return Leg(Regime.BINARY, waves[:: int(self.shooting.direction)])

    def middle_waves(self, middle: Middle, beside: Sequence[Wave]) -> Sequence[Wave]:
        return [BinaryMiddle(self.lattice, middle.state, middle.state, self._step)]

    def _pass_any_kink(self, middle: State) -> bool:
        """If a kink comes first, start the fan or the DSW from the swapped levels behind it."""
        if crosses := has_kink(middle, self.outer):
            self.shooting.outer = self.outer.swapped
        return crosses

    def _check_dsws(self, solved: Sequence[Shooting]) -> None:
        if any(side.dsw and side.dsw.wake for side in solved):
            raise ConvergenceError("a DSW's waves reach the origin")


def _described(kink_speed: float | None, wave: str) -> str:
    return " and ".join(["a kink"] * bool(kink_speed) + [f"a {wave}"] * (wave != "none")) or "no wave"
