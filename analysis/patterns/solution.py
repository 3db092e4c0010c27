"""Solve a plain step between two states."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np

from lattice_tui.lattice.models import Model, Reduction, has_flux, normal_form
from lattice_tui.lattice.states import State
from lattice_tui.support.errors import LatticeError

from ..regimes import Regime, mapped_levels, near_boundaries, quadratic_regime
from .forecasts import Forecast
from .forms import OF_LEVELS, OF_PAIRS, ON_THE_MAP, Form
from .wave import OTHER_WAVE, Objection, Reason, Wave

_UNMAPPED = (
    "for this lattice theory gives the boundaries of DSW, TDSW and the loss of stability (blow_up_threshold), "
    "but not those of the unsteady shock"
)


@dataclass(frozen=True)
class Solution:
    """Its waves are those of the reduced lattice, from which `change` leads back to `model`."""

    model: Model
    change: Reduction
    regime: Regime | None  # None if no sequence of waves is free of objections
    waves: tuple[Wave, ...] = ()
    notes: tuple[str, ...] = ()
    by_map: bool = False  # its regime was read from the map, which runs have borne out

    @cached_property
    def forecast(self) -> Forecast:
        """In u itself. This is where the waves' equations are solved."""
        parts = (wave.forecast for wave in self.waves)
        return Forecast.joined(*parts, Forecast(notes=self.notes)).in_u(self.model, self.change)


@lru_cache(256)
def solve(model: Model, left: State, right: State, *, cheaply: bool = False) -> Solution:
    """Where the regimes are mapped, the map picks the waves. Elsewhere each step is judged by its own.

    A step that is solved `cheaply` gets no regime if that would take a second or more.
    """
    change = normal_form(model)
    has_map = change.known.boundaries is not None
    if not (left.is_uniform and right.is_uniform):
        left, right = (State(*change.to_v(np.array(state)).tolist()) for state in (left, right))
        return _first_sound([ON_THE_MAP[Regime.BINARY]] if has_map else OF_PAIRS, model, change, left, right, cheaply)
    if not has_map:
        return _first_sound(OF_LEVELS, model, change, left, right, cheaply)
    left, right = (State.uniform(float(level)) for level in mapped_levels(change, left.even, right.even))
    form = ON_THE_MAP[quadratic_regime(left.even, right.even)]
    waves = tuple(form.waves(change.model, left, right) or ())
    return Solution(model, change, form.regime, waves, form.notes or near_boundaries(left.even, right.even), True)


def _first_sound(
    forms: Sequence[Form], model: Model, change: Reduction, left: State, right: State, cheaply: bool
) -> Solution:
    remark = (_UNMAPPED,) if has_flux(model) and forms is OF_LEVELS else ()
    objections: dict[Reason, str] = {}
    for form in forms:
        try:
            waves = form.waves(change.model, left, right)
            objection = OTHER_WAVE if waves is None else _objection(waves, cheaply)
        except LatticeError as error:
            waves, objection = None, Objection.unsolved(error)
        if objection is None:
            return Solution(model, change, form.regime, tuple(waves or ()), form.notes or remark)
        if objection.reason is Reason.UNDECIDED:
            return Solution(model, change, None, tuple(waves or ()), (objection.text, *remark))
        objections.setdefault(objection.reason, objection.text)
    return Solution(model, change, None, notes=tuple(filter(None, objections.values())))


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
