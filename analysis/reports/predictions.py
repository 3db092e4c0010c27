"""Everything that theory says of a step, with no simulation."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from lattice_tui.kernels.limits import usable_scale
from lattice_tui.lattice.initial import Binary, InitialData, Riemann
from lattice_tui.lattice.models import QUADRATIC, Model, as_model
from lattice_tui.lattice.steps import Step, as_step
from lattice_tui.support.errors import InputError, LatticeError

from ..asymptotics.rarefactions import stationary_shock
from ..nonlinear.verdicts import FAN_OR_UNSTEADY, verdict
from ..ranges import rightward
from ..regimes import BLOW_UP_BOUNDARY, RW_US_BOUNDARY, US_DETACHED_BOUNDARY, Regime, quadratic_regime, upright
from . import waveforms
from .report import Pattern, Report
from .two_sided import LEAST_RATIO, two_waves, unsteady
from .waveforms import Waveform, remark

Parts = tuple[Regime | None, list[Waveform]]

_NEAR_BOUNDARY = 0.03
_SMOOTH = 2.0  # a width whose alternating sum is below 1e-3 of the jump
_BOUNDARIES = (
    "for this lattice theory gives the boundaries of DSW, TDSW and the loss of stability (blow_up_threshold), "
    "but not those of the unsteady shock"
)


def predict(
    u_minus: float | InitialData,
    u_plus: float | None = None,
    *,
    center: float | None = None,
    width: float | None = None,
    model: str | Model = "quadratic",
) -> Report:
    """The regime of a step, and its speeds, levels and wavenumbers in the limit of large t.

    In place of the two levels it takes a `Binary` step, or any data that is constant far away on each side.
    """
    if isinstance(u_minus, InitialData):
        if (u_plus, center, width) != (None, None, None):
            raise InputError("give initial data, or the levels of a step, but not both")
        return pattern(u_minus, as_model(model)).report
    if u_plus is None:
        raise InputError("give u_plus too", "u_plus")
    return pattern(Riemann(u_minus, u_plus, center, width), as_model(model)).report


@lru_cache(32)
def pattern(data: InitialData, model: Model, infinite: bool = True) -> Pattern:
    usable_scale(data.peak)
    name: Regime | None
    origin = 0
    if isinstance(data, Binary) and data.is_step:
        name, parts = Regime.BINARY, [waveforms.binary_step(data, model)]
    elif step := as_step(data, model, infinite):
        (name, parts), origin = _of_step(step, model, _is_smooth(data, step)), step.origin
    else:
        raise InputError(f"theory needs a run from a step, or from data that is constant on both sides; not {data}")
    quantities = {quantity.name: quantity for part in parts for quantity in part.quantities}
    report = Report(name, quantities, tuple(note for part in parts for note in part.notes))
    return Pattern(report, tuple(line for part in parts for line in part.outlines), origin + 0.5)


def _is_smooth(data: InitialData, step: Step) -> bool:
    """Too smooth to excite the short waves of an unsteady or a stationary shock."""
    if isinstance(data, Riemann):
        return data.center is None and (data.width or 0) >= _SMOOTH
    return (
        step.is_monotone
        and bool(np.abs(np.diff(step.values, 3)).max(initial=0) < 0.06 * np.ptp(step.values))
        and len(step.values) > 8
    )


def _of_step(step: Step, model: Model, smooth: bool) -> Parts:
    left, right = step.u_minus, step.u_plus
    slow, fast = model.speed([left, right])
    standing = bool(model.mapped()) and slow < 0 < fast
    if model.mapped():
        change = model.reduced(left)
        in_v = replace(step, u_minus=slow / 2, u_plus=fast / 2, values=change.to_v(step.values))
        name, parts = _standing_jump(in_v) if standing and not step.is_plain else _quadratic(slow / 2, fast / 2)
        parts = [waveforms.in_disguise(part, model, change) for part in parts]
    else:
        name, parts = _any_lattice(left, right, model)
    if step.is_plain:
        return name, parts
    if name in (Regime.CONSTANT, Regime.SS):
        parts = [part._replace(notes=()) for part in parts]  # it is no longer steady
    # Only a verdict that no smoothing or centre can overturn is kept. Runs show which can.
    if smooth and slow < fast and name != Regime.INFLECTION and (model.mapped() or parts[0].kind != "no theory"):
        name, parts = Regime.RW, parts if standing or name == Regime.RW else [waveforms.fan(left, right, model)]
    elif name not in (None, Regime.INFLECTION) and not (
        step.is_monotone and name in (Regime.RW, Regime.DSW, Regime.DSW_SS_RW)
    ):
        name, parts = (
            None,
            [*parts, remark(f"without its center or width this step is in {name}, but they can change the regime")],
        )
    if standing and name == Regime.RW:
        parts[0] = parts[0]._replace(notes=())  # its stationary shock has next to no height
    if not standing:
        parts.append(remark("a center can add solitons, and a width shifts measured speeds by a few times width/t"))
    return name, parts


def _quadratic(left: float, right: float) -> Parts:
    name = quadratic_regime(left, right)
    match name:
        case Regime.RW | Regime.DSW:
            wave = waveforms.fan(left, right) if name == Regime.RW else waveforms.dsw(left, right)
            parts = [wave, waveforms.tail(left if left + right > 0 else right, QUADRATIC)]
        case Regime.DSW_SS_RW:
            parts = _standing_jump(Step(left, right, 0, np.array([0, 1]), np.array([left, right])))[1]
            if min(left / right, right / left, key=abs) > LEAST_RATIO:
                parts.insert(0, unsteady(left, right)._replace(outlines=()))
        case Regime.TDSW:
            parts = [waveforms.tdsw(left, right)]
        case Regime.US:
            parts = [unsteady(left, right)]
        case Regime.BLOW_UP:
            cause = f"past the ratio {BLOW_UP_BOUNDARY} the wave behind the front is unstable; no theory gives the time"
            parts = [waveforms.sharp_shock(left, right, False, cause), two_waves(left, right)]
        case _:
            parts = [waveforms.sharp_shock(left, right, True, "this is an exact steady state")]
    return name, [*parts, *map(remark, _near_boundary(left, right))]


def _standing_jump(step: Step) -> Parts:
    """A rising step through zero. Its centre and width count only through the alternating sum that they give it."""
    excess = step.values - np.where(step.n > 0, step.u_plus, step.u_minus)
    try:
        shock = stationary_shock(step.u_minus, step.u_plus, step.u_minus + float(excess @ (1 - 2 * (step.n % 2))))
    except InputError as error:
        return Regime.US, [remark(str(error))]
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


def _any_lattice(left: float, right: float, model: Model) -> Parts:
    """With no map of its regimes, each step is judged by its own waves."""
    model.check((min(left, right), max(left, right)), max(abs(left), abs(right)) or 1.0)
    name, reason = verdict(left, right, model)
    parts = []
    try:
        if name in (Regime.RW, Regime.DSW) or reason == FAN_OR_UNSTEADY:
            wave = waveforms.dsw if name == Regime.DSW else waveforms.fan
            parts = [wave(left, right, model), waveforms.tail(float(rightward(left, right, model).behind), model)]
        elif name == Regime.TDSW:
            parts = [waveforms.tdsw(left, right, model)]
        elif name == Regime.DSW_SS_RW:
            parts = [waveforms.dsw(left, right, model)]
    except LatticeError as error:
        reason = f"no theory here covers this step: {error}"
    if reason.startswith("no theory") or name == Regime.INFLECTION:
        return name, [Waveform("no theory", notes=(reason,))]
    return name, [*parts, remark(*filter(None, (reason, _BOUNDARIES if model.has_flux and left != right else "")))]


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
