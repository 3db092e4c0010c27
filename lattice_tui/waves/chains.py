"""A chain's traveling waves: r_n = R(k (n + 1/2) - omega t) and v_n = U(k n - omega t)."""

import math
from abc import abstractmethod
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..lattice.boundaries import Driven
from ..lattice.chain_data import ChainState
from ..lattice.initial import centred
from ..lattice.models import Model
from ..lattice.models.springs import walls
from ..lattice.states import State
from ..support.checks import Floats, finite, finite_array
from ..support.errors import ConvergenceError, InputError
from ..support.memory import require_memory
from .base import TravelingWave, check_amplitude, cosine_sum
from .branches import follow
from .periodic import PeriodicWave
from .solitary import SolitaryWave, decaying_sum
from .two_component import TwoComponentWave, WaveParameters, small_wave, soliton


class _OnAChain(TravelingWave):
    """A traveling wave on a chain: `at` gives r_n(t), and `velocity` gives v_n(t)."""

    @abstractmethod
    def _velocities(self, x: Floats) -> Floats: ...

    def at(self, n: ArrayLike, t: ArrayLike = 0.0) -> Any:
        """The strain r_n(t)."""
        return super().at(finite_array("n", n) + 0.5, t)

    def velocity(self, n: ArrayLike, t: ArrayLike = 0.0) -> Any:
        """The velocity v_n(t)."""
        return self._velocities(finite_array("n", n) - self.speed * finite_array("t", t))[()]

    def _fields(self, x: Floats) -> dict[str, Floats]:
        return {"r": self.at(x), "v": self.velocity(x)}

    def _placed(self, sites: int, boundary: str | Driven | None) -> ChainState:
        require_memory(24 * sites, f"a wave on {sites:,} particles", "use fewer sites", "sites")
        n = centred(sites) + np.arange(sites)
        springs = n if boundary in ("periodic", "infinite") else n[:-1]
        return ChainState(self.at(springs), self.velocity(n), int(n[0]), source=str(self))

    def _exact_ends(self, first: int, last: int) -> Driven:
        return Driven(partial(self.velocity, first), partial(self.velocity, last))


@dataclass(frozen=True, eq=False, repr=False)
class ChainPeriodicWave(_OnAChain, PeriodicWave):
    """r_n(t) = wave(wavenumber * (n + 1/2) - frequency * t), with amplitude = wave(0) - wave(pi). The mean v is 0."""

    _components: TwoComponentWave = field(kw_only=True)

    def _velocities(self, x: Floats) -> Floats:
        return cosine_sum(self._components.even, self.wavenumber * x)

    def _moved_to(self, mean: float, amplitude: float, wavenumber: float) -> "ChainPeriodicWave":
        return _periodic(self._components.moved_to(_parameters(self.model, mean, amplitude, wavenumber)))


@dataclass(frozen=True, eq=False, repr=False)
class ChainSolitaryWave(_OnAChain, SolitaryWave):
    """r_n(t) = wave(n + 1/2 - speed * t), on a chain at rest. Its amplitude and mass are those of r - background."""

    _velocity_series: Floats = field(kw_only=True)

    def _velocities(self, x: Floats) -> Floats:
        return decaying_sum(self._velocity_series, self._half_length, x)

    def _solved(self, **arguments: float) -> "ChainSolitaryWave":
        return chain_solitary_wave(self.model, **arguments)


def chain_periodic_wave(chain: Model, mean: float, amplitude: float, wavenumber: float) -> ChainPeriodicWave:
    q = _parameters(chain, mean, amplitude, wavenumber)
    # Start from a wave over which the stiffness changes less than the dispersion changes the speed.
    trials = q.amplitude * 0.5 ** np.arange(60)
    changes = np.abs(chain.potential(q.odd + np.outer([-0.5, 0.5], trials), 2) / chain.potential(q.odd, 2) - 1)
    too_large = np.flatnonzero(~(changes.max(axis=0) <= min(q.wavenumber**2, 1.0) / 2))
    small = float(trials[too_large.max(initial=-1).clip(max=58) + 1])
    start = _periodic(small_wave(chain, q._replace(amplitude=small), 1))
    if small == q.amplitude:
        return start
    wave, obstacle = follow(start, "amplitude", q.amplitude, small / q.amplitude)
    if obstacle:
        reached = f"amplitude {wave.amplitude:.4g}, where {obstacle}"
        raise ConvergenceError(f"no such wave was found: its branch could be followed only to {reached}")
    return wave


