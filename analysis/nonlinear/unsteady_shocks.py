"""The unsteady shock of the quadratic lattice, as an exact time-periodic orbit that emits a wave to each side."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lattice_tui.lattice.initial import Riemann
from lattice_tui.runs.simulation import simulate
from lattice_tui.support.checks import Floats, Ints, finite, finite_array, read_only, whole
from lattice_tui.support.errors import ConvergenceError, InputError, LatticeError, LatticeWarning
from lattice_tui.waves.averages import densities_and_fluxes
from lattice_tui.waves.periodic import PeriodicWave, periodic_wave

from ..harmonics import fit_harmonics
from ..measurements.sampling import series_around
from ..measurements.wavetrains import measure_wavetrain
from ..ranges import require_regime
from ..regimes import Regime, oriented
from .collocation import Orbit
from .floquet import core_multipliers
from .orbit_family import RATIOS, member_for, refined
from .stability import growth_rate

_SETTLED = 3000.0  # the simulation's length, for u_plus = 1
_TOLERANCE = 1e-11
_MOST_MISFIT = 0.01
_FIRST_SITES = (-30, 21)


def jump_conditions(left: PeriodicWave, right: PeriodicWave) -> Floats:
    """The jumps that all vanish across an unsteady shock, from the wave on its left to that on its right.

    Parameters
    ----------
    left : PeriodicWave
        The wave for n < 0.
    right : PeriodicWave
        The wave for n > 0.

    Returns
    -------
    ndarray
        The jumps in `<F>`, in `<F(u_n) F(u_{n+1})>/2` and in |omega|.

    Raises
    ------
    InputError
        If either is no periodic wave.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, section 4.5.3.
    """
    if not (isinstance(left, PeriodicWave) and isinstance(right, PeriodicWave)):
        raise InputError("the jump conditions are between two periodic waves")
    jumps = densities_and_fluxes(right)[1] - densities_and_fluxes(left)[1]
    return np.array([*jumps[:2], abs(right.frequency) - abs(left.frequency)])


@dataclass(frozen=True, eq=False)
class UnsteadyShock:
    """An exact periodic orbit around the origin, between two periodic waves.

    Attributes
    ----------
    frequency : float
        Angular.
    period : float
        2 pi over that.
    left, right : PeriodicWave
        What it is beyond the sites `n`.
    residual : float
        The largest in the lattice equation, relative to the larger level squared.
    n : ndarray
        The sites of its core.
    t : ndarray
        Times over one period.
    u : ndarray
        Times x sites.
    """

    frequency: float
    left: PeriodicWave
    right: PeriodicWave
    residual: float
    n: Ints = field(repr=False)
    u: Floats = field(repr=False)
    _phases: tuple[float, float] = field(repr=False)
    _ratio: float = field(repr=False)

    @cached_property
    def misfit(self) -> float:
        """How far a simulation of the step is from a periodic motion, relative to its oscillation."""
        return _from_a_run(self._ratio)[2]

    @property
    def period(self) -> float:
        return 2 * np.pi / self.frequency

    @property
    def t(self) -> Floats:
        return self.period * np.arange(len(self.u)) / len(self.u)

    def at(self, n: ArrayLike, t: float = 0.0) -> Any:
        """u_n(t), at any whole n.

        Parameters
        ----------
        n : array_like
            Sites.
        t : float
            The time.
        """
        sites, time = finite_array("n", n), finite("t", t)
        if np.any(sites % 1):
            raise InputError("n must be whole numbers", "n")
        m = np.fft.fftfreq(len(self.u), 1 / len(self.u))
        core = (np.exp(1j * m * self.frequency * time) @ np.fft.fft(self.u, axis=0)).real / len(self.u)
        waves = zip((self.left, self.right), self._phases, strict=True)
        left, right = (wave(wave.wavenumber * sites - wave.frequency * time + phase) for wave, phase in waves)
        inner = core[np.clip(sites - self.n[0], 0, len(self.n) - 1).astype(int)]
        return np.where(sites < self.n[0], left, np.where(sites > self.n[-1], right, inner))[()]

    def floquet_multipliers(self, *, periods: int = 120) -> NDArray[np.complex128]:
        """The factors by which small disturbances near the origin change in one period, largest first.

        The multiplier 1 is double, since a disturbance shifts the orbit's frequency as well as its phase; the fit
        splits it by up to 1e-3. Those inside the unit circle stand for the continuous spectrum, and creep towards
        the circle as `periods` grows. Whether the outgoing waves are stable is for `growth_rate` to say.

        Parameters
        ----------
        periods : int
            For how many the disturbances are followed; at least 60.
        """
        return core_multipliers(self.at, self.period, whole("periods", periods, least=60))


def unsteady_shock(u_minus: float, u_plus: float) -> UnsteadyShock:
    """The periodic orbit that a step settles on near the origin, on the quadratic lattice.

    It is solved for with no simulation up to the ratio 0.145 of the levels. Beyond that a simulation picks the
    orbit, and Gauss-Newton makes it exact. It warns if a wave is unstable, or if that simulation is not periodic.

    Parameters
    ----------
    u_minus : float
        The level for n <= 0. With u_plus = 1 it lies between about -0.28 and 0.18.
    u_plus : float
        The level for n > 0.

    Returns
    -------
    UnsteadyShock
        One period of it, and the wave on each side.

    Raises
    ------
    ConvergenceError
        If the solver does not reach its tolerance.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, section 4.5, observe it. Its computation as an exact orbit is this project's.
    """
    low, high, sign = map(float, oriented(finite("u_minus", u_minus), finite("u_plus", u_plus)))
    if not RATIOS[0] * high <= low < 0 < high:
        require_regime("an unsteady shock", u_minus, u_plus, (Regime.US,))
    ratio, misfit = low / high, 0.0
    try:
        if ratio <= RATIOS[1]:
            member = member_for(ratio)
            guess, size = member.orbit, 1 / member.u_plus
        else:
            guess, size, misfit = _from_a_run(ratio)
        orbit, residual = refined(guess, guess.progress, _TOLERANCE)
    except (LatticeError, np.linalg.LinAlgError) as error:
        raise ConvergenceError(f"no periodic orbit was found for ({u_minus:g}, {u_plus:g}): {error}") from None
    scale = high * size
    waves, phases = [], []
    for side in (0, 1):
        mean, amplitude, k, phase = orbit.ends[side]
        waves.append(periodic_wave(sign * scale * mean, scale * amplitude, k))
        phases.append(phase if sign > 0 else np.pi - phase - k)
    n, u = orbit.first + np.arange(len(orbit.u)), scale * orbit.u.T
    if misfit > _MOST_MISFIT:
        message = f"the orbit is exact, but the step ({u_minus:g}, {u_plus:g}) keeps {misfit:.1%} away from it"
        warnings.warn(message, LatticeWarning, stacklevel=2)
    elif message := instability(waves[0]):
        warnings.warn(message, LatticeWarning, stacklevel=2)
    if sign < 0:
        n, u, waves, phases = 1 - n[::-1], -u[:, ::-1], waves[::-1], phases[::-1]
    core = read_only(n), read_only(u), (phases[0], phases[1])
    return UnsteadyShock(float(scale * orbit.frequency), waves[0], waves[1], residual * size**2, *core, ratio)


def instability(wave: PeriodicWave) -> str:
    """A warning, if the orbit's larger wave is unstable."""
    if (rate := growth_rate(wave)) < 1e-6 * abs(wave.mean):
        return ""
    return f"the unsteady shock's larger wave is unstable, at the rate {rate:.2g}, so a run may stray from this orbit"


