"""The wave curve of a scalar lattice: the sequences of waves that can join two levels, in the order of trial."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from lattice_tui.lattice.models import Model, has_flux, known_of
from lattice_tui.lattice.states import State
from lattice_tui.runs.run import Run
from lattice_tui.runs.spec import step_of
from lattice_tui.support.errors import LatticeError

from ..regimes import Regime, near_boundaries, quadratic_regime
from .composite import Composite
from .curves import Curve, Leg, Middle, NoTheoryError, WaveCurve
from .dsw import DSW
from .fan import Fan
from .standing import papers_standing_waves, standing_waves
from .stationary_shock import Level, Plateau, StationaryShock
from .tail import Tail
from .tdsw import TDSW, PapersTDSW
from .two_wave_shock import ExactTwoWaveShock, TwoWaveShock
from .unsteady_shock import UnsteadyShock
from .wave import OTHER_WAVE, Objection, Reason, Wave


class Form(NamedTuple):
    """A regime's sequence of waves. Unless `arrange` places them, each kind joins the step's own two states."""

    regime: Regime
    kinds: tuple[type[Wave], ...]
    arrange: Callable[[Model, State, State], Sequence[Wave] | None] | None = None
    notes: tuple[str, ...] = ()

    def waves(self, lattice: Model, left: State, right: State) -> Sequence[Wave] | None:
        """The waves from left to right, with the minor ones last; or None if the states allow no such sequence."""
        if self.arrange:
            return self.arrange(lattice, left, right)
        return [kind(lattice, left, right) for kind in self.kinds]


STEADY = ("this is an exact steady state",)
_UNMAPPED = (
    "for this lattice theory gives the boundaries of DSW, TDSW and the loss of stability (blow_up_threshold), "
    "but not those of the unsteady shock"
)
_UNCOVERED = ("F'' changes sign between the levels; no theory here covers that, but a run is measured",)
_FORMS = (
    Form(Regime.CONSTANT, (Level,), notes=STEADY),
    Form(Regime.SS, (StationaryShock,), notes=STEADY),
    Form(Regime.INFLECTION, (Composite,), notes=_UNCOVERED),
    Form(Regime.RW, (Fan, Tail)),
    Form(Regime.DSW, (DSW, Tail)),
    Form(Regime.TDSW, (TDSW,)),
    Form(Regime.BLOW_UP, (TwoWaveShock,)),
    Form(Regime.DSW_SS_RW, (Plateau, DSW, Fan), standing_waves),
    Form(Regime.US, (UnsteadyShock,)),
)
_BY_REGIME = {form.regime: form for form in _FORMS}
_ON_THE_MAP = _BY_REGIME | {  # the paper's lattice has more theory for these
    Regime.TDSW: Form(Regime.TDSW, (PapersTDSW,)),
    Regime.BLOW_UP: Form(Regime.BLOW_UP, (ExactTwoWaveShock,)),
    Regime.DSW_SS_RW: Form(Regime.DSW_SS_RW, (Plateau, DSW, Fan), papers_standing_waves),
}


class ScalarCurve(WaveCurve):
    """A scalar lattice has one family of long waves, so every level lies on its curve and there is no middle state."""

    def __init__(self, lattice: Model, outer: State) -> None:
        super().__init__(lattice, outer)
        self.is_mapped = known_of(lattice).boundaries is not None

    def meet(self, left: Curve) -> Middle:
        return Middle(left.outer, left.outer)

    def leg(self, middle: Middle, cheaply: bool = False) -> Leg:
        """The waves that the map of regimes picks; or with no map, the first sequence that raises no objection."""
        step, levels = (self.lattice, middle.state, self.outer), (middle.state.even, self.outer.even)
        if self.is_mapped:
            form = _ON_THE_MAP[quadratic_regime(*levels)]
            return Leg(form.regime, form.waves(*step) or (), form.notes or near_boundaries(*levels))
        remark, objections = (_UNMAPPED,) * has_flux(self.lattice), dict[Reason, str]()
        for form in _FORMS:
            try:
                waves = form.waves(*step) or ()
                objection = _objection(waves, cheaply) if waves else OTHER_WAVE
            except LatticeError as error:
                waves, objection = (), Objection.unsolved(error)
            if objection is None:
                return Leg(form.regime, waves, form.notes or remark)
            if objection.reason is Reason.UNDECIDED:
                return Leg(None, waves, (objection.text, *remark))
            objections.setdefault(objection.reason, objection.text)
        raise NoTheoryError(*filter(None, objections.values()))

    def waves_in(self, left: Curve, run: Run, t: float, regime: Regime | None) -> Sequence[Wave]:
        kinds, step = _BY_REGIME[regime].kinds if regime else (), step_of(run.spec)
        if regime is None and step and not step.is_plain:  # a stationary shock may lie between two like waves
            kinds = (Plateau,) * bool(self.lattice.speed(left.outer.even) < 0 < self.lattice.speed(self.outer.even))
        return [kind(self.lattice, left.outer, self.outer) for kind in kinds]


def _objection(waves: Sequence[Wave], cheaply: bool) -> Objection | None:
    major = [wave for wave in waves if not wave.is_minor]
    if cheaply and any(wave.is_costly for wave in major):
        return OTHER_WAVE
    for wave in major:
        if not (cheaply and wave.is_evident) and (objection := wave.objection()):
            return objection
    for first, second in pairwise(major):
        if first.span[1] > second.span[0]:
            return Objection(Reason.OVERLAP, f"the {first.title} and the {second.title} would overlap")
    return None
