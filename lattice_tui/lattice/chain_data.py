"""Initial data for chains. Spring n joins particles n and n + 1, and r_n = x_{n+1} - x_n."""

from __future__ import annotations

from dataclasses import dataclass, fields
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ..support.checks import Floats, finite, max_abs, read_only, whole
from ..support.errors import InputError
from ..support.labels import along_sites
from ..support.memory import require_memory
from .boundaries import FREE, Driven
from .cells import CHAIN_CELL
from .initial import Binary, GivenValues, InitialData, Span
from .states import Interval


class ChainData(InitialData):
    """Initial data for a chain, with v_n at the kernel's site 2n and r_n at 2n + 1."""

    _cell = CHAIN_CELL


@dataclass(frozen=True)
class ChainStep(ChainData):
    """A step on a chain, between particles 0 and 1.

    Parameters
    ----------
    r_minus : float
        The strain r_n for n < 0.
    v_minus : float
        The velocity v_n for n <= 0.
    r_plus : float
        The strain for n >= 0.
    v_plus : float
        The velocity for n > 0.
    """

    r_minus: float
    v_minus: float
    r_plus: float
    v_plus: float
    core, _is_step = (-1, 2), True

    def __post_init__(self) -> None:
        for field in fields(self):
            object.__setattr__(self, field.name, finite(field.name, getattr(self, field.name)))

    def sample(self, first: int, count: int) -> Floats:
        return Binary(self.v_minus, self.r_minus, self.v_plus, self.r_plus).sample(first, count)

    @property
    def _range(self) -> Interval:
        return min(self.r_minus, self.r_plus), max(self.r_minus, self.r_plus)

    @property
    def _driven_range(self) -> Interval:
        return min(self.v_minus, self.v_plus), max(self.v_minus, self.v_plus)

    def __str__(self) -> str:
        return f"step of (r, v) from ({self.r_minus:g}, {self.v_minus:g}) to ({self.r_plus:g}, {self.v_plus:g})"


@dataclass(frozen=True)
class _Push(ChainData):
    """A chain at rest, but for particle 0, which is its first."""

    speed: float
    _far_end: ClassVar[str]  # of a finite chain, unless the user names another
    core, _span, _range = (0, 1), Span(first=0), (0.0, 0.0)

    def __post_init__(self) -> None:
        object.__setattr__(self, "speed", finite(type(self).__name__.lower(), self.speed))

    def sample(self, first: int, count: int) -> Floats:
        u = np.zeros(count)
        if first <= 0 < first + count:
            u[-first] = self.speed
        return u

    @property
    def _driven_range(self) -> Interval:
        return min(self.speed, 0.0), max(self.speed, 0.0)

    def _boundary(self, boundary: str | Driven | None, sites: int | None) -> str | Driven | None:
        if isinstance(boundary, Driven) or boundary == "periodic":
            raise InputError(f"{self} sets the left end, so the boundary must be infinite, fixed or free", "boundary")
        return boundary or ("infinite" if sites is None else self._far_end)

    def __str__(self) -> str:
        return f"{type(self).__name__.lower()} at speed {self.speed:g}"


class Piston(_Push):
    """Particle 0 moves at `speed` for all t >= 0, into a chain at rest; a negative speed pulls.

    The chain has no far end. Given `sites`, it has a fixed one, or else that of `boundary`.

    Parameters
    ----------
    speed : float
        Positive if it pushes.
    """

    _is_step, _far_end = True, "fixed"

    @property
    def _left_end(self) -> float:  # type: ignore[override]
        return self.speed


class Impact(_Push):
    """Particle 0 starts at `speed`, at the free end of a chain at rest.

    The chain has no far end. Given `sites`, it has a free one, or else that of `boundary`.

    Parameters
    ----------
    speed : float
        Positive towards the rest of the chain.
    """

    _left_end = _far_end = FREE


