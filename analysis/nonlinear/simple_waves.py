"""Fans of the full Whitham equations: integral curves of the middle characteristic field, for any convex flux."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import Any, NamedTuple

import numpy as np
import scipy

from lattice_tui.lattice.models import Model, Reduction, known_of
from lattice_tui.support.checks import Floats
from lattice_tui.support.errors import ConvergenceError, LatticeError
from lattice_tui.waves.averages import jacobians
from lattice_tui.waves.base import cosine_values
from lattice_tui.waves.periodic import PeriodicWave, periodic_wave

from .guesses import Guess

_TOLERANCE, _ROUGH_TOLERANCE = 1e-7, 2e-6
_MERGED = 2e-6  # the two upper speeds are this close, over their first gap, when the waves are solitons
_SMALL = 5e-4  # of a wave's natural size: an amplitude at which it is linear enough, and the system not yet singular
_MOST_WAVES = 1200  # on one curve
_OUT_OF_REACH = 3  # the distance to a shot's target, over that to a failure in the way
_MOST_FAILURES, _RETREAT, _LONGEST_SHOT = 5, 0.85, 0.4  # of the shooting; a start that fails was too strong a wave
_SAMPLES = np.linspace(0, 1, 48)[1:]
_NO_SOLUTION = "no solution of the modulation equations joins these two levels"


class Fan(NamedTuple):
    """A simple wave. `states` has rows of (mean, amplitude, wavenumber), from just inside the harmonic edge."""

    states: Floats
    behind: float  # the level at the harmonic edge
    harmonic_wavenumber: float
    last: PeriodicWave
    last_speed: float
    family: int = 1  # of the three, counted in the waves' direction

    @property
    def harmonic_speed(self) -> float:
        return float(self.last.model.speed(self.behind) * np.cos(self.harmonic_wavenumber))


@dataclass(frozen=True, eq=False)
class Modulation:
    """The slowly varying wave on given rays.

    Attributes
    ----------
    mean : float or ndarray
        Over a period.
    amplitude : float or ndarray
        From crest to trough.
    wavenumber : float or ndarray
        NaN where nothing oscillates.
    lower, upper : float or ndarray
        Its troughs and its crests.
    """

    mean: Any
    amplitude: Any
    wavenumber: Any
    lower: Any
    upper: Any


class Shot(NamedTuple):
    """One try of the secant method."""

    at: float
    miss: float


class CharacteristicField:
    """One characteristic field, by default the middle one. Each wave on its curve is solved from the one before."""

    def __init__(self, model: Model, wave: PeriodicWave | None = None, family: int = 1) -> None:
        self._model, self._wave, self._family = model, wave, family
        self._calls = count()

    def wave(self, q: Floats) -> PeriodicWave:
        if self._wave is not None and not known_of(self._model).cold_start:  # which is as quick
            with suppress(LatticeError):
                self._wave = self._wave._moved_to(*q)
                return self._wave
        self._wave = periodic_wave(*q, model=self._model)
        return self._wave

    def __call__(self, q: Floats) -> tuple[PeriodicWave, Floats, Floats]:
        """The wave, the three speeds in its own direction, and this field's eigenvector, towards longer waves."""
        if next(self._calls) > _MOST_WAVES:
            raise ConvergenceError("the modulation could not be followed")
        wave = self.wave(q)
        speeds, vectors = np.linalg.eig(np.linalg.solve(*jacobians(wave)))
        order = np.argsort(np.sign(wave.speed) * speeds.real)
        if abs(speeds[order[0]].imag) > 1e-6 * abs(wave.speed):
            raise ConvergenceError("the modulation equations are elliptic there, so the waves are unstable")
        vector = vectors[:, order[self._family]].real
        return wave, speeds.real[order], vector * -np.sign(vector[2])

    def harmonic_edge(self, q: Floats) -> Floats:
        """Where the curve through a small wave has no amplitude. The mean is quadratic in that, and k linear."""
        vector = self(q)[2]
        return q - q[1] * vector / vector[1] * [0.5, 1, 1]


def fan_to_solitons(model: Model, behind: float, jump: float, k: float) -> Fan:
    """The fan from a harmonic edge of wavenumber k to a row of solitons, whose size `jump` gives."""
    field = CharacteristicField(model)
    units = np.array([2 * jump, 2 * jump, k])  # in which every such curve is about as long
    start = np.array([behind, 4 * _SMALL * min(jump, 0.25 * jump / min(k, 1) ** 2), k])
    start += [behind, 0, k] - field.harmonic_edge(start) * [1, 0, 1]
    edge = field.harmonic_edge(start)
    first_gap, gaps = abs(float(model.speed(behind))) * (1 - np.cos(k)), {}

    def slope(_: float, x: Floats) -> Floats:
        __, speeds, vector = field(start + x * units)
        gaps[x.tobytes()] = abs(speeds[2] - speeds[1]) / first_gap
        return vector / units / np.linalg.norm(vector / units)

    def merged(s: float, x: Floats) -> float:
        if x.tobytes() not in gaps:
            slope(s, x)
        return float(np.log(max(gaps[x.tobytes()], 1e-12) / _MERGED))

    solver = scipy.integrate.RK45(slope, 0, np.zeros(3), 6, first_step=0.02, max_step=0.1, rtol=1e-12, atol=_TOLERANCE)
    ends, pieces = [0.0], []
    while (before := merged(solver.t, solver.y)) > 0 and solver.status == "running" and len(ends) < 150:
        solver.step()
        ends.append(solver.t)
        pieces.append(solver.dense_output())
        # The gap closes ever faster, and beyond it the eigenvector is lost in round-off: so creep up on it.
        solver.max_step = min(0.1, solver.step_size * 2 / max(before - merged(solver.t, solver.y), 1e-9))
    if before > 0:
        raise ConvergenceError("the modulation did not reach a soliton edge")
    curve = scipy.integrate.OdeSolution(ends, pieces)
    wave, speeds, _ = field(start + solver.y * units)
    return Fan(start + curve(_SAMPLES * solver.t).T * units, behind, float(edge[2]), wave, float(speeds[1]))


