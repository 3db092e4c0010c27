"""From the boundary that a user names to what the kernel does at each end of its sites."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from ..support.checks import one_of
from ..support.errors import InputError
from .boundaries import FREE, Driven, OtherQuantity, RecordedDrive, is_free
from .cells import Field
from .initial import InitialData

Boundary: TypeAlias = str | Driven | RecordedDrive


class Ends(NamedTuple):
    """The two ends of one run, as the kernel has them. Each tuple is (left, right)."""

    kind: str  # "infinite", "periodic", "free", "driven", or "half-open" if only the left end is driven
    drive: Driven | RecordedDrive | None = None  # the signals of the outermost sites
    slack: tuple[bool, bool] = (False, False)  # whether that site is a slack spring, which stands for a free end

    @property
    def open(self) -> tuple[bool, bool]:
        """Whether the lattice goes on for ever, on each side."""
        return self.kind == "infinite", self.kind in ("infinite", "half-open")

    @property
    def held(self) -> list[bool]:
        """Whether each end follows a signal, as a wall or a piston does."""
        return [bool(self.drive) and not any(loose) for loose in zip(self.slack, self.open, strict=True)]

    def columns(self, field: Field, first_site: int) -> slice:
        """Where a field lies among the kernel's sites. A slack spring is none of the chain's own."""
        stop = -1 if self.slack[1] and field.stride > 1 else None
        return slice(first_site % field.stride + (field.offset or 0), stop, field.stride)


class EndRules:
    """The boundaries that a scalar lattice takes. Its free ends are the kernel's own."""

    names: tuple[str, ...] = ("infinite", "periodic", "free")
    of_a_piece = "free"  # the kernel's boundary for a piece of a state that is stepped alone
    are_physical = False  # if they are not part of the problem, they mostly stand in for an infinite lattice

    def checked(self, boundary: str | Driven | None) -> str | Driven:
        if isinstance(boundary, Driven):
            return boundary
        if isinstance(boundary, str) and boundary == "driven":
            remedy = "boundary=Driven(left, right), or --drive FILE"
            raise InputError(f"driven ends need their signals: {remedy}", "boundary")
        return one_of("boundary", "infinite" if boundary is None else boundary, self.names)

    def of_run(self, data: InitialData, boundary: Boundary) -> Ends:
        if isinstance(boundary, Driven) and (is_free(boundary.left) or is_free(boundary.right)):
            raise InputError("only a chain can have one end driven and the other free", "boundary")
        return Ends(boundary) if isinstance(boundary, str) else Ends("driven", boundary)


@dataclass(frozen=True)
class ChainEnds(EndRules):
    """A chain's boundaries. A wall or piston is a driven site of v; a free end is one of r, held where it is slack."""

    names = ("infinite", "periodic", "fixed", "free")
    of_a_piece, are_physical = "periodic", True

    slack: Callable[[float], float]  # the r at which a spring pulls with no force, nearest to a given r

    def of_run(self, data: InitialData, boundary: Boundary) -> Ends:
        if isinstance(boundary, RecordedDrive):
            return Ends("driven", boundary, boundary.free)
        if isinstance(boundary, OtherQuantity):
            raise InputError(
                f"a chain's ends are driven by their velocities, and the signal headed {boundary.heading!r:.40} is "
                "none; convert it to a velocity, and head it so",
                "boundary",
            )
        if isinstance(boundary, Driven):
            left, right = boundary.left, boundary.right
        elif boundary in ("infinite", "periodic") and data._left_end is None:
            return Ends(boundary)
        else:
            right = FREE if boundary == "free" else 0.0
            left = right if data._left_end is None else data._left_end
        slack = self.slack(sum(data._range) / 2) if is_free(left) or is_free(right) else 0.0
        drive = Driven(*(slack if is_free(end) else 0.0 if end is None else end for end in (left, right)))
        return Ends("half-open" if boundary == "infinite" else "driven", drive, (is_free(left), is_free(right)))
