"""Periodic traveling waves."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..kernels import newton
from ..lattice.boundaries import Driven
from ..lattice.initial import InitialData, centred
from ..lattice.models import Model, Reduction, has_flux, known_of
from ..support.checks import Floats, finite, finite_array, positive, read_only
from ..support.errors import ConvergenceError, InputError
from .base import TravelingWave, cosine_sum, cosine_values, series_in_u, wave_model
from .branches import follow

_DEFAULT_SITES, _LARGEST_RING = 200, 4000


@dataclass(frozen=True, eq=False, repr=False)
class PeriodicWave(TravelingWave):
    """u_n(t) = wave(wavenumber n - frequency t), even and 2 pi-periodic.

    Attributes
    ----------
    model : model
        The lattice or chain.
    speed : float
        In sites for each unit of time.
    convergence : Convergence
        The residual, and the work that the solver took.
    mean : float
        Over a period.
    amplitude : float
        wave(0) - wave(pi).
    wavenumber : float
        Between 0 and pi.
    frequency : float
        Angular: speed times wavenumber.
    minimum, maximum : float
        The extremes, which in large short waves are not at 0 and pi.
    coefficients : ndarray
        Of cos(m theta), from m = 0.
    """

    kind = "periodic"
    title = "periodic wave"
    parameters = ("mean", "amplitude", "wavenumber")
    properties = (*parameters, "speed", "frequency", "minimum", "maximum")

    mean: float
    amplitude: float
    wavenumber: float
    _solution: Floats  # the speed, then f_1, f_2, ...

    @property
    def frequency(self) -> float:
        return self.speed * self.wavenumber

    @cached_property
    def coefficients(self) -> Floats:
        return read_only(np.concatenate([[self.mean], self.amplitude * self._solution[1:]]))

    @property
    def minimum(self) -> float:
        return self._extreme(-1)

    @property
    def maximum(self) -> float:
        return self._extreme(1)

    def __call__(self, theta: ArrayLike) -> Any:
        """The profile.

        Parameters
        ----------
        theta : array_like
            Phases.
        """
        return cosine_sum(self.coefficients, finite_array("theta", theta))[()]

    def _extreme(self, sign: int) -> float:
        """The maximum (1) or minimum (-1), refined from a fine grid, since in large waves it is not at 0 or pi."""
        m = np.arange(len(self.coefficients))
        values = sign * cosine_values(self.coefficients, 16 * len(m))
        index = int(np.argmax(values))
        before, best, after = values[index - 1], values[index], values[(index + 1) % len(values)]
        offset = (before - after) / (2 * (before - 2 * best + after)) if before + after < 2 * best else 0.0
        return float(self.coefficients @ np.cos(m * (index + offset) * 2 * np.pi / len(values)))

    def _shape(self, x: Floats) -> Floats:
        return cosine_sum(self.coefficients, self.wavenumber * x)

    def _cosine_series(self) -> Floats:
        return self.coefficients

    def _extent(self) -> tuple[float, float]:
        return -3 * np.pi / self.wavenumber, 3 * np.pi / self.wavenumber

    def _nearby(self, name: str, value: float) -> PeriodicWave:
        return self._moved_to(**{**self._arguments(), name: value})

    def _moved_to(self, mean: float, amplitude: float, wavenumber: float) -> PeriodicWave:
        """A wave near this one, solved from it."""
        mean, amplitude, wavenumber = _checked(self.model, mean, amplitude, wavenumber)
        if self.model.speed(mean) * self.model.speed(self.mean) < 0:
            raise InputError("F'(mean) changes sign there, and the waves beyond travel in the opposite direction")
        if not has_flux(self.model):
            return periodic_wave(mean, amplitude, wavenumber, model=self.model)
        return _solve(self.model, mean, amplitude, wavenumber, self._solution)

    def _tangents(self) -> tuple[Floats, Floats]:
        """The derivatives of the speed and the coefficients by the mean, amplitude and wavenumber."""
        time, height = _frame(self.model, self.mean)
        terms = newton.flux_about(self.model, self.mean, time, height)
        solution = _reframed(self._solution, time, height)
        slopes = _reframed(newton.tangents(terms, self.amplitude, self.wavenumber, solution), time, height)
        slopes[0] *= height
        coefficients = self.amplitude * slopes
        coefficients[1] += self._solution
        coefficients[:, 0] = 1, 0, 0
        return slopes[:, 0], coefficients

    def _on_lattice(
        self, boundary: str | Driven | None, sites: int | None, t_end: float
    ) -> tuple[InitialData, str | Driven]:
        """Lay the wave on a ring if a whole number of periods fits one, or else between ends that follow it."""
        turns = self.wavenumber / (2 * np.pi)
        if sites is None:
            ring = math.lcm(2, Fraction(turns).limit_denominator(_LARGEST_RING).denominator)
            fits = abs(turns * ring - round(turns * ring)) < 1e-11 and round(turns * ring) > 0
            sites = ring * math.ceil(_DEFAULT_SITES / ring) if fits else max(_DEFAULT_SITES, 2 * math.ceil(2 / turns))
        periods = max(1, round(turns * sites))
        fits = abs(turns * sites - periods) < 1e-9
        if boundary == "periodic" and not fits:
            raise InputError(
                f"wavenumber {self.wavenumber:g} does not fit a ring of {sites} sites; the nearest that does is "
                f"{2 * np.pi * periods / sites!r}",
                "boundary",
            )
        boundary = boundary or ("periodic" if fits else self._exact_ends(centred(sites), sites // 2))
        return self._placed(sites, boundary), boundary


def periodic_wave(
    mean: float, amplitude: float, wavenumber: float, *, model: str | Model = "quadratic"
) -> PeriodicWave:
    """The periodic wave of a scalar lattice."""
    flux, reduction = wave_model(model, finite("mean", mean))
    mean, amplitude, wavenumber = _checked(flux, mean, amplitude, wavenumber)
    if reduction:
        return _from_reduction(reduction, flux, mean, amplitude, wavenumber)
    known = known_of(flux)
    if known.cold_start and amplitude > known.cold_start * abs(mean):
        start = _solve(flux, math.copysign(amplitude / known.cold_start, mean + 0.0), amplitude, wavenumber)
        wave, obstacle = follow(start, "mean", mean, 0.25)
    else:
        if known.cold_start:
            with suppress(ConvergenceError):
                return _solve(flux, mean, amplitude, wavenumber)
        small = _small_amplitude(flux, mean, amplitude, wavenumber)
        wave, obstacle = follow(_solve(flux, mean, small, wavenumber), "amplitude", amplitude, small / amplitude)
    if obstacle:
        if (limit := known.middling_waves).excludes(mean, amplitude, wavenumber):
            stated = f"from {limit.wavenumber} to pi/2 the range is amplitude at most {limit.amplitude:g} |mean|"
            obstacle = f"it resonates with a harmonic; for wavenumbers {stated}"
        raise ConvergenceError(
            f"no such wave was found: its branch could be followed only to mean {wave.mean:.4g} and amplitude "
            f"{wave.amplitude:.4g}, where {obstacle}"
        )
    return wave


def _checked(model: Model, mean: float, amplitude: float, wavenumber: float) -> tuple[float, float, float]:
    mean, amplitude = finite("mean", mean), positive("amplitude", amplitude)
    if not 0 < (wavenumber := finite("wavenumber", wavenumber)) < np.pi:
        raise InputError(f"wavenumber must lie strictly between 0 and pi, not {wavenumber:g}", "wavenumber")
    if not 1e-30 < max(abs(mean), amplitude) < 1e30:
        raise InputError("the wave's size must lie between 1e-30 and 1e30; rescale it", "amplitude")
    if (limit := known_of(model).short_waves).excludes(mean, amplitude, wavenumber):
        raise InputError(
            f"for wavenumbers above pi/2 the amplitude must be at most {limit.amplitude:g} |mean|: beyond that "
            "the wave resonates with its harmonics, and its branch cannot be trusted",
            "amplitude",
        )
    return mean, amplitude, wavenumber


def _small_amplitude(model: Model, mean: float, amplitude: float, k: float) -> float:
    """The amplitude, halved until F' changes so little over it that the wave is nearly linear."""
    if (linear := float(model.speed(mean))) == 0:
        raise InputError("F'(mean) = 0, so no small wave exists for a branch to grow from", "mean")
    trials = amplitude * 0.5 ** np.arange(60)
    changes = np.abs(model.speed(mean + np.outer([-0.5, 0.5], trials)) - linear).max(axis=0)
    too_large = np.flatnonzero(~(changes <= min(k**2, np.pi - k, 1.0) * abs(linear) / 4))
    return float(trials[too_large.max(initial=-1).clip(max=58) + 1])


