"""Backgrounds: what a lattice is far from its waves."""

from typing import NamedTuple

Interval = tuple[float, float]  # a range: the lowest and the highest value


class State(NamedTuple):
    """The value of the even sites and that of the odd ones. Under a flux, every such state is at rest."""

    even: float
    odd: float

    @classmethod
    def uniform(cls, u: float) -> "State":
        return cls(u, u)

    @property
    def is_uniform(self) -> bool:
        return self.even == self.odd

    @property
    def swapped(self) -> "State":
        return State(self.odd, self.even)
