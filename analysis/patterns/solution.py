"""Solve a plain step, on the wave curves of its two sides."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from lattice_tui.lattice.chain_data import Piston
from lattice_tui.lattice.initial import InitialData, backgrounds
from lattice_tui.lattice.models import Chain, Model, Reduction, normal_form
from lattice_tui.lattice.states import State
from lattice_tui.lattice.steps import Step

from ..regimes import Regime, joined_regime, mapped_levels
from .binary import BinaryCurve
from .chains import ChainCurve
from .curves import Curve, NoTheoryError, WaveCurve
from .forecasts import Forecast, Side
from .scalar import ScalarCurve
from .wave import Wave


@dataclass(frozen=True)
class Solution:
    """A step's regime and waves. They are those of the reduced lattice, from which `change` leads back to `model`."""

    model: Model
    change: Reduction
    regime: Regime | None  # None if no sequence of waves is free of objections
    waves: tuple[Wave, ...] = ()
    notes: tuple[str, ...] = ()
    by_map: bool = False  # its regime was read from the map, which runs have borne out

    @cached_property
    def forecast(self) -> Forecast:
        """The predictions of all the waves, in u itself. This is where a scalar wave's equations are solved."""
        parts = (wave.forecast for wave in self.waves)
        return Forecast.joined(*parts, Forecast(notes=self.notes)).in_u(self.model, self.change)


class Jump(NamedTuple):
    """The two states of a step. A piston's left one holds its speed, on the even sites."""

    left: State
    right: State
    is_piston: bool = False

    @classmethod
    def of(cls, data: InitialData, step: Step | None) -> "Jump":
        if step:
            return cls(State.uniform(step.u_minus), State.uniform(step.u_plus))
        left, right = backgrounds(data)
        return cls(State(data.speed, right.odd), right, True) if isinstance(data, Piston) else cls(left, right)

    def curves(self, lattice: Model, *, by_parity: bool = False) -> tuple[Curve, WaveCurve]:
        """The curve of each side. A scalar lattice has two components if its parities differ, or if asked."""
        left, right, is_piston = self
        if isinstance(lattice, Chain):
            ahead = ChainCurve(lattice, right, None if is_piston else Side.RIGHT)
            return Curve(lattice, left) if is_piston else ChainCurve(lattice, left, Side.LEFT), ahead
        if left.is_uniform and right.is_uniform and not by_parity:
            return Curve(lattice, left), ScalarCurve(lattice, right)
        return BinaryCurve(lattice, left, Side.LEFT), BinaryCurve(lattice, right, Side.RIGHT)


@lru_cache(256)
def solve(model: Model, jump: Jump, *, cheaply: bool = False) -> Solution:
    """Find where the two sides' curves meet, and the waves that lead along each to there.

    A step that is solved `cheaply` gets no regime if that would take a second or more.
    """
    change = normal_form(model)
    left, right = _reduced(jump, change).curves(change.model)
    try:
        middle = right.meet(left)
        legs = [curve.leg(middle, cheaply) for curve in (left, right)]
    except NoTheoryError as refusal:
        return Solution(model, change, refusal.regime, notes=refusal.reasons)
    waves, notes = [wave for leg in legs for wave in leg.waves], (note for leg in legs for note in leg.notes)
    regime = middle.regime or joined_regime([leg.regime for leg in legs])
    all_waves = (*right.middle_waves(middle, waves), *waves)
    return Solution(model, change, regime, all_waves, (*middle.notes, *notes), right.is_mapped)


def _reduced(jump: Jump, change: Reduction) -> Jump:
    if change.known.boundaries is None:
        return jump
    left, right, _ = jump
    if left.is_uniform and right.is_uniform:
        behind, ahead = map(float, mapped_levels(change, left.even, right.even))
        return Jump(State.uniform(behind), State.uniform(ahead))
    return Jump(State(*change.to_v(left).tolist()), State(*change.to_v(right).tolist()))
