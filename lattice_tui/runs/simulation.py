"""Run a simulation to its end: `simulate`, `resume` and `load`."""

import signal
import time
import warnings
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from os import PathLike
from typing import TYPE_CHECKING, TypeAlias

from numpy.typing import ArrayLike

from ..kernels.outcomes import Outcome
from ..lattice.boundaries import Driven
from ..lattice.initial import InitialData, Placeable
from ..lattice.models import Model
from ..support.checks import whole
from ..support.errors import InputError, LatticeWarning
from ..support.interrupts import deferred
from ..support.paths import Pathish, input_path
from ..support.progress import progress_bar
from .chain_run import run_of
from .contents import Contents
from .run import Run
from .series import wave_ends
from .spec import RunSpec, Times, describe, lengthen
from .stepper import Progress, Stepper

if TYPE_CHECKING:
    from .storage.writing import RunWriter

Reporter: TypeAlias = bool | Callable[[Progress], object]

_SAVE_SECONDS = 0.5
_WORK_PER_SAVE = 10  # so that saving takes at most a tenth of the time


def simulate(
    initial: InitialData | Placeable | ArrayLike,
    t_end: float,
    *,
    model: str | Model | None = None,
    boundary: str | Driven | None = None,
    sites: int | None = None,
    method: str | None = None,
    dt: float | None = None,
    accuracy: float | None = None,
    times: Times = None,
    probes: Sequence[int] | None = None,
    threshold: float | None = None,
    threads: int | None = None,
    out: Pathish | None = None,
    overwrite: bool = False,
    progress: Reporter = False,
) -> Run:
    """Integrate du_n/dt = -(F(u_{n+1}) - F(u_{n-1}))/2 from `initial` to t_end, or until it blows up.

    initial:   a `Riemann` step, `Binary` oscillations, a traveling wave, a `Profile` or any 1-D array;
               for a chain a `ChainStep`, `Piston`, `Impact`, `Mode`, `ChainState` or traveling wave
    model:     "quadratic" (F = u^2, the default), "quartic" (F = u + u^3), "volterra", a `Polynomial`, a `PowerLaw`,
               "flux:FORMULA" in u, or "rate:FORMULA" in left, u and right; parameters follow, as in "flux:a*u**2, a=2";
               or a chain: "fput:alpha=A,beta=B", "toda", "hertz:d=D,p=P", or "chain:FORMULA" for any V(r)
    boundary:  "infinite" (the default), "periodic", "free", or `Driven` ends, and for a chain "fixed";
               a wave picks its own
    sites:     N, for n = -N/2+1 .. N/2; the infinite lattice needs none. On a chain it counts particles
    method:    "split6" (the default), "tuned6" (on a chain), "split4", "split2", or "rk4" (on a ring of odd length)
    dt:        the time step; by default it scales with the data
    accuracy:  in place of those two, the largest error wanted at t_end, relative to max|u|; a warning says if
               it is not met
    times:     when to store frames, or how many to space evenly from 0 (201 by default); t_end is always one
    probes:    sites at which to record every step
    threshold: the max|u| that counts as blow-up; by default 1000 times the initial one, or more for a small seed
    threads:   the most threads to use; the result does not depend on it
    out:       a run file to write as the run goes; an existing one is replaced only with `overwrite`
    progress:  True for a bar on a terminal, or a function that takes an object with t, t_end and max_abs

    A chain's run has `r`, `v` and `x` in place of `u`, and its threshold is on max|r|.
    Ctrl-C stops the run and returns what it has, with the outcome "interrupted" and a warning.
    """
    spec = describe(
        initial,
        t_end,
        model=model,
        boundary=boundary,
        sites=sites,
        method=method,
        dt=dt,
        accuracy=accuracy,
        times=times,
        probes=probes,
        threshold=threshold,
        threads=threads,
    )
    with writing(out, overwrite) as writer:
        return _with_warnings(complete(spec, None, writer, progress))


def resume(
    run: Run | Pathish,
    t_end: float | None = None,
    *,
    times: Times = None,
    boundary: Driven | None = None,
    threads: int | None = None,
    progress: Reporter = False,
) -> Run:
    """Finish an interrupted run, or take any run to a later t_end. Given a path, it updates that file.

    The trajectory is that of an unbroken run, bit for bit. `times` schedules the new frames; by default their
    spacing carries on. A driven run from a file needs its `boundary` again to pass its own t_end.
    """
    with writing(None if isinstance(run, Run) else input_path(run), True) as writer:
        earlier = run.contents if isinstance(run, Run) else writer.load() if writer else None
        assert earlier
        spec = resumed(earlier.spec, t_end, times, boundary, threads)
        return _with_warnings(complete(spec, earlier, writer, progress))


def load(path: str | PathLike[str]) -> Run:
    """Open a run file, even one whose run is still going or was killed. A large run's frames are read on demand."""
    from .storage.reading import read_run  # h5py takes a while to import

    run = run_of(read_run(path))
    for note in run.contents.damage:
        warnings.warn(note, LatticeWarning, stacklevel=2)
    return run


def writing(out: Pathish | None, overwrite: bool) -> "AbstractContextManager[RunWriter | None]":
    if out is None:
        return nullcontext()
    from .storage.writing import RunWriter  # h5py takes a while to import

    return RunWriter(out, overwrite=overwrite)


def resumed(spec: RunSpec, t_end: float | None, times: Times, boundary: Driven | None, threads: int | None) -> RunSpec:
    if boundary is not None and not (isinstance(boundary, Driven) and spec.boundary_name == "driven"):
        raise InputError("a resumed run keeps its boundary; only a driven run takes its signals again", "boundary")
    boundary = boundary or wave_ends(spec)
    threads = None if threads is None else whole("threads", threads, least=1)
    t_end = spec.t_end if t_end is None else t_end
    return lengthen(spec, t_end, times, boundary=boundary or spec.boundary, threads=threads)


def complete(
    spec: RunSpec,
    earlier: Contents | None,
    writer: "RunWriter | None",
    progress: Reporter,
    stop_signals: Sequence[signal.Signals] = (signal.SIGINT,),
) -> Run:
    """Step a run until it ends or a signal arrives. With a writer its frames go to disk, and not to memory."""
    with deferred(*stop_signals) as stopped, progress_bar(progress is True) as bar:
        stepper = Stepper(spec, earlier, writer)
        if writer:
            writer.start(stepper.contents(copy=False), earlier and earlier.tables.frames)
        next_save = time.monotonic() + _SAVE_SECONDS
        for state in stepper:
            bar(
                state.t,
                state.t_end,
                f"t = {state.t:.6g}   max|{'r' if spec.model.is_chain else 'u'}| = {state.max_abs:.4g}",
            )
            if callable(progress):
                progress(state)
            if stopped.is_set():
                break
            if writer and (now := time.monotonic()) > next_save:
                writer.commit(stepper.contents(copy=False))
                next_save = time.monotonic() + max(_SAVE_SECONDS, _WORK_PER_SAVE * (time.monotonic() - now))
        contents = stepper.contents(copy=False)
        if writer:
            writer.commit(contents)
            contents = contents._replace(tables=contents.tables._replace(frames=writer.frames()))
    return run_of(contents._replace(damage=earlier.damage if earlier else ()))


def _with_warnings(run: Run) -> Run:
    notes = list(run.warnings)
    if run.outcome == Outcome.INTERRUPTED:
        notes.append(f"interrupted at t = {run.t[-1]:g}, before t_end = {run.spec.t_end:g}; resume(run) carries on")
    for note in notes:
        warnings.warn(note, LatticeWarning, stacklevel=3)
    return run
