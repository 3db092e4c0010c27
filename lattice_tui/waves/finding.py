"""The public functions that solve for a wave, on any lattice or chain."""

from ..lattice.models import Chain, Model, as_model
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

    It solves, by Newton-GMRES on a cosine series,

        2 omega phi'(theta) = F(phi(theta + k)) - F(phi(theta - k)).

    On a chain the mean and the amplitude are in r. The wave runs to the right, and its `at` and `velocity` give r_n(t)
    and v_n(t).

    Parameters
    ----------
    mean : float
        The mean over a period, where F' must not be 0.
    amplitude : float
        phi(0) - phi(pi). On a chain it has a sign. On the quadratic lattice a wave with k > pi/2 has a largest one,
        which the error gives.
    wavenumber : float
        k, with 0 < k < pi.
    model : str or model
        Any lattice with a flux, or a chain, as for `simulate`.

    Returns
    -------
    PeriodicWave
        u_n(t) = phi(k n - omega t).

    Raises
    ------
    InputError
        If the branch has no such wave.
    ConvergenceError
        If the solver does not reach its tolerance.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, section 3.1.

    Examples
    --------
    >>> import lattice_tui as lt
    >>> wave = lt.periodic_wave(mean=1, amplitude=1, wavenumber=1)
    >>> print(f"{wave.frequency:.8f}")
    1.74057225
    """
    if isinstance(lattice := as_model(model), Chain):
        return chain_periodic_wave(lattice, mean, amplitude, wavenumber)
    return periodic.periodic_wave(mean, amplitude, wavenumber, model=lattice)


def solitary_wave(
    background: float, speed: float | None = None, *, amplitude: float | None = None, model: str | Model = "quadratic"
) -> SolitaryWave:
    """The solitary wave of a given speed, or of a given amplitude, on a constant background.

    It solves, by Newton-GMRES on a cosine series,

        2 speed phi'(x) = F(phi(x + 1)) - F(phi(x - 1)).

    On a chain the background and the amplitude are in r, and its `at` and `velocity` give r_n(t) and v_n(t).

    Parameters
    ----------
    background : float
        The level far away.
    speed : float, optional
        It must outrun the phase of every linear wave, or on a chain sound. On the quadratic lattice that takes speed >
        2 background, or speed > 0.434467 |background| on a negative one. The mirror images have negative speed and
        amplitude.
    amplitude : float, optional
        In place of the speed: phi(0) - background. On a chain the wave then runs to the right.
    model : str or model
        Any lattice with a flux, or a chain, as for `simulate`.

    Returns
    -------
    SolitaryWave
        u_n(t) = phi(n - speed t).

    Raises
    ------
    InputError
        If no such wave exists, or not just one of `speed` and `amplitude` is given.
    ConvergenceError
        If the solver does not reach its tolerance.

    Examples
    --------
    >>> import lattice_tui as lt
    >>> wave = lt.solitary_wave(background=0.5, speed=1.5)
    >>> print(f"{wave.amplitude:.8f}")
    0.71873097
    """
    background, lattice = finite("background", background), as_model(model)
    if (speed is None) == (amplitude is None):
        raise InputError("a solitary wave needs its speed or its amplitude, and not both", "speed")
    if isinstance(lattice, Chain):
        return chain_solitary_wave(lattice, background, speed, amplitude)
    return solitary.solitary_wave(background, speed, amplitude=amplitude, model=lattice)
