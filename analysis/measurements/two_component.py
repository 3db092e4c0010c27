"""Measure a step of two components: a chain's step or piston, or a step of binary oscillations.

The work is in the kernel's sites, and what is returned is in the user's n.
"""

from typing import NamedTuple

import numpy as np

from lattice_tui.lattice.initial import Binary, backgrounds
from lattice_tui.lattice.models import parity_fluxes, sound_speed
from lattice_tui.lattice.states import State
from lattice_tui.runs.ends import undisturbed_until
from lattice_tui.runs.run import Run
from lattice_tui.support.checks import Floats
from lattice_tui.support.errors import InputError

from ..ranges import inflects
from ..regimes import Regime, joined_regime
from .fronts import LeadingEdge, harmonic_edge, lead_soliton
from .sampling import RunTooShortError, crests, once_per_run, profile_at, series_around

Measured = dict[str, float]

_SHORTEST, _AVERAGED = 100, 160  # in time units
_NO_WAVE = 1e-3  # a jump, over the step's largest
_LASTING = 0.94  # an amplitude at t, over that at t/2; what is left over from the start fades as t^(-1/2)
_FADING = 0.47  # the same at a piston: they fade as t^(-3/2) below the critical speed, and as 1/t at it
_OPENING = 0.01  # a gap's rate, over the step's jump in v
_LIMP = 0.5  # the speed of sound in a gap's spring is below this share of that outside
_KINK_WIDTH = 8  # sites
_SLIPS = 6  # of the wake's phase, that locate its edge


class _Origin(NamedTuple):
    """Averages in time, over the sites around n = 0, or next to a piston."""

    middle: State
    swing: float  # the amplitude of the odd sites' oscillation
    parting: float  # the rate at which their sum grows


class HalfLine(NamedTuple):
    """One side of a step: the state that its fan or DSW runs into, and the direction."""

    outer: State
    direction: float


def classify_two_components(run: Run, t: float) -> Regime:
    data, chain = run.spec.initial, run.spec.model
    if isinstance(data, Binary):
        return Regime.BINARY
    if len(set(backgrounds(data))) == 1 and not data._left_end:
        return Regime.CONSTANT
    early, late = origin_of(run, t / 2), origin_of(run, t)
    n, u = profile_at(run, t)
    r = chain.cell.monitored_in(u, int(n[0]))
    if abs(late.parting) > max(_OPENING * run.spec.scales.signal_size, 0.8 * abs(early.parting)):
        outer = max(sound_speed(chain, state) for state in _outer_states(run))
        if not sound_speed(chain, State(0.0, r.max() if late.parting > 0 else r.min())) > _LIMP * outer:
            return Regime.GAP
    if inflects(chain, float(r.min()), float(r.max())):
        return Regime.INFLECTION
    if late.swing > max(_LASTING * early.swing, 0.01 * np.ptp(r)):
        if data._left_end is not None:
            return Regime.WAKE
        raise InputError("the origin keeps oscillating, so the two sides' waves have no middle state between them")
    if data._left_end is not None and late.swing > max(_FADING * early.swing, _NO_WAVE * np.ptp(r)):
        raise RunTooShortError(f"the run is too short to tell: at t = {t:.5g} the piston may yet have a wake")
    least, middle = least_jump(run, late.middle), sound_speed(chain, late.middle)
    moving = (outer for outer in _outer_states(run) if abs(late.middle.odd - outer.odd) > least)
    regime = joined_regime([Regime.DSW if middle > sound_speed(chain, outer) else Regime.RW for outer in moving])
    assert regime
    return regime


def least_jump(run: Run, middle: State) -> float:
    """The jump in the odd sites below which a side counts as having no wave."""
    return _NO_WAVE * max(abs(middle.odd - outer.odd) for outer in _outer_states(run))


def _outer_states(run: Run) -> tuple[State, ...]:
    return backgrounds(run.spec.initial)[run.spec.initial._left_end is not None :]


