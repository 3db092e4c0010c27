"""Linear stability of periodic waves, by Hill's method.

A perturbation exp(lambda t + i nu n) sum_m w_m exp(i m theta) has lambda = i eig(B), where
    B_mj = m omega delta_mj - sin(m k + nu) [F'(phi)]_{m-j}.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray

from lattice_tui.support.checks import Floats, max_abs, vector
from lattice_tui.support.errors import InputError
from lattice_tui.waves.base import TravelingWave, cosine_values
from lattice_tui.waves.periodic import PeriodicWave

Complexes = NDArray[np.complex128]

_SCAN_POINTS = 160  # the unstable bands are narrow
_MOST_HARMONICS = 400
_NOISE = 1e-8  # of the fastest frequency


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Eigenvalues lambda, with truncation's artefacts left out."""

    eigenvalues: Complexes
    bloch: Floats  # the nu of each
    wavenumbers: Floats  # on the lattice, 0 to pi, of the strongest component of each perturbation

    @property
    def growth_rate(self) -> float:
        return float(self.eigenvalues.real.max(initial=0.0))

    @property
    def most_unstable_wavenumber(self) -> float | None:
        return float(self.wavenumbers[np.argmax(self.eigenvalues.real)]) if self.growth_rate else None


class HillProblem:
    def __init__(self, wave: TravelingWave) -> None:
        if not isinstance(wave, PeriodicWave):
            raise InputError("stability is computed for periodic waves only")
        self.wave = wave
        speeds = wave.model.speed(cosine_values(wave.coefficients, 4 * len(wave.coefficients)))
        spectrum = np.fft.rfft(speeds).real / len(speeds)
        self._fastest = max_abs(speeds)
        # Room for every pair of linear waves that a harmonic can couple, and for an eigenvector's tails.
        tail = np.flatnonzero(np.abs(spectrum) > (1e-4 if wave.model.rough_levels else 1e-6) * self._fastest)[-1]
        self.harmonics = int(4 * self._fastest / abs(wave.frequency) + max(24, 2 * tail))
        if self.harmonics > _MOST_HARMONICS:
            raise InputError(
                f"this wave is too long or too slow for Hill's method: it needs {self.harmonics} harmonics, and "
                f"the limit is {_MOST_HARMONICS}"
            )
        self._m = np.arange(-self.harmonics, self.harmonics + 1)
        self._coupling = np.pad(spectrum, (0, len(self._m)))[np.abs(self._m[:, None] - self._m)]

    def matrix(self, nu: float) -> Floats:
        return (
            np.diag(self._m * self.wave.frequency)
            - np.sin(self._m * self.wave.wavenumber + nu)[:, None] * self._coupling
        )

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
        """Over 0 < nu <= k/2, which by symmetry is everything; last comes the peak of the fastest band."""
        k = self.wave.wavenumber
        # A pair of waves at +-q in resonance with a harmonic is the narrowest band at its birth, so aim at those.
        paired = [abs((shift + k / 2) % k - k / 2) for shift in (np.pi, np.pi + k / 2)]
        rates = {}
        for nu in sorted({*np.linspace(0, k / 2, _SCAN_POINTS + 1)[1:].tolist(), k / 2000, *paired}):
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
    """The Floquet-Bloch spectrum at the given Bloch wavenumbers, or by default over all of them."""
    problem = HillProblem(wave)
    if bloch is None:
        return gather(list(problem.scan()))
    return gather([problem.spectrum(nu) for nu in vector("bloch", np.atleast_1d(bloch)).tolist()])


def growth_rate(wave: TravelingWave) -> float:
    """The largest Re(lambda) of any perturbation of a periodic wave; 0 if it is stable."""
    return floquet_spectrum(wave).growth_rate
