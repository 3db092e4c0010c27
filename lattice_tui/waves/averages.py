"""Averages of the conserved densities and their fluxes over a periodic wave."""

import numpy as np

from ..support.checks import Floats
from .base import cosine_values
from .periodic import PeriodicWave


def densities_and_fluxes(wave: PeriodicWave) -> tuple[Floats, Floats]:
    """The densities (<u>, <Phi>, k) and fluxes (<F>, <F(u_n) F(u_{n+1})>/2, omega) of M, E and waves, under a flux."""
    turned = wave.coefficients * np.exp(1j * np.outer([0, wave.wavenumber], np.arange(len(wave.coefficients))))
    u, right = np.fft.irfft(turned, 4 * turned.shape[1], norm="forward") / 2 + wave.mean / 2
    densities = [wave.mean, wave.model.densities(u)[1].mean(), wave.wavenumber]
    return np.array(densities), np.array([*wave.model.bond_fluxes(u, right).mean(axis=1), wave.frequency])


def jacobians(wave: PeriodicWave) -> tuple[Floats, Floats]:
    """The derivatives of `densities_and_fluxes` (rows) by the mean, the amplitude and the wavenumber (columns)."""
    u = cosine_values(wave.coefficients, 4 * len(wave.coefficients))
    flux, m = wave.model.flux(u), np.arange(len(u) // 2 + 1)
    spectrum = np.fft.rfft(flux)
    shifted = np.fft.irfft(spectrum * np.cos(m * wave.wavenumber))  # the mean of F at the two neighbouring sites
    speed_slopes, coefficient_slopes = wave._tangents()
    du = cosine_values(coefficient_slopes, len(u))
    dflux = wave.model.potential(u, 2) * du
    power = np.abs(spectrum / len(u)) ** 2
    densities = np.array([[1, 0, 0], (flux * du).mean(axis=1), [0, 0, 1]])
    fluxes = np.array([dflux.mean(axis=1), (shifted * dflux).mean(axis=1), wave.wavenumber * speed_slopes])
    fluxes[1:, 2] += -(m * np.sin(m * wave.wavenumber)) @ power, wave.speed
    return densities, fluxes
