"""Solve a chain's step or piston: a wave on each side and a middle state, or else a gap."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from lattice_tui.lattice.chain_data import ChainData, ChainStep, Piston
from lattice_tui.lattice.initial import backgrounds
from lattice_tui.lattice.models import Chain, Model, Reduction, as_model, sound_speed
from lattice_tui.lattice.states import State
from lattice_tui.support.errors import InputError, LatticeError

from ..nonlinear.paired_steps import Flank, settle
from ..nonlinear.two_component_dsw import STANDING, two_component_dsw
from ..ranges import inflects, stable_range
from ..regimes import Regime, chain_regime
from .flanks import FlankDSW, FlankFan
from .forecasts import FITTING, HOPF, WHITHAM, Forecast, Kind, Outline, Prediction, Side
from .solution import Solution
from .wave import Objection, Wave

_NO_WAVE = 1e-9  # a jump in r, over the step's largest
_TALLEST = 2.2  # a crest that has not been solved for, in jumps
_STRONGEST = 100  # the rise in the speed of sound at the crests, up to which a critical piston is sought
_MEASURED = "no theory here covers that, but a run is measured"


class _NoTheoryError(Exception):
    def __init__(self, reason: str, regime: Regime | None = None) -> None:
        super().__init__(reason)
        self.regime = regime


@dataclass(frozen=True)
class Middle(Wave):
    """The constant state between the waves; or a wake's mean."""

    title = "middle state"

    theory: str
    fitted: State | None
    edges: tuple[float, float] | None  # in n/t, if it is constant

    def objection(self) -> Objection | None:
        return None

    def predict(self) -> Forecast:
        fitted = self.fitted or (None, None)
        levels = ("r", self.left.odd, fitted[1]), ("v", self.left.even, fitted[0])
        rows = (Prediction(f"middle_{name}", Kind.LEVEL, value, self.theory, other) for name, value, other in levels)
        lines = (Outline(self.theory, True, np.array(self.edges), np.full(2, value), name) for name, value, _ in levels)
        return Forecast(tuple(rows), tuple(lines) if self.edges else ())


@dataclass(frozen=True)
class Gap(Wave):
    """The fans cannot take up the parting of the two sides, so the springs at the origin stretch for ever."""

    title = "gap"

    def objection(self) -> Objection | None:
        return None

    def predict(self) -> Forecast:
        return Forecast((Prediction("gap_rate", Kind.INVARIANT, self.right.even - self.left.even, HOPF),))


def chain_solution(data: ChainData, chain: Model) -> Solution:
    if not isinstance(data, ChainStep | Piston):
        raise InputError(f"a chain's theory needs a step or a piston; not {data}")
    assert isinstance(chain, Chain)
    chain.limits.check(data._range, np.inf)
    try:
        regime, waves, notes = _Step(data, chain).solved()
    except _NoTheoryError as refusal:
        return Solution(chain, Reduction(chain), refusal.regime, notes=(str(refusal),))
    return Solution(chain, Reduction(chain), regime, tuple(waves), tuple(notes))