def _from_a_run(ratio: float) -> tuple[Orbit, float, float]:
    """A rough orbit, its scale for u_plus = 1, and how far the run is from periodic."""
    run = simulate(Riemann(ratio, 1.0), _SETTLED, times=[0.9 * _SETTLED], threads=1)
    n, time, duration = np.arange(_FIRST_SITES[0], _FIRST_SITES[1] + 1), 0.95 * _SETTLED, 0.1 * _SETTLED
    series = series_around(run, n, time, duration)
    order = np.argsort(np.abs(n + 5), kind="stable")  # the frequency is sought at a site that swings widely
    frequency, fitted, misfit = fit_harmonics(series.t - time, series.u[:, order], 14)
    coefficients = fitted[:, np.argsort(order)]
    theta = 2 * np.pi * np.arange(31) / 31
    u = (np.exp(1j * np.outer(theta, range(len(coefficients)))) @ coefficients).real.T
    ends = []
    for index, direction in ((0, -1), (-2, 1)):
        wave = measure_wavetrain(run, int(n[index]), time=time, duration=duration)
        phase = -direction * np.angle(coefficients[1, index]) - wave.wavenumber * n[index]
        ends.append([wave.mean, wave.amplitude, wave.wavenumber, phase])
    size = float(np.sqrt(np.mean(u[np.abs(n) <= 5] ** 2)))
    return Orbit(frequency / size, int(n[0]), u / size, np.array(ends) / [size, size, 1, 1]), size, misfit
