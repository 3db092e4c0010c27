"""Fans of the full Whitham equations: integral curves of the middle characteristic field, on the quadratic lattice."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import scipy

from lattice_tui.support.checks import Floats
from lattice_tui.support.errors import ConvergenceError
from lattice_tui.waves.averages import jacobians
from lattice_tui.waves.periodic import PeriodicWave, periodic_wave

_TOLERANCE = 2e-8
_MERGED = 1e-5  # the two upper speeds are this close, over their first gap, when the waves are solitons
_SMALL = 5e-4  # times k^2: an amplitude at which the Stokes wave is exact enough, and the system not yet singular
_SAMPLES = np.linspace(0, 1, 48)[1:]


class Fan(NamedTuple):
    """`states` has rows of (mean, amplitude, wavenumber), from just inside the harmonic edge to the other end."""

    states: Floats
    behind: float  # the level at the harmonic edge
    harmonic_wavenumber: float
    last: PeriodicWave
    last_speed: float

    @property
    def harmonic_speed(self) -> float:
        return 2 * self.behind * float(np.cos(self.harmonic_wavenumber))


@dataclass(frozen=True, eq=False)
class Modulation:
    """The slowly varying wave on given rays. Where nothing oscillates, the wavenumber is NaN."""

    mean: Any
    amplitude: Any
    wavenumber: Any
    lower: Any
    upper: Any


def middle_field(q: Floats) -> tuple[PeriodicWave, Floats, Floats]:
    """The wave, the three speeds, and the middle one's eigenvector, towards longer waves."""
    wave = periodic_wave(*q)
    speeds, vectors = np.linalg.eig(np.linalg.solve(*jacobians(wave)))
    order = np.argsort(speeds.real)
    vector = vectors[:, order[1]].real
    return wave, speeds.real[order], vector * -np.sign(vector[2])


def fan_to_solitons(harmonic_wavenumber: float) -> Fan:
    """From the harmonic edge on the level 1, until the waves are a row of solitons."""
    k, c = harmonic_wavenumber, np.cos(harmonic_wavenumber)
    a = _SMALL * min(k, 1.0) ** 2
    start = np.array([1, a, k]) + _stokes_offset(1.0, a, k)
    units = np.array([1 - c, 1 - c, k])  # in which every such curve is about as long
    gaps = {}

    def slope(_: float, x: Floats) -> Floats:
        __, speeds, vector = middle_field(start + x * units)
        gaps[x.tobytes()] = (speeds[2] - speeds[1]) / (2 - 2 * c)
        return vector / units / np.linalg.norm(vector / units)

    def merged(s: float, x: Floats) -> float:
        if x.tobytes() not in gaps:
            slope(s, x)
        return float(np.log(max(gaps[x.tobytes()], 1e-12) / _MERGED))

    solver = scipy.integrate.RK45(slope, 0, np.zeros(3), 4, first_step=0.02, max_step=0.1, rtol=1e-12, atol=_TOLERANCE)
    ends, pieces = [0.0], []
    while (before := merged(solver.t, solver.y)) > 0 and solver.status == "running":
        solver.step()
        ends.append(solver.t)
        pieces.append(solver.dense_output())
        # The gap closes ever faster, and beyond it the eigenvector is lost in round-off: so creep up on it.
        solver.max_step = min(0.1, solver.step_size * 2 / max(before - merged(solver.t, solver.y), 1e-9))
    if solver.status != "running":
        raise ConvergenceError("the modulation did not reach a soliton edge")
    curve = scipy.integrate.OdeSolution(ends, pieces)
    wave, speeds, _ = middle_field(start + solver.y * units)
    return Fan(start + curve(_SAMPLES * solver.t).T * units, 1.0, k, wave, float(speeds[1]))


def fan_from(wave: PeriodicWave) -> Fan:
    """From a wave down to its harmonic edge."""

    def slope(a: float, x: Floats) -> Floats:
        vector = middle_field(np.array([x[0], a, x[1]]))[2]
        return vector[::2] / vector[1]

    least = _SMALL * wave.mean
    curve = scipy.integrate.solve_ivp(
        slope,
        (wave.amplitude, least),
        [wave.mean, wave.wavenumber],
        rtol=_TOLERANCE,
        atol=_TOLERANCE,
        dense_output=True,
    )
    if not curve.success:
        raise ConvergenceError("the modulation did not reach a harmonic edge")
    mean, k = curve.y[:, -1]
    behind, _, edge = np.array([mean, least, k]) - _stokes_offset(mean, least, k)

    a = least + _SAMPLES * (wave.amplitude - least)
    states = np.stack([curve.sol(a)[0], a, curve.sol(a)[1]], axis=-1)
    speed = middle_field(np.array([wave.mean, wave.amplitude, wave.wavenumber]))[1][1]
    return Fan(states, float(behind), float(edge), wave, float(speed))


def tabulate(fan: Fan) -> Callable[[Floats], Floats]:
    """A function of xi, for the rows mean, amplitude, wavenumber, lower and upper; constant beyond the fan."""
    rays = [fan.harmonic_speed]
    rows = [[fan.behind, 0.0, fan.harmonic_wavenumber, fan.behind, fan.behind]]
    for q in fan.states:
        wave, speeds, _ = middle_field(q)
        if speeds[1] > rays[-1]:
            rays.append(speeds[1])
            rows.append([*q, wave(np.pi), wave(0.0)])
    # Near a soliton edge the rays crowd together, and the mean varies as the logarithm of their distance.
    pole = rays[-1] + (rays[-1] - rays[-2])
    spline = scipy.interpolate.CubicSpline(-np.log(pole - np.array(rays)), np.array(rows).T, axis=1)
    return partial(_look_up, spline, pole, rays[0], rays[-1])


def _look_up(spline: Any, pole: float, low: float, high: float, xi: Floats) -> Floats:
    return spline(-np.log(pole - np.clip(xi, low, high)))


def modulation_on(
    rays: Floats, fan: Fan, table: Callable[[Floats], Floats], front: float, ahead: float, scale: float
) -> Modulation:
    """The fan, then its last wave up to the `front`, then the level `ahead`; all times `scale`, which may mirror."""
    xi = rays / scale
    mean, amplitude, k, trough, crest = table(xi)
    beyond = xi > front
    mean, trough, crest = (scale * np.where(beyond, ahead, level) for level in (mean, trough, crest))
    k = np.where(beyond | (xi < fan.harmonic_speed), np.nan, k)
    amplitude = abs(scale) * np.where(beyond, 0.0, amplitude)
    return Modulation(
        *(value[()] for value in (mean, amplitude, k, np.minimum(trough, crest), np.maximum(trough, crest)))
    )


def shoot(miss: Callable[[float], tuple[float, Fan]], start: float, slope: float, bounds: tuple[float, float]) -> Fan:
    """The secant method, for a function of a wavenumber that is near linear and costly."""
    x, last = start, None
    for _ in range(15):
        value, fan = miss(x)
        if abs(value) < 3e-7:
            return fan
        if last:
            slope = (value - last[1]) / (x - last[0])
        last, x = (x, value), float(np.clip(x - value / slope, *bounds))
        if x == last[0]:
            break
    raise ConvergenceError("no solution of the modulation equations joins these two levels")


def _stokes_offset(level: float, a: float, k: float) -> Floats:
    """How far along the fan a small amplitude has moved the state from the harmonic edge."""
    return np.array(
        [-(a**2) / (16 * level * (1 - np.cos(k))), 0, -a * np.sqrt(2 - np.cos(k)) / (4 * level * np.sin(k / 2))]
    )
