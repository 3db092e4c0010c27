"""Jumps that travel with a periodic wave, and conserve mass and energy."""

import numpy as np

from lattice_tui.support.errors import ConvergenceError
from lattice_tui.waves.averages import densities_and_fluxes, jacobians
from lattice_tui.waves.periodic import PeriodicWave


def wave_meeting(level: float, near: PeriodicWave, mean: float) -> PeriodicWave:
    """The wave of this mean that can end on a constant level, by Newton's method from one `near` it."""
    model, constant, before = near.model, np.array(level), np.inf
    wave = near._moved_to(mean, near.amplitude * (mean - level) / (near.mean - level), near.wavenumber)
    for _ in range(150):
        densities, fluxes = densities_and_fluxes(wave)
        flows = (fluxes - wave.speed * densities)[:2]  # of mass and energy past the jump, which keeps them
        miss = flows - (model.bond_fluxes(constant, constant) - wave.speed * model.densities(constant))
        excess = densities[:2] - model.densities(constant)
        densities, fluxes = jacobians(wave)
        speed_slopes = (fluxes[2] - [0, 0, wave.speed]) / wave.wavenumber
        slopes = ((fluxes - wave.speed * densities)[:2] - np.outer(excess, speed_slopes))[:, 1:] * [wave.amplitude, 1]
        step = np.array([-miss[0] / slopes[0, 0], 0])  # for long waves the mass must be settled first
        if abs(step[0]) < 1e-8:
            step = np.linalg.solve(slopes, -miss)
            if (size := np.abs(step).max()) < 1e-11 or before / 2 < size < 1e-6:  # round-off may keep it from less
                return wave
            before = size
        step *= min(1.0, 0.1 / np.abs(step).max())
        wave = wave._moved_to(mean, wave.amplitude * (1 + step[0]), wave.wavenumber + step[1])
    raise ConvergenceError(f"no wave of mean {mean:g} was found that meets the jump conditions")