def _parameters(chain: Model, mean: float, amplitude: float, wavenumber: float) -> WaveParameters:
    check_amplitude(amplitude)
    if not 0 < finite("wavenumber", wavenumber) <= np.pi:
        raise InputError(f"wavenumber must lie above 0 and up to pi, not {wavenumber:g}", "wavenumber")
    if not chain.potential(finite("mean", mean), 2) > 0:
        raise InputError(f"P' is not positive at the mean r = {mean:g}, so no small wave starts a branch there", "mean")
    return WaveParameters(0.0, float(mean), float(amplitude), wavenumber / chain.cell.size)


def _periodic(wave: TwoComponentWave) -> ChainPeriodicWave:
    _, mean, amplitude, k = wave.q
    model, speed = wave.model, wave.speed / wave.model.cell.size
    wavenumber, solution = k * model.cell.size, np.append(speed, wave.odd[1:] / amplitude)
    return ChainPeriodicWave(model, speed, wave.convergence, mean, amplitude, wavenumber, solution, _components=wave)


def chain_solitary_wave(
    chain: Model, background: float, speed: float | None = None, amplitude: float | None = None
) -> ChainSolitaryWave:
    if len(chain.nonlinearity.terms) == 2:
        raise InputError(f"the chain {chain} is linear, so it has no solitary waves", "model")
    if not chain.potential(background, 2) >= 0:
        raise InputError(f"P' is negative or has no value at r = {background:g}, so no chain rests there", "background")
    if amplitude is None:
        wave = _of_speed(chain, background, finite("speed", speed))
    else:
        check_amplitude(amplitude)
        wave = soliton(chain, State(0.0, background), amplitude, 1)
    series = wave.odd
    series[0] -= background
    half_length = np.pi / wave.q.wavenumber / chain.cell.size
    found = wave.speed / chain.cell.size if speed is None else speed
    return ChainSolitaryWave(
        chain, found, wave.convergence, background, series, half_length, amplitude, _velocity_series=wave.even
    )


def _of_speed(chain: Model, background: float, speed: float) -> TwoComponentWave:
    """The solitary wave of a given speed, by the secant method on log amplitude and log(speed - speed of sound)."""
    sound = float(chain.speed(background))
    if not abs(speed) > sound:
        raise InputError(
            f"no solitary wave has speed {speed:g} on background {background:g}: it must outrun sound, at {sound:.6g}",
            "speed",
        )
    heights = np.outer(2.0 ** np.arange(-100, 60, 0.125), [-1, 1]).ravel()
    with np.errstate(all="ignore"):
        if not len(fast := np.flatnonzero(chain.speed(background + heights / 3) >= abs(speed))):
            raise InputError(f"the chain {chain} is nowhere stiff enough for a wave of speed {speed:g}", "speed")
    size, sign, slope, last = math.log(abs(heights[fast[0]])), np.sign(heights[fast[0]]), 1.0, None
    room = abs(walls(chain, (background, background))[int(sign > 0)] - background)
    for _ in range(40):
        height = math.exp(size) if room == math.inf else -room * math.expm1(-math.exp(size) / room)  # short of a wall
        wave = soliton(chain, State(0.0, background), float(sign * height), math.copysign(1, speed))
        miss = math.log((abs(wave.speed) / chain.cell.size - sound) / (abs(speed) - sound))
        if abs(miss) * (abs(speed) - sound) < (1e-10 if chain.nonlinearity.breakpoints else 2e-14) * abs(speed):
            return wave
        if last and miss != last[1]:
            slope = (miss - last[1]) / (size - last[0])
        last = size, miss
        size -= min(max(miss / slope, -1.0), 1.0)
    raise ConvergenceError(f"no amplitude was found that gives speed {speed:g} on background {background:g}")
