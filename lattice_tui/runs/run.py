"""The result of a simulation."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from ..support.checks import Floats, Ints
from ..support.errors import InputError
from ..support.paths import Pathish
from .diagnosis import diagnose
from .trajectory import History, recorded_series, trajectory


class _NoSuchFieldError(InputError, AttributeError):
    pass


def _short_form(name: str) -> Any:
    def values(run: Run) -> Floats:
        try:
            return run.field(name)
        except InputError as error:
            raise _NoSuchFieldError(str(error)) if error.field == "field" else error from None

    return property(values)


class Run(History):
    """The result of `simulate`, `resume` or `load`. Its arrays are read-only.

    Attributes
    ----------
    n : ndarray
        The sites, or a chain's particles.
    t : ndarray
        The times of the frames. The last is the final state.
    u : ndarray
        Frames x sites, on a scalar lattice.
    r : ndarray
        A chain's strains, as frames x springs. Spring n joins particles n and n + 1, so two ends mean one fewer.
    v, x : ndarray
        A chain's velocities and displacements, as frames x particles. Particle 0 starts at x = 0.
    monitor : Monitor or ChainMonitor
        The solution's size and its two conserved sums, against time.
    probes : Probes or ChainProbes
        Every time step at the n that were asked for.
    outcome : Outcome
        How it ended.
    blow_up : BlowUp or None
        When and where it blew up, if it did.
    warnings : tuple of str
        Reasons to doubt the result.
    spec : object
        Its parameters with every default filled in, such as `dt`, `method`, `model` and `initial`.
    """

    u: Floats = _short_form("u")
    r: Floats = _short_form("r")
    v: Floats = _short_form("v")
    x: Floats = _short_form("x")

    @property
    def n(self) -> Ints:
        return trajectory(self, self.spec.model.cell.driven.name).n

    @cached_property
    def probes(self) -> Any:
        return recorded_series(self)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return tuple(diagnose(self))

    def field(self, name: str) -> Floats:
        """Return one field at every frame, as frames x places. `run.u` and `run.r` are its short forms.

        Parameters
        ----------
        name : str
            "u" on a scalar lattice; "r", "v" or "x" on a chain.
        """
        return trajectory(self, name).values

    def frame(self, index: int) -> Any:
        """Return one frame without gathering all in memory: `u[index]`, or a chain's named tuple of r, v and x.

        Parameters
        ----------
        index : int
            The frame's number; a negative one counts from the end.
        """
        cell = self.spec.model.cell
        return cell.frame_type(*(trajectory(self, field.name).frame(index) for field in cell.fields))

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
            writer.start(self._contents, self._contents.tables.frames)
            if not writer.published:
                writer.commit(self._contents, keep=True)

    def __reduce__(self) -> tuple[Any, ...]:
        return Run, (self._contents,)

    def __repr__(self) -> str:
        return f"<Run: {self.spec}; {self.outcome} at t = {self.t[-1]:g}; {len(self.t)} frames>"
