"""What is known of particular lattices, beyond what can be computed for any."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...support.checks import Floats
from .base import Model
from .flux_lattices import QUADRATIC
from .volterra import Volterra


class Boundaries(NamedTuple):
    """The boundaries between the regimes of a step, as ratios of its smaller level to its larger."""

    fan_to_unsteady: float
    unsteady_to_detached: float
    blow_up: float


class Resonance(NamedTuple):
    """Periodic waves beyond this wavenumber meet a harmonic once their amplitude passes this many times |mean|."""

    wavenumber: float
    amplitude: float

    def excludes(self, mean: float, amplitude: float, wavenumber: float) -> bool:
        return wavenumber > self.wavenumber and amplitude > self.amplitude * abs(mean)


class Known(NamedTuple):
    """The special results for one lattice. The defaults leave only the general methods."""

    boundaries: Boundaries | None = None  # the map of its regimes
    scales: bool = False  # u(t) -> s u(s t) is a symmetry, so one solution serves all steps of its ratio
    cold_start: float = 0.0  # amplitude/|mean| up to which the periodic solver's own guess ends on the right branch
    short_waves: Resonance = Resonance(math.pi, math.inf)  # refused beyond it
    middling_waves: Resonance = Resonance(math.pi, math.inf)  # tried beyond it, but likely to fail
    dsw_wavenumber: float = 3.1  # above that of every DSW's harmonic edge
    soliton_amplitude: Callable[[Floats, Floats], Floats] | None = None  # from the level, and the decay of the tail


# The first two are the paper's observations. The third is `blow_up_threshold()`, which refines the paper's -0.724.
PAPERS_BOUNDARIES = Boundaries(fan_to_unsteady=0.18, unsteady_to_detached=-0.26, blow_up=-0.724519)

# For F = u^2. The solver's ranges were found by following its branches; docs/methods.md states them.
_OF_THE_SQUARE = Known(
    boundaries=PAPERS_BOUNDARIES,
    scales=True,
    cold_start=4.0,
    short_waves=Resonance(math.pi / 2, 4.0),
    middling_waves=Resonance(1.15, 16.0),
    dsw_wavenumber=2.25,  # the step (1, 0) has 2.2432
)
_OF_VOLTERRA = Known(soliton_amplitude=lambda level, decay: np.abs(level) * ((2 * np.cosh(decay / 2) - 1) ** 2 - 1))
_KNOWN: dict[Model, Known] = {QUADRATIC: _OF_THE_SQUARE, Volterra(): _OF_VOLTERRA}


def known_of(model: Model) -> Known:
    """What is known of this lattice, just as it is written."""
    return _KNOWN.get(model, Known())
