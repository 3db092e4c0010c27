"""A step whose long waves run away from the origin in both directions, and leave a stationary shock there."""

from dataclasses import replace

import numpy as np

from lattice_tui.lattice.models import Model, has_flux
from lattice_tui.lattice.states import State

from ..asymptotics.rarefactions import standing_levels
from ..nonlinear.orbit_family import RATIOS
from .dsw import ConfinedDSW
from .fan import Fan
from .stationary_shock import Plateau
from .unsteady_shock import Ripple
from .wave import Wave

_NO_WAVE = 1e-12  # of the plateau's jump: a side whose own jump is smaller has no wave


def standing_waves(lattice: Model, left: State, right: State, excess: float = 0.0) -> list[Wave] | None:
    """A stationary shock and the wave on each side. Only its jump can hold the conserved alternating sum.

    `excess` is what a centre or a width adds to that sum, over the plain step's.
    """
    slow, fast = lattice.speed([left.even, right.even])
    if not (has_flux(lattice) and slow < 0 < fast):
        return None
    rise = right.even - left.even
    jump = np.copysign(rise - 2 * excess, rise)
    plateaus = standing_levels(np.array(left.even), np.array(right.even), jump, lattice)
    low, high = (State.uniform(float(u)) for u in plateaus)
    before, after = _side(lattice, left, low, jump), _side(lattice, high, right, jump)
    waves = [before, Plateau(lattice, low, high, (before, after)), after]
    return [wave for wave in waves if wave]


def papers_standing_waves(lattice: Model, left: State, right: State) -> list[Wave]:
    """DSW+SS+RW on the quadratic lattice, with a ripple between the unsteady shock's birth and the paper's boundary."""
    waves = standing_waves(lattice, left, right) or []
    waves = [replace(wave, is_papers=True) if isinstance(wave, Plateau) else wave for wave in waves]
    ratio = max(left.even / right.even, right.even / left.even)
    return [*waves, Ripple(lattice, left, right)] if ratio > RATIOS[0] else waves


def _side(lattice: Model, left: State, right: State, jump: float) -> Wave | None:
    if abs(left.even - right.even) <= _NO_WAVE * abs(jump):
        return None
    spreads = lattice.speed(left.even) < lattice.speed(right.even)
    return (Fan if spreads else ConfinedDSW)(lattice, left, right)