@once_per_run
def origin_of(run: Run, t: float) -> _Origin:
    if t > undisturbed_until(run) or t < _SHORTEST * run.spec.scales.time_unit:
        raise RunTooShortError(f"at t = {t:.5g} the middle state has not formed, or the ends may have reached it")
    first = -4 if run.spec.initial._left_end is None else 0
    series = series_around(run, list(range(first, first + 11)), t, min(t / 2, _AVERAGED * run.spec.scales.time_unit))
    weights = np.hanning(len(series.t))
    means = np.average(series.u, axis=0, weights=weights)
    spread = np.sqrt(np.average((series.u - means)[:, 1::2] ** 2, axis=0, weights=weights).mean())
    middle = State(float(means[2::2].mean()), float(means[1::2].mean()))
    return _Origin(middle, float(np.sqrt(8) * spread), float(means[-1] - means[0]))


def measure_side_soliton(run: Run, t: float, front: LeadingEdge) -> Measured:
    speed, height = lead_soliton(run, t, front)
    amplitude = float(np.copysign(height, front.behind - front.ahead))
    return {"soliton_speed": speed / run.spec.model.cell.size, "soliton_amplitude": amplitude}


def measure_side_edge(run: Run, t: float, front: LeadingEdge) -> Measured:
    speed, k = harmonic_edge(run, t, front, from_origin=True)
    if k * run.spec.model.cell.size > np.pi:
        raise RunTooShortError(f"by t = {t:.5g} its wavenumber has not settled; the run is too short")
    return {"harmonic_speed": speed / run.spec.model.cell.size, "harmonic_wavenumber": k * run.spec.model.cell.size}


def _outward(run: Run, t: float, direction: float) -> tuple[Floats, Floats, Floats]:
    """The odd sites' distances from the origin, their values, and the means of their neighbours, going outwards."""
    n, u = profile_at(run, t)
    n, u = n[:: int(direction)], u[:: int(direction)]
    odd = np.flatnonzero((n[1:-1] % 2 == 1) & (direction * n[1:-1] > 0)) + 1
    return np.abs(n[odd]).astype(float), u[odd], (u[odd - 1] + u[odd + 1]) / 2


def measure_side_fan(run: Run, t: float, side: HalfLine, inner: float) -> Measured:
    """A fan's edges: where the speed of sound, which is linear in n within it, meets that on each side."""
    (even_flux, odd_flux, mobility), outer = parity_fluxes(run.spec.model), sound_speed(run.spec.model, side.outer)
    distance, odd, even = _outward(run, t, side.direction)
    speeds = abs(mobility) * np.sqrt(np.abs(even_flux.potential(even, 2) * odd_flux.potential(odd, 2)))
    shares = (speeds - inner) / (outer - inner)
    if side.outer != backgrounds(run.spec.initial)[side.direction > 0]:  # a kink has swapped the levels
        shares = shares[distance < kink_distance(run, t, side) - _KINK_WIDTH]
    first, last = (int(np.flatnonzero(shares < share).max(initial=0)) for share in (0.25, 0.75))
    if last - first < 8:
        raise RunTooShortError(f"by t = {t:.5g} it is too narrow")
    line = np.polyfit(shares[first:last], distance[first:last], 1, w=np.sqrt(np.hanning(last - first)))
    edges = side.direction * np.polyval(line, [0, 1]) / t / run.spec.model.cell.size
    return {"fan_inner_speed": float(edges[0]), "fan_outer_speed": float(edges[1])}


def kink_distance(run: Run, t: float, side: HalfLine) -> float:
    """The distance from the origin to a kink, behind which the levels are those of `side.outer`."""
    distance, odd, even = _outward(run, t, side.direction)
    return float(distance[np.flatnonzero((even - odd) * (side.outer.even - side.outer.odd) > 0).max(initial=0)])


def measure_wake(run: Run, t: float) -> Measured:
    """A wake's edge, mean and extremes. Within it neighbours move in opposition; beyond, their phase slips."""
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