def _from_reduction(reduction: Reduction, model: Model, mean: float, amplitude: float, k: float) -> PeriodicWave:
    inner = wave_in_v(reduction, mean, amplitude, k)
    series = series_in_u(inner.coefficients, reduction)
    series[1::2] *= reduction.scale  # a negative wave is also shifted by half a period
    solution = np.append(inner.speed, series[1:] / amplitude)
    return PeriodicWave(model, inner.speed, inner.convergence, mean, amplitude, k, solution)


def wave_in_v(reduction: Reduction, mean: float, amplitude: float, k: float) -> PeriodicWave:
    """The wave of the reduced lattice that has this mean and amplitude in u, by Newton's method."""
    wave = periodic_wave(float(reduction.to_v(mean)), min(amplitude / abs(mean), 1.0), k, model=reduction.model)
    for _ in range(40):
        values, slopes = shape_in_u(wave, reduction)
        miss = np.log([mean, amplitude] / values[:2])
        if np.abs(miss).max() < 1e-14 * (1 + abs(mean) / amplitude) * (4 + abs(wave.mean) + wave.amplitude):
            return wave
        step = np.linalg.solve(slopes[:2, :2] / values[:2, None], miss)
        step *= min(1.0, 0.5 * min(wave.amplitude, 2.0) / (abs(step[1]) + 1e-300))
        wave = wave._moved_to(wave.mean + step[0], wave.amplitude + step[1], k)
    raise ConvergenceError(f"no wave of mean {mean:g} and amplitude {amplitude:g} was found")


