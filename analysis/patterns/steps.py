"""Solve any data that is constant far away on each side: what a centre or a width makes of its plain step."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lattice_tui.kernels.codes import Status
from lattice_tui.lattice.cells import SCALAR_CELL
from lattice_tui.lattice.initial import InitialData, Riemann
from lattice_tui.lattice.models import Model, Reduction, as_lattice
from lattice_tui.lattice.models.limits import usable_scale
from lattice_tui.lattice.states import State
from lattice_tui.lattice.steps import Step, as_step
from lattice_tui.runs.spec.describing import require_same_fields
from lattice_tui.support.checks import finite_arrays
from lattice_tui.support.errors import InputError

from ..asymptotics.rarefactions import stationary_shock
from ..regimes import Regime, mapped_regime
from .dsw import DSW
from .fan import Fan
from .forecasts import Side
from .solution import Jump, Solution, solve
from .standing import standing_waves
from .stationary_shock import Plateau
from .trial_runs import Ending, early_ending
from .wave import Wave

_SMOOTH = 2.0  # a width whose alternating sum is below 1e-3 of the jump
_SMOOTH_DIFFERENCE = 0.06  # the third difference of that tanh, over its jump
_ROBUST = (Regime.RW, Regime.DSW, Regime.DSW_SS_RW)  # runs show that no monotone data overturns these
_ENDINGS = {
    Status.OUT_OF_DOMAIN: "leaves the domain of the flux",
    Status.BLOWN_UP: "blows up",
    Status.REACHED: "has a spring that has broken, or snapped to another well,",
}
_SHIFTED = "a center can add solitons, and a width shifts measured speeds by a few times width/t"


def regime(u_minus: ArrayLike, u_plus: ArrayLike, *, model: str | Model = "quadratic") -> Any:
    """The predicted regime of a plain step.

    Off the quadratic lattice a shock takes up to a few seconds, since its waves must be solved for.

    Parameters
    ----------
    u_minus : array_like
        The level for n <= 0.
    u_plus : array_like
        The level for n > 0.
    model : str or model
        A lattice with a flux, as for `simulate`; not a chain.

    Returns
    -------
    Regime, None or ndarray
        None where theory does not say; for arrays, an array of them.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, section 4.

    Examples
    --------
    >>> from lattice_tui import analysis
    >>> print(*analysis.regime(1, [0.5, -0.5, -0.8]))
    DSW TDSW blow-up
    """
    lattice, (left, right) = as_lattice(model), finite_arrays(u_minus=u_minus, u_plus=u_plus)
    if (mapped := mapped_regime(left, right, lattice)) is not None:  # `solve` reads the same map, a step at a time
        return mapped
    names = [_regime_if_any(Riemann(a, b), lattice) for a, b in zip(left.flat, right.flat, strict=True)]
    return np.array(names, dtype=object).reshape(left.shape)[()]


def _regime_if_any(step: Riemann, model: Model) -> Regime | None:
    try:
        return solution_of(step, model).regime
    except InputError:  # a grid of steps may reach beyond the model's domain
        return None


@lru_cache(32)
def solution_of(data: InitialData, model: Model, infinite: bool = True, *, cheaply: bool = False) -> Solution:
    usable_scale(data.peak)
    require_same_fields(data, model)
    step, is_scalar = as_step(data, model, infinite), model.cell.fields == SCALAR_CELL.fields
    if step is None and not data._is_step:
        others = "from data that is constant on both sides" if is_scalar else "a piston"
        raise InputError(f"theory needs a run from a step, or {others}; not {data}")
    ending = None
    if step is None or (data.peak and mapped_regime(*data._range, model) is None):
        model.limits.check(data._range, data.peak)
        ending = early_ending(data, model)
    if is_scalar and ending and ending.status == Status.OUT_OF_DOMAIN:
        return _cut_short(model, ending)
    solution = solve(model, Jump.of(data, step), cheaply=cheaply)
    if step and not step.is_plain:
        solution = _shaped(solution, step, _is_smooth(data, step))
    has_own_reason = solution.regime is Regime.BLOW_UP or not (is_scalar or solution.waves)
    return _cut_short(model, ending) if ending and not has_own_reason else solution


def _cut_short(model: Model, ending: Ending) -> Solution:
    """The solution, with no regime, of a step whose run ends in its first oscillations, which no theory here sees."""
    ends = _ENDINGS.get(ending.status, "has all but blown up")  # its time steps became too short to go on with
    return Solution(model, Reduction(model), None, notes=(f"a trial run {ends} at t = {ending.t:.3g}",))


def _is_smooth(data: InitialData, step: Step) -> bool:
    """Whether a step is too smooth to excite the short waves of an unsteady or a stationary shock."""
    if isinstance(data, Riemann):
        return data.center is None and (data.width or 0) >= _SMOOTH
    if not step.is_monotone or len(step.values) <= 8:
        return False
    return bool(np.abs(np.diff(step.values, 3)).max() < _SMOOTH_DIFFERENCE * np.ptp(step.values))


def _shaped(plain: Solution, step: Step, smooth: bool) -> Solution:
    """The solution for a step with a centre or a width. It keeps only a regime that those cannot overturn."""
    lattice = plain.change.model
    left, right = map(State.uniform, plain.change.to_v([step.u_minus, step.u_plus]).tolist())
    slow, fast = lattice.speed([left.even, right.even])
    stands = plain.by_map and slow < 0 < fast
    notes = () if plain.regime in (Regime.CONSTANT, Regime.SS) else plain.notes  # it is no longer steady
    found = _with_its_own_jump(plain, step, left, right) if stands else replace(plain, notes=(*notes, _SHIFTED))
    if found.regime is Regime.INFLECTION:
        return found
    if smooth and slow < fast and (stands or found.waves):
        if stands:  # its stationary shock has next to no height
            return replace(found, regime=Regime.RW, notes=())
        if found.regime is Regime.RW:
            return found
        return Solution(plain.model, plain.change, Regime.RW, (Fan(lattice, left, right),), (_SHIFTED,))
    if not stands and any(isinstance(wave, Plateau) for wave in found.waves):
        note = "a center or a width changes the plateau, and theory gives that on the quadratic lattice only"
        return Solution(plain.model, plain.change, None, notes=(note,))
    if found.regime is None or (step.is_monotone and found.regime in _ROBUST):
        return found
    note = f"without its center or width this step is in {plain.regime}, but they can change the regime"
    return replace(found, regime=None, notes=(note, *found.notes))


def _with_its_own_jump(plain: Solution, step: Step, left: State, right: State) -> Solution:
    """The solution around a stationary shock, on which a centre and a width act only through the alternating sum."""
    lattice, values = plain.change.model, plain.change.to_v(step.values)
    excess = float((values - np.where(step.n > 0, right.even, left.even)) @ (1 - 2 * (step.n % 2)))
    try:
        stationary_shock(left.even, right.even, left.even + excess)
    except InputError as error:
        return Solution(plain.model, plain.change, Regime.US, notes=(str(error),))
    waves = standing_waves(lattice, left, right, excess) or []
    sides = next(wave for wave in waves if isinstance(wave, Plateau)).beside
    if any(isinstance(wave, Fan) for wave in sides) and any(isinstance(wave, DSW) for wave in sides):
        return Solution(plain.model, plain.change, Regime.DSW_SS_RW, tuple(waves))
    before, after = (wave.title if wave else "constant level" for wave in sides)
    named: dict[Wave | None, Side] = dict(zip(sides, Side, strict=True))
    note = f"a stationary shock, with a {before} on its left and a {after} on its right"
    waves = [replace(wave, side=named.get(wave)) for wave in waves]
    return Solution(plain.model, plain.change, None, tuple(waves), (note,))
