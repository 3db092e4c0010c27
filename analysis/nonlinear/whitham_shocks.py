"""Dispersive shocks, as numerical solutions of the full Whitham equations."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lattice_tui.lattice.models import Model, Reduction, as_lattice, flux_form, known_of
from lattice_tui.support.checks import Floats, finite, finite_array
from lattice_tui.support.errors import LatticeError
from lattice_tui.waves.front import JUMP_WAVENUMBERS, Front, jump_to_constant, traveling_front
from lattice_tui.waves.periodic import PeriodicWave, periodic_wave
from lattice_tui.waves.solitary import LOWEST_SINC, solitary_wave

from ..asymptotics.dsw_fitting import DSWEdges, dsw_step
from ..asymptotics.weak_tdsw import TDSWProperties
from ..ranges import require, require_regime, rightward, sonic_level
from ..regimes import Regime
from .guesses import Guess, dsw_wavenumber, tdsw_wavenumber
from .jumps import wave_meeting
from .simple_waves import Fan, Modulation, fan_from, fan_to_solitons, shoot, tabulate

_WEAKEST_DSW = 0.999  # nearer 1, round-off hides the gap between the speeds
_SAME_SOLITON = 1e-3  # in relative speed
TDSW_RATIO = -0.002


class _Problem(NamedTuple):
    """A step in normalised variables, and the change back from them."""

    behind: float
    ahead: float
    to_u: Reduction
    speed_unit: float  # its rays are ours over this, so one quadratic fan serves all steps of its ratio

    @property
    def model(self) -> Model:
        return self.to_u.model


def _normalised(behind: float, ahead: float, model: Model) -> _Problem:
    reduction = flux_form(model, behind)
    first, second = reduction.to_v([behind, ahead]).tolist()
    if not reduction.known.scales:
        return _Problem(first, second, reduction, 1.0)
    return _Problem(1.0, second / first, reduction._replace(scale=reduction.scale * first), first)


@dataclass(frozen=True, eq=False, repr=False)
class _Rays:
    """A fan in its problem's variables, then its last wave up to the `front`, then the level ahead."""

    fan: Fan
    front: float
    problem: _Problem

    @cached_property
    def table(self) -> Callable[[Floats], Floats]:
        return tabulate(self.fan, self.problem.to_u)


class _HasRays:
    _rays: _Rays

    def at(self, xi: ArrayLike) -> Modulation:
        """The wave on the ray xi = n/t.

        Parameters
        ----------
        xi : array_like
            Rays n/t.
        """
        fan, (_, ahead, to_u, speed_unit) = self._rays.fan, self._rays.problem
        ray, sign = finite_array("xi", xi) / speed_unit, np.sign(fan.last.speed)
        mean, k, lower, upper = self._rays.table(ray)
        beyond = sign * ray > sign * self._rays.front
        mean, lower, upper = (np.where(beyond, to_u.to_u(ahead), values) for values in (mean, lower, upper))
        k = np.where(beyond | (sign * ray < sign * fan.harmonic_speed), np.nan, k)
        return Modulation(*(value[()] for value in (mean, upper - lower, k, lower, upper)))

    def envelope(self, xi: ArrayLike) -> tuple[Any, Any]:
        """The lowest and highest u on the ray xi = n/t.

        Parameters
        ----------
        xi : array_like
            Rays n/t.
        """
        wave = self.at(xi)
        return wave.lower, wave.upper


@dataclass(frozen=True, eq=False)
class DSWModulation(DSWEdges, _HasRays):
    """A dispersive shock, as a solution of the full Whitham equations. `at` and `envelope` give its inside.

    Attributes
    ----------
    harmonic_speed : float
        Of the edge at which the waves fade away.
    harmonic_wavenumber : float
        Of the waves there; positive.
    soliton_speed : float
        Of the leading edge.
    soliton_amplitude : float
        Of the leading soliton, above the level ahead; positive.
    """

    _rays: _Rays = field(repr=False)


@dataclass(frozen=True, eq=False)
class TDSWModulation(TDSWProperties, _HasRays):
    """A traveling DSW, as a solution of the full Whitham equations: a fan, a uniform wave and a front.

    Attributes
    ----------
    front_speed : float
        With the sign of its motion.
    mean, amplitude, wavenumber, frequency : float
        Of the uniform wave behind the front.
    harmonic_speed : float
        Of the fan's far edge, where the waves fade away.
    harmonic_wavenumber : float
        Of the waves there.
    plateau_speed : float
        Where the fan meets the uniform wave.
    wave : PeriodicWave
        The uniform wave itself.
    """

    harmonic_speed: float
    harmonic_wavenumber: float
    plateau_speed: float
    wave: PeriodicWave = field(repr=False)
    _rays: _Rays = field(repr=False)


