"""Linear waves: the dispersion relation, and the small tails that a rarefaction or a DSW leaves behind."""

from __future__ import annotations

from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from lattice_tui.lattice.models import Model, as_lattice
from lattice_tui.support.checks import Floats, finite_arrays

from ..ranges import plain, require, require_regime, rightward
from ..regimes import Regime

_AIRY_REACH = 8.0  # in Airy lengths behind the edge; the cubic approximation of the phase fails further in


def dispersion(wavenumber: ArrayLike, mean: ArrayLike, *, model: str | Model = "quadratic") -> Any:
    """The frequency of linear waves: omega = F'(mean) sin k.

    Parameters
    ----------
    wavenumber : array_like
        k, any real number.
    mean : array_like
        The level under the waves.
    model : str or model
        A lattice with a flux, as for `simulate`; not a chain.

    Returns
    -------
    float or ndarray
        omega.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, section 3.4.
    """
    k, level = finite_arrays(wavenumber=wavenumber, mean=mean)
    return plain(as_lattice(model).speed(level) * np.sin(k))


def group_velocity(wavenumber: ArrayLike, mean: ArrayLike, *, model: str | Model = "quadratic") -> Any:
    """The speed of a packet of linear waves: d omega/dk = F'(mean) cos k.

    Parameters
    ----------
    wavenumber : array_like
        k, any real number.
    mean : array_like
        The level under the waves.
    model : str or model
        A lattice with a flux, as for `simulate`; not a chain.

    Returns
    -------
    float or ndarray
        In sites for each unit of time.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, section 3.4.
    """
    k, level = finite_arrays(wavenumber=wavenumber, mean=mean)
    return plain(as_lattice(model).speed(level) * np.cos(k))


def stationary_phase_tail(
    u_minus: ArrayLike, u_plus: ArrayLike, n: ArrayLike, t: ArrayLike, *, model: str | Model = "quadratic"
) -> Any:
    """u_n(t) in the linear waves behind a small step, to leading order in the jump D and in 1/t:

        u = u_minus + D sin(k x - c t sin k + pi/4) / (sin(k/2) sqrt(2 pi c t sin k)),

    with x = n - 1/2, c = Phi''(u_minus) and cos k = x/(c t). Its relative error is about |D/u_minus| cot^2(k/2).

    Parameters
    ----------
    u_minus : array_like
        The level for n <= 0, near `u_plus`.
    u_plus : array_like
        The level for n > 0.
    n : array_like
        Sites between the tail's far edge and the main wave.
    t : array_like
        Positive; it broadcasts with `n`.
    model : str or model
        A lattice with a flux, as for `simulate`; not a chain.

    Returns
    -------
    float or ndarray
        u_n(t).

    References
    ----------
    Sprenger et al., arXiv:2404.16750, section 4.1.
    """
    level, jump, x, travel, edge = _behind_the_step(u_minus, u_plus, n, t, as_lattice(model))
    require((-travel < x) & (x < edge), "n must lie between the tail's far edge and the main wave", n=n, t=t)
    k = np.arccos(x / travel)
    nonlinearity = np.abs(as_lattice(model).speed(level + jump) / as_lattice(model).speed(level) - 1)
    linear = (nonlinearity / np.tan(k / 2) ** 2 < 3.5) & (np.abs(x) < travel - 2 * np.cbrt(travel))
    need = "n must keep away from the ends of the tail, where its waves are too long or meet the Airy edge"
    require(linear, need, n=n, t=t)
    phase = k * x - travel * np.sin(k) + np.pi / 4
    return plain(level + jump * np.sin(phase) / (np.sin(k / 2) * np.sqrt(2 * np.pi * travel * np.sin(k))))


def airy_tail(
    u_minus: ArrayLike, u_plus: ArrayLike, n: ArrayLike, t: ArrayLike, *, model: str | Model = "quadratic"
) -> Any:
    """u_n(t) near the far edge x = -c t of a small step's linear tail, where k = pi:

        u = u_minus - D (-1)^n Ai(-(x + c t)/L) / (2 L),    L = (c t/2)^(1/3),

    with x = n - 1/2, c = F'(u_minus) and the jump D.

    Parameters
    ----------
    u_minus : array_like
        The level for n <= 0, near `u_plus`.
    u_plus : array_like
        The level for n > 0.
    n : array_like
        Sites up to 8 L behind that edge, or any beyond it.
    t : array_like
        Positive; it broadcasts with `n`.
    model : str or model
        A lattice with a flux, as for `simulate`; not a chain.

    Returns
    -------
    float or ndarray
        u_n(t).

    References
    ----------
    Sprenger et al., arXiv:2404.16750, section 4.1.
    """
    level, jump, x, travel, edge = _behind_the_step(u_minus, u_plus, n, t, as_lattice(model))
    length = np.cbrt(travel / 2)
    near = (x + travel <= _AIRY_REACH * length) & (x < edge)
    require(near, f"n must lie within {_AIRY_REACH:g} Airy lengths of the tail's far edge, or beyond it", n=n, t=t)
    airy = scipy.special.airy(np.minimum(-(x + travel) / length, 100))[0]
    return plain(level - jump * np.cos(np.pi * (x + 0.5)) * airy / (2 * length))


def _behind_the_step(
    u_minus: ArrayLike, u_plus: ArrayLike, n: ArrayLike, t: ArrayLike, model: Model
) -> tuple[Floats, ...]:
    """The tail's level, the jump, x, c t, and the x at which the main wave begins, for a step that runs rightwards."""
    left, right, site, time = finite_arrays(u_minus=u_minus, u_plus=u_plus, n=n, t=t)
    require(time > 0, "t must be positive", t=time)
    require_regime("a linear tail", u_minus, u_plus, (Regime.RW, Regime.DSW), model)
    step = rightward(left, right, model)
    aligned = (step.speed_behind > 0) & (step.speed_ahead >= 0)
    require(aligned, "long waves must have one direction on both levels", u_minus=left, u_plus=right)
    edge = np.minimum(step.speed_behind, 2 * step.speed_ahead - step.speed_behind) * time
    return step.behind, step.ahead - step.behind, step.sign * (site - 0.5), step.speed_behind * time, edge
