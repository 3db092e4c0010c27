"""Whitham's modulation equations P(q)_t + Q(q)_x = 0 for q = (mean, amplitude, wavenumber), in full."""

import numpy as np
from numpy.typing import ArrayLike

from lattice_tui.lattice.models import Model
from lattice_tui.support.checks import Floats, finite_arrays
from lattice_tui.waves.averages import densities_and_fluxes, jacobians
from lattice_tui.waves.periodic import PeriodicWave, periodic_wave, shape_in_u, wave_in_v

from ..characteristics import ModulationSystem, characteristics
from ..ranges import require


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
    points = zip(*(values.flat for values in q), strict=True)
    parts = zip(*(_laws(periodic_wave(*point, model=model)) for point in points), strict=True)
    return characteristics(*(np.reshape(part, q[0].shape + part[0].shape) for part in parts))


def _laws(wave: PeriodicWave) -> tuple[Floats, ...]:
    """P and Q; and the derivatives of those, or of laws that come to the same."""
    if wave.model.has_flux:
        return *densities_and_fluxes(wave), *jacobians(wave)
    reduction = wave.model.reduced(wave.mean)
    inner = wave_in_v(reduction, wave.mean, wave.amplitude, wave.wavenumber)
    return *densities_and_fluxes(wave), *(np.array(jacobians(inner)) @ np.linalg.inv(shape_in_u(inner, reduction)[1]))