def dsw_modulation(u_minus: float, u_plus: float, *, model: str | Model = "quadratic") -> DSWModulation:
    """The DSW of a step, or the one inside DSW+SS+RW, from the full Whitham equations.

    It is the fan of the middle characteristic field that starts on the level behind, with the wavenumber
    for which its troughs end on the level ahead. Inside DSW+SS+RW it holds only on its own side of the origin,
    which its harmonic edge crosses beyond `dsw_detachment`.

    Parameters
    ----------
    u_minus : float
        The level for n <= 0. The ratio of F' on the DSW's two levels must be at most 0.999.
    u_plus : float
        The level for n > 0.
    model : str or model
        A smooth flux that is convex or concave between the levels.

    Returns
    -------
    DSWModulation
        Its edges, and the wave and its envelope on any ray.

    Raises
    ------
    ConvergenceError
        If the solver does not reach its tolerance.

    References
    ----------
    The construction is Gurevich and Pitaevskii's, and the equations are in Sprenger et al., arXiv:2404.16750,
    section 3.1. Their numerical solution is this project's.

    Examples
    --------
    >>> from lattice_tui import analysis
    >>> print(f"{analysis.dsw_modulation(1, 0.5).soliton_speed:.5f}")
    1.62611
    """
    lattice = as_lattice(model)
    behind, ahead, fast, slow, _ = map(float, dsw_step(finite("u_minus", u_minus), finite("u_plus", u_plus), lattice))
    limit = f"the ratio of F' on the DSW's two levels must be at most {_WEAKEST_DSW}"
    require(slow / fast <= _WEAKEST_DSW, limit, u_minus=u_minus, u_plus=u_plus)
    problem = _normalised(behind, ahead, lattice)
    fan = _dsw_fan(problem.model, problem.behind, problem.ahead)
    height = np.copysign(fan.last.amplitude, problem.behind - problem.ahead)
    speed = fan.last.speed  # that wave is a row of solitons, to a few parts in 10^6
    with suppress(LatticeError):  # from a cold start the solitary wave itself may not be found, or another may
        exact = solitary_wave(problem.ahead, amplitude=height, model=problem.model).speed
        speed = exact if abs(exact / speed - 1) < _SAME_SOLITON else speed
    amplitude = abs(float(problem.to_u.to_u(problem.ahead + height) - problem.to_u.to_u(problem.ahead)))
    edges = (problem.speed_unit * fan.harmonic_speed, fan.harmonic_wavenumber, problem.speed_unit * speed, amplitude)
    return DSWModulation(*edges, _Rays(fan, speed, problem))


