"""From the boundary that a user names to what the kernel does at each end of its sites."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from ..support.checks import one_of
from ..support.errors import InputError
from .boundaries import FREE, Driven, RecordedDrive, Signal, is_free
from .cells import Field
from .initial import InitialData

Boundary: TypeAlias = str | Driven | RecordedDrive


class Ends(NamedTuple):
    """The two ends of one run, as the kernel has them. Each pair is for the left end and the right."""

    kind: str  # "infinite", "periodic", "free", "driven", or "half-open" if only the left end is driven
    drive: Driven | RecordedDrive | None = None  # the signals of the outermost sites
    slack: tuple[bool, bool] = (False, False)  # whether that site is a slack spring, which stands for a free end

    @property
    def open(self) -> tuple[bool, bool]:
        """Whether the lattice goes on for ever."""
        return self.kind == "infinite", self.kind in ("infinite", "half-open")

    @property
    def held(self) -> list[bool]:
        """Whether the end follows a signal, as a wall or a piston does."""
        return [bool(self.drive) and not any(loose) for loose in zip(self.slack, self.open, strict=True)]

    def columns(self, field: Field, first_site: int) -> slice:
        """Where a field lies among the kernel's sites. A slack spring is none of the chain's own."""
        stop = -1 if self.slack[1] and field.stride > 1 else None
        return slice(first_site % field.stride + (field.offset or 0), stop, field.stride)


class EndRules(NamedTuple):
    """The boundaries that a model takes.

    A scalar lattice's free ends are the kernel's own. A chain's wall or piston is a driven site of v, and its free end
    is a driven site of r, held where the spring is slack.
    """

    names: tuple[str, ...]
    slack: Callable[[float], float] | None = None  # the r at which a spring pulls with no force, nearest to a given r

    @property
    def are_physical(self) -> bool:
        """Whether ends are part of the problem. Else they mostly stand in for an infinite lattice."""
        return self.slack is not None

    def checked(self, boundary: str | Driven | None) -> str | Driven:
        if isinstance(boundary, Driven):
            if not self.slack and (is_free(boundary.left) or is_free(boundary.right)):
                raise InputError("only a chain can have one end driven and the other free", "boundary")
            return boundary
        if isinstance(boundary, str) and boundary == "driven":
            remedy = "boundary=Driven(left, right), or --drive FILE"
            raise InputError(f"driven ends need their signals: {remedy}", "boundary")
        return one_of("boundary", "infinite" if boundary is None else boundary, self.names)

    def of_run(self, data: InitialData, boundary: Boundary) -> Ends:
        if isinstance(boundary, RecordedDrive):
            return Ends("driven", boundary, boundary.free)
        if not self.slack:
            return Ends(boundary) if isinstance(boundary, str) else Ends("driven", boundary)
        left: Signal | None
        right: Signal | None
        if isinstance(boundary, Driven):
            left, right = boundary.left, boundary.right
        else:
            right = {"fixed": 0.0, "free": FREE}.get(boundary)  # type: ignore[assignment]
            if (left := right if data._left_end is None else data._left_end) is None:
                return Ends(boundary)
        slack = self.slack(sum(data._range) / 2) if is_free(left) or is_free(right) else 0.0
        drive = Driven(*(slack if is_free(end) else 0.0 if end is None else end for end in (left, right)))
        return Ends("half-open" if boundary == "infinite" else "driven", drive, (is_free(left), is_free(right)))
