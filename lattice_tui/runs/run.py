"""The result of a simulation."""

from functools import cached_property
from typing import Any

from ..support.errors import InputError
from ..support.paths import Pathish
from .diagnosis import diagnose
from .trajectory import Trajectory


class Run(Trajectory):
    """Frames `u` (times x sites) at the times `t` on the sites `n`. The last frame is the final state."""

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Reasons to doubt the result."""
        return tuple(diagnose(self))

    @property
    def symbol(self) -> str:
        """Internal: what its frames hold."""
        return "u"

    @property
    def fields(self) -> tuple[str, ...]:
        """Internal: those that make up its state."""
        return (self.symbol,)

    @property
    def on_sites(self) -> "Run":
        """Internal: with all the kernels' sites in its frames."""
        return self

    def seen_as(self, field: str | None = None) -> "Run":
        """Internal: with one value for each n in its frames, as plots need."""
        if field not in (None, self.symbol):
            raise InputError(f"only a chain has the field {field!r:.20}; this run has u", "field")
        return self

    def save(self, path: Pathish, *, overwrite: bool = False) -> None:
        """Write a run file, which `load` opens and `resume` continues."""
        from .storage.writing import RunWriter  # h5py takes a while to import

        with RunWriter(path, overwrite=overwrite) as writer:
            writer.start(self.contents, self.contents.tables.frames)
            if not writer.published:
                writer.commit(self.contents, keep=True)

    def __reduce__(self) -> tuple[Any, ...]:
        return Run, (self.contents,)

    def __repr__(self) -> str:
        return f"<Run: {self.spec}; {self.outcome} at t = {self.t[-1]:g}; {len(self.t)} frames>"
