"""Whitham's modulation equations P(q)_t + Q(q)_x = 0 for q = (mean, amplitude, wavenumber), in full."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lattice_tui.lattice.models import Model
from lattice_tui.support.checks import Floats, finite_arrays
from lattice_tui.waves.averages import densities_and_fluxes, jacobians
from lattice_tui.waves.periodic import periodic_wave

from ..ranges import plain, require


@dataclass(frozen=True, eq=False)
class ModulationSystem:
    """The last axis runs over the three laws or the three characteristics; any others are those of the input."""

    densities: Floats  # P = (<u>, <Phi>, k)
    fluxes: Floats  # Q = (<F>, <F(u_n) F(u_{n+1})>/2, omega)
    speeds: Any  # ascending; complex if any is
    vectors: Any  # vectors[..., :, j] goes with speeds[..., j]; of unit length, in (mean, amplitude, wavenumber)
    hyperbolic: Any  # all speeds are real; otherwise it is elliptic, and long modulations grow


def characteristics(densities: Floats, fluxes: Floats, density_slopes: Floats, flux_slopes: Floats) -> ModulationSystem:
    speeds, vectors = np.linalg.eig(np.linalg.solve(density_slopes, flux_slopes))
    order = np.argsort(speeds, axis=-1)
    speeds, vectors = np.take_along_axis(speeds, order, -1), np.take_along_axis(vectors, order[..., None, :], -1)
    vectors = vectors * np.where(vectors[..., 2:, :].real < 0, -1, 1)
    # Where two speeds merge, as for a row of solitons, round-off can split them into a complex pair.
    hyperbolic = np.abs(speeds.imag).max(axis=-1) <= 1e-7 * np.abs(speeds).max(axis=-1)
    if hyperbolic.all():
        speeds, vectors = speeds.real, vectors.real
    return ModulationSystem(densities, fluxes, speeds, vectors, plain(hyperbolic))


def whitham(
    mean: ArrayLike, amplitude: ArrayLike, wavenumber: ArrayLike, *, model: str | Model = "quadratic"
) -> ModulationSystem:
    """The full system, averaged over the exact periodic waves."""
    q = finite_arrays(mean=mean, amplitude=amplitude, wavenumber=wavenumber)
    # The energy's derivative by the amplitude vanishes with it, and the system loses a rank.
    require(
        q[1] >= 1e-5 * np.abs(q[0]),
        "the amplitude must be at least 1e-5 |mean|; below, use weak_whitham",
        amplitude=q[1],
    )
    require(q[0].size > 0, "there must be at least one wave")
    waves = [periodic_wave(*point, model=model) for point in zip(*(values.flat for values in q), strict=True)]
    parts = zip(*((*densities_and_fluxes(wave), *jacobians(wave)) for wave in waves), strict=True)
    return characteristics(*(np.reshape(part, q[0].shape + part[0].shape) for part in parts))