class _Step:
    def __init__(self, data: ChainStep | Piston, chain: Chain) -> None:
        self.chain, self.piston = chain, data.speed if isinstance(data, Piston) else None
        sides = zip(backgrounds(data), (-1, 1), strict=True)
        self.flanks = [
            Flank(chain, state, direction) for state, direction in sides if direction > 0 or self.piston is None
        ]

    def solved(self) -> tuple[Regime, Sequence[Wave], Sequence[str]]:
        outer = [flank.outer for flank in self.flanks]
        if len({*outer}) == 1 and self.piston in (None, 0):
            return Regime.CONSTANT, (), ["this is an exact steady state"]
        low, high = self._stable_range()
        fan_r = _crossing(self.mismatch, outer[0].odd, low, high)
        if fan_r is None:
            return self._gap(high)
        fitted = State(self._even_at(fan_r), fan_r)
        largest = max(abs(fan_r - state.odd) for state in outer)
        moving = [flank for flank in self.flanks if abs(fan_r - flank.outer.odd) > _NO_WAVE * largest]
        self._require_no_inflection([fan_r, *(state.odd for state in outer)])
        shocks = [flank for flank in moving if flank.steepens_to(fitted)]
        middle, notes = self._with_dsws(fitted, shocks)
        waves = [self._wave(flank, middle, fitted if flank in shocks else None) for flank in moving]
        has_wake = any(flank.dsw and flank.dsw.wake for flank in shocks)
        theory = WHITHAM if any(flank.dsw for flank in shocks) else FITTING if shocks else HOPF
        edges = None if has_wake else self._between(waves)
        waves.insert(0, Middle(self.chain, middle, middle, theory, fitted if shocks and not has_wake else None, edges))
        return Regime.WAKE if has_wake else chain_regime([flank in shocks for flank in moving]), waves, notes

    def _wave(self, flank: Flank, inner: State, fitted: State | None = None) -> Wave:
        """A fan; or, given the middle state of DSW fitting, a DSW."""
        left, right = (inner, flank.outer) if flank.direction > 0 else (flank.outer, inner)
        side = None if self.piston is not None else Side.LEFT if flank.direction < 0 else Side.RIGHT
        if fitted is None:
            return FlankFan(self.chain, left, right, flank, side=side)
        return FlankDSW(self.chain, left, right, flank, fitted, side=side)

    def mismatch(self, r: float) -> float:
        """The velocity that the left side leaves at this r, less that of the right. It rises with r."""
        return self._even_at(r) - self.flanks[-1].even_at(r)

    def _even_at(self, r: float) -> float:
        return self.flanks[0].even_at(r) if self.piston is None else self.piston

    def _stable_range(self) -> tuple[float, float]:
        for flank in self.flanks:
            if (stiffness := self.chain.potential(r := flank.outer.odd, 2)) == 0:
                raise _NoTheoryError(f"the speed of sound is zero at r = {r:g}; {_MEASURED}")
            if stiffness < 0:
                raise _NoTheoryError(f"P' is negative at r = {r:g}, so ripples grow there; {_MEASURED}")
        low, high = stable_range(self.chain, self.flanks[0].outer.odd)
        if not low < self.flanks[-1].outer.odd < high:
            raise _NoTheoryError(f"P' is not positive all the way between the two values of r; {_MEASURED}")
        return low, high

    def _require_no_inflection(self, levels: Sequence[float]) -> None:
        if len(self.chain.nonlinearity.terms) == 2:
            raise _NoTheoryError("the chain is linear, so the step spreads as linear waves")
        if inflects(self.chain, min(levels), max(levels)):
            span = f"r = {min(levels):.4g} to {max(levels):.4g}"
            raise _NoTheoryError(
                f"P has an inflection within {span}, which the waves reach; {_MEASURED}", Regime.INFLECTION
            )

    def _gap(self, edge: float) -> tuple[Regime, Sequence[Wave], Sequence[str]]:
        if not (self.mismatch(edge) < 0 and self.chain.potential(edge + max(abs(edge), 1.0), 2) == 0):
            raise _NoTheoryError(f"the fans would take r to where P' <= 0, before they join the two sides; {_MEASURED}")
        inner = [State(flank.even_at(edge), edge) for flank in self.flanks]
        waves: list[Wave] = [Gap(self.chain, State(self._even_at(edge), edge), inner[-1])]
        for flank, state in zip(self.flanks, inner, strict=True):
            self._require_no_inflection([flank.outer.odd, flank.outer.odd + min(0.99 * (edge - flank.outer.odd), 30)])
            waves.append(self._wave(flank, state))
        return Regime.GAP, waves, ()

    def _with_dsws(self, fitted: State, shocks: Sequence[Flank]) -> tuple[State, list[str]]:
        """The middle state. Each flank whose DSW can be solved in full is left with it."""
        strong, middle, notes = [flank for flank in shocks if flank.is_strong_shock_to(fitted)], fitted, []
        try:
            if strong:
                r = settle(self.mismatch, fitted.odd, strong)
                middle = State(self._even_at(r), r)
        except LatticeError as error:
            notes.append(f"no full Whitham solution: {error}")
            for flank in strong:
                flank.dsw = None
        for flank in shocks:
            height = flank.dsw.soliton_amplitude if flank.dsw else _TALLEST * (fitted.odd - flank.outer.odd)
            self._require_no_inflection([flank.outer.odd, flank.outer.odd + height])
            if flank.dsw and flank.dsw.wake and self.piston is None:
                raise _NoTheoryError(f"a DSW's waves reach k = pi, and so meet those of the other side; {_MEASURED}")
            if not flank.dsw and sound_speed(self.chain, fitted) > 2 * sound_speed(self.chain, flank.outer):
                raise _NoTheoryError(f"{notes[0]}; and DSW fitting does not hold for so strong a shock")
        return middle, notes

    def _between(self, waves: Sequence[Wave]) -> tuple[float, float]:
        spans = [wave.span for wave in waves]
        return max([high for _, high in spans if high < 0], default=0.0), min(
            [low for low, _ in spans if low > 0], default=0.0
        )