class ChainState(GivenValues, ChainData):
    """A chain's initial strains and velocities. On the infinite chain the first and last values continue for ever.

    Parameters
    ----------
    r : array_like
        The strain of the spring to the right of each particle: as many as v on a ring, and one fewer between two ends.
    v : array_like
        The velocity of each particle.
    first_particle : int
        The n of the first. If it is 0, the index of a Series or DataArray gives it.
    source : str
        Where they came from, for titles and run files.
    """

    def __init__(self, r: ArrayLike, v: ArrayLike, first_particle: int = 0, *, source: str = "") -> None:
        strains, velocities = along_sites("r", r), along_sites("v", v, least=2)
        self.r: Floats = read_only(strains.values)
        self.v: Floats = read_only(velocities.values)
        if len(self.v) - len(self.r) not in (0, 1):
            raise InputError(
                f"there are {len(self.r)} values of r and {len(self.v)} of v; a ring needs as many of each, and a "
                "chain with ends one r fewer"
            )
        starts = {strains.first_site, velocities.first_site} - {None}
        if len(starts) > 1:
            raise InputError(
                f"the index of r starts at n = {strains.first_site}, and that of v at {velocities.first_site}"
            )
        self.first_particle = whole("first_particle", first_particle) or next(iter(starts), None) or 0
        self.source, self._warnings = source, strains.warnings + velocities.warnings

    @classmethod
    def from_positions(cls, x: ArrayLike, v: ArrayLike, first_particle: int = 0, *, ring: bool = False) -> ChainState:
        """The state of particles with these displacements and velocities, so that r_n = x_{n+1} - x_n.

        Parameters
        ----------
        x : array_like
            The displacement of each particle. For a potential with a rest length, give their positions.
        v : array_like
            As many velocities.
        first_particle : int
            The n of the first.
        ring : bool
            Whether a last spring, with r = x_0 - x_{N-1}, joins the last particle to the first.

        Returns
        -------
        ChainState
            For a chain with ends, or with `ring` for the periodic boundary.

        Examples
        --------
        >>> import lattice_tui as lt
        >>> lt.ChainState.from_positions([0, 0.5, 0.25], [0, 0, 0]).r.tolist()
        [0.5, -0.25]
        """
        given = cls(x, v, first_particle)
        if len(given.r) != len(given.v):
            raise InputError(f"there are {len(given.r)} values of x and {len(given.v)} of v; each particle needs both")
        state = cls(np.diff(given.r, append=given.r[: int(ring)]), given.v, given.first_particle)
        state._warnings = given._warnings
        return state

    def sample(self, first: int, count: int) -> Floats:
        u = np.empty(count)
        for parity, values in enumerate((self.v, self.r)):
            start = (parity - first) % 2
            index = (first + start) // 2 - self.first_particle
            u[start::2] = values.take(np.arange(index, index + len(u[start::2])), mode="clip")
        return u

    @property
    def core(self) -> tuple[int, int]:
        return 2 * self.first_particle, 2 * self.first_particle + len(self.v) + len(self.r) - 1

    @property
    def _span(self) -> Span:
        return Span(self.first_particle, len(self.v))

    @property
    def _monitored(self) -> Floats:
        return self.r

    @property
    def _driven_range(self) -> Interval:
        return float(self.v.min()), float(self.v.max())

    def _boundary(self, boundary: str | Driven | None, sites: int | None) -> str | Driven | None:
        is_finite = isinstance(boundary, Driven) or boundary in ("periodic", "fixed", "free")
        if is_finite and len(self.r) != (springs := len(self.v) - (boundary != "periodic")):
            place = "a ring" if boundary == "periodic" else "a chain with ends"
            raise InputError(f"{place} of {len(self.v)} particles has {springs} springs, not {len(self.r)}")
        return boundary

    def __str__(self) -> str:
        return self.source or "given r and v"

    def __repr__(self) -> str:
        return f"<ChainState of {len(self.v)} particles from n = {self.first_particle}>"


@dataclass(frozen=True)
class Mode(ChainData):
    """A normal mode between fixed ends, at rest: x_n = amplitude sin(pi number n/springs), for n = 0 .. springs.

    Parameters
    ----------
    number : int
        From 1 to springs - 1.
    amplitude : float
        Of the displacement.
    springs : int
        How many there are, at least 2.
    """

    number: int
    amplitude: float = 1.0
    springs: int = 32
    _driven_range = 0.0, 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "springs", whole("springs", self.springs, least=2))
        object.__setattr__(self, "number", whole("mode", self.number, least=1))
        object.__setattr__(self, "amplitude", finite("amplitude", self.amplitude))
        if self.number >= self.springs:
            raise InputError(f"{self.springs} springs have modes 1 to {self.springs - 1}, not {self.number}", "mode")
        require_memory(12 * self.springs, f"a chain of {self.springs:,} springs", "use fewer springs", "springs")

    @cached_property
    def _state(self) -> ChainState:
        x = self.amplitude * np.sin(np.pi * self.number * np.arange(self.springs + 1) / self.springs)
        x[-1] = 0
        return ChainState(np.diff(x), np.zeros(len(x)))

    def sample(self, first: int, count: int) -> Floats:
        return self._state.sample(first, count)

    @property
    def core(self) -> tuple[int, int]:
        return self._state.core

    @property
    def _span(self) -> Span:
        return self._state._span

    @property
    def _range(self) -> Interval:
        return -max_abs(self._state.r), max_abs(self._state.r)

    def _boundary(self, boundary: str | Driven | None, sites: int | None) -> str:
        if boundary not in (None, "fixed"):
            raise InputError("a mode lies between fixed ends", "boundary")
        return "fixed"

    def __str__(self) -> str:
        return f"mode {self.number} of amplitude {self.amplitude:g}"
