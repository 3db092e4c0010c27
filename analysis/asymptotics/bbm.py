"""Waves of the BBM quasi-continuum approximation u_t + (u^2)_x - u_xxt/6 = 0.

They solve (c/6) phi'' = B + c phi - phi^2. Those with c < 0 are the mirror images of those with c > 0.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from lattice_tui.support.checks import Floats, finite_array, finite_arrays, one_of, vector
from lattice_tui.support.errors import ConvergenceError, InputError

from ..harmonics import fit_harmonics
from ..ranges import plain, require


@dataclass(frozen=True, eq=False)
class BBMSoliton:
    """A long solitary wave: u_n(t) = wave(n - speed t).

    Attributes
    ----------
    background : float or ndarray
        The level far away.
    speed : float or ndarray
        In sites for each unit of time.
    amplitude : float or ndarray
        Its crest less the background.
    """

    background: Any
    speed: Any
    amplitude: Any

    def __call__(self, x: ArrayLike) -> Any:
        """The profile.

        Parameters
        ----------
        x : array_like
            Places n - speed * t.
        """
        decay = np.exp(-2 * np.sqrt(self.amplitude / self.speed) * np.abs(finite_array("x", x)))
        return plain(self.background + self.amplitude * 4 * decay / (1 + decay) ** 2)


def bbm_soliton(background: ArrayLike, speed: ArrayLike) -> BBMSoliton:
    """The solitary wave of the long-wave (BBM) equation, at the speed c:

        u = background + a sech^2(sqrt(a/c) (n - c t)),    a = 3 c/2 - 3 background.

    Parameters
    ----------
    background : array_like
        The level far away.
    speed : array_like
        c, outside the range from 0 to 2 background.

    Returns
    -------
    BBMSoliton
        Its amplitude; call it for its profile.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, section 4.2.2.
    """
    level, c = finite_arrays(background=background, speed=speed)
    outside = c * (c - 2 * level) > 0
    require(outside, "the speed must lie outside the range from 0 to 2 background", background=level, speed=c)
    return BBMSoliton(plain(level), plain(c), plain(1.5 * c - 3 * level))


@dataclass(frozen=True, eq=False)
class BBMWave:
    """A long periodic wave: u_n(t) = wave(n - speed t).

    Attributes
    ----------
    roots : tuple
        r1, r2 and r3.
    elliptic_parameter : float or ndarray
        m, between 0 and 1.
    speed : float or ndarray
        Of the phase.
    mean : float or ndarray
        Over a period.
    amplitude : float or ndarray
        From crest to trough.
    wavenumber : float or ndarray
        2 pi over its length.
    frequency : float or ndarray
        Angular.
    crest : float or ndarray
        An x at which it is farthest from zero.
    """

    roots: tuple[Any, Any, Any]
    elliptic_parameter: Any
    speed: Any
    mean: Any
    amplitude: Any
    wavenumber: Any
    frequency: Any
    crest: Any = 0.0

    def __call__(self, x: ArrayLike) -> Any:
        """The profile.

        Parameters
        ----------
        x : array_like
            Places n - speed * t.
        """
        r1, r2, r3 = self.roots
        argument = np.sqrt(2 * (r3 - r1) / self.speed) * (finite_array("x", x) - self.crest)
        return plain(r1 + r2 - r3 + 2 * (r3 - r1) * scipy.special.ellipj(argument, self.elliptic_parameter)[2] ** 2)


def bbm_wave(r1: ArrayLike, r2: ArrayLike, r3: ArrayLike) -> BBMWave:
    """The periodic wave of the long-wave (BBM) equation:

        u = r1 + r2 - r3 + 2 (r3 - r1) dn^2(sqrt(2 (r3 - r1)/c) (n - c t), m),

    with m = (r2 - r1)/(r3 - r1) and c = 2 (r1 + r2 + r3)/3. Negate all three roots for the mirror image.

    Parameters
    ----------
    r1 : array_like
        The lowest root.
    r2 : array_like
        The middle root: r1 < r2 < r3.
    r3 : array_like
        The highest root. The sum of the three must be positive.

    Returns
    -------
    BBMWave
        Its speed, mean, amplitude and wavenumber; call it for its profile.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, section 4.4.1.
    """
    a, b, c = finite_arrays(r1=r1, r2=r2, r3=r3)
    speed = 2 * (a + b + c) / 3
    ordered = (speed * (b - a) > 0) & (speed * (c - b) > 0)
    require(ordered, "the roots must have r1 < r2 < r3 and a positive sum, or the reverse of both", r1=a, r2=b, r3=c)
    m = (b - a) / (c - a)
    quarter = scipy.special.ellipk(m)
    mean = a + b - c + 2 * (c - a) * scipy.special.ellipe(m) / quarter
    k = np.pi * np.sqrt(2 * (c - a) / speed) / quarter
    return BBMWave((plain(a), plain(b), plain(c)), *map(plain, (m, speed, mean, 2 * np.abs(b - a), k, k * speed)))


def fit_bbm_wave(x: ArrayLike, u: ArrayLike, *, along: str = "n") -> BBMWave:
    """The dn^2 wave of `bbm_wave` that is nearest, in least squares, to periodic data.

    BBM's dispersion is not the lattice's, so a short wave fitted along n has the wrong period along t, and the reverse.

    Parameters
    ----------
    x : array_like
        Sites or times, rising; at least 12.
    u : array_like
        One value for each.
    along : {"n", "t"}
        Whether u = wave(x) at one time, or u = wave(-speed x) at one site.

    Returns
    -------
    BBMWave
        With its `crest` where the data has one.

    Raises
    ------
    ConvergenceError
        If the data is not a uniform periodic wave.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, sections 4.4.1 and 4.5.2.
    """
    places, values = vector("x", x, least=12), vector("u", u, least=12)
    in_time, gaps = one_of("along", along, ("n", "t")) == "t", np.diff(places)
    if len(places) != len(values) or gaps.min() <= 0:
        raise InputError("x must rise, with one value of u for each")
    sign, middle = (-1.0 if values.mean() < 0 else 1.0), places.mean()
    even = np.linspace(places[0], places[-1], len(places))
    rate, (_, first, *_), _ = fit_harmonics(even - middle, sign * np.interp(even, places, values), harmonics=1)

    def wave(parameters: Floats) -> BBMWave:
        m, (amplitude, rate) = scipy.special.expit(parameters[0]), np.exp(parameters[1:3])
        spread = amplitude / (2 * m)
        speed_k_squared = 2 * spread * (np.pi / scipy.special.ellipk(m)) ** 2
        speed = rate**2 / speed_k_squared if in_time else speed_k_squared / rate**2
        r1 = speed / 2 - (spread + amplitude / 2) / 3
        found = bbm_wave(*(sign * np.array([r1, r1 + amplitude / 2, r1 + spread])))
        return replace(found, crest=float(middle + parameters[3]) * (-found.speed if in_time else 1))

    def misfit(parameters: Floats) -> Floats:
        trial = wave(parameters)
        return trial(-trial.speed * places if in_time else places) - values

    shapes = np.linspace(-14, 12, 105)
    starts = [np.array([logit, np.log(2 * abs(first)), np.log(rate), -np.angle(first) / rate]) for logit in shapes]
    start = min(starts, key=lambda parameters: np.linalg.norm(misfit(parameters)))
    bounds = ([-18, -np.inf, -np.inf, -np.inf], [25, np.inf, np.inf, np.inf])
    fit = scipy.optimize.least_squares(misfit, start, bounds=bounds, x_scale="jac")
    if not fit.success or np.sqrt(np.mean(fit.fun**2)) > 0.3 * np.std(values):
        raise ConvergenceError("no dn^2 wave fits these values; they are not a uniform periodic wave")
    return wave(fit.x)