def _crossing(rising: Callable[[float], float], start: float, low: float, high: float) -> float | None:
    if (at_start := rising(start)) == 0:
        return start
    edge, near = high if at_start < 0 else low, start
    for distance in 2.0 ** np.arange(-60, 200, 4):
        far = float(np.clip(start - np.sign(at_start) * distance, low, high))
        if rising(far) * at_start <= 0:
            return float(scipy.optimize.brentq(rising, near, far, xtol=1e-300, rtol=1e-15, disp=False))
        if (near := far) == edge:
            break
    return None


def critical_piston(model: str | Model) -> float:
    """The speed beyond which a piston's DSW reaches back to it, and leaves a wake of binary oscillations.

    There the harmonic edge has k = pi and stands still, by the full Whitham equations.

    Parameters
    ----------
    model : str
        A chain whose force has a positive slope and a curvature at r = 0.

    Returns
    -------
    float
        A negative speed pulls. It is 2 on Toda's chain.

    Raises
    ------
    InputError
        If no such speed is found, as for Hertz's chain.

    References
    ----------
    This project's own numerical method, which the page "Theory" of the manual describes.
    """
    chain, rest = as_model(model), State(0.0, 0.0)
    if not isinstance(chain, Chain):
        raise InputError(f"a piston drives a chain, and {chain} is none", "model")
    stiffness, curvature = (float(chain.potential(0.0, order)) for order in (2, 3))
    if not (stiffness > 0 and np.isfinite(curvature) and curvature):
        raise InputError(f"a piston on the chain {chain} has no theory here: it needs P' > 0 and P'' nonzero at r = 0")

    def beyond(amplitude: float) -> float:
        return two_component_dsw(chain, rest, amplitude, 1, stop=np.inf).edge_wavenumber - STANDING

    amplitude, speed = stiffness / curvature / 2, 0.0
    while chain.speed(2 * amplitude) < _STRONGEST * chain.speed(0.0):
        if inflects(chain, *sorted((0.0, 2 * amplitude))):
            raise InputError(f"the chain {chain} has no critical piston before its crests meet an inflection of P")
        if (dsw := two_component_dsw(chain, rest, 2 * amplitude, 1)).wake:
            found = scipy.optimize.brentq(beyond, amplitude, 2 * amplitude, rtol=1e-7)
            return two_component_dsw(chain, rest, found, 1, stop=np.inf).behind.even
        amplitude, speed = 2 * amplitude, dsw.behind.even
        if abs(speed) > _STRONGEST * chain.speed(0.0):
            break
    raise InputError(f"the chain {chain} has no critical piston up to a speed of {speed:.3g}", "model")
