"""Measure a step whose parities differ: a chain's step or piston, or a step of binary oscillations.

The runs here have all the kernels' sites. What is returned is in the user's n.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from lattice_tui.lattice.chain_data import ChainStep, Piston
from lattice_tui.lattice.initial import Binary, backgrounds
from lattice_tui.lattice.models import Chain, parity_fluxes, sound_speed
from lattice_tui.lattice.states import State
from lattice_tui.runs.ends import undisturbed_until
from lattice_tui.runs.run import Run
from lattice_tui.support.checks import Floats
from lattice_tui.support.errors import InputError, LatticeError

from ..ranges import inflects
from ..regimes import Regime, chain_regime
from .fronts import LeadingEdge, harmonic_edge, lead_soliton
from .sampling import RunTooShortError, crests, once_per_run, profile_at, series_around

Measured = dict[str, float]

_SHORTEST, _AVERAGED = 100, 160  # in time units
_NO_WAVE = 1e-3  # a jump, over the step's largest
_LASTING = 0.94  # a swing at t, over that at t/2; what is left over from the start fades as t^(-1/2)
_OPENING = 0.01  # a gap's rate, over the step's jump in v
_SLIPS = 6  # of the wake's phase, that locate its edge


class _Origin(NamedTuple):
    """Averages in time, over the sites around n = 0, or next to a piston."""

    middle: State
    swing: float  # of the odd sites
    parting: float  # the rate at which their sum grows


class _Side(NamedTuple):
    prefix: str
    outer: State
    direction: float


def has_two_flanks(run: Run) -> bool:
    data = run.spec.initial
    return isinstance(data, ChainStep | Piston) or (isinstance(data, Binary) and data._is_step)


def classify_chain(run: Run, t: float) -> Regime:
    data, chain = run.spec.initial, run.spec.model
    if not isinstance(data, ChainStep | Piston):
        raise InputError(f"this needs a run from a step or a piston; not {data}")
    assert isinstance(chain, Chain)
    if data._range[0] == data._range[1] and data._velocities[0] == data._velocities[1]:
        return Regime.CONSTANT
    early, late = _origin(run, t / 2), _origin(run, t)
    if _has_gap(run, t):
        return Regime.GAP
    n, u = profile_at(run, t)
    r = chain.cell.monitored_in(u, int(n[0]))
    if inflects(chain, float(r.min()), float(r.max())):
        return Regime.INFLECTION
    sides = _moving_sides(run, late.middle)
    if late.swing > max(_LASTING * early.swing, 0.01 * np.ptp(r)):
        if isinstance(data, Piston):
            return Regime.WAKE
        raise InputError("the origin keeps oscillating, so the two sides' waves have no middle state between them")
    return chain_regime([sound_speed(chain, late.middle) > sound_speed(chain, side.outer) for side in sides])


def measure_flanks(run: Run, t: float) -> tuple[Measured, list[str]]:
    """The values, and why any are missing."""
    values, notes = dict[str, float](), []
    try:
        parts = list(_parts(run, t))
    except LatticeError as error:
        return {}, [f"the middle state was not measured: {error}"]
    for title, prefix, measure in parts:
        try:
            values |= {prefix + name: value for name, value in measure().items()}
        except LatticeError as error:
            notes.append(f"the {prefix.replace('_', ' ')}{title} was not measured: {error}")
    return values, notes


def _parts(run: Run, t: float) -> Iterator[tuple[str, str, Callable[[], Measured]]]:
    model, origin = run.spec.model, _origin(run, t)
    middle, regime = origin.middle, None
    if model.cell.size > 1:
        with suppress(InputError):
            regime = classify_chain(run, t)
    if regime is Regime.GAP:
        yield "gap", "", lambda: {"gap_rate": 2 * origin.parting - _origin(run, t / 2).parting}
        for side in _sides(run):
            yield "fan", side.prefix, partial(_fan, run, t, side, 0.0)
        return
    names = ("middle_v", "middle_r") if model.cell.size > 1 else ("middle_even", "middle_odd")
    yield "middle state", "", lambda: dict(zip(names, middle, strict=True))
    for side in _moving_sides(run, middle):
        if not model.cell.size > 1 and (middle.even - middle.odd) * (side.outer.even - side.outer.odd) < 0:
            yield "kink", side.prefix, partial(_kink, run, t, side)
            continue  # the wave behind it is too near to be told from it
        inner, outer = sound_speed(model, middle), sound_speed(model, side.outer)
        if inner > outer:
            front = LeadingEdge(middle.odd, side.outer.odd, side.direction, inner, outer, stride=2)
            yield "lead soliton", side.prefix, partial(_soliton, run, t, front)
            if regime is Regime.WAKE:
                yield "wake", side.prefix, partial(_wake, run, t)
            elif regime is not Regime.INFLECTION:
                yield "harmonic edge", side.prefix, partial(_harmonic, run, t, front)
        elif inner < outer and regime is not Regime.INFLECTION:
            yield "fan", side.prefix, partial(_fan, run, t, side, inner)


@once_per_run
def _origin(run: Run, t: float) -> _Origin:
    if t > undisturbed_until(run) or t < _SHORTEST * run.spec.scales.time_unit:
        raise RunTooShortError(f"at t = {t:.5g} the middle state has not formed, or the ends may have reached it")
    first = 0 if isinstance(run.spec.initial, Piston) else -4
    series = series_around(run, list(range(first, first + 11)), t, min(t / 2, _AVERAGED * run.spec.scales.time_unit))
    weights = np.hanning(len(series.t))
    means = np.average(series.u, axis=0, weights=weights)
    spread = np.sqrt(np.average((series.u - means)[:, 1::2] ** 2, axis=0, weights=weights).mean())
    middle = State(float(means[2::2].mean()), float(means[1::2].mean()))
    return _Origin(middle, float(np.sqrt(8) * spread), float(means[-1] - means[0]))


def _has_gap(run: Run, t: float) -> bool:
    early, late = _origin(run, t / 2).parting, _origin(run, t).parting
    return late > max(_OPENING * run.spec.scale, 0.8 * early)


def _sides(run: Run) -> list[_Side]:
    left, right = backgrounds(run.spec.initial)
    if isinstance(run.spec.initial, Piston):
        return [_Side("", right, 1)]
    return [_Side("left_", left, -1), _Side("right_", right, 1)]


def _moving_sides(run: Run, middle: State) -> list[_Side]:
    jumps = {side: abs(middle.odd - side.outer.odd) for side in _sides(run)}
    return [side for side, jump in jumps.items() if jump > _NO_WAVE * max(jumps.values())]


def _soliton(run: Run, t: float, front: LeadingEdge) -> Measured:
    speed, height = lead_soliton(run, t, front)
    amplitude = float(np.copysign(height, front.behind - front.ahead))
    return {"soliton_speed": speed / run.spec.model.cell.size, "soliton_amplitude": amplitude}


def _harmonic(run: Run, t: float, front: LeadingEdge) -> Measured:
    speed, k = harmonic_edge(run, t, front, from_origin=True)
    return {"harmonic_speed": speed / run.spec.model.cell.size, "harmonic_wavenumber": k * run.spec.model.cell.size}


def _outward(run: Run, t: float, direction: float) -> tuple[Floats, Floats, Floats]:
    """From the origin: the odd sites' distances, their values, and the mean of their neighbours'."""
    n, u = profile_at(run, t)
    n, u = n[:: int(direction)], u[:: int(direction)]
    odd = np.flatnonzero((n[1:-1] % 2 == 1) & (direction * n[1:-1] > 0)) + 1
    return np.abs(n[odd]).astype(float), u[odd], (u[odd - 1] + u[odd + 1]) / 2


def _fan(run: Run, t: float, side: _Side, inner: float) -> Measured:
    """Within it the speed of sound is linear in n. Its edges are where that line meets the speeds on each side."""
    (even_flux, odd_flux, mobility), outer = parity_fluxes(run.spec.model), sound_speed(run.spec.model, side.outer)
    distance, odd, even = _outward(run, t, side.direction)
    speeds = abs(mobility) * np.sqrt(np.abs(even_flux.potential(even, 2) * odd_flux.potential(odd, 2)))
    shares = (speeds - inner) / (outer - inner)
    first, last = (int(np.flatnonzero(shares < share).max(initial=0)) for share in (0.25, 0.75))
    if last - first < 8:
        raise RunTooShortError(f"by t = {t:.5g} it is too narrow")
    line = np.polyfit(shares[first:last], distance[first:last], 1, w=np.sqrt(np.hanning(last - first)))
    edges = side.direction * np.polyval(line, [0, 1]) / t / run.spec.model.cell.size
    return {"fan_inner_speed": float(edges[0]), "fan_outer_speed": float(edges[1])}


def _kink(run: Run, t: float, side: _Side) -> Measured:
    """It is the outermost place where the even and the odd sites change order."""
    places = []
    for time in (t / 2, t):
        distance, odd, even = _outward(run, time, side.direction)
        places.append(distance[np.flatnonzero((even - odd) * (side.outer.even - side.outer.odd) < 0).max(initial=0)])
    return {"kink_speed": float(side.direction * (places[1] - places[0]) / (t / 2))}


def _wake(run: Run, t: float) -> Measured:
    """Within it neighbours move in opposition. Beyond its edge their phase slips, ever faster."""
    distance, r, _ = _outward(run, t, 1)
    staggered = np.diff(r, 2) * (-1.0) ** np.arange(len(r) - 2)
    inside = np.flatnonzero(staggered[:-1] * staggered[1:] < 0)
    slips = (distance[inside + 1] + 2 * staggered[inside] / (staggered[inside] - staggered[inside + 1]))[: _SLIPS + 1]
    if len(slips) <= _SLIPS:
        raise RunTooShortError(f"by t = {t:.5g} the DSW holds too few waves")
    edge = float(np.polyfit(1 / np.diff(slips), (slips[1:] + slips[:-1]) / 2, 1)[1])
    if edge < 24:
        raise RunTooShortError(f"by t = {t:.5g} it is too narrow")
    series = series_around(run, [2 * round(edge / 4) + 1], t, _AVERAGED * run.spec.scales.time_unit)
    lowest, highest = (float(np.mean(crests(series, sign).u)) for sign in (-1, 1))
    mean = float(np.average(series.u[:, 0], weights=np.hanning(len(series.t))))  # next to the piston it differs
    speed = edge / t / run.spec.model.cell.size
    return {"middle_r": mean, "wake_speed": speed, "wake_lowest_r": lowest, "wake_highest_r": highest}
