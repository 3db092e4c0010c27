"""A step between two binary oscillations on the quadratic lattice, by their modulation equations."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lattice_tui.support.checks import Floats, finite, finite_array

from ..ranges import bisect, plain, require

EvenOdd = tuple[float, float]
_SAME = 1e-12  # relative


@dataclass(frozen=True)
class BinaryRiemann:
    """A step of binary oscillations, as two waves with a state between them.

    Attributes
    ----------
    left, middle, right : (float, float)
        The even and the odd level of each state.
    left_wave, right_wave : str
        "fan", "DSW" or "none".
    left_edges, right_edges : (float, float)
        The speeds between which each lies. Both of a DSW's are that of the sharp shock; `predict` gives its true edges.
    left_kink_speed, right_kink_speed : float or None
        Where the even and the odd sites change order, a kink runs ahead of that wave and swaps the two outer levels.
    """

    left: EvenOdd
    middle: EvenOdd
    right: EvenOdd
    left_wave: str
    right_wave: str
    left_edges: tuple[float, float]
    right_edges: tuple[float, float]
    left_kink_speed: float | None = None
    right_kink_speed: float | None = None

    def hopf_solution(self, xi: ArrayLike) -> tuple[Any, Any]:
        """The even and the odd sites on the ray xi = n/t, with a sharp shock for each DSW.

        Parameters
        ----------
        xi : array_like
            Rays n/t.
        """
        ray, sign = finite_array("xi", xi), np.sign(sum(self.middle))
        is_left = ray < 0
        left = _outer_levels(self.left, self.left_kink_speed, ray)
        right = _outer_levels(self.right, self.right_kink_speed, ray)
        outer = np.where(is_left, left, right)
        middle = np.reshape(self.middle, (2,) + (1,) * ray.ndim) + 0 * ray

        def between(share: Floats) -> Floats:  # a fan is a straight line in the powers 3/2
            return sign * ((1 - share) * np.abs(middle) ** 1.5 + share * np.abs(outer) ** 1.5) ** (2 / 3)

        share = bisect(lambda share: 2 * np.sqrt(np.prod(between(share), axis=0)) - np.abs(ray), 0 * ray, 1 + 0 * ray)
        in_fan = np.where(is_left, self.left_wave == "fan", self.right_wave == "fan")
        even, odd = between(np.where(in_fan, share, (ray < self.left_edges[0]) | (ray > self.right_edges[1])))
        beyond = (ray < (self.left_kink_speed or -np.inf)) | (ray > (self.right_kink_speed or np.inf))
        return plain(np.where(beyond, outer[0], even)), plain(np.where(beyond, outer[1], odd))


def _outer_levels(state: EvenOdd, kink_speed: float | None, ray: Floats) -> Floats:
    """The even and the odd level on each ray, before the fan or the DSW arrives."""
    levels = np.reshape(state, (2,) + (1,) * ray.ndim)
    return levels if kink_speed is None else np.where(np.abs(ray) > abs(kink_speed), levels, levels[::-1])


def binary_riemann(alpha: float, beta: float, alpha_plus: float, beta_plus: float) -> BinaryRiemann:
    """The middle state and the two waves of a step between binary oscillations, on the quadratic lattice.

    For positive levels the middle keeps alpha^1.5 + beta^1.5 from the left, and their difference from the right. That
    is exact across a fan, and close across a DSW. For negative levels the two sides change places.

    Parameters
    ----------
    alpha : float
        The even sites for n <= 0. All four levels must have one sign.
    beta : float
        The odd sites for n <= 0.
    alpha_plus : float
        The even sites for n > 0.
    beta_plus : float
        The odd sites for n > 0.

    Returns
    -------
    BinaryRiemann
        The three states, and the waves between them.

    Raises
    ------
    InputError
        If the two sides are so unlike that one parity would vanish between them.

    References
    ----------
    The equations are Turner and Rosales's (Stud. Appl. Math. 99, 1997). The kinks are as seen in this project's runs.
    """
    named = {"alpha": alpha, "beta": beta, "alpha_plus": alpha_plus, "beta_plus": beta_plus}
    levels = np.array([finite(name, value) for name, value in named.items()])
    one_sign = (levels > 0).all() or (levels < 0).all()
    require(one_sign, "all four levels must have one sign, or the equations are elliptic", **named)
    sign, states = np.sign(levels[0]), levels.reshape(2, 2)
    behind, ahead = np.abs(states[:: int(sign)]) ** 1.5
    total, difference = behind.sum(), ahead[0] - ahead[1]
    require(total > abs(difference), "the levels must not leave a gap in which one parity vanishes", **named)
    middle = sign * (np.array([total + difference, total - difference]) / 2) ** (2 / 3)
    left, right = (binary_side(middle, state, direction) for state, direction in zip(states, (-1, 1), strict=True))
    first, centre, last = ((float(state[0]), float(state[1])) for state in (states[0], middle, states[1]))
    return BinaryRiemann(first, centre, last, left.wave, right.wave, left.edges, right.edges, left.kink, right.kink)


class _Side(NamedTuple):
    wave: str
    edges: tuple[float, float]
    kink: float | None


def has_kink(middle: ArrayLike, outer: ArrayLike) -> bool:
    """Whether the even and the odd sites change order. No fan can cross that, and runs show a kink in its place."""
    gaps = np.diff(np.array([middle, outer])).ravel() / np.sum(outer)
    return bool(gaps.min() < -_SAME and gaps.max() > _SAME)


def binary_side(inner: ArrayLike, ahead: ArrayLike, direction: float) -> _Side:
    """The waves between the middle state and one outer state."""
    middle, outer, kink = np.array(inner), np.array(ahead), None
    if has_kink(middle, outer):
        kink, outer = direction * abs(float(outer.sum())), outer[::-1]
    inner_speed, outer_speed = (2 * float(np.sqrt(np.prod(state))) for state in (middle, outer))
    if np.allclose(middle, outer, rtol=_SAME, atol=0):
        return _Side("none", (direction * outer_speed, direction * outer_speed), kink)
    if inner_speed < outer_speed:
        low, high = sorted((direction * inner_speed, direction * outer_speed))
        return _Side("fan", (low, high), kink)
    shock = direction * float(np.sqrt(np.prod(middle + outer)))  # by the jump conditions of the two masses
    return _Side("DSW", (shock, shock), kink)
