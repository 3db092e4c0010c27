"""The regimes, and their map on the quadratic lattice."""

from __future__ import annotations

from collections.abc import Sequence
from enum import StrEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lattice_tui.lattice.models import QUADRATIC, Model, Reduction, normal_form
from lattice_tui.lattice.models.known import PAPERS_BOUNDARIES
from lattice_tui.support.checks import Floats, finite_arrays

RW_US_BOUNDARY, US_DETACHED_BOUNDARY, BLOW_UP_BOUNDARY = PAPERS_BOUNDARIES
ROUND_OFF = 1e-12  # relative: levels that agree this well were meant to be equal, as those of a linspace are
_NEAR_BOUNDARY = 0.03
_NO_CHANGE = Reduction(QUADRATIC)


class Regime(StrEnum):
    """What a step turns into. Each member equals its text, such as "DSW+SS+RW".

    Attributes
    ----------
    CONSTANT : str
        The two levels are the same.
    SS : str
        A stationary shock.
    RW : str
        A rarefaction wave.
    DSW : str
        A dispersive shock wave.
    DSW_SS_RW : str
        Those three side by side.
    TDSW : str
        A traveling DSW.
    US : str
        An unsteady shock.
    BLOW_UP : str
        Growth without bound.
    BINARY : str
        A step between binary oscillations.
    INFLECTION : str
        F'' changes sign between the levels, so the pattern may join several of the above.
    RW_RW, RW_DSW, DSW_RW, DSW_DSW : str
        The left and the right wave of a chain's step. A piston's single wave is an RW or a DSW.
    GAP : str
        The two sides of a chain part for ever.
    WAKE : str
        A piston beyond the critical speed leaves binary oscillations.
    """

    CONSTANT = "constant"
    SS = "SS"
    RW = "RW"
    DSW = "DSW"
    DSW_SS_RW = "DSW+SS+RW"
    TDSW = "TDSW"
    US = "US"
    BLOW_UP = "blow-up"
    BINARY = "binary"
    INFLECTION = "inflection"
    RW_RW = "RW+RW"
    RW_DSW = "RW+DSW"
    DSW_RW = "DSW+RW"
    DSW_DSW = "DSW+DSW"
    GAP = "gap"
    WAKE = "DSW+wake"


def joined_regime(sides: Sequence[Regime | None]) -> Regime | None:
    """The regime of a step from those of its sides, left to right. A constant side has no part in the name."""
    names = [side for side in sides if side and side is not Regime.CONSTANT]
    return None if None in sides else Regime("+".join(names) or Regime.CONSTANT)


class Oriented(NamedTuple):
    """A step turned so that u_minus + u_plus >= 0, by the symmetry u_n -> -u_{1-n}."""

    u_minus: Floats
    u_plus: Floats
    sign: Floats  # -1 where it was mirrored, which negates speeds and means


def oriented(u_minus: ArrayLike, u_plus: ArrayLike) -> Oriented:
    left, right = finite_arrays(u_minus=u_minus, u_plus=u_plus)
    mirrored = left < -right
    return Oriented(np.where(mirrored, -right, left), np.where(mirrored, -left, right), np.where(mirrored, -1.0, 1.0))


def mapped_levels(change: Reduction, u_minus: ArrayLike, u_plus: ArrayLike) -> tuple[Floats, Floats]:
    """A step's levels on the quadratic lattice, put on a line of its map if only round-off keeps them off it."""
    left, right = change.to_v(u_minus), change.to_v(u_plus)
    larger, smaller = (np.where(np.abs(left) >= np.abs(right), a, b) for a, b in ((left, right), (right, left)))
    tolerance = ROUND_OFF * np.abs(larger) + 8 * np.spacing(abs(change.offset / change.scale))
    for ratio in (*PAPERS_BOUNDARIES, 0, -1, 1):
        smaller = np.where(np.abs(smaller - ratio * larger) <= tolerance, ratio * larger + 0.0, smaller)
    return np.where(larger == left, larger, smaller), np.where(larger == left, smaller, larger)


def quadratic_regime(u_minus: ArrayLike, u_plus: ArrayLike, change: Reduction = _NO_CHANGE) -> Any:
    """The predicted `Regime` of a plain step on the quadratic lattice; for arrays, an array of them."""
    left, right, _ = oriented(*mapped_levels(change, u_minus, u_plus))
    rising = right > left
    cases = [
        (left == right, Regime.CONSTANT),
        (left == -right, Regime.SS),
        (rising & (left > RW_US_BOUNDARY * right), Regime.RW),
        (rising & (left >= US_DETACHED_BOUNDARY * right), Regime.US),
        (rising, Regime.DSW_SS_RW),
        (right >= 0, Regime.DSW),
        (right >= BLOW_UP_BOUNDARY * left, Regime.TDSW),
        (np.ones_like(rising), Regime.BLOW_UP),
    ]
    names = np.array([name for _, name in cases], dtype=object)
    return names[np.argmax([holds for holds, _ in cases], axis=0)]


def mapped_regime(u_minus: ArrayLike, u_plus: ArrayLike, model: Model) -> Any:
    """The predicted regime of a plain step, or None on a lattice whose regimes are not mapped."""
    change = normal_form(model)
    return quadratic_regime(u_minus, u_plus, change) if change.known.boundaries else None


def near_boundaries(u_minus: float, u_plus: float) -> tuple[str, ...]:
    """A note for each boundary between the quadratic lattice's regimes that the step is near."""
    left, right, _ = map(float, oriented(u_minus, u_plus))
    if abs(left) == abs(right):
        return ()
    ratio = left / right if right > left else right / left
    boundaries = (RW_US_BOUNDARY, US_DETACHED_BOUNDARY) if right > left else (0, BLOW_UP_BOUNDARY)
    return tuple(
        f"the ratio {ratio:.6g} is near the boundary at {boundary:g}, so the pattern forms slowly"
        for boundary in boundaries
        if abs(ratio - boundary) < _NEAR_BOUNDARY
    )
