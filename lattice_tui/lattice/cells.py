"""What a model has at each n: its fields, and how they lie in the kernel's one array of sites."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from ..support.checks import Floats
from ..support.errors import InputError
from .records import ChainFrame, ChainMonitor, ChainProbes, Monitor, Probes


class Field(NamedTuple):
    """A quantity with one value for each n. A stored one lies on the kernel's sites stride * n + offset."""

    name: str
    label: str
    place: str  # what it lives on
    stride: int
    offset: int | None  # None if it is derived from the stored fields


class Sum(NamedTuple):
    """A conserved sum, by its name in a monitor and its label in a figure."""

    name: str
    label: str


@dataclass(frozen=True)
class Cell:
    """A model's fields and sums, with the words for them. Code above the kernel loops over these."""

    fields: tuple[Field, ...]  # the first is monitored: its size sets the time step, and it is what may blow up
    driven: Field  # the one that an end's signal gives
    sums: tuple[Sum, Sum]  # M and E
    noun: str  # what n counts
    whole: str  # what they make up
    monitor_type: Any
    probes_type: Any
    frame_type: Callable[..., Any]
    energy_note: str = ""  # what E is, if not the usual energy

    @property
    def monitored(self) -> Field:
        return self.fields[0]

    @cached_property
    def stored(self) -> tuple[Field, ...]:
        return tuple(field for field in self.fields if field.offset is not None)

    @property
    def size(self) -> int:
        """The number of the kernel's sites for each n."""
        return self.monitored.stride

    def field(self, name: str | None) -> Field:
        """The field of this name; by default the monitored one."""
        for field in self.fields:
            if name is None or name == field.name:
                return field
        raise InputError(f"this {self.whole} has {listed(self.fields)}, and no field {name!r:.20}", "field")

    def sites_of(self, n: Iterable[int]) -> list[int]:
        """The kernel's sites at these n, one stored field after another."""
        return [self.size * each + (field.offset or 0) for field in self.stored for each in n]

    def stored_in(self, u: Floats, first_site: int) -> list[Floats]:
        """Each stored field among the kernel's sites."""
        return [u[((field.offset or 0) - first_site) % self.size :: self.size] for field in self.stored]

    def monitored_in(self, u: Floats, first_site: int) -> Floats:
        """The monitored field among the kernel's sites. Its first value is that of n = first_site // size."""
        return u[..., ((self.monitored.offset or 0) - first_site) % self.size :: self.size]


def listed(fields: Iterable[Field]) -> str:
    """The fields' names as a phrase, like "r, v and x"."""
    return " and ".join(", ".join(field.name for field in fields).rsplit(", ", 1))


VALUE = Field("u", "value", "site", stride=1, offset=0)
STRAIN = Field("r", "strain", "spring", stride=2, offset=1)
VELOCITY = Field("v", "velocity", "particle", stride=2, offset=0)
DISPLACEMENT = Field("x", "displacement", "particle", stride=2, offset=None)
_ENERGY = Sum("energy", "$E$")

SCALAR_CELL = Cell(
    fields=(VALUE,),
    driven=VALUE,
    sums=(Sum("mass", "$M$"), _ENERGY),
    noun="site",
    whole="lattice",
    monitor_type=Monitor,
    probes_type=Probes,
    frame_type=lambda u: u,
)
CHAIN_CELL = Cell(
    fields=(STRAIN, VELOCITY, DISPLACEMENT),
    driven=VELOCITY,
    sums=(Sum("momentum", "momentum $M$"), _ENERGY),
    noun="particle",
    whole="chain",
    monitor_type=ChainMonitor,
    probes_type=ChainProbes,
    frame_type=ChainFrame,
)