def tdsw_modulation(u_minus: float, u_plus: float, *, model: str | Model = "quadratic") -> TDSWModulation:
    """The traveling DSW of a step across F' = 0, from the full Whitham equations.

    Its periodic wave meets the level ahead by the jump conditions, at its own phase speed, and a fan of the
    middle characteristic field joins it to the level behind. Off the quadratic lattice it is not checked for
    stability; `regime` does that.

    Parameters
    ----------
    u_minus : float
        The level for n <= 0.
    u_plus : float
        The level for n > 0. On the quadratic lattice with u_minus = 1 it lies between -0.7245 and -0.002.
    model : str or model
        A smooth flux that is convex or concave between the levels.

    Returns
    -------
    TDSWModulation
        Its front, its wave, and the envelope on any ray.

    Raises
    ------
    ConvergenceError
        If the solver does not reach its tolerance.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, section 4.4, for small waves. The solution at full amplitude is this project's.
    """
    lattice, levels = as_lattice(model), {"u_minus": finite("u_minus", u_minus), "u_plus": finite("u_plus", u_plus)}
    require_regime("a traveling DSW", u_minus, u_plus, (Regime.TDSW,), lattice)
    behind, ahead, fast, slow, _ = map(float, rightward(u_minus, u_plus, lattice))
    require(fast > 0 > slow, "a traveling DSW needs long waves on the two levels to run towards each other", **levels)
    problem = _normalised(behind, ahead, lattice)
    scales = problem.to_u.known.scales
    sonic = 0.0 if scales else sonic_level(problem.behind, problem.ahead, problem.model)
    ratio = (problem.ahead - sonic) / (problem.behind - sonic)
    limit = f"the levels' ratio about F' = 0 must be below {TDSW_RATIO}, or the wave is a row of solitons to round-off"
    require(ratio <= TDSW_RATIO, limit, **levels)
    if scales:
        fan = _quadratic_tdsw_fan(ratio)  # whose wave has mean 1
        to_u = problem.to_u._replace(scale=problem.to_u.scale / fan.behind)
        problem = _Problem(fan.behind, ratio * fan.behind, to_u, problem.speed_unit / fan.behind)
    else:
        fan = _tdsw_fan(problem.model, problem.behind, problem.ahead, sonic)
    wave, to_u = fan.last, problem.to_u
    outruns = abs(wave.speed) > -LOWEST_SINC * abs(problem.model.speed(problem.ahead))
    require(outruns, "the front must outrun the linear waves ahead, or it radiates", **levels)
    if scales:
        mean, amplitude = float(to_u.to_u(wave.mean)), abs(to_u.scale) * wave.amplitude
        wave = periodic_wave(mean, amplitude, wave.wavenumber, model=lattice)
    plateau = (wave.speed, wave.mean, wave.amplitude, wave.wavenumber, wave.frequency)
    edges = problem.speed_unit * fan.harmonic_speed, fan.harmonic_wavenumber, problem.speed_unit * fan.last_speed
    return TDSWModulation(*plateau, *edges, wave, _Rays(fan, fan.last.speed, problem))


def tdsw_front(u_minus: float, u_plus: float) -> Front:
    """The exact traveling front that leads a step's traveling DSW, on the quadratic lattice.

    Parameters
    ----------
    u_minus : float
        The level for n <= 0.
    u_plus : float
        The level for n > 0. With u_minus = 1 it lies between -0.7245 and -0.015.

    Returns
    -------
    Front
        With the periodic wave behind it.

    Raises
    ------
    ConvergenceError
        If the solver does not reach its tolerance.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, section 4.4, observe it. Its computation as an exact front is this project's.
    """
    speed = tdsw_modulation(u_minus, u_plus).front_speed
    return traveling_front(u_plus if speed > 0 else u_minus, speed)


@lru_cache(64)
def _dsw_fan(model: Model, behind: float, ahead: float) -> Fan:
    drop = 1 - float(model.speed(ahead) / model.speed(behind))

    def miss(k: float) -> tuple[float, Fan]:
        fan = fan_to_solitons(model, behind, abs(behind - ahead), k)
        return (fan.last(np.pi * (behind > ahead)) - ahead) / (behind - ahead) * np.sqrt(drop), fan

    return shoot(miss, dsw_wavenumber(drop), (0.01, known_of(model).dsw_wavenumber))


@lru_cache(64)
def _quadratic_tdsw_fan(ratio: float) -> Fan:
    def miss(k: float) -> tuple[float, Fan]:
        wave, level = jump_to_constant(k)
        fan = fan_from(wave)
        return np.cbrt(level / fan.behind) - np.cbrt(ratio), fan  # in which the family is nearly a line

    return shoot(miss, tdsw_wavenumber(ratio), JUMP_WAVENUMBERS)


@lru_cache(64)
def _tdsw_fan(model: Model, behind: float, ahead: float, sonic: float) -> Fan:
    """A traveling DSW's fan for a flux with no scaling: each trial mean gets the wave that meets the level ahead."""
    height, ratio = behind - sonic, (ahead - sonic) / (behind - sonic)
    like = _quadratic_tdsw_fan(round(max(ratio, -0.85), 2) or ratio)
    size = abs(height) / like.behind
    wave = periodic_wave(sonic + height / like.behind, size * like.last.amplitude, like.last.wavenumber, model=model)

    def miss(share: float) -> tuple[float, Fan]:
        nonlocal wave
        wave = wave_meeting(ahead, wave, sonic + share * height)
        fan = fan_from(wave)
        return (fan.behind - behind) / height, fan

    tolerance = 1e-5 if model.nonlinearity.breakpoints else 3e-7
    return shoot(miss, Guess(1 / like.behind, like.behind), (0.2, 1.2), tolerance)
