"""Which orbit a step settles on, with no simulation.

Up to scale the orbits form one family. It is born at the frequency 2, as the stationary shock (-1, 1) with a small wave
of wavenumber pi/2, and is followed from there. Each orbit belongs to one step: its
alternating sum, which is conserved, is half the step's jump, and the fan of its left wave ends on the left level.
Past a ratio of 0.04 that fan would overturn, and a shock between two periodic waves takes its place.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import scipy

from lattice_tui.lattice.models import QUADRATIC
from lattice_tui.support.checks import Floats
from lattice_tui.support.errors import ConvergenceError, LatticeError
from lattice_tui.waves.averages import densities_and_fluxes
from lattice_tui.waves.front import JUMP_WAVENUMBERS, jump_to_constant
from lattice_tui.waves.periodic import PeriodicWave, periodic_wave

from .collocation import PHASE, Orbit, end_wave, left_wave, on_sites, solve_orbit
from .guesses import TAIL_GROWS_FROM, dark_soliton_depth, fewest_phases, left_tail, progress_near, tdsw_wavenumber_near
from .simple_waves import Fan, Shot, fan_from, fan_to_solitons

# Of u_minus/u_plus. The family is born at -0.3034; past 0.145 its left tail grows without bound.
RATIOS = (-0.3, 0.145)
_FIRST, _INCREMENT = 0.2, 0.11  # in `Orbit.progress`
_LAST_DSW = 2.243176  # the harmonic wavenumber of the step (1, 0)
_WEAK_SHOCK = 0.1  # of the speed: a weaker one follows the fan's curve to the third order, and is hard to solve for
_MOST_SITES, _MOST_POINTS = 1500, 100
_RATIO_TOLERANCE = 2e-6  # the fans are no better
_ROUGH_RESIDUAL, _FINAL_RESIDUAL = 1e-3, 1e-6  # of the orbits along the family, and of the last
_LEAST_INCREMENT = 1e-3
_LOST = 0.05  # a residual beyond which Gauss-Newton is not near an orbit
_LENGTHENING = 1.6  # of a tail that was too short
_NEAREST_TDSW = 5e-3  # in harmonic wavenumber beyond _LAST_DSW; any nearer, the wave is a row of solitons
_JUMP_TOLERANCE = 1e-8


class WaveShock(NamedTuple):
    """A jump between two periodic waves, with the one ahead of it; None if that is the constant level."""

    speed: float
    wave: PeriodicWave | None


class Member(NamedTuple):
    """An orbit of mass flux 1, and its step. Its left wave, mirrored, is the last of `fan`."""

    orbit: Orbit
    u_minus: float
    u_plus: float
    fan: Fan
    shock: WaveShock | None  # in place of that fan, and mirrored too


class _TDSW(NamedTuple):
    """A traveling DSW whose wave has mean 1."""

    ratio: float  # of its levels
    wavenumber: float
    behind: float
    plateau_speed: float


class _TDSWPoint(NamedTuple):
    """A traveling DSW with its ratio as a cube root, which is nearly linear in `edge`."""

    edge: float  # the cube root of how far its harmonic wavenumber is beyond _LAST_DSW
    shock: _TDSW


@lru_cache(32)
def member_for(ratio: float) -> Member:
    """The orbit of the step with this u_minus/u_plus, by the secant method on the progress along the family."""
    low, high = RATIOS
    if not low <= ratio <= high:
        raise ConvergenceError(f"the family of orbits is known for ratios of the levels from {low} to {high}")
    guess = progress_near(ratio)
    goal = guess.value
    path, last = [_seed(min(goal, _FIRST))], None
    known: list[_TDSWPoint] = []
    for _ in range(12):
        member = _member(_continued(path, goal), known)
        miss = member.u_minus / member.u_plus - ratio
        if abs(miss) < _RATIO_TOLERANCE:
            return member
        slope = (miss - last.miss) / (goal - last.at) if last else 1 / guess.slope
        last, goal = Shot(goal, miss), max(goal - float(np.clip(miss / slope, -_INCREMENT, _INCREMENT)), goal / 2)
    raise ConvergenceError("no orbit of the family belongs to this step")


def refined(orbit: Orbit, progress: float, tolerance: float) -> tuple[Orbit, float]:
    """The orbit and its residual, solved on more sites or harmonics until truncation no longer limits that."""
    residuals = [2 * _LOST, _LOST]
    while True:
        orbit, residual = solve_orbit(orbit, progress, np.sqrt(tolerance) / 3)
        if residual < tolerance:
            return orbit, residual
        if not residual < min(_LOST, residuals[-2] / 2):
            raise ConvergenceError(f"on {len(orbit.u)} sites its residual stays at {residual:.1e}")
        residuals.append(residual)
        spectrum = np.abs(np.fft.rfft(orbit.u)) / orbit.u.shape[1]
        if spectrum[:, -1].max() > residual / 100 and orbit.u.shape[1] < _MOST_POINTS:
            orbit = orbit._replace(u=_resampled(orbit.u, orbit.u.shape[1] + 6 + 6 * (tolerance < 1e-9)))
            continue
        sites = ((0, orbit.first + 4), (1, orbit.last - 4))
        gaps = [np.abs(orbit.u[site - orbit.first] - end_wave(orbit, side, site)).max() for side, site in sites]
        ends = zip((orbit.first, orbit.last), gaps, strict=True)
        first, last = (round(_LENGTHENING * end) if gap > max(gaps) / 10 else end for end, gap in ends)
        if last - first > _MOST_SITES:
            message = f"its tails decay too slowly; on {len(orbit.u)} sites the residual is {residual:.1e}"
            raise ConvergenceError(message)
        orbit = on_sites(orbit, first, last)


def _seed(p: float) -> Orbit:
    """The exact wave of wavenumber pi/2 and frequency 2 - p^2, dying out towards the origin as a dark soliton does."""
    frequency, n = 2 - p**2, np.arange(-round(5 / p), 11)
    mean, amplitude = frequency / 2, np.sqrt(8 - 2 * frequency**2)
    ends = np.array([[-mean, amplitude, np.pi / 2, 0], [1, p**2, np.arcsin(mean), 0]])
    depth, phases = dark_soliton_depth(p, n)[:, None], np.add.outer(np.pi / 2 * n, 2 * np.pi * np.arange(11) / 11)
    left = -1 + (1 - mean) * depth**2 + amplitude / 2 * depth * np.cos(phases)
    return solve_orbit(Orbit(frequency, int(n[0]), np.where(n[:, None] > 0, 1.0, left), ends), p, _ROUGH_RESIDUAL)[0]


def _continued(path: list[Orbit], goal: float) -> Orbit:
    """Extends `path` to the orbit at this progress."""
    increment = _INCREMENT if len(path) > 1 else _INCREMENT / 3
    while increment > _LEAST_INCREMENT:
        orbit, done = path[-1], path[-1].progress
        arrives = abs(goal - done) <= increment
        later = goal if arrives else done + np.copysign(increment, goal - done)
        if len(path) > 1 and abs(before := path[-2].progress - done) > abs(later - done) / 4:
            orbit = _along(orbit, path[-2], (later - done) / before)
        tail = left_tail(later)
        may_shorten = not arrives and later <= TAIL_GROWS_FROM
        orbit = on_sites(orbit, -tail if may_shorten else min(orbit.first, -tail), orbit.last)
        orbit = orbit._replace(u=_resampled(orbit.u, max(orbit.u.shape[1], fewest_phases(later))))
        try:
            path.append(refined(orbit, later, _FINAL_RESIDUAL if arrives else _ROUGH_RESIDUAL)[0])
        except (LatticeError, np.linalg.LinAlgError):
            increment = abs(later - done) / 2
            continue
        if arrives:
            return path[-1]
        increment = min(2 * increment, _INCREMENT)
    raise ConvergenceError(f"the family of orbits could not be followed beyond the frequency {path[-1].frequency:.4f}")


def _along(orbit: Orbit, other: Orbit, share: float) -> Orbit:
    """The orbit at this share of the line from one orbit to another."""
    other = on_sites(other._replace(u=_resampled(other.u, orbit.u.shape[1])), orbit.first, orbit.last)
    change = other.ends - orbit.ends
    change[:, PHASE] = (change[:, PHASE] + np.pi) % (2 * np.pi) - np.pi
    frequency = orbit.frequency + share * (other.frequency - orbit.frequency)
    new = orbit._replace(frequency=frequency, ends=orbit.ends + share * change)
    ours, theirs = (each.u - left_wave(each) for each in (orbit, other))
    return new._replace(u=left_wave(new) + ours + share * (theirs - ours))


def _resampled(u: Floats, points: int) -> Floats:
    return scipy.fft.irfft(scipy.fft.rfft(u, norm="forward"), points, norm="forward")


def _member(orbit: Orbit, known: list[_TDSWPoint]) -> Member:
    left, right = orbit.waves
    means = np.array([left.mean, *orbit.u.mean(axis=1), right.mean])
    jump = abs(float(np.diff(means) @ (-1.0) ** np.arange(len(means) - 1)))  # twice the Abel sum of (-1)^n u_n
    wave = periodic_wave(-left.mean, left.amplitude, left.wavenumber)
    fan, shock = fan_from(wave), None
    if fan.harmonic_wavenumber < _LAST_DSW:
        ahead = fan.behind * fan_to_solitons(QUADRATIC, 1.0, 0.5, fan.harmonic_wavenumber).last(np.pi)
    else:
        tdsw = _tdsw_with(fan.harmonic_wavenumber, known)
        ahead, mean = fan.behind * tdsw.ratio, fan.behind / tdsw.behind
        if mean * tdsw.plateau_speed < (1 - _WEAK_SHOCK) * fan.last_speed:  # the fan would overturn
            shock, ahead = _shock_to_front(wave, tdsw.wavenumber, mean)
    return Member(orbit, -float(ahead), jump - float(ahead), fan, shock)


def _tdsw_with(harmonic_wavenumber: float, known: list[_TDSWPoint]) -> _TDSW:
    """The traveling DSW of this harmonic wavenumber, interpolated in the `known` ones, to which it adds."""
    beyond = harmonic_wavenumber - _LAST_DSW
    aim = np.cbrt(max(beyond, _NEAREST_TDSW))
    for _ in range(12):
        near = sorted(known, key=lambda point: abs(point.edge - aim))[:3]
        gaps = [point.edge - aim for point in near]
        if len(near) > 1:
            found = _TDSW(*np.polyfit(gaps, [point.shock for point in near], len(near) - 1)[-1])
            if abs(np.prod(gaps)) < 1e-7:  # which bounds the interpolation's error
                return found._replace(ratio=(found.ratio / aim) ** 3 * beyond)
            wavenumber = found.wavenumber
        else:
            wavenumber = near[0].shock.wavenumber - 2 * gaps[0] if near else tdsw_wavenumber_near(aim)
        wave, level = jump_to_constant(float(np.clip(wavenumber, *JUMP_WAVENUMBERS)))
        fan = fan_from(wave)
        shock = _TDSW(np.cbrt(level / fan.behind), wave.wavenumber, fan.behind, fan.last_speed)
        known.append(_TDSWPoint(np.cbrt(fan.harmonic_wavenumber - _LAST_DSW), shock))
    raise ConvergenceError("no traveling DSW has the left wave's fan")


def _shock_to_front(wave: PeriodicWave, k: float, mean: float) -> tuple[WaveShock, float]:
    """The shock from a wave to a traveling DSW's, and the level that the front then runs into.

    It obeys the jump conditions for mass, energy and wave crests. Where they have no solution the shock has caught the
    front, and one jump is left, which keeps mass and energy.
    """
    densities, fluxes = densities_and_fluxes(wave)

    def to_wave(x: Floats) -> Floats:
        wavenumber, size, speed = x
        other, flows = densities_and_fluxes(jump_to_constant(wavenumber)[0])
        return flows * size ** np.array([2, 4, 1]) - fluxes - speed * (other * size ** np.array([1, 3, 0]) - densities)

    def to_level(x: Floats) -> Floats:
        speed, level = map(np.array, x)
        return QUADRATIC.bond_fluxes(level, level) - fluxes[:2] - speed * (QUADRATIC.densities(level) - densities[:2])

    found = scipy.optimize.root(to_wave, [k, mean, 0.9 * wave.speed], tol=1e-9, options={"maxfev": 60})
    k, mean, speed = found.x
    unit, level = jump_to_constant(k)
    if np.abs(found.fun).max() < _JUMP_TOLERANCE:
        # The shock and the front have nearly one speed, and the conditions do not keep them in order.
        shock = WaveShock(float(min(speed, mean * unit.speed)), periodic_wave(mean, mean * unit.amplitude, k))
        return shock, mean * level
    found = scipy.optimize.root(to_level, [wave.speed, wave.minimum], tol=1e-12)
    if np.abs(found.fun).max() > _JUMP_TOLERANCE:
        raise ConvergenceError("no shock joins the left wave to a constant level")
    speed, level = found.x.tolist()
    return WaveShock(speed, None), level
