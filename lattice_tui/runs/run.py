"""The result of a simulation."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from ..support.errors import InputError
from ..support.paths import Pathish
from .diagnosis import diagnose
from .trajectory import Trajectory


class Run(Trajectory):
    """The result of `simulate`, `resume` or `load`. Its arrays are read-only.

    Attributes
    ----------
    n : ndarray
        The sites.
    t : ndarray
        The times of the frames. The last is the final state.
    u : ndarray
        Frames x sites.
    monitor : Monitor
        max|u|, the mass and the energy against time.
    probes : Probes
        Every step at the sites that were asked for.
    outcome : Outcome
        How it ended.
    blow_up : BlowUp or None
        When and where it blew up, if it did.
    warnings : tuple of str
        Reasons to doubt the result.
    spec : object
        Its parameters with every default filled in, such as `dt`, `method`, `model` and `initial`.
    """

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
    def on_sites(self) -> Run:
        """Internal: with all the kernels' sites in its frames."""
        return self

    def seen_as(self, field: str | None = None) -> Run:
        """Internal: with one value for each n in its frames, as plots need."""
        if field not in (None, self.symbol):
            raise InputError(f"only a chain has the field {field!r:.20}; this run has u", "field")
        return self

    def save(self, path: Pathish, *, overwrite: bool = False) -> None:
        """Write a run file, which `load` opens and `resume` continues.

        Parameters
        ----------
        path : path
            The file to write.
        overwrite : bool
            Whether an existing file may be replaced.
        """
        from .storage.writing import RunWriter  # h5py takes a while to import

        with RunWriter(path, overwrite=overwrite) as writer:
            writer.start(self.contents, self.contents.tables.frames)
            if not writer.published:
                writer.commit(self.contents, keep=True)

    def __reduce__(self) -> tuple[Any, ...]:
        return Run, (self.contents,)

    def __repr__(self) -> str:
        return f"<Run: {self.spec}; {self.outcome} at t = {self.t[-1]:g}; {len(self.t)} frames>"
