"""The unsteady shock of the quadratic lattice, as an exact time-periodic orbit that emits a wave to each side."""

import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray

from lattice_tui.lattice.initial import Riemann
from lattice_tui.runs.run import Run
from lattice_tui.runs.simulation import simulate
from lattice_tui.support.checks import Floats, Ints, finite, finite_array, read_only, whole
from lattice_tui.support.errors import ConvergenceError, InputError, LatticeError, LatticeWarning
from lattice_tui.waves.averages import densities_and_fluxes
from lattice_tui.waves.periodic import PeriodicWave, periodic_wave

from ..harmonics import fit_harmonics
from ..measurements.sampling import series_around
from ..measurements.wavetrains import measure_wavetrain
from ..ranges import require_regime
from ..regimes import Regime, upright
from .collocation import Orbit, end_wave, lengthened, solve_orbit
from .floquet import core_multipliers

_SETTLED = 3000.0  # the simulation's length, for u_plus = 1
_TOLERANCE = 1e-11
_MOST_MISFIT = 0.01
_FIRST_SITES = (-30, 21)
_MOST_SITES, _MOST_POINTS = 900, 100


def jump_conditions(left: PeriodicWave, right: PeriodicWave) -> Floats:
    """The jumps in <F>, in <F(u_n) F(u_{n+1})>/2 and in |omega|, which all vanish across an unsteady shock."""
    if not (isinstance(left, PeriodicWave) and isinstance(right, PeriodicWave)):
        raise InputError("the jump conditions are between two periodic waves")
    jumps = densities_and_fluxes(right)[1] - densities_and_fluxes(left)[1]
    return np.array([*jumps[:2], abs(right.frequency) - abs(left.frequency)])


@dataclass(frozen=True, eq=False)
class UnsteadyShock:
    """`u` holds one period at the times `t` on the sites `n`. Beyond them it is the waves `left` and `right`."""

    frequency: float  # angular
    left: PeriodicWave
    right: PeriodicWave
    residual: float  # the largest in the lattice equation, relative to the larger level squared
    misfit: float  # how far the simulated step is from a periodic motion, relative to its oscillation
    n: Ints = field(repr=False)
    u: Floats = field(repr=False)
    _phases: tuple[float, float] = field(repr=False)

    @property
    def period(self) -> float:
        return 2 * np.pi / self.frequency

    @property
    def t(self) -> Floats:
        return self.period * np.arange(len(self.u)) / len(self.u)

    def at(self, n: ArrayLike, t: float = 0.0) -> Any:
        """u_n(t), at any whole n."""
        sites, time = finite_array("n", n), finite("t", t)
        if np.any(sites % 1):
            raise InputError("n must be whole numbers", "n")
        m = np.fft.fftfreq(len(self.u), 1 / len(self.u))
        core = (np.exp(1j * m * self.frequency * time) @ np.fft.fft(self.u, axis=0)).real / len(self.u)
        left, right = (
            w(w.wavenumber * sites - w.frequency * time + p)
            for w, p in zip((self.left, self.right), self._phases, strict=True)
        )
        inner = core[np.clip(sites - self.n[0], 0, len(self.n) - 1).astype(int)]
        return np.where(sites < self.n[0], left, np.where(sites > self.n[-1], right, inner))[()]

    def floquet_multipliers(self, *, periods: int = 120) -> NDArray[np.complex128]:
        """The factors by which small disturbances near the origin change in one period, largest first.

        The multiplier 1 is double, since a disturbance shifts the orbit's frequency as well as its phase; the fit
        splits it by up to 1e-3. Those inside the unit circle stand for the continuous spectrum, and creep towards
        the circle as `periods` grows. Whether the outgoing waves are stable is for `growth_rate` to say.
        """
        return core_multipliers(self.at, self.period, whole("periods", periods, least=60))


def unsteady_shock(u_minus: float, u_plus: float) -> UnsteadyShock:
    """The orbit that the step settles on near the origin.

    Such orbits form a family of two parameters, frequency and mass flux. A simulation picks those and gives
    the first guess; Gauss-Newton then makes the orbit exact. It warns if the simulation is not itself periodic.
    """
    require_regime("an unsteady shock", finite("u_minus", u_minus), finite("u_plus", u_plus), (Regime.US,))
    low, high, sign = map(float, upright(u_minus, u_plus))
    try:
        guess, misfit = _first_guess(simulate(Riemann(low / high, 1.0), _SETTLED, times=[0.9 * _SETTLED], threads=1))
        orbit, residual = _converged(guess)
    except LatticeError as error:
        raise ConvergenceError(f"no periodic orbit was found for ({u_minus:g}, {u_plus:g}): {error}") from None
    if misfit > _MOST_MISFIT:
        message = f"the orbit is exact, but the step ({u_minus:g}, {u_plus:g}) keeps {misfit:.1%} away from it"
        warnings.warn(message, LatticeWarning, stacklevel=2)
    waves, phases = [], []
    for side in (0, 1):
        mean, amplitude, k, phase = orbit.ends[side]
        waves.append(periodic_wave(sign * high * mean, high * amplitude, k))
        phases.append(phase if sign > 0 else np.pi - phase - k)
    n, u = orbit.first + np.arange(len(orbit.u)), high * orbit.u.T
    if sign < 0:
        n, u, waves, phases = 1 - n[::-1], -u[:, ::-1], waves[::-1], phases[::-1]
    return UnsteadyShock(
        high * orbit.frequency, waves[0], waves[1], residual, misfit, read_only(n), read_only(u), (phases[0], phases[1])
    )


def _first_guess(run: Run) -> tuple[Orbit, float]:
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
    return Orbit(frequency, float(np.mean(u[np.abs(n) <= 5] ** 2)), int(n[0]), u, np.array(ends)), misfit


def _converged(orbit: Orbit) -> tuple[Orbit, float]:
    """The residual has a floor while the orbit is cut off before it is a plain wave, in space or in harmonics."""
    while True:
        orbit, residual = solve_orbit(orbit)
        if residual < _TOLERANCE:
            return orbit, residual
        spectrum = np.abs(np.fft.rfft(orbit.u)) / orbit.u.shape[1]
        if spectrum[:, -2:].max() > residual / 300 and orbit.u.shape[1] < _MOST_POINTS:
            orbit = orbit._replace(u=scipy.signal.resample(orbit.u, orbit.u.shape[1] + 14, axis=1))
            continue
        last = orbit.first + len(orbit.u) - 1
        gaps = [
            np.abs(orbit.u[site - orbit.first] - end_wave(orbit, side, site)).max()
            for side, site in ((0, orbit.first + 4), (1, last - 4))
        ]
        left, right = (
            round(0.7 * length) * (gap > max(gaps) / 30) for length, gap in zip((-orbit.first, last), gaps, strict=True)
        )
        if len(orbit.u) + left + right > _MOST_SITES:
            raise ConvergenceError(
                f"its tails decay too slowly; on {len(orbit.u)} sites the residual is {residual:.1e}"
            )
        orbit = lengthened(orbit, left, right)
