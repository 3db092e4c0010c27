"""The shock before blow-up, as an exact traveling front between two periodic waves of the quadratic lattice.

Its profile solves -2 V phi'(x) + phi(x + 1)^2 - phi(x - 1)^2 = 0, and is a wave of speed V beyond each end of its core.
Up to scale such fronts form one family. Each wave's fan ends on a level, which gives the front's step.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import scipy

from lattice_tui.support.checks import Floats
from lattice_tui.support.errors import ConvergenceError, InputError
from lattice_tui.waves.periodic import periodic_wave

from .guesses import two_wave_speed
from .simple_waves import Fan, fan_from

# Of u_plus/u_minus. Above, the right wave's fan starts on the front; below, the core's tails no longer decay.
RATIOS = (-0.81, -0.765)
_POINTS = 16  # per site
_OFFSETS = np.arange(1, 9)  # of a central difference
_WEIGHTS = (
    _POINTS * (-1.0) ** (_OFFSETS + 1) * scipy.special.comb(16, 8 + _OFFSETS) / scipy.special.comb(16, 8) / _OFFSETS
)
_MARGIN = 3 * _POINTS  # of each wave, beyond the core
_FREE = [1, 2, 4, 5, 6, 7]  # the left mean sets the scale, and the left phase the origin
# The front of the ratio -0.76, to two or three digits, from which the others are continued
_SEED_SPEED, _SEED_WAVES = 0.28, np.array([0.95, 1.1, 2.72, 1.78, -0.7, 0.98, 2.14, 2.06])
_TOLERANCE, _LONGEST = 1e-4, 80


class TwoWaveFront(NamedTuple):
    """A front and its two fans, for u_minus = `left.behind`. `right` is seen in a mirror, u_n -> -u_{-n}."""

    speed: float
    left: Fan
    right: Fan


class _Profile(NamedTuple):
    speed: float
    waves: Floats  # the left and the right one's mean, amplitude, wavenumber and phase
    excess: Floats  # over a smooth blend of the two, on the core


@lru_cache(16)
def two_wave_front(ratio: float) -> TwoWaveFront:
    if not RATIOS[0] <= round(ratio, 12) <= RATIOS[1]:
        raise InputError(f"it is solved for ratios of the levels from {RATIOS[0]} to {RATIOS[1]} only")
    path = [_solved(_Profile(_SEED_SPEED, _SEED_WAVES, np.zeros(16 * _POINTS + 1)), 1e-3)[0]]
    speed, slope = two_wave_speed(ratio)
    for _ in range(8):
        profile = _continued(path, speed)
        left, right = (fan_from(periodic_wave(abs(mean), size, k)) for mean, size, k, _ in profile.waves.reshape(2, 4))
        miss = -right.behind / left.behind - ratio
        if abs(miss) < 2e-5:
            return TwoWaveFront(speed, left, right)
        speed -= slope * miss
    raise ConvergenceError("no front of the family belongs to this step")


def _continued(path: list[_Profile], goal: float) -> _Profile:
    """Extends `path` to this speed, and lengthens the core until the equation holds."""
    while True:
        last = path[-1]
        speed = float(np.clip(goal, last.speed - 0.003 * min(len(path), 2), last.speed + 0.004))
        slope = np.zeros(8)
        if len(path) > 1 and path[-2].speed != last.speed:
            slope = (last.waves - path[-2].waves) / (last.speed - path[-2].speed)
        guess = _Profile(speed, last.waves + slope * (speed - last.speed), last.excess)
        profile, residual = _solved(guess, 1e-5 if speed == goal else 2e-3)
        while residual > (_TOLERANCE if speed == goal else 2e-3):
            if len(profile.excess) > 2 * _LONGEST * _POINTS:
                raise ConvergenceError(f"the front's residual stays at {residual:.1e}")
            longer = np.pad(profile.excess, len(profile.excess) // (4 * _POINTS) * _POINTS)
            profile, residual = _solved(profile._replace(excess=longer), 1e-3)
        path.append(profile)
        if speed == goal:
            return profile


def _equations(profile: _Profile) -> tuple[Floats, Floats]:
    """The residuals of the profile's equation and of the two waves' speeds; and phi."""
    excess = np.pad(profile.excess, _MARGIN)
    x = (np.arange(len(excess)) - len(excess) // 2) / _POINTS
    waves = [periodic_wave(*profile.waves[first : first + 3]) for first in (0, 4)]
    turns = np.array([waves[0].wavenumber, waves[1].wavenumber - 2 * np.pi])  # on the branch that moves with the front
    left, right = (wave(k * x + phase) for wave, k, phase in zip(waves, turns, profile.waves[3::4], strict=True))
    phi = excess + left + (right - left) * scipy.special.expit(6 * x)
    i = np.arange(_POINTS, len(x) - _POINTS)
    slope = (phi[i[:, None] + _OFFSETS] - phi[i[:, None] - _OFFSETS]) @ _WEIGHTS
    lattice = phi[i + _POINTS] ** 2 - phi[i - _POINTS] ** 2 - 2 * profile.speed * slope
    return np.append(lattice, 10 * (np.array([wave.frequency for wave in waves]) / turns - profile.speed)), phi


def _solved(profile: _Profile, enough: float) -> tuple[_Profile, float]:
    """The profile and its residual, by Gauss-Newton on consistent equations, until a step is below `enough`."""
    for _ in range(10):
        residual, phi = _equations(profile)
        rows, weights = len(residual) - 2, -2 * profile.speed * _WEIGHTS
        by_core = scipy.sparse.diags_array(
            [-2 * phi[:rows], *weights, *-weights, 2 * phi[-rows:]],
            offsets=[0, *(_POINTS + _OFFSETS), *(_POINTS - _OFFSETS), 2 * _POINTS],
            shape=(rows, len(phi)),
        ).tocsc()[:, _MARGIN:-_MARGIN]
        by_core.resize(len(residual), len(profile.excess))
        nudged = (profile._replace(waves=profile.waves + nudge) for nudge in 1e-7 * np.eye(8)[_FREE])
        by_waves = np.array([_equations(each)[0] - residual for each in nudged]).T / 1e-7
        # The core is eliminated first, since its normal equations are banded.
        sides = np.column_stack([by_waves, residual])
        cores = scipy.sparse.linalg.splu((by_core.T @ by_core).tocsc(), "NATURAL").solve(by_core.T @ sides)
        rest = sides - by_core @ cores
        change = np.linalg.lstsq(rest[:, :-1], -rest[:, -1])[0]
        step = -cores @ np.append(change, 1)
        size = max(np.abs(step).max(), np.abs(change).max())
        share = min(1.0, 0.3 / size)
        waves = profile.waves + share * change @ np.eye(8)[_FREE]
        profile = _Profile(profile.speed, waves, profile.excess + share * step)
        if size < enough:
            break
    return profile, float(np.abs(_equations(profile)[0]).max())
