"""The fields that a run does not store, computed from those that it does."""

from collections.abc import Callable

import numpy as np

from ..lattice.boundaries import table_integrals
from ..lattice.cells import DISPLACEMENT, STRAIN, VELOCITY, Field
from ..support.checks import Floats
from .frames import Window
from .spec import RunSpec


class _Displacements:
    """A chain's displacements x, from its strains and from particles whose motion is known. Particle 0 starts at 0."""

    def __init__(self, spec: RunSpec, window: Window) -> None:
        self._spec, initial = spec, spec.initial_state(*window)
        self._springs, self._v = spec.ends.columns(STRAIN, window[0]), initial[spec.ends.columns(VELOCITY, window[0])]
        places = self._places(initial)
        self._start = places - places[np.clip(-window[0] // 2, 0, len(places) - 1)]

    def __call__(self, u: Floats, t: float) -> Floats:
        places, (anchor, travel) = self._places(u), self._anchor(t)
        return places + (self._start[anchor].mean() + travel - places[anchor].mean())

    def _places(self, u: Floats) -> Floats:
        return np.append(0, np.cumsum(u[self._springs][: len(self._v) - 1]))

    def _anchor(self, t: float) -> tuple[slice, float]:
        """Particles whose mean motion is known, and how far that has taken them: an end, or else all of them."""
        spec, signals = self._spec, self._spec.scheme.signals
        for side, end in enumerate((slice(1), slice(-1, None))):
            if spec.ends.open[side]:
                return end, float(self._v[end][0] * t)
            if signals is not None and spec.ends.held[side]:
                return end, float(table_integrals(signals, spec.dt, np.array([t]))[side, 0])
        return slice(None), float(self._v.mean() * t)


# Each is made once for a run, and then gives the field from the kernel's sites at a time t.
DERIVED: dict[Field, Callable[[RunSpec, Window], Callable[[Floats, float], Floats]]] = {DISPLACEMENT: _Displacements}
