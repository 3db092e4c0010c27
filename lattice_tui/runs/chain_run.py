"""The result of a chain's simulation, in particles and springs."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..lattice.boundaries import table_integrals
from ..support.checks import Floats, Ints, one_of, read_only
from ..support.errors import InputError
from ..support.memory import require_memory
from .chain_diagnosis import diagnose_chain
from .contents import Contents
from .run import Run
from .spec import ChainSpec
from .trajectory import Probes

FIELDS = ("r", "v", "x")


class ChainFrame(NamedTuple):
    r: Floats
    v: Floats
    x: Floats


@dataclass(frozen=True, eq=False)
class ChainMonitor:
    """A chain's size and conserved sums, at every frame and at several hundred times between.

    Attributes
    ----------
    t : ndarray
        The times.
    max_abs : ndarray
        max|r_n|.
    momentum, energy : ndarray
        Summed over `run.n`, less any particle that is a wall or is driven.
    momentum_drift, energy_drift : ndarray
        Each one's change since t = 0, less what came in through the ends, over the sum of its density's absolute value.
        That measures the integrator's error.
    """

    t: Floats
    max_abs: Floats
    momentum: Floats
    energy: Floats
    momentum_drift: Floats
    energy_drift: Floats


@dataclass(frozen=True, eq=False)
class ChainProbes:
    """Dense time series at a few particles.

    Attributes
    ----------
    n : ndarray
        The particles.
    t : ndarray
        The times.
    r : ndarray
        Times x particles: the strain of the spring to the right, or NaN if there is none.
    v : ndarray
        The velocities, likewise.
    r_rate, v_rate : ndarray
        Their derivatives in time.
    """

    n: Ints
    t: Floats
    r: Floats
    v: Floats
    r_rate: Floats
    v_rate: Floats


def run_of(contents: Contents) -> Run:
    return ChainRun(contents) if isinstance(contents.spec, ChainSpec) else Run(contents)


class ChainRun(Run):
    """The run of a chain. It is a `Run`, with r, v and x in place of u.

    Attributes
    ----------
    n : ndarray
        The particles.
    t : ndarray
        The times of the frames.
    r : ndarray
        Strains, as frames x springs. Spring n joins particles n and n + 1, so a chain with two ends has one fewer.
    v : ndarray
        Velocities, as frames x particles.
    x : ndarray
        Displacements, likewise. Particle 0 starts at x = 0.
    monitor : ChainMonitor
        max|r|, the momentum and the energy against time.
    probes : ChainProbes
        Every step at the particles that were asked for.
    outcome : Outcome
        How it ended.
    blow_up : BlowUp or None
        When and where it blew up, if it did.
    warnings : tuple of str
        Reasons to doubt the result.
    spec : object
        Its parameters with every default filled in, such as `dt`, `method`, `model` and `initial`.
    """

    spec: ChainSpec

    def __init__(self, contents: Contents) -> None:
        super().__init__(contents)
        self._sites, self._views = Run(contents), dict[str, FieldRun]()
        self.monitor: Any = ChainMonitor(*vars(self._sites.monitor).values())
        self.probes: Any = self.as_probes(self._sites.probes)

    @cached_property
    def n(self) -> Ints:
        return self.seen_as("v").n

    @cached_property
    def r(self) -> Floats:
        return self.seen_as("r").u

    @cached_property
    def v(self) -> Floats:
        return self.seen_as("v").u

    @cached_property
    def x(self) -> Floats:
        return self.seen_as("x").u

    @property
    def u(self) -> Floats:
        raise _NoSuchField("a chain has r, v and x, and no u")

    def frame(self, index: int) -> Any:
        """A named tuple of r, v and x in one frame, without gathering all the frames in memory.

        Parameters
        ----------
        index : int
            Of the frame; a negative one counts from the end.
        """
        return ChainFrame(*(self.seen_as(field).frame(index) for field in FIELDS))

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return tuple(diagnose_chain(self.seen_as("r"), self._sites))

    @property
    def on_sites(self) -> Run:
        return self._sites

    @property
    def fields(self) -> tuple[str, ...]:
        return "r", "v"

    def seen_as(self, field: str | None = None) -> FieldRun:
        field = one_of("field", field or "r", FIELDS)
        if field not in self._views:
            self._views[field] = FieldRun(self.contents, field)
        return self._views[field]

    def as_probes(self, series: Probes) -> ChainProbes:
        """Internal: from the series at the sites of some springs, and then at those of their particles."""
        springs, particles = np.split(series.n, 2)
        is_real = self.spec.open_sides[1] or springs // 2 <= self.seen_as("r").n[-1]
        (r, v), (r_rate, v_rate) = np.hsplit(series.u, 2), np.hsplit(series.rate, 2)
        r, r_rate = (read_only(np.where(is_real, values, np.nan)) for values in (r, r_rate))
        return ChainProbes(read_only(particles // 2), series.t, r, v, r_rate, v_rate)

    def __reduce__(self) -> tuple[Any, ...]:
        return ChainRun, (self.contents,)


class _NoSuchField(InputError, AttributeError):
    pass


class FieldRun(Run):
    """One field of a chain's run, in the place of u."""

    spec: ChainSpec

    def __init__(self, contents: Contents, field: str) -> None:
        super().__init__(contents)
        self._field, self._sites = field, Run(contents)
        self.probes = self.as_probes(self._sites.probes)

    @property
    def symbol(self) -> str:
        return self._field

    @property
    def on_sites(self) -> Run:
        return self._sites

    def seen_as(self, field: str | None = None) -> Run:
        return self if field in (None, self._field) else FieldRun(self.contents, one_of("field", field, FIELDS))

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return tuple(diagnose_chain(self.seen_as("r"), self._sites))

    @cached_property
    def n(self) -> Ints:
        return read_only(self._picked(self._sites.n, self._field) // 2)

    @cached_property
    def u(self) -> Floats:
        require_memory(len(self.t) * len(self.n), "all the frames as one array", "read one at a time with run.frame(k)")
        whole = np.empty((len(self.t), len(self.n)))
        for index in range(len(whole)):
            whole[index] = self.frame(index)
        return read_only(whole)

    def frame(self, index: int) -> Floats:
        return read_only(self.of_state(self._sites.frame(index), float(self.t[index])))

    def start(self) -> Floats:
        return self.of_state(self._initial, 0.0)

    def of_state(self, u: Floats, t: float) -> Floats:
        """From all the kernels' sites at some time."""
        if self._field != "x":
            return self._picked(u, self._field)
        anchor, travel = self._anchor(t)
        places, start = self._places(u), self._places(self._initial)
        start -= start[np.clip(-self.n[0], 0, len(start) - 1)]
        return places + (start[anchor].mean() + travel - places[anchor].mean())

    def as_probes(self, series: Probes) -> Probes:
        """From the series at the sites of some springs, and then at those of their particles."""
        half = len(series.n) // 2
        own = slice(half) if self._field == "r" else slice(half, None)
        return Probes(series.n[own] // 2, series.t, series.u[:, own], series.rate[:, own])

    @cached_property
    def _initial(self) -> Floats:
        return self.spec.initial_state(self.contents.first_site, len(self._sites.n))

    def _picked(self, u: Any, field: str) -> Any:
        return u[self.spec.columns(field, self.contents.first_site)]

    def _places(self, u: Floats) -> Floats:
        return np.append(0, np.cumsum(self._picked(u, "r")[: len(self.n) - 1]))

    def _anchor(self, t: float) -> tuple[slice, float]:
        """Particles whose mean motion is known, and how far that has taken them: an end, or else all of them."""
        v, signals = self._picked(self._initial, "v"), self.spec.scheme.signals
        for side, end in enumerate((slice(1), slice(-1, None))):
            if self.spec.open_sides[side]:
                return end, float(v[end][0] * t)
            if signals is not None and not self.spec.free_ends[side]:
                return end, float(table_integrals(signals, self.spec.dt, np.array([t]))[side, 0])
        return slice(None), float(v.mean() * t)

    def __reduce__(self) -> tuple[Any, ...]:
        return FieldRun, (self.contents, self._field)
