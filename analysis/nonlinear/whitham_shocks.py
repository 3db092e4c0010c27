"""Dispersive shocks from the full Whitham equations. These are numerical findings of this project."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from lattice_tui.support.checks import Floats, finite, finite_array
from lattice_tui.waves.front import JUMP_WAVENUMBERS, Front, jump_to_constant, traveling_front
from lattice_tui.waves.periodic import PeriodicWave, periodic_wave
from lattice_tui.waves.solitary import solitary_wave

from ..asymptotics.dsw_fitting import DSWEdges, dsw_step
from ..asymptotics.weak_tdsw import TDSWProperties
from ..ranges import require, require_regime
from ..regimes import Regime, upright
from .simple_waves import Fan, Modulation, fan_from, fan_to_solitons, modulation_on, shoot, tabulate
from .stability import HillProblem

_DSW_RATIOS = (0.0, 0.999)  # nearer 1, round-off hides the gap between the speeds
_TDSW_RATIO = -0.002


@dataclass(frozen=True, eq=False, repr=False)
class _Rays:
    """A fan in its own units, with what follows it."""

    fan: Fan
    front: float
    ahead: float
    scale: float

    @cached_property
    def table(self) -> Callable[[Floats], Floats]:
        return tabulate(self.fan)

    def at(self, xi: ArrayLike) -> Modulation:
        return modulation_on(finite_array("xi", xi), self.fan, self.table, self.front, self.ahead, self.scale)


class _HasRays:
    _rays: _Rays

    def at(self, xi: ArrayLike) -> Modulation:
        """The wave on the ray xi = n/t."""
        return self._rays.at(xi)

    def envelope(self, xi: ArrayLike) -> tuple[Any, Any]:
        """The lowest and highest u on the ray xi = n/t."""
        wave = self.at(xi)
        return wave.lower, wave.upper


@dataclass(frozen=True, eq=False)
class DSWModulation(DSWEdges, _HasRays):
    _rays: _Rays = field(repr=False)


@dataclass(frozen=True, eq=False)
class TDSWModulation(TDSWProperties, _HasRays):
    """The fan runs from `harmonic_speed` to `plateau_speed`, and `wave` from there to the front."""

    harmonic_speed: float
    harmonic_wavenumber: float
    plateau_speed: float
    wave: PeriodicWave = field(repr=False)
    _rays: _Rays = field(repr=False)


def dsw_modulation(u_minus: float, u_plus: float) -> DSWModulation:
    """The DSW of a step on the quadratic lattice, or the one inside DSW+SS+RW.

    It is the fan of the middle characteristic field that starts on the level behind, with the wavenumber
    for which its troughs end on the level ahead. Inside DSW+SS+RW it holds only on its own side of the origin,
    which its harmonic edge crosses beyond `dsw_detachment`.
    """
    behind, ahead, *_ = map(float, dsw_step(finite("u_minus", u_minus), finite("u_plus", u_plus)))
    ratio = ahead / behind
    limits = f"the ratio of the DSW's two levels must lie between {_DSW_RATIOS[0]} and {_DSW_RATIOS[1]}"
    require(_DSW_RATIOS[0] <= ratio <= _DSW_RATIOS[1], limits, u_minus=u_minus, u_plus=u_plus)
    fan = _dsw_fan(ratio)
    soliton = solitary_wave(ratio, amplitude=fan.last.amplitude)
    rays = _Rays(fan, soliton.speed, ratio, behind)
    edges = (
        behind * fan.harmonic_speed,
        fan.harmonic_wavenumber,
        behind * soliton.speed,
        abs(behind) * soliton.amplitude,
    )
    return DSWModulation(*edges, rays)


def tdsw_modulation(u_minus: float, u_plus: float) -> TDSWModulation:
    """The traveling DSW of a step on the quadratic lattice.

    Its periodic wave meets the level ahead by the jump conditions, at its own phase speed, and a fan of the
    middle characteristic field joins it to the level behind.
    """
    require_regime("a traveling DSW", finite("u_minus", u_minus), finite("u_plus", u_plus), (Regime.TDSW,))
    behind, ahead, sign = map(float, upright(u_minus, u_plus))
    near_zero = (
        f"the ratio of the two levels must be below {_TDSW_RATIO}, or the wave is a row of solitons to round-off"
    )
    require(ahead / behind <= _TDSW_RATIO, near_zero, u_minus=u_minus, u_plus=u_plus)
    fan = _tdsw_fan(ahead / behind)
    scale = sign * behind / fan.behind
    wave = periodic_wave(scale, abs(scale) * fan.last.amplitude, fan.last.wavenumber)
    plateau = (wave.speed, wave.mean, wave.amplitude, wave.wavenumber, wave.frequency)
    rays = _Rays(fan, fan.last.speed, ahead / behind * fan.behind, scale)
    return TDSWModulation(
        *plateau, scale * fan.harmonic_speed, fan.harmonic_wavenumber, scale * fan.last_speed, wave, rays
    )


def tdsw_front(u_minus: float, u_plus: float) -> Front:
    """The exact traveling front that leads a step's traveling DSW."""
    speed = tdsw_modulation(u_minus, u_plus).front_speed
    return traveling_front(u_plus if speed > 0 else u_minus, speed)


@cache
def dsw_detachment() -> float:
    """The u_minus/u_plus at which the harmonic edge of the DSW in DSW+SS+RW stands still, with k = pi/2."""
    ratio = fan_to_solitons(np.pi / 2).last(np.pi)
    return float(-ratio / (2 - ratio))


@cache
def blow_up_threshold() -> float:
    """The u_plus/u_minus at which the periodic wave of the traveling DSW turns unstable.

    Two small waves of wavenumbers +-(3k/2 - pi) then resonate with its third harmonic: their eigenvalues meet.
    """

    def squared_gap(k: float) -> float:
        wave, _ = jump_to_constant(k)
        values = np.linalg.eigvals(HillProblem(wave).matrix(1.5 * k - np.pi))
        pair = values[np.argsort(np.abs(values + 1.5 * wave.frequency))[:2]]
        return float(((pair[0] - pair[1]) ** 2).real)

    # The first band is only 0.01 wide in k, so the search for its edge takes small steps.
    unstable = next(k for k in np.arange(2.55, 2.8, 0.004) if squared_gap(k) < 0)
    wave, level = jump_to_constant(scipy.optimize.brentq(squared_gap, unstable - 0.004, unstable, xtol=1e-11))
    return level / fan_from(wave).behind


@lru_cache(64)
def _dsw_fan(ratio: float) -> Fan:
    jump = 1 - ratio

    def miss(k: float) -> tuple[float, Fan]:
        fan = fan_to_solitons(k)
        return (fan.last(np.pi) - ratio) / np.sqrt(jump), fan

    start = np.sqrt(jump) * (2 + 0.32 * jump - 0.077 * jump**2)  # only saves iterations; KdV's is 2 sqrt(jump)
    return shoot(miss, start, -1 / (1 + 0.4 * jump), (0.01, 2.25))


@lru_cache(64)
def _tdsw_fan(ratio: float) -> Fan:
    def miss(k: float) -> tuple[float, Fan]:
        wave, level = jump_to_constant(k)
        fan = fan_from(wave)
        return np.cbrt(level / fan.behind) - np.cbrt(ratio), fan  # in which the family is nearly a line

    return shoot(miss, 0.85 + np.cbrt(-ratio) * (1.25 - ratio), -0.4, JUMP_WAVENUMBERS)
