"""Whitham's modulation equations P(q)_t + Q(q)_x = 0 for q = (mean, amplitude, wavenumber), in full."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from lattice_tui.lattice.models import Model, flux_form, has_flux
from lattice_tui.support.checks import Floats, finite_arrays
from lattice_tui.waves.averages import densities_and_fluxes, jacobians
from lattice_tui.waves.base import cosine_values
from lattice_tui.waves.chains import ChainPeriodicWave
from lattice_tui.waves.finding import periodic_wave
from lattice_tui.waves.periodic import PeriodicWave, shape_in_u, wave_in_v

from ..characteristics import ModulationSystem, characteristics
from ..ranges import require


def whitham(
    mean: ArrayLike, amplitude: ArrayLike, wavenumber: ArrayLike, *, model: str | Model = "quadratic"
) -> ModulationSystem:
    """The full modulation equations P_t + Q_x = 0, averaged over the exact periodic waves. With Phi' = F:

        P = (<u>, <Phi(u)>, k)
        Q = (<F(u)>, <F(u_n) F(u_{n+1})>/2, omega)

    A chain's have four laws, and are taken at mean v = 0.

    Parameters
    ----------
    mean : array_like
        The mean of u, or of a chain's r, over a period.
    amplitude : array_like
        As for `periodic_wave`, and at least 1e-5 |mean|.
    wavenumber : array_like
        k, with 0 < k < pi.
    model : str or model
        Any lattice with a flux, or a chain, as for `simulate`.

    Returns
    -------
    ModulationSystem
        Its densities, fluxes and characteristics.

    Raises
    ------
    InputError
        If there is no such wave.
    ConvergenceError
        If the solver does not reach its tolerance.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, section 3.1. Their numerical solution is this project's.
    """
    q = finite_arrays(mean=mean, amplitude=amplitude, wavenumber=wavenumber)
    require(q[0].size > 0, "the mean, amplitude and wavenumber must not be empty")
    points = zip(*(values.flat for values in q), strict=True)
    parts = zip(*(_laws(periodic_wave(*point, model=model)) for point in points), strict=True)
    return characteristics(*(np.reshape(part, q[0].shape + part[0].shape) for part in parts))


def _laws(wave: PeriodicWave) -> tuple[Floats, ...]:
    """The densities P and fluxes Q at a wave, and the Jacobians of those or of equivalent laws."""
    if isinstance(wave, ChainPeriodicWave):
        return _chain_laws(wave)
    # The energy's derivative by the amplitude vanishes with it, and the system loses a rank.
    limit = "the amplitude must be at least 1e-5 |mean|; below, use weak_whitham"
    require(wave.amplitude >= 1e-5 * abs(wave.mean), limit, amplitude=wave.amplitude)
    if has_flux(wave.model):
        return *densities_and_fluxes(wave), *jacobians(wave)
    reduction = flux_form(wave.model, wave.mean)
    inner = wave_in_v(reduction, wave.mean, wave.amplitude, wave.wavenumber)
    return *densities_and_fluxes(wave), *(np.array(jacobians(inner)) @ np.linalg.inv(shape_in_u(inner, reduction)[1]))


def _chain_laws(wave: ChainPeriodicWave) -> tuple[Floats, ...]:
    """Densities (<r>, <v>, <V + v^2/2>, k), their fluxes (-<v>, -<P>, -<P(r_{n-1}) v_n>, omega), and Jacobians."""
    chain, velocities, points = wave.model, wave._components.even, 4 * len(wave.coefficients)
    r, v = cosine_values(wave.coefficients, points), cosine_values(velocities, points)
    force = chain.flux(r)
    v_ahead = cosine_values(velocities * np.cos(np.arange(len(velocities)) * wave.wavenumber / 2), points)
    densities = [wave.mean, 0.0, np.mean(chain.potential(r) + v**2 / 2), wave.wavenumber]
    fluxes = [0.0, -force.mean(), -np.mean(force * v_ahead), wave.frequency]
    # The solver has v before r, and counts two sites to a particle.
    density_slopes, flux_slopes = (laws[:, [1, 0, 2, 3]] / [1, 1, 1, 2] for laws in wave._components.laws())
    return np.array(densities), np.array(fluxes), density_slopes, flux_slopes / 2
