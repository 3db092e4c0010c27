"""The wave curves of a chain. Its step has a wave on each side and a middle state, or else a gap."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from lattice_tui.lattice.models import Chain, Model, as_model, sound_speed
from lattice_tui.lattice.models.springs import walls
from lattice_tui.lattice.states import State
from lattice_tui.runs.run import Run
from lattice_tui.support.errors import InputError

from ..measurements.two_component import origin_of
from ..nonlinear.two_component_dsw import STANDING, two_component_dsw
from ..ranges import inflects, stable_range
from ..regimes import Regime
from .curves import Curve, Middle, NoTheoryError
from .forecasts import FITTING, HOPF, WHITHAM, Forecast, Kind, Outline, Prediction
from .scalar import STEADY
from .side_waves import SideDSW
from .two_component import TwoComponentCurve
from .wave import Measured, Wave

_NO_WAVE = 1e-9  # a jump in r, over the step's largest
_TALLEST = 2.2  # a crest that has not been solved for, in jumps
_TOWARDS_THE_EDGE = 0.9  # of the way to where P' = 0; the rest may be lost in underflow
# A critical piston is sought between these rises in the speed of sound at the crests, and up to this height in P'/P''.
_WEAK, _STRONGEST, _TALLEST_SOUGHT = 1.5, 100, 200
_MEASURED = "no theory here covers that, but a run is measured"


@dataclass(frozen=True)
class MiddleState(Wave):
    """The constant state between a chain's waves; or a wake's mean."""

    title = "middle state"

    middle: Middle
    beside: Sequence[Wave]

    def predict(self) -> Forecast:
        shocks = [wave.shooting.dsw for wave in self.beside if isinstance(wave, SideDSW)]
        theory, is_constant = WHITHAM if any(shocks) else FITTING if shocks else HOPF, self.middle.regime is None
        (v, r), (fitted_v, fitted_r) = self.left, self.middle.fitted if shocks and is_constant else (None, None)
        spans = [wave.span for wave in self.beside]
        start = max([high for _, high in spans if high < 0], default=0.0)
        edges = np.array([start, min([low for low, _ in spans if low > 0], default=0.0)])
        levels = ("r", r, fitted_r), ("v", v, fitted_v)
        rows = (Prediction(f"middle_{name}", Kind.LEVEL, value, theory, other) for name, value, other in levels)
        lines = (Outline(theory, True, edges, np.full(2, value), name) for name, value, _ in levels if is_constant)
        return Forecast(tuple(rows), tuple(lines))

    def measure(self, run: Run, t: float) -> Measured:
        return dict(zip(("middle_v", "middle_r"), origin_of(run, t).middle, strict=True))


class Gap(Wave):
    """Springs at the origin that stretch for ever, since the fans cannot take up the parting of the two sides."""

    title = "gap"

    def predict(self) -> Forecast:
        return Forecast((Prediction("gap_rate", Kind.INVARIANT, self.right.even - self.left.even, HOPF),))

    def measure(self, run: Run, t: float) -> Measured:
        return {"gap_rate": 2 * origin_of(run, t).parting - origin_of(run, t / 2).parting}


class ChainCurve(TwoComponentCurve):
    """A chain's curve reaches as far as P' > 0 and P has no inflection. Its even sites hold v, and its odd ones r."""

    def meet(self, left: Curve) -> Middle:
        if left.outer == self.outer:
            raise NoTheoryError(*STEADY, regime=Regime.CONSTANT)
        sides = [curve for curve in (left, self) if isinstance(curve, ChainCurve)]
        strains = [side.outer.odd for side in sides]
        low, high = self._stable_range(strains)
        r = _crossing(lambda r: left.even_at(r) - self.even_at(r), strains[0], low, high)
        if r is None:
            return self._gap(left, strains, high if left.even_at(strains[0]) < self.even_at(strains[0]) else low)
        self._require_no_inflection(r, *strains)
        fitted = State(left.even_at(r), r)
        middle = self._with_dsws(left, Middle(fitted, fitted, _NO_WAVE * max(abs(r - each) for each in strains)))
        for side in sides:
            if side.leg(middle).regime is Regime.DSW:
                side._check_dsw(middle)
        return middle._replace(regime=Regime.WAKE) if self.shooting.dsw and self.shooting.dsw.wake else middle

    def middle_waves(self, middle: Middle, beside: Sequence[Wave]) -> Sequence[Wave]:
        if middle.regime is Regime.GAP:
            return [Gap(self.lattice, middle.state, beside[-1].left)]
        return [MiddleState(self.lattice, middle.state, middle.state, middle, beside)]

    def _stable_range(self, strains: Sequence[float]) -> tuple[float, float]:
        for r in strains:
            if (stiffness := self.lattice.potential(r, 2)) == 0:
                raise NoTheoryError(f"the speed of sound is zero at r = {r:g}; {_MEASURED}")
            if stiffness < 0:
                raise NoTheoryError(f"P' is negative at r = {r:g}, so ripples grow there; {_MEASURED}")
        low, high = stable_range(self.lattice, strains[0])
        if not low < strains[-1] < high:
            raise NoTheoryError(f"P' is not positive all the way between the two values of r; {_MEASURED}")
        return low, high

    def _require_no_inflection(self, *strains: float) -> None:
        if len(self.lattice.nonlinearity.terms) == 2:
            raise NoTheoryError("the chain is linear, so the step spreads as linear waves")
        if inflects(self.lattice, min(strains), max(strains)):
            place = f"P has an inflection within r = {min(strains):.4g} to {max(strains):.4g}"
            raise NoTheoryError(f"{place}, which the waves reach; {_MEASURED}", regime=Regime.INFLECTION)

    def _gap(self, left: Curve, strains: Sequence[float], edge: float) -> Middle:
        """The middle of a step whose curves end where the speed of sound vanishes, without having met."""
        if self.lattice.potential(2 * edge - strains[0], 2) != 0:
            raise NoTheoryError(f"the fans would take r to where P' <= 0, before they join the two sides; {_MEASURED}")
        for r in strains:
            self._require_no_inflection(r, r + _TOWARDS_THE_EDGE * (edge - r))
        return Middle(State(left.even_at(edge), edge), State(left.even_at(edge), edge), regime=Regime.GAP)

    def _check_dsw(self, middle: Middle) -> None:
        dsw, r = self.shooting.dsw, self.outer.odd
        crest = r + (dsw.soliton_amplitude if dsw else _TALLEST * (middle.fitted.odd - r))
        self._require_no_inflection(r, _short_of_walls(self.lattice, r, crest))
        if dsw and dsw.wake and self.side:
            raise NoTheoryError(f"a DSW's waves reach k = pi, and so meet those of the other side; {_MEASURED}")
        if not dsw and sound_speed(self.lattice, middle.fitted) > 2 * sound_speed(self.lattice, self.outer):
            raise NoTheoryError(f"{middle.notes[0]}; and DSW fitting does not hold for so strong a shock")


def _short_of_walls(chain: Model, r: float, crest: float) -> float:
    """A guess at a crest that rises from r, brought back if it lies at or beyond a wall of the potential."""
    low, high = walls(chain, (r, r))
    return crest if low < crest < high else r + _TOWARDS_THE_EDGE * (min(max(crest, low), high) - r)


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
    Holian, Flaschka and McLaughlin (1981), for Toda's chain. Only the numerical search on others is this project's.
    """
    chain, rest = as_model(model), State(0.0, 0.0)
    if not isinstance(chain, Chain):
        raise InputError(f"a piston drives a chain, and {chain} is none", "model")
    stiffness, curvature = (float(chain.potential(0.0, order)) for order in (2, 3))
    if not (stiffness > 0 and np.isfinite(curvature) and curvature):
        raise InputError(f"a piston on the chain {chain} has no theory here: it needs P' > 0 and P'' nonzero at r = 0")

    def beyond(amplitude: float) -> float:
        return two_component_dsw(chain, rest, amplitude, 1, stop=np.inf).edge_wavenumber - STANDING

    def has_wake(amplitude: float) -> bool:
        if inflects(chain, *sorted((0.0, amplitude))):
            raise InputError(f"the chain {chain} has no critical piston before its crests meet an inflection of P")
        return two_component_dsw(chain, rest, amplitude, 1).wake is not None

    # The search starts where the stiffness has changed by about half, and doubles the lead soliton's amplitude.
    weak, sound = stiffness / curvature / 2, chain.speed(0.0)
    while _short_of_walls(chain, 0.0, weak) != weak or not chain.speed(weak) < _WEAK * sound or has_wake(weak):
        weak /= 2
    while chain.speed(strong := _short_of_walls(chain, weak, 2 * weak)) < _STRONGEST * sound:
        if has_wake(strong):
            found = scipy.optimize.brentq(beyond, weak, strong, xtol=1e-300, rtol=1e-7)
            return two_component_dsw(chain, rest, found, 1, stop=np.inf).behind.even
        if abs(weak := strong) > _TALLEST_SOUGHT * abs(stiffness / curvature):
            break
    speed = two_component_dsw(chain, rest, weak, 1).behind.even
    raise InputError(f"the chain {chain} has no critical piston up to a speed of {speed:.3g}", "model")
