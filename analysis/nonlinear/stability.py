"""Linear stability of periodic waves, by Hill's method.

A perturbation exp(lambda t + i nu n) sum_m w_m exp(i m theta) has lambda = i eig(B), where
    B_mj = m omega delta_mj - sin(m k + nu) [F'(phi)]_{m-j}.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray

from lattice_tui.lattice.models import Chain
from lattice_tui.support.checks import Floats, Ints, max_abs, vector
from lattice_tui.support.errors import InputError
from lattice_tui.waves.base import TravelingWave, cosine_values
from lattice_tui.waves.front import Front
from lattice_tui.waves.periodic import PeriodicWave
from lattice_tui.waves.solitary import SolitaryWave

from .floquet import core_growth

Complexes = NDArray[np.complex128]

_SCAN_POINTS = 160  # the unstable bands are narrow
_MOST_HARMONICS = 400
_RESOLVED = 2e-3  # of the fastest frequency: a disturbance also shifts a wave's speed, and so grows linearly
_NOISE = 1e-8  # of the fastest frequency


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The eigenvalues of a periodic wave's disturbances, with the artefacts of truncation left out.

    Attributes
    ----------
    eigenvalues : ndarray
        Complex: each disturbance grows as exp(lambda t).
    bloch : ndarray
        The Bloch wavenumber of each.
    wavenumbers : ndarray
        On the lattice, from 0 to pi, of the strongest component of each.
    growth_rate : float
        The largest real part.
    most_unstable_wavenumber : float or None
        That disturbance's; None if the wave is stable.
    """

    eigenvalues: Complexes
    bloch: Floats
    wavenumbers: Floats

    @property
    def growth_rate(self) -> float:
        return float(self.eigenvalues.real.max(initial=0.0))

    @property
    def most_unstable_wavenumber(self) -> float | None:
        return float(self.wavenumbers[np.argmax(self.eigenvalues.real)]) if self.growth_rate else None


class HillProblem:
    def __init__(self, wave: TravelingWave) -> None:
        _require_no_chain(wave)
        if not isinstance(wave, PeriodicWave):
            raise InputError("a spectrum is computed for periodic waves only; growth_rate takes any wave")
        self.wave = wave
        speeds = wave.model.speed(cosine_values(wave.coefficients, 4 * len(wave.coefficients)))
        spectrum = np.fft.rfft(speeds).real / len(speeds)
        self._fastest = max_abs(speeds)
        # Room for any two linear waves that a harmonic can couple, and for an eigenvector's tails.
        negligible = (1e-4 if wave.model.nonlinearity.breakpoints else 1e-6) * self._fastest
        tail = np.flatnonzero(np.abs(spectrum) > negligible)[-1]
        self.harmonics = int(4 * self._fastest / abs(wave.frequency) + max(24, 2 * tail))
        if self.harmonics > _MOST_HARMONICS:
            raise InputError(
                f"this wave is too long or too slow for Hill's method: it needs {self.harmonics} harmonics, and "
                f"the limit is {_MOST_HARMONICS}"
            )
        self._m = np.arange(-self.harmonics, self.harmonics + 1)
        self._coupling = np.pad(spectrum, (0, len(self._m)))[np.abs(self._m[:, None] - self._m)]

    def matrix(self, nu: float) -> Floats:
        sines = np.sin(self._m * self.wave.wavenumber + nu)
        return np.diag(self._m * self.wave.frequency) - sines[:, None] * self._coupling

    def spectrum(self, nu: float) -> Spectrum:
        """The eigenvalues whose eigenvectors vanish towards the truncation. The rest show growth that is not there."""
        values, vectors = np.linalg.eig(self.matrix(nu))
        weights = np.abs(vectors) ** 2
        genuine = weights[np.abs(self._m) > 0.75 * self.harmonics].sum(axis=0) < 1e-12
        strongest = nu + self.wave.wavenumber * self._m[weights.argmax(axis=0)]
        # At nu = 0 the wave's own symmetries make Jordan blocks, which round-off splits much further.
        floor = self._fastest * (1e-4 if abs(np.sin(np.pi * nu / self.wave.wavenumber)) < 1e-5 else _NOISE)
        rates = np.where(np.abs(values.imag) > floor, -values.imag, 0.0) + 1j * values.real
        return Spectrum(rates[genuine], np.full(genuine.sum(), nu), np.arccos(np.cos(strongest[genuine])))

    def scan(self) -> Iterator[Spectrum]:
        """The spectra for 0 < nu <= k/2, which by symmetry is everything; and last the fastest band's peak."""
        k = self.wave.wavenumber
        # Two waves at +-q in resonance with a harmonic give the narrowest band at its birth, so aim at those.
        resonant = [abs((shift + k / 2) % k - k / 2) for shift in (np.pi, np.pi + k / 2)]
        rates = {}
        for nu in sorted({*np.linspace(0, k / 2, _SCAN_POINTS + 1)[1:].tolist(), k / 2000, *resonant}):
            spectrum = self.spectrum(nu)
            rates[nu] = spectrum.growth_rate
            yield spectrum
        best = max(rates, key=rates.__getitem__)
        if rates[best] > 0:
            spacing = k / 2 / _SCAN_POINTS
            bounds = (max(best - spacing, k / 4000), min(best + spacing, k / 2))
            peak = scipy.optimize.minimize_scalar(
                lambda nu: -self.spectrum(nu).growth_rate, bounds=bounds, options={"xatol": 1e-8}
            )
            yield self.spectrum(peak.x)


