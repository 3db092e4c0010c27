"""The public ways to a wave, on any lattice or chain."""

from ..lattice.models import Model, as_model
from ..support.checks import finite
from ..support.errors import InputError
from . import periodic, solitary
from .chains import chain_periodic_wave, chain_solitary_wave
from .periodic import PeriodicWave
from .solitary import SolitaryWave


def periodic_wave(
    mean: float, amplitude: float, wavenumber: float, *, model: str | Model = "quadratic"
) -> PeriodicWave:
    """The periodic traveling wave on the branch that grows from small sinusoids.

    It solves 2 omega phi'(theta) = F(phi(theta + k)) - F(phi(theta - k)), for 0 < wavenumber < pi.

    On a chain the mean and the amplitude are in r, and the amplitude has a sign. The wave runs to the right, and its
    `at` and `velocity` give r_n(t) and v_n(t).
    """
    if (lattice := as_model(model)).is_chain:
        return chain_periodic_wave(lattice, mean, amplitude, wavenumber)
    return periodic.periodic_wave(mean, amplitude, wavenumber, model=lattice)


def solitary_wave(
    background: float, speed: float | None = None, *, amplitude: float | None = None, model: str | Model = "quadratic"
) -> SolitaryWave:
    """The solitary wave of a given speed, or of a given amplitude, on a constant background.

    It must outrun the phase of every linear wave. On the quadratic lattice that takes speed > 2 background, or
    speed > 0.434467 |background| on a negative one; the mirror images have negative speed and amplitude.

    On a chain the background and the amplitude are in r, and the wave must outrun sound. Given an amplitude, it runs
    to the right. Its `at` and `velocity` give r_n(t) and v_n(t).
    """
    background, lattice = finite("background", background), as_model(model)
    if (speed is None) == (amplitude is None):
        raise InputError("a solitary wave needs its speed or its amplitude, and not both", "speed")
    if lattice.is_chain:
        return chain_solitary_wave(lattice, background, speed, amplitude)
    return solitary.solitary_wave(background, speed, amplitude=amplitude, model=lattice)
