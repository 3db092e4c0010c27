"""A run of a chain. Its `sites` and `probes` count particles; its `window` counts the kernels' sites, two to each."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from ...kernels.chain_growth import chain_growth
from ...kernels.integrator import Scheme
from ...lattice.boundaries import FREE, Driven, RecordedDrive, Signal, is_free
from ...lattice.chain_data import ChainData
from ...lattice.initial import centred
from ...lattice.models import Chain
from ...support.checks import Floats
from .record import Boundary, RunSpec

End: TypeAlias = Signal | None  # a velocity or "free"; None on a ring, or where the chain goes on for ever


def ends_of(data: ChainData, boundary: Boundary) -> tuple[End, End]:
    if isinstance(boundary, Driven):
        return boundary.left, boundary.right
    if isinstance(boundary, RecordedDrive):  # whose own table then stands in for these
        left, right = (FREE if free else 0.0 for free in boundary.free)
        return left, right
    end = {"fixed": 0.0, "free": FREE}.get(boundary)
    return end if data.near_end is None else data.near_end, end  # type: ignore[return-value]


def drive_for(data: ChainData, boundary: Boundary, chain: Chain) -> Driven | None:
    """A wall or a piston is a driven site of v. A free end is a driven site of r, held where its spring is slack."""
    ends = ends_of(data, boundary)
    if ends[0] is None:
        return None
    left, right = (chain.slack(sum(data.levels) / 2) if is_free(end) else 0.0 if end is None else end for end in ends)
    return Driven(left, right)


@dataclass(frozen=True, eq=False)
class ChainSpec(RunSpec):
    initial: ChainData
    model: Chain

    @cached_property
    def free_ends(self) -> tuple[bool, bool]:
        """Internal."""
        left, right = map(is_free, ends_of(self.initial, self.boundary))
        return left, right

    @cached_property
    def drive(self) -> Driven | RecordedDrive | None:
        if isinstance(self.boundary, RecordedDrive):
            return self.boundary
        return drive_for(self.initial, self.boundary, self.model)

    @property
    def recorded_drive(self) -> RecordedDrive:
        return RecordedDrive(super().recorded_drive.steps, self.free_ends)

    @property
    def open_sides(self) -> tuple[bool, bool]:
        is_infinite = self.boundary == "infinite"
        return is_infinite and self.initial.near_end is None, is_infinite

    @property
    def probe_sites(self) -> tuple[int, ...]:
        """Their springs, and then the particles themselves."""
        return tuple(2 * n + parity for parity in (1, 0) for n in self.probes)

    @property
    def reach(self) -> tuple[int, int]:
        first, count = self.window
        return (first + 1) // 2, (first + count - 1) // 2

    def columns(self, field: str, first_site: int) -> slice:
        """Internal: where r, or else v, lies in a frame. A free end's slack spring is none of the chain's."""
        return slice(first_site % 2 + (field == "r"), -1 if self.free_ends[1] else None, 2)

    def summed(self, u: Floats, first_site: int) -> Floats:
        """The energy, since a frame of zeros would often have the right momentum."""
        energies = self.model.densities(u, first_site + np.arange(u.shape[-1]))[1]
        if self.drive:
            energies[..., [0] if self.open_sides[1] else [0, -1]] = 0
        return energies

    @property
    def step(self) -> None:
        return None

    @cached_property
    def scheme(self) -> Scheme:
        signals = self.drive.table(self.dt, self.t_end) if self.drive else None
        kind = self.boundary_name if signals is None else "half-open" if self.open_sides[1] else "driven"
        growth = chain_growth(self.model, self.expected_range, self.threshold)
        return Scheme(self.model, self.method, kind, self.dt, self.expected_range, self.threshold, growth, signals)

    @cached_property
    def window(self) -> tuple[int, int]:
        first, last = self._particles()
        start = 2 * first - self.free_ends[0]
        has_last_spring = self.boundary in ("infinite", "periodic") or self.free_ends[1]
        return start, 2 * last + has_last_spring - start + 1

    def _particles(self) -> tuple[int, int]:
        start = self.initial.span[0]
        if self.boundary != "infinite":
            assert self.sites is not None
            first = centred(self.sites) if start is None else start
            return first, first + self.sites - 1
        first, last = (site // 2 for site in self.initial.core)
        if self.sites is None:
            low, high = first - self._travel // 2, last + self._travel // 2
        else:
            low, high = centred(self.sites), (first + self.sites - 1 if self.drive else self.sites // 2)
        return min([first, low, *self.probes]) if self.open_sides[0] else first, max([last, high, *self.probes])

    @cached_property
    def levels(self) -> tuple[float, float]:
        return self.initial.levels

    @cached_property
    def time_unit(self) -> float:
        return 1 / self.frequency

    def __str__(self) -> str:
        if self.boundary == "infinite":
            place = "a chain with no far end" if self.drive else "the infinite chain"
        elif self.boundary == "periodic":
            place = f"a ring of {self.sites} particles"
        elif self.initial.near_end is None:
            place = f"{self.sites} particles with {self.boundary_name} ends"
        else:
            place = f"{self.sites} particles with a {self.boundary_name} far end"
        return f"{self.initial} on {place}, model {self.model}"
