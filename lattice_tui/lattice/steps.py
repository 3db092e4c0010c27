"""Any data that is constant far away on each side, seen as a step."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..support.checks import Floats, Ints
from .initial import InitialData, Profile, Riemann
from .models import Model

_FLAT = 1e-6  # of the data's range
_FEWEST_FLAT_SITES = 16  # at each end of a finite lattice


@dataclass(frozen=True, eq=False)
class Step:
    """A step between the site `origin` and the next. Its `values` lie on the sites `n`, counted from `origin`."""

    u_minus: float
    u_plus: float
    origin: int
    n: Ints
    values: Floats

    @property
    def is_plain(self) -> bool:
        """Whether the data is a single jump, with no values in between."""
        return bool(np.count_nonzero(np.diff(self.values)) <= 1)

    @property
    def is_monotone(self) -> bool:
        rises = np.diff(self.values) * np.sign(self.u_plus - self.u_minus)
        return self.u_minus != self.u_plus and bool(rises.min() >= -1e-15 * np.abs(self.values).max())

    @property
    def overshoot(self) -> float:
        """How far the data goes beyond its two levels."""
        return float(np.ptp(self.values) - abs(self.u_plus - self.u_minus))


@lru_cache(16)
def as_step(data: InitialData, model: Model, infinite: bool = True) -> Step | None:
    first, last = data.core
    n = np.arange(first - 1, last + 2)
    u = data.sample(first - 1, len(n))
    if isinstance(data, Riemann):
        return Step(data.u_minus, data.u_plus, 0, n, u)
    if not isinstance(data, Profile):
        return None
    left, right = (np.abs(u - level) > _FLAT * np.ptp(u) for level in u[[0, -1]])
    start, stop = int(np.argmax(left)) - 1, len(u) - int(np.argmax(right[::-1]))
    if not infinite and min(start, len(u) - stop) <= _FEWEST_FLAT_SITES:
        return None
    if not left.any():
        return Step(float(u[0]), float(u[-1]), 0, n[:2], u[:2])
    # A stationary shock forms where F' changes sign. Any other step is placed by its middle level.
    speeds = model.speed(u)
    on_the_left = speeds * speeds[0] > 0 if speeds[0] * speeds[-1] < 0 else np.abs(u - u[0]) < np.abs(u - u[-1])
    origin = int(n[np.count_nonzero(on_the_left) - 1]) if u[0] != u[-1] else int(n[(start + stop) // 2])
    return Step(float(u[0]), float(u[-1]), origin, (n - origin)[start : stop + 1], u[start : stop + 1])
