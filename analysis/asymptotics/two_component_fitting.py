"""DSW fitting for a chain or a binary state (G. A. El, Chaos 15, 2005), in the kernel's sites.

It needs nothing of the lattice but the speeds of sound. It is exact on Toda's chain.
"""

import math
from typing import NamedTuple


class FittedEdges(NamedTuple):
    """A DSW's edges by DSW fitting. The harmonic one is None if it would run backwards."""

    harmonic_speed: float | None
    harmonic_wavenumber: float | None
    soliton_speed: float


def fitted_edges(ahead: float, behind: float) -> FittedEdges:
    """Fit a DSW's edges to the speeds of sound c ahead of it and c_m behind.

    They have cos k = 2 c/c_m - 1, at the speed 2 c - c_m; and cosh kappa = 2 c_m/c - 1, at c sinh(kappa)/kappa.
    """
    kappa = math.acosh(2 * behind / ahead - 1)
    soliton_speed = ahead * math.sinh(kappa) / kappa
    if behind > 2 * ahead:
        return FittedEdges(None, None, soliton_speed)
    return FittedEdges(2 * ahead - behind, math.acos(2 * ahead / behind - 1), soliton_speed)
