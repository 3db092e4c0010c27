"""The speeds and vectors of a system of conservation laws, for the weak and the full Whitham equations."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from lattice_tui.support.checks import Floats

from .ranges import plain


@dataclass(frozen=True, eq=False)
class ModulationSystem:
    """The modulation equations P_t + Q_x = 0 at given waves.

    The last axis runs over the three laws or the three characteristics; any others are those of the input. A chain has
    four: those of r, v, the energy and the waves. Its vectors are in (mean r, mean v, amplitude, k).

    Attributes
    ----------
    densities : ndarray
        P = `(<u>, <Phi>, k)`.
    fluxes : ndarray
        Q = `(<F>, <F(u_n) F(u_{n+1})>/2, omega)`.
    speeds : ndarray
        The characteristic speeds, ascending; complex if any is.
    vectors : ndarray
        `vectors[..., :, j]` goes with `speeds[..., j]`; of unit length, in (mean, amplitude, wavenumber).
    hyperbolic : bool or ndarray
        Whether all speeds are real. If not, long modulations grow.
    """

    densities: Floats
    fluxes: Floats
    speeds: Any
    vectors: Any
    hyperbolic: Any


def characteristics(densities: Floats, fluxes: Floats, density_slopes: Floats, flux_slopes: Floats) -> ModulationSystem:
    speeds, vectors = np.linalg.eig(np.linalg.solve(density_slopes, flux_slopes))
    order = np.argsort(speeds, axis=-1)
    speeds, vectors = np.take_along_axis(speeds, order, -1), np.take_along_axis(vectors, order[..., None, :], -1)
    vectors = vectors * np.where(vectors[..., -1:, :].real < 0, -1, 1)
    # Where two speeds merge, as for a row of solitons, round-off can split them into complex conjugates.
    hyperbolic = np.abs(speeds.imag).max(axis=-1) <= 1e-7 * np.abs(speeds).max(axis=-1)
    if hyperbolic.all():
        speeds, vectors = speeds.real, vectors.real
    return ModulationSystem(densities, fluxes, speeds, vectors, plain(hyperbolic))
