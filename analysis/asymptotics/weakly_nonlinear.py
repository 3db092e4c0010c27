"""Small periodic waves and their modulations, to second order in the peak-to-peak amplitude a."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lattice_tui.lattice.models import QUADRATIC, Model, as_lattice
from lattice_tui.support.checks import Floats, finite_array, finite_arrays

from ..characteristics import ModulationSystem, characteristics
from ..ranges import plain, require


@dataclass(frozen=True, eq=False)
class StokesWave:
    """A small wave: u = mean + (a/2) cos(theta) + second_harmonic cos(2 theta), with theta = k n - frequency t.

    Attributes
    ----------
    mean : float or ndarray
        Over a period.
    amplitude : float or ndarray
        a.
    wavenumber : float or ndarray
        k.
    frequency : float or ndarray
        Angular.
    second_harmonic : float or ndarray
        Its coefficient.
    """

    mean: Any
    amplitude: Any
    wavenumber: Any
    frequency: Any
    second_harmonic: Any

    def __call__(self, theta: ArrayLike) -> Any:
        """The profile.

        Parameters
        ----------
        theta : array_like
            Phases.
        """
        phase = finite_array("theta", theta)
        return plain(self.mean + self.amplitude / 2 * np.cos(phase) + self.second_harmonic * np.cos(2 * phase))


def stokes_wave(
    mean: ArrayLike, amplitude: ArrayLike, wavenumber: ArrayLike, *, model: str | Model = "quadratic"
) -> StokesWave:
    """A small periodic wave, to second order. With P2, P3, P4 = F', F'', F''' at the mean, and r = cos k/(1 - cos k):

        second_harmonic = a^2 P3 r/(16 P2)
        frequency = P2 sin k + a^2 (P3^2 r/P2 + P4) sin k/32

    Parameters
    ----------
    mean : array_like
        The mean of u over a period.
    amplitude : array_like
        a, from crest to trough; positive, and small beside mean k^2.
    wavenumber : array_like
        k, with 0 < k < pi.
    model : str or model
        A lattice with a flux, as for `simulate`; not a chain.

    Returns
    -------
    StokesWave
        Call it for its profile.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, section 3.4.
    """
    level, a, k, (_, _, p2, p3, p4, _) = _small_wave(mean, amplitude, wavenumber, as_lattice(model))
    r = np.cos(k) / (1 - np.cos(k))
    frequency = (p2 + a**2 * (p3**2 * r / p2 + p4) / 32) * np.sin(k)
    return StokesWave(*map(plain, (level, a, k, frequency, a**2 * p3 * r / (16 * p2))))


def weak_whitham(
    mean: ArrayLike, amplitude: ArrayLike, wavenumber: ArrayLike, *, model: str | Model = "quadratic"
) -> ModulationSystem:
    """The modulation equations P_t + Q_x = 0 of the Stokes wave, with their exact characteristics.

    With Phi' = F, and P2 and P3 as for `stokes_wave`:

        P = (mean, Phi + a^2 P2/16, k)
        Q = (Phi' + a^2 P3/16, Phi'^2/2 + a^2 (P2^2 cos k + Phi' P3)/16, frequency)

    Parameters
    ----------
    mean : array_like
        The mean of u over a period.
    amplitude : array_like
        a, from crest to trough; positive, and small beside mean k^2.
    wavenumber : array_like
        k, with 0 < k < pi.
    model : str or model
        A lattice with a flux, as for `simulate`; not a chain.

    Returns
    -------
    ModulationSystem
        Its densities, fluxes and characteristics.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, section 3.4.
    """
    level, a, k, (p0, p1, p2, p3, p4, p5) = _small_wave(mean, amplitude, wavenumber, as_lattice(model))
    c, s, w, zero = np.cos(k), np.sin(k), a**2 / 16, np.zeros_like(a)
    r = c / (1 - c)
    shift = (p3**2 * r / p2 + p4) / 2  # frequency = (P2 + w shift) sin k
    shift_by_mean = ((2 * p3 * p4 / p2 - p3**3 / p2**2) * r + p5) / 2
    shift_by_k = -(p3**2) * s / (2 * p2 * (1 - c) ** 2)
    carried = p2**2 * c + p1 * p3
    densities = [level, p0 + w * p2, k]
    fluxes = [p1 + w * p3, p1**2 / 2 + w * carried, (p2 + w * shift) * s]
    density_slopes = [[1 + zero, zero, zero], [p1 + w * p3, a * p2 / 8, zero], [zero, zero, 1 + zero]]
    flux_slopes = [
        [p2 + w * p4, a * p3 / 8, zero],
        [p1 * p2 + w * (p2 * p3 * (2 * c + 1) + p1 * p4), a * carried / 8, -w * p2**2 * s],
        [(p3 + w * shift_by_mean) * s, a * shift * s / 8, (p2 + w * shift) * c + w * shift_by_k * s],
    ]
    vectors = (np.moveaxis(np.array(part), 0, -1) for part in (densities, fluxes))
    matrices = (np.moveaxis(np.array(part), (0, 1), (-2, -1)) for part in (density_slopes, flux_slopes))
    return characteristics(*vectors, *matrices)


@dataclass(frozen=True, eq=False)
class InducedMean:
    """A wave packet on a constant background.

    Attributes
    ----------
    mean : float or ndarray
        Under the packet.
    frequency : float or ndarray
        Angular.
    slow_speed, fast_speed : float or ndarray
        The characteristic speeds.
    slow_invariant, fast_invariant : float or ndarray
        Each keeps its value along the speed of the same name.
    """

    mean: Any
    frequency: Any
    slow_speed: Any
    fast_speed: Any
    slow_invariant: Any
    fast_invariant: Any


def induced_mean(background: ArrayLike, amplitude: ArrayLike, wavenumber: ArrayLike) -> InducedMean:
    """The modulation of a wave packet on the quadratic lattice, in which the mean only follows the wave. For u0 > 0:

        mean = u0 - a^2/(16 u0 (1 - cos k))
        frequency = 2 u0 sin k + a^2 (cos k - 2) cot(k/2)/(16 u0)
        speeds = 2 u0 cos k -+ (a/2) cos(k/2) sqrt(2 - cos k)
        invariants = a +- 2 sqrt(2) u0 arccos((2 cos k - 1)/3)

    Parameters
    ----------
    background : array_like
        u0, the level outside the packet; not 0.
    amplitude : array_like
        a, from crest to trough; positive, and small beside u0 k^2.
    wavenumber : array_like
        k, with 0 < k < pi.

    Returns
    -------
    InducedMean
        Those quantities.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, section 4.4.2.
    """
    level, a, k, _ = _small_wave(background, amplitude, wavenumber, QUADRATIC)
    return InducedMean(*map(plain, vars(packet(level, a, k)).values()))


def packet(u0: Floats, a: Floats, k: Floats) -> InducedMean:
    """`induced_mean` with no check that the wave is small. Both speeds change sign with u0."""
    c = np.cos(k)
    spread = np.sign(u0) * a / 2 * np.cos(k / 2) * np.sqrt(2 - c)
    turn = 2 * np.sqrt(2) * np.abs(u0) * np.arccos((2 * c - 1) / 3)
    frequency = 2 * u0 * np.sin(k) + a**2 * (c - 2) / np.tan(k / 2) / (16 * u0)
    mean = u0 - a**2 / (16 * u0 * (1 - c))
    return InducedMean(mean, frequency, 2 * u0 * c - spread, 2 * u0 * c + spread, a + turn, a - turn)


@dataclass(frozen=True, eq=False)
class BinaryModulation:
    """The characteristics of slowly varying binary oscillations.

    Attributes
    ----------
    speed : float or ndarray
        The two speeds are this and its negative; imaginary where the equations are elliptic.
    hyperbolic : bool or ndarray
        Whether the speeds are real.
    invariants : tuple
        |alpha|^1.5 +- |beta|^1.5, along +-speed; NaN where elliptic.
    """

    speed: Any
    hyperbolic: Any
    invariants: tuple[Any, Any]


def binary_modulation(alpha: ArrayLike, beta: ArrayLike) -> BinaryModulation:
    """The modulation of the even and odd sites of the quadratic lattice:

        alpha_t + (beta^2)_x = 0,    beta_t + (alpha^2)_x = 0.

    The speeds are +-2 sqrt(alpha beta), so ripples grow where the two have opposite signs.

    Parameters
    ----------
    alpha : array_like
        The level of the even sites.
    beta : array_like
        The level of the odd sites.

    Returns
    -------
    BinaryModulation
        The speeds and the Riemann invariants.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, section 3.4.
    """
    even, odd = finite_arrays(alpha=alpha, beta=beta)
    hyperbolic = even * odd >= 0
    a, b = (np.where(hyperbolic, np.abs(level) ** 1.5, np.nan) for level in (even, odd))
    speed = 2 * np.emath.sqrt(even * odd) * np.where(hyperbolic & (even + odd < 0), -1, 1)
    return BinaryModulation(plain(speed), plain(hyperbolic), (plain(a + b), plain(a - b)))


def _small_wave(
    mean: ArrayLike, amplitude: ArrayLike, wavenumber: ArrayLike, model: Model
) -> tuple[Floats, Floats, Floats, list[Floats]]:
    """The checked mean, amplitude and wavenumber of a small wave, and Phi with its first five derivatives."""
    level, a, k = finite_arrays(mean=mean, amplitude=amplitude, wavenumber=wavenumber)
    require(a > 0, "the amplitude must be positive", amplitude=a)
    require((k > 0) & (k < np.pi), "the wavenumber must lie strictly between 0 and pi", wavenumber=k)
    require(model.potential(level, 2) != 0, "F'(mean) must not be 0, or linear waves have no speed", mean=level)
    p = [model.potential(level, order) for order in range(6)]
    # The second harmonic stays below the first, and the wave does not stray far across Phi'' = 0.
    small = (np.abs(a * p[3] * np.cos(k)) < 8 * np.abs(p[2]) * (1 - np.cos(k))) & (np.abs(a * p[3]) < 2 * np.abs(p[2]))
    need = "the wave must be small, with amplitude well below |F'/F''| min(1, k^2)"
    require(small, need, mean=level, amplitude=a, wavenumber=k)
    return level, a, k, p
