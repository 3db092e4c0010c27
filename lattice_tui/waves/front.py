"""The front of a traveling DSW, which joins a periodic wave behind it to a constant ahead."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..kernels import newton
from ..lattice.boundaries import Driven
from ..lattice.initial import Profile
from ..lattice.models import QUADRATIC, Model, as_lattice
from ..support.checks import Floats, finite
from ..support.errors import ConvergenceError, InputError
from .averages import densities_and_fluxes
from .base import cosine_values
from .periodic import PeriodicWave, periodic_wave
from .solitary import LOWEST_SINC, LocalisedWave, decaying_sum

JUMP_WAVENUMBERS = (0.9, 3.0)  # below, the wave is a row of solitons to round-off and the jump is lost in it
_HUMP_COUNTS = (16, 17, 12, 24, 25, 40, 64)  # Newton's method fails for some, and slow tails need many
_JOIN_TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False, repr=False)
class Front(LocalisedWave):
    """u_n(t) = front(n - speed * t). It tends to `background` ahead of x = 0 and to `wave` behind.

    Attributes
    ----------
    model : model
        The lattice.
    speed : float
        In sites for each unit of time.
    convergence : Convergence
        The residual, and the work that the solver took.
    background : float
        The level ahead.
    wave : PeriodicWave
        The wave behind.
    mean, amplitude, wavenumber : float
        Those of that wave.
    overshoot : float
        How far the front dips beyond its background.
    """

    kind = "front"
    title = "TDSW front"
    parameters = ("background", "speed")
    properties = (*parameters, "mean", "amplitude", "wavenumber", "overshoot")

    wave: PeriodicWave  # the cosine series is of a long even train of it, whose leading edge is the front
    _edge: float  # where x = 0 lies in that train

    @property
    def mean(self) -> float:
        return self.wave.mean

    @property
    def amplitude(self) -> float:
        return self.wave.amplitude

    @property
    def wavenumber(self) -> float:
        return self.wave.wavenumber

    @property
    def overshoot(self) -> float:
        v = math.copysign(1, self.speed) * cosine_values(self._coefficients, 64 * len(self._coefficients))
        return float(-v.min())

    def _shape(self, x: Floats) -> Floats:
        y = math.copysign(1, self.speed) * x + self._edge
        behind = self.wave(self.wavenumber * y + np.pi * (self.speed < 0))
        ahead = self.background + decaying_sum(self._coefficients, self._half_length, np.where(y < 0, np.inf, y))
        return np.where(y < 0, behind, ahead)

    def _extent(self) -> tuple[float, float]:
        return (-20.0, 12.0) if self.speed > 0 else (-12.0, 20.0)

    def _nearby(self, name: str, value: float) -> Front:
        return traveling_front(**{**self._arguments(), name: value}, model=self.model)

    def _on_lattice(
        self, boundary: str | Driven | None, sites: int | None, t_end: float
    ) -> tuple[Profile, str | Driven]:
        """Lay the front between ends that follow it, with room for the distance that it travels."""
        distance = math.ceil(abs(self.speed) * t_end)
        profile = self._profile(sites) if sites else self._profile(distance + 200, -100 - distance * (self.speed < 0))
        return profile, boundary or self._exact_ends(*profile.core)


def traveling_front(background: float, speed: float, *, model: str | Model = "quadratic") -> Front:
    """The front that moves at `speed` into a constant `background`, and leaves a periodic wave behind.

    `analysis.tdsw_front` finds the front of a given step.

    Parameters
    ----------
    background : float
        The level ahead, not too near 0.
    speed : float
        Of the opposite sign, with |speed| > 0.434467 |background|.
    model : str
        Only "quadratic".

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
    import scipy.optimize

    background, speed = finite("background", background), finite("speed", speed)
    if as_lattice(model) != QUADRATIC:
        raise InputError("fronts are known only on the quadratic lattice", "model")
    if not (background * speed < 0 and abs(speed) > -2 * LOWEST_SINC * abs(background)):
        raise InputError(
            "a front needs a background and a speed of opposite signs, with |speed| > 0.434467 |background|; a "
            "slower one radiates ahead",
            "speed",
        )

    def excess(wavenumber: float) -> float:
        wave, level = jump_to_constant(wavenumber)
        return level / wave.speed - background / speed

    if excess(JUMP_WAVENUMBERS[0]) < 0:
        raise InputError("the background is too near zero: the front is a row of solitary waves", "background")
    unit, _ = jump_to_constant(scipy.optimize.brentq(excess, *JUMP_WAVENUMBERS, xtol=1e-14))
    scale, sign = abs(speed) / unit.speed, math.copysign(1, speed)
    train = scale * unit.coefficients
    train[0] -= sign * background
    flux = newton.flux_about(QUADRATIC, sign * background)
    for humps in _HUMP_COUNTS:
        try:
            v, length, convergence = newton.localised(flux, abs(speed), train, unit.wavenumber, humps)
        except ConvergenceError:
            continue
        period = 2 * np.pi / unit.wavenumber
        x = np.linspace(0, period, 16)
        mismatch = sign * background + decaying_sum(v, length, x) - scale * unit.at(x)
        if np.abs(mismatch).max() < _JOIN_TOLERANCE * scale and _has_one_edge(v, length, humps, period, train):
            wave = periodic_wave(sign * scale, scale * unit.amplitude, unit.wavenumber)
            return Front(QUADRATIC, speed, convergence, background, sign * v, length, wave, (humps + 0.25) * period)
    raise ConvergenceError(f"no front of speed {speed:g} was found on background {background:g}")


def jump_to_constant(wavenumber: float) -> tuple[PeriodicWave, float]:
    """The wave of mean 1 that can meet a constant b across a jump moving at its own phase speed c; and b.

    c (<u> - b) = <F> - b^2,     c (<Phi> - b^3/3) = <F(u_n) F(u_{n+1})>/2 - b^4/2.
    """

    def energy_jump(amplitude: float) -> tuple[float, PeriodicWave, float]:
        wave = periodic_wave(1.0, amplitude, wavenumber)
        (_, energy, _), (mass_flux, energy_flux, _) = densities_and_fluxes(wave)
        c = wave.speed
        b = c / 2 - math.sqrt(c**2 / 4 + mass_flux - c)
        return c * (energy - b**3 / 3) - energy_flux + b**4 / 2, wave, b

    amplitude = 1.63 * math.sqrt(np.pi - wavenumber)  # within a few per cent all along the family
    step, (before, _, _) = 0.02, energy_jump(amplitude)
    for _ in range(30):
        amplitude += step
        miss, wave, level = energy_jump(amplitude)
        if abs(miss) < 1e-14 * wave.speed**2 or abs(step) < 1e-12:
            return wave, level
        step, before = min(max(step * miss / (before - miss), -0.3), 0.3), miss
    raise ConvergenceError(f"no wave of wavenumber {wavenumber:g} was found that meets the jump conditions")


def _has_one_edge(v: Floats, half_length: float, humps: int, period: float, train: Floats) -> bool:
    """Whether the train ends where it should. Newton's method can move its edge, or leave a hump ahead of it."""
    values = cosine_values(v, 2 * len(v))[: len(v)]
    last_high = np.flatnonzero(values > train.sum() / 2)[-1] * half_length / len(v)
    return bool(humps * period < last_high < (humps + 0.75) * period)
