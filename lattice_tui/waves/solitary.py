"""Solitary waves."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..kernels import newton
from ..lattice.boundaries import Driven
from ..lattice.initial import InitialData
from ..lattice.models import Model, Reduction
from ..support.checks import Floats, finite, finite_array
from ..support.errors import ConvergenceError, InputError, LatticeError
from .base import TravelingWave, check_amplitude, cosine_sum, cosine_values, series_in_u, wave_model

LOWEST_SINC = -0.21723362821122166  # linear waves have the phase speeds F' sinc(k), for all real k
_NODES, _WEIGHTS = 0.5 + np.sqrt(0.15) * np.array([-1, 0, 1]), np.array([5, 8, 5]) / 9


@dataclass(frozen=True, eq=False, repr=False)
class LocalisedWave(TravelingWave):
    """A wave that decays to a background ahead of it, and is solved for as a cosine series on |x| < L."""

    background: float
    _coefficients: Floats  # of cos(m pi x/L)
    _half_length: float

    def __call__(self, x: ArrayLike) -> Any:
        """The profile.

        Parameters
        ----------
        x : array_like
            Places n - speed * t.
        """
        return self._shape(finite_array("x", x))[()]

    def _cosine_series(self) -> Floats:
        return self._coefficients


@dataclass(frozen=True, eq=False, repr=False)
class SolitaryWave(LocalisedWave):
    """u_n(t) = wave(n - speed t), with its crest at 0.

    Attributes
    ----------
    model : model
        The lattice or chain.
    speed : float
        In sites for each unit of time.
    convergence : Convergence
        The residual, and the work that the solver took.
    background : float
        The level far away.
    amplitude : float
        wave(0) - background.
    mass : float
        The integral of wave - background.
    """

    kind = "solitary"
    title = "solitary wave"
    parameters = ("background", "speed", "amplitude")
    properties = (*parameters, "mass")

    _asked_amplitude: float | None = None

    @property
    def amplitude(self) -> float:
        return float(self._coefficients.sum())

    @property
    def mass(self) -> float:
        return float(2 * self._half_length * self._coefficients[0])

    def _shape(self, x: Floats) -> Floats:
        return self.background + decaying_sum(self._coefficients, self._half_length, x)

    def _extent(self) -> tuple[float, float]:
        values = np.abs(cosine_values(self._coefficients, 2 * len(self._coefficients))[: len(self._coefficients)])
        reach = np.flatnonzero(values > 1e-3 * values.max())[-1] * self._half_length / len(values) + 2
        return -reach, reach

    def _arguments(self) -> dict[str, float]:
        given = {"speed": self.speed} if self._asked_amplitude is None else {"amplitude": self._asked_amplitude}
        return {"background": self.background, **given}

    def _nearby(self, name: str, value: float) -> SolitaryWave:
        given = self._arguments() if name == "background" else {"background": self.background}
        wave = self._solved(**{**given, name: value})
        if wave.amplitude * self.amplitude < 0 or wave.speed * self.speed < 0:
            raise InputError("the waves beyond are of the mirrored branch")
        return wave

    def _solved(self, **arguments: float) -> SolitaryWave:
        return solitary_wave(**arguments, model=self.model)

    def _on_lattice(
        self, boundary: str | Driven | None, sites: int | None, t_end: float
    ) -> tuple[InitialData, str | Driven]:
        boundary = boundary or "infinite"
        return self._placed(sites or 2 * math.ceil(self._half_length) + 2, boundary), boundary


def solitary_wave(
    background: float, speed: float | None = None, *, amplitude: float | None = None, model: str | Model = "quadratic"
) -> SolitaryWave:
    """The solitary wave of a scalar lattice."""
    background = finite("background", background)
    flux, reduction = wave_model(model, background)
    if reduction:
        return _from_reduction(reduction, flux, background, speed, amplitude)
    if amplitude is not None:
        return _of_amplitude(flux, background, finite("amplitude", amplitude))
    speed = finite("speed", speed)
    linear = float(flux.speed(background))
    slowest, fastest = sorted([linear + 0.0, LOWEST_SINC * linear + 0.0])
    if slowest <= speed <= fastest:
        raise InputError(
            f"no solitary wave has speed {speed:g} on background {background:g}: linear waves there have phase "
            f"speeds from {slowest:.6g} to {fastest:.6g}, and it would radiate",
            "speed",
        )
    height = -1.0 if speed * flux.potential(background, 3) < 0 else 1.0
    return _solve(flux, background, speed, height)


def decaying_sum(coefficients: Floats, half_length: float, x: Floats) -> Floats:
    """A cosine series on |x| < L, and zero beyond."""
    inside = np.abs(x) < half_length
    values = np.zeros(np.shape(x))
    values[inside] = cosine_sum(coefficients, np.pi / half_length * x[inside])
    return values


def _from_reduction(
    reduction: Reduction, model: Model, background: float, speed: float | None, amplitude: float | None
) -> SolitaryWave:
    level = float(reduction.to_v(background))
    height = None if amplitude is None else float(reduction.to_v(background + finite("amplitude", amplitude))) - level
    try:
        inner = solitary_wave(level, speed, amplitude=height, model=reduction.model)
    except LatticeError as error:
        raise type(error)(f"in v = log|u|, {error}") from None
    series = series_in_u(np.append(level + inner._coefficients[0], inner._coefficients[1:]), reduction)
    series[0] -= background
    return SolitaryWave(model, inner.speed, inner.convergence, background, series, inner._half_length, amplitude)


def _solve(model: Model, background: float, speed: float, height: float, asked: float | None = None) -> SolitaryWave:
    if not 1e-30 < abs(speed) < 1e30:
        raise InputError("the speed must lie between 1e-30 and 1e30 in size; rescale the problem", "speed")
    flux = newton.flux_about(model, background, math.copysign(1, speed), height)
    try:
        v, half_length, convergence = newton.localised(flux, abs(speed))
        values = cosine_values(v, 2 * len(v))[: len(v)]
        # The zero solution, and waves of several humps, solve the same equations.
        crests = (values[1:-1] > values[:-2]) & (values[1:-1] > values[2:]) & (values[1:-1] > 0.5 * values[0])
        tail = (1e-6 if model.nonlinearity.breakpoints else 1e-11) * values[0]
        if not 0 < np.abs(values).max() <= values[0] or crests.any() or abs(values[-1]) > tail:
            raise ConvergenceError("Newton's method ended on a wave of another kind")
    except ConvergenceError as error:
        failure = f"no solitary wave of speed {speed:.8g} was found on background {background:g}"
        raise ConvergenceError(f"{failure}: {error}") from None
    return SolitaryWave(model, speed, convergence, background, height * v, half_length, asked)


def _of_amplitude(model: Model, background: float, amplitude: float) -> SolitaryWave:
    """The wave of a given amplitude, by the secant method on the log of its speed's margin over linear waves."""
    linear = float(model.speed(background))
    check_amplitude(amplitude)
    # Long-wave theory, with a Gauss rule that is exact up to cubic fluxes and near enough beyond.
    shift = float(_WEIGHTS @ ((model.speed(background + amplitude * _NODES) - linear) * (1 - _NODES)))
    if not math.isfinite(shift):
        raise InputError(f"a wave of amplitude {amplitude:g} leaves the domain of the model {model}", "amplitude")
    direction = math.copysign(1, shift)
    limit = max(direction * linear, direction * linear * LOWEST_SINC)
    margin = math.log(max(direction * (linear + shift) - limit, abs(shift) / 10, 1e-300))
    slope, last = 1.0, None
    for _ in range(40):
        if math.exp(margin) < 1e-3 * limit and direction * linear < 0:
            raise InputError(
                f"no solitary wave of amplitude {amplitude:g} was found on background {background:g}: waves that "
                f"run against its linear waves are at least about {abs(last[2].amplitude) if last else 0:.3g} in size",
                "amplitude",
            )
        wave = _solve(model, background, direction * (limit + math.exp(margin)), math.copysign(1, amplitude), amplitude)
        miss = math.log(wave.amplitude / amplitude)
        if abs(miss) < (1e-8 if model.nonlinearity.breakpoints else 1e-14) + 4e-16 * abs(wave.speed) / math.exp(margin):
            return wave
        if last and miss != last[1]:
            slope = (miss - last[1]) / (margin - last[0])
        last = margin, miss, wave
        margin -= min(max(miss / slope, -1.0), 1.0)
    raise ConvergenceError(f"no speed was found that gives amplitude {amplitude:g} on background {background:g}")
