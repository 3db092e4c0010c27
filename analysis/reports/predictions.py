"""Everything that theory says of a step, with no simulation."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from lattice_tui.kernels.limits import usable_scale
from lattice_tui.lattice.initial import Riemann
from lattice_tui.lattice.models import QUADRATIC, Model, as_model
from lattice_tui.support.errors import InputError

from ..asymptotics.rarefactions import stationary_shock
from ..ranges import rightward
from ..regimes import BLOW_UP_BOUNDARY, RW_US_BOUNDARY, US_DETACHED_BOUNDARY, Regime, regime, upright
from . import waveforms
from .report import Pattern, Report
from .waveforms import Waveform

_NEAR_BOUNDARY = 0.03
_SMOOTH = 2.0  # a width whose alternating sum is below 1e-3 of the jump


def predict(
    u_minus: float,
    u_plus: float,
    *,
    center: float | None = None,
    width: float | None = None,
    model: str | Model = "quadratic",
) -> Report:
    """The regime of a step, and its speeds, levels and wavenumbers in the limit of large t."""
    return pattern(Riemann(u_minus, u_plus, center, width), as_model(model)).report


@lru_cache(32)
def pattern(step: Riemann, model: Model) -> Pattern:
    left, right = step.u_minus, step.u_plus
    usable_scale(step.peak)
    changed = step.width is not None or step.center not in (None, left, right)
    notes = []
    if model != QUADRATIC:
        name, parts = _any_flux(left, right, model)
    elif changed and left < 0 < right:
        name, parts = _standing_jump(step)
    else:
        name = regime(left, right)
        parts = _plain_step(step, name)
        notes += _near_boundary(left, right)
    if changed and (verdict := _despite_changes(step, model, name)) != name:
        if verdict == Regime.RW and left * right >= 0:
            parts, notes = [waveforms.fan(left, right, model)], []
        elif verdict is None:
            notes.append(f"without its center or width this step is in {name}, but they can change the regime")
        name = verdict
    if changed and not (model == QUADRATIC and left < 0 < right):
        notes.append("a center can add solitons, and a width shifts measured speeds by a few times width/t")
    quantities = {quantity.name: quantity for part in parts for quantity in part.quantities}
    notes = [*(note for part in parts for note in part.notes), *notes]
    return Pattern(Report(name, quantities, tuple(notes)), tuple(line for part in parts for line in part.outlines))


def _despite_changes(step: Riemann, model: Model, name: Regime | None) -> Regime | None:
    """The verdict, if no smoothing or centre can overturn it. Runs show which can."""
    left, right = model.speed([step.u_minus, step.u_plus])
    if step.center is None and (step.width or 0) >= _SMOOTH and left < right:
        return Regime.RW  # too smooth to excite the short waves of an unsteady or a stationary shock
    first, last = step.core
    steps = np.diff(step.sample(first - 1, last - first + 3)) * np.sign(step.u_plus - step.u_minus)
    monotone = step.u_minus != step.u_plus and steps.min() >= -1e-15 * step.peak
    return name if monotone and name in (Regime.RW, Regime.DSW, Regime.DSW_SS_RW) else None


def _plain_step(step: Riemann, name: Regime) -> list[Waveform]:
    left, right = step.u_minus, step.u_plus
    match name:
        case Regime.RW | Regime.DSW:
            wave = waveforms.fan(left, right) if name == Regime.RW else waveforms.dsw(left, right)
            return [wave, waveforms.tail(left if left + right > 0 else right, QUADRATIC)]
        case Regime.DSW_SS_RW:
            return _standing_jump(Riemann(left, right))[1]
        case Regime.TDSW:
            return [waveforms.tdsw(left, right)]
        case Regime.US:
            return [waveforms.unsteady(left, right)]
        case Regime.BLOW_UP:
            cause = f"past the ratio {BLOW_UP_BOUNDARY} the wave behind the front is unstable; no theory gives the time"
            return [waveforms.sharp_shock(left, right, False, cause)]
    return [waveforms.sharp_shock(left, right, True, "this is an exact steady state")]


def _standing_jump(step: Riemann) -> tuple[Regime | None, list[Waveform]]:
    """A rising step through zero. Its centre and width count only through the alternating sum that they give it."""
    first, last = step.core
    n = np.arange(first, last + 1)
    excess = step.sample(first, len(n)) - np.where(n > 0, step.u_plus, step.u_minus)
    try:
        shock = stationary_shock(step.u_minus, step.u_plus, step.u_minus + float(excess @ (1 - 2 * (n % 2))))
    except InputError as error:
        return Regime.US, [Waveform("US", notes=(str(error),))]
    sides, edges = [], []
    for (left, right), sign in ((shock.left_step, -1), (shock.right_step, 1)):
        if abs(left - right) < 1e-12 * shock.plateau:
            sides.append(Waveform("constant level"))
        else:
            sides.append(
                waveforms.fan(left, right) if left < right else _kept_to_its_side(waveforms.dsw(left, right), sign)
            )
        edges.append(sides[-1].quantities[0].predicted if sides[-1].quantities else sign * 2 * shock.plateau)
    middle = waveforms.plateau(shock.plateau, min(edges[0] or 0, 0), max(edges[1] or 0, 0), not excess.any())
    if {side.kind for side in sides} == {"fan", "DSW"}:
        return Regime.DSW_SS_RW, [middle, *sides]
    note = f"a stationary shock, with a {sides[0].kind} on its left and a {sides[1].kind} on its right"
    named = [
        side._replace(quantities=tuple(replace(row, name=f"{prefix}_{row.name}") for row in side.quantities))
        for prefix, side in zip(("left", "right"), sides, strict=True)
    ]
    return None, [middle._replace(notes=(note,)), *named]


def _kept_to_its_side(dsw: Waveform, side: int) -> Waveform:
    """A DSW whose harmonic edge would cross the stationary shock ends on it."""
    if all(np.all(side * line.xi >= 0) for line in dsw.outlines if line.best):
        return dsw
    edge, wavenumber, *soliton = dsw.quantities
    cut = (replace(edge, predicted=0.0), replace(wavenumber, predicted=None, theory=""), *soliton)
    outlines = tuple(
        line._replace(xi=line.xi[side * line.xi >= 0], u=line.u[side * line.xi >= 0]) for line in dsw.outlines
    )
    note = "the DSW's waves reach the origin and end there, so a small oscillation stays, as in an unsteady shock"
    return dsw._replace(quantities=cut, outlines=outlines, notes=(*dsw.notes, note))


def _any_flux(left: float, right: float, model: Model) -> tuple[Regime | None, list[Waveform]]:
    """The regimes' boundaries are known for the quadratic lattice only, so this takes the step to be a small one."""
    if left == right:
        return Regime.CONSTANT, []
    try:
        behind, _, fast, slow, _ = map(float, rightward(left, right, model))
        name, wave = (Regime.DSW, waveforms.dsw) if fast > slow else (Regime.RW, waveforms.fan)
        caveat = Waveform(
            "", notes=(f"the regimes of the model {model} are not mapped; a large step may do otherwise",)
        )
        return name, [wave(left, right, model), waveforms.tail(behind, model), caveat]
    except InputError as error:
        return None, [Waveform("", notes=(f"no theory here covers this step: {error}",))]


def _near_boundary(u_minus: float, u_plus: float) -> list[str]:
    left, right, _ = map(float, upright(u_minus, u_plus))
    if abs(left) == abs(right):
        return []
    ratio, boundaries = (
        (left / right, (RW_US_BOUNDARY, US_DETACHED_BOUNDARY))
        if right > left
        else (right / left, (0, BLOW_UP_BOUNDARY))
    )
    near = [boundary for boundary in boundaries if abs(ratio - boundary) < _NEAR_BOUNDARY]
    return [
        f"the ratio {ratio:.6g} is near the boundary at {boundary:g}, so the pattern forms slowly" for boundary in near
    ]
