"""A step between two binary oscillations on the quadratic lattice, by their modulation equations."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lattice_tui.support.checks import Floats, finite, finite_array

from ..ranges import bisect, plain, require

Pair = tuple[float, float]


@dataclass(frozen=True)
class BinaryRiemann:
    """States are (even, odd). Each side's wave is a "fan", a "DSW" or "none", between the two speeds of its `edges`.

    A DSW has no theory here beyond its middle state, so both its edges are given the speed of the sharp shock.
    """

    left: Pair
    middle: Pair
    right: Pair
    left_wave: str
    right_wave: str
    left_edges: Pair
    right_edges: Pair

    def hopf_solution(self, xi: ArrayLike) -> tuple[Any, Any]:
        """The even and the odd sites on the ray xi = n/t, with a sharp shock for each DSW."""
        ray, sign = finite_array("xi", xi), np.sign(sum(self.middle))
        is_left = ray < 0
        outer = np.where(
            is_left, np.reshape(self.left, (2,) + (1,) * ray.ndim), np.reshape(self.right, (2,) + (1,) * ray.ndim)
        )
        middle = np.reshape(self.middle, (2,) + (1,) * ray.ndim) + 0 * ray

        def between(share: Floats) -> Floats:  # a fan is a straight line in the powers 3/2
            return sign * ((1 - share) * np.abs(middle) ** 1.5 + share * np.abs(outer) ** 1.5) ** (2 / 3)

        share = bisect(lambda share: 2 * np.sqrt(np.prod(between(share), axis=0)) - np.abs(ray), 0 * ray, 1 + 0 * ray)
        in_fan = np.where(is_left, self.left_wave == "fan", self.right_wave == "fan")
        even, odd = between(np.where(in_fan, share, (ray < self.left_edges[0]) | (ray > self.right_edges[1])))
        return plain(even), plain(odd)


def binary_riemann(alpha: float, beta: float, alpha_plus: float, beta_plus: float) -> BinaryRiemann:
    """For positive levels, the middle keeps alpha^1.5 + beta^1.5 from the left, and their difference from the right.

    That is exact across a fan, and close across a DSW. For negative levels the two sides change places.
    """
    named = {"alpha": alpha, "beta": beta, "alpha_plus": alpha_plus, "beta_plus": beta_plus}
    levels = np.array([finite(name, value) for name, value in named.items()])
    require(
        (levels > 0).all() or (levels < 0).all(),
        "all four levels must have one sign, or the equations are elliptic",
        **named,
    )
    sign, states = np.sign(levels[0]), levels.reshape(2, 2)
    behind, ahead = np.abs(states[:: int(sign)]) ** 1.5
    total, difference = behind.sum(), ahead[0] - ahead[1]
    require(total > abs(difference), "the levels must not leave a gap in which one parity vanishes", **named)
    middle = sign * (np.array([total + difference, total - difference]) / 2) ** (2 / 3)
    (left_wave, left_edges), (right_wave, right_edges) = (
        _side(middle, state, way) for state, way in zip(states, (-1, 1), strict=True)
    )
    left, centre, right = ((float(even), float(odd)) for even, odd in (states[0], middle, states[1]))
    return BinaryRiemann(left, centre, right, left_wave, right_wave, left_edges, right_edges)


def _side(middle: Floats, outer: Floats, way: int) -> tuple[str, Pair]:
    inner_speed, outer_speed = (2 * float(np.sqrt(np.prod(state))) for state in (middle, outer))
    if np.allclose(middle, outer, rtol=1e-12, atol=0):
        return "none", (way * outer_speed, way * outer_speed)
    if inner_speed < outer_speed:
        low, high = sorted((way * inner_speed, way * outer_speed))
        return "fan", (low, high)
    shock = way * float(np.sqrt(np.prod(middle + outer)))  # by the jump conditions of the two masses
    return "DSW", (shock, shock)
