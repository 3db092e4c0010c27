"""The sequences of waves that a step can turn into, in the order in which they are tried."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from lattice_tui.lattice.models import Model
from lattice_tui.lattice.states import State

from ..regimes import Regime
from .binary import MiddleState, binary_waves
from .composite import Composite
from .dsw import DSW
from .fan import Fan
from .standing import papers_standing_waves, standing_waves
from .stationary_shock import Level, Plateau, StationaryShock
from .tail import Tail
from .tdsw import TDSW, PapersTDSW
from .two_wave_shock import ExactTwoWaveShock, TwoWaveShock
from .unsteady_shock import UnsteadyShock
from .wave import Wave


class Form(NamedTuple):
    """With no way to `arrange` them, each of its kinds of wave joins the step's own two states."""

    regime: Regime
    kinds: tuple[type[Wave], ...]
    arrange: Callable[[Model, State, State], Sequence[Wave] | None] | None = None
    notes: tuple[str, ...] = ()

    def waves(self, lattice: Model, left: State, right: State) -> Sequence[Wave] | None:
        """From left to right, with the minor ones last. None if the states allow no such sequence."""
        if self.arrange:
            return self.arrange(lattice, left, right)
        return [kind(lattice, left, right) for kind in self.kinds]


_STEADY = ("this is an exact steady state",)
_UNCOVERED = ("F'' changes sign between the levels; no theory here covers that, but a run is measured",)
OF_LEVELS = (
    Form(Regime.CONSTANT, (Level,), notes=_STEADY),
    Form(Regime.SS, (StationaryShock,), notes=_STEADY),
    Form(Regime.INFLECTION, (Composite,), notes=_UNCOVERED),
    Form(Regime.RW, (Fan, Tail)),
    Form(Regime.DSW, (DSW, Tail)),
    Form(Regime.TDSW, (TDSW,)),
    Form(Regime.BLOW_UP, (TwoWaveShock,)),
    Form(Regime.DSW_SS_RW, (Plateau, DSW, Fan), standing_waves),
    Form(Regime.US, (UnsteadyShock,)),
)
OF_PAIRS = (Form(Regime.BINARY, (MiddleState,)),)
BY_REGIME = {form.regime: form for form in (*OF_LEVELS, *OF_PAIRS)}

# The paper's lattice has more theory for these.
_PAPERS = (
    Form(Regime.TDSW, (PapersTDSW,)),
    Form(Regime.BLOW_UP, (ExactTwoWaveShock,)),
    Form(Regime.DSW_SS_RW, (Plateau, DSW, Fan), papers_standing_waves),
    Form(Regime.BINARY, (MiddleState,), binary_waves),
)
ON_THE_MAP = BY_REGIME | {form.regime: form for form in _PAPERS}
