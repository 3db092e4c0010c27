"""Initial data."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..support.checks import Floats, finite, positive, read_only, whole
from ..support.labels import along_sites
from .boundaries import Driven
from .cells import SCALAR_CELL, Cell
from .states import Interval, State


class Span(NamedTuple):
    """The first n and the number of n, as far as initial data settles them."""

    first: int | None = None
    length: int | None = None


class InitialData(ABC):
    """Values on the whole infinite lattice. `sample` and `core` are in the kernel's sites."""

    _cell: Cell = SCALAR_CELL
    _left_end: float | str | None = None  # if the data brings its own: the first particle's velocity, or "free"

    @abstractmethod
    def sample(self, first: int, count: int) -> Floats:
        """A new array of the initial values on `count` sites, from the site `first`.

        Parameters
        ----------
        first : int
            The first site.
        count : int
            How many sites.
        """

    @property
    @abstractmethod
    def core(self) -> tuple[int, int]:
        """The first and last site beyond which there is only background, of period one or two."""

    @property
    def peak(self) -> float:
        """The largest size of any initial value."""
        return max(map(abs, (*self._range, *self._driven_range)))

    @property
    def _range(self) -> Interval:
        """The lowest and highest value of the monitored field."""
        first, last = self.core
        u = self.sample(first, last - first + 1)
        return float(u.min()), float(u.max())

    @property
    def _driven_range(self) -> Interval:
        """The lowest and highest value of the field that an end's signal gives: u, or a chain's v."""
        return self._range

    @property
    def _span(self) -> Span:
        return Span()

    @property
    def _is_step(self) -> bool:
        """Whether it is given as a jump between two states, or as a piston."""
        return False

    def _boundary(self, boundary: str | Driven | None, sites: int | None) -> str | Driven | None:
        """The boundary for this data, given what the user asked for."""
        return boundary


class GivenValues(InitialData):
    """Initial data that is held as arrays."""

    source: str
    _warnings: tuple[str, ...] = ()  # about how its file or index was read

    @property
    @abstractmethod
    def _monitored(self) -> Floats:
        """The given values of the monitored field."""

    @property
    def _range(self) -> Interval:
        return float(self._monitored.min()), float(self._monitored.max())


@dataclass(frozen=True)
class Riemann(InitialData):
    """A step from one level to another, between the sites 0 and 1.

    Parameters
    ----------
    u_minus : float
        The level for n <= 0.
    u_plus : float
        The level for n > 0.
    center : float, optional
        Another value at n = 0.
    width : float, optional
        Positive: it smooths the step to a tanh((n - 1/2)/width).
    """

    u_minus: float
    u_plus: float
    center: float | None = None
    width: float | None = None
    _is_step = True

    def __post_init__(self) -> None:
        for name in ("u_minus", "u_plus"):
            object.__setattr__(self, name, finite(name, getattr(self, name)))
        for name, check in (("center", finite), ("width", positive)):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, check(name, value))

    def sample(self, first: int, count: int) -> Floats:
        u = np.full(count, self.u_plus)
        u[: max(0, 1 - first)] = self.u_minus
        if self.width:
            n = np.arange(max(first, self.core[0]), min(first + count, self.core[1] + 1))
            rise = np.tanh((n - 0.5) / self.width)
            u[n - first] = self.u_minus * (1 - rise) / 2 + self.u_plus * (1 + rise) / 2
        if self.center is not None and first <= 0 < first + count:
            u[-first] = self.center
        return u

    @property
    def core(self) -> tuple[int, int]:
        half = math.ceil(20 * (self.width or 0))  # tanh(20) rounds to 1
        return -half, half + 1

    @property
    def _range(self) -> Interval:
        values = [self.u_minus, self.u_plus, self.u_plus if self.center is None else self.center]
        return min(values), max(values)

    def __str__(self) -> str:
        extras = [f", {name} {value:g}" for name in ("center", "width") if (value := getattr(self, name)) is not None]
        return f"step ({self.u_minus:g}, {self.u_plus:g})" + "".join(extras)


@dataclass(frozen=True)
class Binary(InitialData):
    """Binary oscillations: alpha on even sites and beta on odd ones. Alone they stand still.

    Parameters
    ----------
    alpha : float
        On the even sites.
    beta : float
        On the odd sites.
    alpha_plus : float, optional
        Another value of the even sites for n > 0, which makes a step.
    beta_plus : float, optional
        Likewise for the odd sites.
    """

    alpha: float
    beta: float
    alpha_plus: float | None = None
    beta_plus: float | None = None
    core = -1, 2

    def __post_init__(self) -> None:
        for name in ("alpha", "beta"):
            object.__setattr__(self, name, finite(name, getattr(self, name)))
            left, right = getattr(self, name), getattr(self, f"{name}_plus")
            object.__setattr__(self, f"{name}_plus", left if right is None else finite(f"{name}_plus", right))

    def sample(self, first: int, count: int) -> Floats:
        u = np.empty(count)
        split = max(0, 1 - first)
        for parity, (left, right) in enumerate([(self.alpha, self.alpha_plus), (self.beta, self.beta_plus)]):
            u[(parity - first) % 2 :: 2] = right
            u[(parity - first) % 2 : split : 2] = left
        return u

    @property
    def _is_step(self) -> bool:
        return (self.alpha, self.beta) != (self.alpha_plus, self.beta_plus)

    def __str__(self) -> str:
        left, right = f"({self.alpha:g}, {self.beta:g})", f"({self.alpha_plus:g}, {self.beta_plus:g})"
        return f"binary oscillation {left}" + (f" to {right}" if right != left else "")


class Profile(GivenValues):
    """Initial data of any values. On the infinite lattice its two end values continue for ever.

    Parameters
    ----------
    values : array_like
        At least two. The index of a Series or DataArray gives their n, if it is a run of whole numbers.
    first_site : int, optional
        The n of the first. By default N values lie on n = -N/2+1 .. N/2, as a bare array does.
    source : str
        Where it came from, for titles and run files.
    """

    def __init__(self, values: ArrayLike, first_site: int | None = None, *, source: str = "") -> None:
        given, indexed, self._warnings = along_sites("the initial data", values, least=2)
        self.values: Floats = read_only(given)
        first_site = indexed if first_site is None else first_site
        self.first_site = centred(len(self.values)) if first_site is None else whole("first_site", first_site)
        self.source = source

    def sample(self, first: int, count: int) -> Floats:
        u = np.empty(count)
        start = self.first_site - first
        low, high = min(max(start, 0), count), min(max(start + len(self.values), 0), count)
        u[:low], u[high:] = self.values[0], self.values[-1]
        u[low:high] = self.values[low - start : high - start]
        return u

    @property
    def core(self) -> tuple[int, int]:
        return self.first_site, self.first_site + len(self.values) - 1

    @property
    def _monitored(self) -> Floats:
        return self.values

    @property
    def _span(self) -> Span:
        return Span(self.first_site, len(self.values))

    def __str__(self) -> str:
        return self.source or f"{len(self.values)} given values"

    def __repr__(self) -> str:
        return f"<Profile of {len(self.values)} values from n = {self.first_site}>"


def backgrounds(data: InitialData) -> tuple[State, State]:
    """The states far to the left, and far to the right."""
    first, last = data.core
    left, right = (State(*data.sample(2 * (site // 2), 2).tolist()) for site in (first - 2, last + 2))
    return left, right


def centred(sites: int) -> int:
    """The first of the sites n = -N/2+1 .. N/2."""
    return -((sites - 1) // 2)
