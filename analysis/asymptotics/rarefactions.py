"""The rarefaction wave, and the stationary shock that a rising step through zero keeps at the origin."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lattice_tui.lattice.models import Model, as_lattice
from lattice_tui.support.checks import Floats, finite_array, finite_arrays

from ..ranges import bisect, plain, require, require_regime, rightward
from ..regimes import US_DETACHED_BOUNDARY, Regime

# The lowest ratio of a side's level to the plateau at which its DSW still leaves the origin.
_DETACHED_RATIO = -2 * US_DETACHED_BOUNDARY / (1 - US_DETACHED_BOUNDARY)


def rarefaction(u_minus: ArrayLike, u_plus: ArrayLike, xi: ArrayLike, *, model: str | Model = "quadratic") -> Any:
    """The fan of a step: F'(u) = xi between the two levels, so u = xi/2 on the quadratic lattice.

    Parameters
    ----------
    u_minus : array_like
        The level for n <= 0.
    u_plus : array_like
        The level for n > 0.
    xi : array_like
        Rays n/t.
    model : str or model
        A lattice with a flux, as for `simulate`; not a chain.

    Returns
    -------
    float or ndarray
        u on those rays.

    Raises
    ------
    InputError
        If the step makes no rarefaction.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, section 4.1.
    """
    flux = as_lattice(model)
    left, right, ray = finite_arrays(u_minus=u_minus, u_plus=u_plus, xi=xi)
    require_regime("a rarefaction", u_minus, u_plus, (Regime.RW,), flux)
    step = rightward(u_minus, u_plus, flux)
    spreads = (step.speed_ahead > step.speed_behind) & (step.speed_behind >= 0)
    need = "long waves must run in one direction on both levels, and faster ahead"
    require(spreads, need, u_minus=u_minus, u_plus=u_plus)
    return plain(fan_levels(left, right, ray, flux))


def fan_levels(left: ArrayLike, right: ArrayLike, xi: Floats, model: Model) -> Floats:
    """The u at which F'(u) = xi, between two levels over which F' rises."""
    return bisect(lambda u: model.speed(u) - xi, np.asarray(left), np.asarray(right))


def plateau_level(u_minus: ArrayLike, u_plus: ArrayLike, center: ArrayLike | None = None) -> Any:
    """The level mu at which a rising step settles by the origin, with -mu on its left:

        mu = |u_0(0) - (u_minus + u_plus)/2|.

    The alternating sum of u_n is conserved, and only a standing jump can hold it. For the plain step this is the
    paper's (u_plus - u_minus)/2. It is approximate once oscillations stay attached to the origin.

    Parameters
    ----------
    u_minus : array_like
        The level for n <= 0; negative.
    u_plus : array_like
        The level for n > 0; positive.
    center : array_like, optional
        The value at n = 0, if it is not `u_minus`.

    Returns
    -------
    float or ndarray
        mu.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, sections 4.3 and 5. The formula for any centre is this project's.
    """
    left, right, eta = finite_arrays(u_minus=u_minus, u_plus=u_plus, center=u_minus if center is None else center)
    require((left < 0) & (right > 0), "a plateau needs u_minus < 0 < u_plus", u_minus=left, u_plus=right)
    return plain(np.abs(eta - (left + right) / 2))


def standing_levels(left: Floats, right: Floats, jump: Floats, model: Model) -> tuple[Floats, Floats]:
    """The two levels of equal flux that differ by `jump`, for a step across the flux's extremum.

    The alternating sum fixes that jump for any flux: for the plain step it is u_plus - u_minus.
    """
    sonic = bisect(model.speed, left, right)
    low = bisect(lambda u: np.sign(jump) * (model.flux(u + jump) - model.flux(u)), sonic - jump, sonic)
    return low, low + jump


@dataclass(frozen=True, eq=False)
class StationaryShock:
    """A jump from -plateau to plateau at the origin.

    Each side then has a step of its own: a fan where the plateau is the lower in size, and a DSW where it is higher.

    Attributes
    ----------
    u_minus, u_plus : float or ndarray
        The levels far away.
    plateau : float or ndarray
        The level just right of the origin.
    left_step, right_step : tuple
        The two levels of each side's step.
    """

    u_minus: Any
    u_plus: Any
    plateau: Any

    @property
    def left_step(self) -> tuple[Any, Any]:
        return self.u_minus, -self.plateau

    @property
    def right_step(self) -> tuple[Any, Any]:
        return self.plateau, self.u_plus

    def hopf_solution(self, xi: ArrayLike) -> Any:
        """The matching weak solution of u_t + (u^2)_x = 0, with a sharp shock for each DSW.

        Parameters
        ----------
        xi : array_like
            Rays n/t.
        """
        ray = finite_array("xi", xi)
        far, mu = np.where(ray > 0, self.u_plus, -self.u_minus), self.plateau
        size = np.where(mu < far, np.clip(np.abs(ray) / 2, mu, far), np.where(np.abs(ray) < mu + far, mu, far))
        return plain(np.where(ray > 0, size, -size))


def stationary_shock(u_minus: ArrayLike, u_plus: ArrayLike, center: ArrayLike | None = None) -> StationaryShock:
    """The pattern DSW+SS+RW on the quadratic lattice; and with `center`, the whole family of which it is one member.

    Parameters
    ----------
    u_minus : array_like
        The level for n <= 0; negative.
    u_plus : array_like
        The level for n > 0; positive.
    center : array_like, optional
        The value at n = 0, if it is not `u_minus`.

    Returns
    -------
    StationaryShock
        Its plateau, and the step that is left on each side.

    Raises
    ------
    InputError
        If the levels are such that oscillations stay at the origin.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, sections 4.3 and 5.
    """
    mu = plateau_level(u_minus, u_plus, center)
    left, right, _ = finite_arrays(u_minus=u_minus, u_plus=u_plus, plateau=mu)
    detached = np.minimum(-left, right) > _DETACHED_RATIO * mu
    require(detached, "each side's DSW must move off the origin, or the shock is unsteady", u_minus=left, u_plus=right)
    return StationaryShock(plain(left), plain(right), mu)
