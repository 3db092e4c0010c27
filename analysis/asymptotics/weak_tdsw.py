"""The traveling DSW in the paper's weakly nonlinear theory: a fan of waves, a plateau, and a Whitham shock."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lattice_tui.support.checks import Floats, finite_array
from lattice_tui.support.errors import ConvergenceError

from ..ranges import bisect, plain, require_regime
from ..regimes import Regime, oriented
from .weakly_nonlinear import packet


@dataclass(frozen=True, eq=False)
class TDSWProperties:
    """A traveling DSW's front, and the uniform wave behind it.

    Attributes
    ----------
    front_speed : float or ndarray
        With the sign of its motion.
    mean, amplitude, wavenumber, frequency : float or ndarray
        Of the uniform wave behind the front.
    """

    front_speed: Any
    mean: Any
    amplitude: Any
    wavenumber: Any
    frequency: Any


@dataclass(frozen=True, eq=False)
class WeakTDSW(TDSWProperties):
    """A traveling DSW in the weakly nonlinear theory: a fan, a uniform wave and a front.

    Attributes
    ----------
    front_speed : float or ndarray
        With the sign of its motion.
    mean, amplitude, wavenumber, frequency : float or ndarray
        Of the uniform wave behind the front.
    harmonic_speed : float or ndarray
        Of the fan's far edge, where the waves fade away.
    harmonic_wavenumber : float or ndarray
        Of the waves there.
    plateau_speed : float or ndarray
        Where the fan meets the uniform wave.
    """

    harmonic_speed: Any
    harmonic_wavenumber: Any
    plateau_speed: Any
    _behind: Any
    _ahead: Any
    _sign: Any

    def envelope(self, xi: ArrayLike) -> tuple[Any, Any]:
        """The lowest and highest u on the ray xi = n/t.

        Parameters
        ----------
        xi : array_like
            Rays n/t.
        """
        ray = self._sign * finite_array("xi", xi)
        invariant = packet(self._behind, self.amplitude, self.wavenumber).slow_invariant

        def wavenumber(a: Floats) -> Floats:
            return _wavenumber_on_fan(self._behind, invariant, a)

        a = bisect(lambda a: packet(self._behind, a, wavenumber(a)).fast_speed - ray, 0 * ray, self.amplitude + 0 * ray)
        mean = packet(self._behind, a, wavenumber(a)).mean
        ahead = ray > self._sign * self.front_speed
        mean, a = self._sign * np.where(ahead, self._ahead, mean), np.where(ahead, 0.0, a)
        return plain(mean - a / 2), plain(mean + a / 2)


def weak_tdsw(u_minus: ArrayLike, u_plus: ArrayLike) -> WeakTDSW:
    """The traveling DSW of the quadratic lattice, in the weakly nonlinear theory.

    The plateau's (a, k) solve the jump conditions for a front at the wave's own speed V = omega/k:

        V (m - u+) = m^2 + a^2/8 - u+^2,
        V (m^3/3 + m a^2/8 - u+^3/3) = m^4/2 + a^2 m^2 (2 cos k + 1)/8 - u+^4/2,

    where m is the induced mean. The plateau is best near u_plus/u_minus = -0.7, and 17% off in a near 0.
    The fan is only qualitative.

    Parameters
    ----------
    u_minus : array_like
        The level for n <= 0.
    u_plus : array_like
        The level for n > 0. With u_minus = 1 it lies between -0.7245 and 0.

    Returns
    -------
    WeakTDSW
        Its front, its wave and its envelope.

    Raises
    ------
    ConvergenceError
        If the solver does not reach its tolerance.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, section 4.4.2.
    """
    require_regime("a traveling DSW", u_minus, u_plus, (Regime.TDSW,))
    behind, ahead, sign = oriented(u_minus, u_plus)
    b, one = ahead / behind, np.ones_like(behind)

    def jumps(a: Floats, k: Floats) -> Floats:
        wave = packet(one, a, k)
        m, v = wave.mean, wave.frequency / k
        energy_flux = m**4 / 2 + a**2 * m**2 * (2 * np.cos(k) + 1) / 8
        mass_jump = v * (m - b) - m**2 - a**2 / 8 + b**2
        return np.array([mass_jump, v * (m**3 / 3 + m * a**2 / 8 - b**3 / 3) - energy_flux + b**4 / 2])

    a, k, h = 1.3 * one, 1.6 - 1.45 * b, 1e-7  # from elsewhere Newton's method finds two spurious roots
    for _ in range(12):
        f = jumps(a, k)
        by_a, by_k = (jumps(a + h, k) - f) / h, (jumps(a, k + h) - f) / h
        determinant = by_a[0] * by_k[1] - by_a[1] * by_k[0]
        a, k = a - (f[0] * by_k[1] - f[1] * by_k[0]) / determinant, k - (by_a[0] * f[1] - by_a[1] * f[0]) / determinant
    if not np.all(np.abs(jumps(a, k)) < 1e-12):
        raise ConvergenceError("the weakly nonlinear jump conditions did not converge")
    wave = packet(behind, a * behind, k)
    edge = _wavenumber_on_fan(behind, wave.slow_invariant, 0 * a)
    plateau = (sign * wave.frequency / k, sign * wave.mean, a * behind, k, sign * wave.frequency)
    fan = (sign * 2 * behind * np.cos(edge), edge, sign * wave.fast_speed)
    return WeakTDSW(*map(plain, (*plateau, *fan, behind, ahead, sign)))


def _wavenumber_on_fan(u0: Floats, slow_invariant: Floats, a: Floats) -> Floats:
    return np.arccos((3 * np.cos((slow_invariant - a) / (2 * np.sqrt(2) * u0)) + 1) / 2)