def shape_in_u(wave: PeriodicWave, reduction: Reduction) -> tuple[Floats, Floats]:
    """For u = +-exp(v): the mean, amplitude and wavenumber in u, and their derivatives (rows) by those in v."""
    points = 4 * len(wave.coefficients)
    u = reduction.to_u(cosine_values(wave.coefficients, points))
    du = u * cosine_values(wave._tangents()[1], points)
    rise = [reduction.scale * (values[..., 0] - values[..., points // 2]) for values in (u, du)]
    return np.array([u.mean(), rise[0], wave.wavenumber]), np.array([du.mean(axis=1), rise[1], [0, 0, 1]])


def _frame(model: Model, mean: float) -> tuple[float, float]:
    """Signs for time and height that make F' and F'' positive, as the kernel's guess and preconditioner assume."""
    linear, curvature = float(model.speed(mean)), float(model.potential(mean, 3))
    time = -1.0 if (linear or curvature) < 0 else 1.0
    return time, -1.0 if time * curvature < 0 else 1.0


def _reframed(x: Floats, time: float, height: float) -> Floats:
    """A solution with the signs of `_frame` applied, or undone. Inverting a wave also shifts it by half a period."""
    if time == height == 1:
        return x
    signs = np.ones(x.shape[-1])
    signs[::2] = height
    signs[0] = time
    return x * signs


def _solve(model: Model, mean: float, amplitude: float, k: float, guess: Floats | None = None) -> PeriodicWave:
    time, height = _frame(model, mean)
    terms = newton.flux_about(model, mean, time, height)
    x, convergence = newton.periodic(terms, amplitude, k, None if guess is None else _reframed(guess, time, height))
    if x[0] <= 0 or np.abs(x[2:]).max() > x[1] * (1 + 1e-3):
        raise ConvergenceError("the wave resonates with one of its harmonics, and Newton's method left its branch")
    x = _reframed(x, time, height)
    return PeriodicWave(model, float(x[0]), convergence, mean, amplitude, k, x)