def gather(parts: list[Spectrum]) -> Spectrum:
    return Spectrum(**{name: np.concatenate([vars(part)[name] for part in parts]) for name in vars(parts[0])})


def floquet_spectrum(wave: TravelingWave, bloch: ArrayLike | None = None) -> Spectrum:
    """The Floquet-Bloch spectrum of a periodic wave, by Hill's method.

    A small disturbance of it grows as exp(lambda t), and is periodic but for a factor with the Bloch wavenumber nu.

    Parameters
    ----------
    wave : PeriodicWave
        On a lattice with a flux.
    bloch : array_like, optional
        Values of nu; by default a scan over all of them.

    Returns
    -------
    Spectrum
        The eigenvalues lambda, and the largest growth rate.

    Raises
    ------
    InputError
        If the wave is not periodic, is a chain's, or has too many harmonics.

    References
    ----------
    G. W. Hill, Acta Mathematica 8, 1886. The method is his; only its use on this lattice is this project's.
    """
    problem = HillProblem(wave)
    if bloch is None:
        return gather(list(problem.scan()))
    return gather([problem.spectrum(nu) for nu in vector("bloch", np.atleast_1d(bloch)).tolist()])


def growth_rate(wave: TravelingWave) -> float:
    """The largest Re(lambda) of any perturbation; 0 if the wave is stable.

    For a solitary wave or a front it is that of a disturbance which is followed for 900/max|F'|, so a rate below
    2e-3 max|F'| counts as 0. A front is also as unstable as the periodic wave behind it.

    Parameters
    ----------
    wave : PeriodicWave, SolitaryWave or Front
        On a lattice with a flux.

    Returns
    -------
    float
        At least 0.

    Raises
    ------
    InputError
        If the wave is a chain's, or has too many harmonics.

    References
    ----------
    G. W. Hill, Acta Mathematica 8, 1886, for a periodic wave. Only the use of his method here is this project's.
    """
    _require_no_chain(wave)
    if not isinstance(wave, SolitaryWave | Front):
        return floquet_spectrum(wave).growth_rate
    fastest = max_abs(wave.model.speed(wave.at(np.linspace(-20, 20, 401))))
    shift = math.ceil(10 * abs(wave.speed) / fastest)
    period = shift / abs(wave.speed)

    def half_speeds(n: Ints, t: float) -> Floats:
        return wave.model.speed(wave.at(n, t)) / 2

    rate = core_growth(half_speeds, period, shift if wave.speed > 0 else -shift)
    return max(rate if rate > _RESOLVED * fastest else 0.0, growth_rate(wave.wave) if isinstance(wave, Front) else 0.0)


def has_spectrum(wave: TravelingWave) -> bool:
    return isinstance(wave, PeriodicWave) and not isinstance(wave.model, Chain)


def _require_no_chain(wave: object) -> None:
    if isinstance(wave, TravelingWave) and isinstance(wave.model, Chain):
        raise InputError("the stability of a chain's waves is not computed here; to try it, simulate the wave", "model")