def fan_from(wave: PeriodicWave, family: int = 1) -> Fan:
    """The fan from a wave down to its harmonic edge."""
    field, size = CharacteristicField(wave.model, wave, family), wave.amplitude
    q = np.array([wave.mean, size, wave.wavenumber])
    speed, states = field(q)[1][family], []
    tolerance = (_ROUGH_TOLERANCE if wave.model.nonlinearity.breakpoints else _TOLERANCE) * np.array([size, size, 1])

    def follow(along: int, goal: float, samples: Floats) -> Floats:
        def slope(_: float, x: Floats) -> Floats:
            vector = field(x)[2]
            return vector / vector[along]

        curve = scipy.integrate.solve_ivp(slope, (q[along], goal), q, rtol=1e-12, atol=tolerance, dense_output=True)
        if not curve.success:
            raise ConvergenceError("the modulation did not reach a harmonic edge")
        states.extend(curve.sol(q[along] + (1 - samples[::-1]) * (goal - q[along])).T)
        return curve.y[:, -1]

    # Among long waves the amplitude hardly changes, and may even turn back; so there the wavenumber leads.
    while family == 1 and (vector := field(q)[2])[1] < -0.2 * size * vector[2] and q[2] < 2.5:
        q = follow(2, q[2] + 0.15, _SAMPLES[::-8][::-1])
    natural_size = abs(float(wave.model.speed(wave.mean) / wave.model.potential(wave.mean, 3)))
    behind, _, edge = field.harmonic_edge(follow(1, min(_SMALL * natural_size, size / 8), _SAMPLES))
    return Fan(np.array(states[::-1]), float(behind), float(edge), wave, float(speed), family)


def tabulate(fan: Fan, to_u: Reduction) -> Callable[[Floats], Floats]:
    """A fan's mean, wavenumber, troughs and crests in u, as a function of xi that is constant beyond the fan."""
    field, behind = CharacteristicField(fan.last.model, None, fan.family), to_u.to_u(fan.behind)
    sign = np.sign(fan.last.speed) * (1 if fan.family else -1)  # along which the amplitude grows
    rays, rows = [sign * fan.harmonic_speed], [[behind, fan.harmonic_wavenumber, behind, behind]]
    for q in fan.states:
        wave, speeds, _ = field(q)
        if sign * speeds[fan.family] > rays[-1]:
            u = to_u.to_u(cosine_values(wave.coefficients, 2 * len(wave.coefficients)))
            rays.append(sign * speeds[fan.family])
            rows.append([u.mean(), q[2], *sorted(u[:: len(u) // 2])])
    # Near a soliton edge the rays crowd together, and the mean varies as the logarithm of their distance.
    pole = rays[-1] + (rays[-1] - rays[-2])
    spline = scipy.interpolate.CubicSpline(-np.log(pole - np.array(rays)), np.array(rows).T, axis=1)
    return partial(_look_up, spline, sign, pole, rays[0], rays[-1])


def _look_up(spline: Any, sign: float, pole: float, low: float, high: float, xi: Floats) -> Floats:
    return spline(-np.log(pole - np.clip(sign * xi, low, high)))


def shoot(
    miss: Callable[[float], tuple[float, Fan]], start: Guess, bounds: tuple[float, float], tolerance: float = 3e-7
) -> Fan:
    """The fan at which a costly, nearly linear `miss` vanishes, by the secant method. A failure bounds the search."""
    x, slope, last, failures = start.value, start.slope, None, 0
    failed = np.nan
    for _ in range(20):
        try:
            value, fan = miss(x)
        except LatticeError as error:
            if (failures := failures + 1) > _MOST_FAILURES:
                raise ConvergenceError(f"{_NO_SOLUTION}: {error}") from None
            failed, x = x, (x + last.at) / 2 if last else _RETREAT * x
            continue
        if abs(value) < tolerance:
            return fan
        if last:
            slope = (value - last.miss) / (x - last.at)
        last, x = Shot(x, value), float(np.clip(x - np.clip(value / slope, -_LONGEST_SHOT, _LONGEST_SHOT), *bounds))
        if (x - failed) * (last.at - failed) <= 0:
            if abs(value / slope) > _OUT_OF_REACH * abs(failed - last.at):
                break
            x = (last.at + failed) / 2
        if x == last.at:
            break
    raise ConvergenceError(_NO_SOLUTION)
