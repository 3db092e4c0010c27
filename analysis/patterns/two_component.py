"""The wave curves of two components: those of a chain, or of the even and odd sites of a scalar lattice."""

from collections.abc import Sequence
from contextlib import suppress

from lattice_tui.lattice.models import Model, sound_speed
from lattice_tui.lattice.states import State
from lattice_tui.runs.run import Run
from lattice_tui.support.errors import InputError, LatticeError

from ..measurements.two_component import classify_two_components, least_jump, origin_of
from ..nonlinear.shooting import Shooting, settle
from ..regimes import Regime
from .curves import Curve, Leg, Middle, WaveCurve
from .forecasts import Side
from .side_waves import SideDSW, SideFan, SideWave
from .wave import Wave


class TwoComponentCurve(WaveCurve):
    """A side's wave is a DSW if sound is faster in the middle than outside, and else a fan. A piston has no `side`."""

    fan: type[SideWave] = SideFan
    dsw: type[SideWave] = SideDSW

    def __init__(self, lattice: Model, outer: State, side: Side | None) -> None:
        super().__init__(lattice, outer)
        self.side, self.shooting = side, Shooting(lattice, outer, -1 if side is Side.LEFT else 1)

    def even_at(self, odd: float) -> float:
        return self.shooting.even_at(odd)

    def leg(self, middle: Middle, cheaply: bool = False) -> Leg:
        ahead = self.shooting.outer
        if middle.regime is Regime.GAP:  # each fan ends in a state of its own
            inner = State(self.even_at(middle.state.odd), middle.state.odd)
            return Leg(Regime.RW, [self._wave(self.fan, inner, ahead, middle._replace(state=inner))])
        if abs(middle.fitted.odd - ahead.odd) <= middle.least_jump:
            return Leg(Regime.CONSTANT)
        is_shock = sound_speed(self.lattice, middle.fitted) > sound_speed(self.lattice, ahead)
        wave = self._wave(self.dsw if is_shock else self.fan, middle.state, ahead, middle)
        return Leg(Regime.DSW if is_shock else Regime.RW, [wave])

    def _wave(self, kind: type[SideWave], inner: State, outer: State, middle: Middle) -> Wave:
        left, right = (outer, inner) if self.side is Side.LEFT else (inner, outer)
        return kind(self.lattice, left, right, self.shooting, middle, side=self.side)

    def waves_in(self, left: Curve, run: Run, t: float, regime: Regime | None) -> Sequence[Wave]:
        state, seen = origin_of(run, t).middle, None
        with suppress(InputError):  # a pattern that has no name is still measured
            seen = classify_two_components(run, t)
        middle = Middle(state, state, least_jump(run, state), seen)
        waves = [wave for curve in (left, self) for wave in curve.leg(middle).waves]
        return [*self.middle_waves(middle, waves), *waves]

    def _with_dsws(self, left: Curve, fans: Middle) -> Middle:
        """Correct the fans' middle state for the DSWs. Each side whose DSW can be solved in full is left with it."""
        sides = (curve.shooting for curve in (left, self) if isinstance(curve, TwoComponentCurve))
        if not (strong := [side for side in sides if side.is_strong_shock_to(fans.fitted)]):
            return fans
        try:
            odd = self._settled(left, strong, fans.fitted.odd)
            self._check_dsws(strong)
        except LatticeError as error:
            for side in strong:
                side.dsw = None
            return fans._replace(notes=(f"no full Whitham solution: {error}",))
        return fans._replace(state=State(left.even_at(odd), odd))

    def _settled(self, left: Curve, strong: Sequence[Shooting], start: float) -> float:
        try:
            return settle(lambda odd: left.even_at(odd) - self.even_at(odd), start, strong)
        except LatticeError as error:
            other = left if strong[0] is self.shooting else self
            with suppress(LatticeError):
                if len(strong) == 1:
                    return strong[0].meet(other.even_at, start - strong[0].outer.odd)
            raise error

    def _check_dsws(self, solved: Sequence[Shooting]) -> None:
        """Raise if DSW fitting is to stand in for these solved DSWs."""
