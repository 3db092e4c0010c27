"""Run a simulation to its end: `simulate`, `resume` and `load`."""

import signal
import time
import warnings
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from os import PathLike
from typing import TypeAlias

from numpy.typing import ArrayLike

from ..kernels.outcomes import Outcome
from ..lattice.boundaries import Driven
from ..lattice.initial import InitialData, Placeable
from ..lattice.models import Model
from ..support.checks import whole
from ..support.errors import InputError, LatticeWarning
from ..support.interrupts import deferred
from ..support.paths import Pathish
from ..support.progress import progress_bar
from .run import Run
from .series import wave_ends
from .spec import RunSpec, Times, describe, lengthen
from .stepper import Progress, Stepper

Reporter: TypeAlias = bool | Callable[[Progress], object]

_SAVE_SECONDS = 0.5


def simulate(
    initial: InitialData | Placeable | ArrayLike,
    t_end: float,
    *,
    model: str | Model | None = None,
    boundary: str | Driven | None = None,
    sites: int | None = None,
    method: str | None = None,
    dt: float | None = None,
    times: Times = None,
    probes: Sequence[int] | None = None,
    threshold: float | None = None,
    threads: int | None = None,
    out: Pathish | None = None,
    overwrite: bool = False,
    progress: Reporter = False,
) -> Run:
    """Integrate du_n/dt = -(F(u_{n+1}) - F(u_{n-1}))/2 from `initial` to t_end, or until it blows up.

    initial:   a `Riemann` step, `Binary` oscillations, a traveling wave, a `Profile` or any 1-D array
    model:     "quadratic" (F = u^2, the default), "quartic" (F = u + u^3), "volterra", a `Polynomial` or a `PowerLaw`
    boundary:  "infinite" (the default), "periodic", "free", or `Driven` ends; a wave picks its own
    sites:     N, for n = -N/2+1 .. N/2; the infinite lattice needs none
    method:    "split6" (the default), "split4", "split2", or "rk4" (the default on a ring of odd length)
    dt:        the time step; by default it scales with the data
    times:     when to store frames, or how many to space evenly from 0 (201 by default); t_end is always one
    probes:    sites at which to record every step
    threshold: the max|u| that counts as blow-up; by default 1000 times the initial one
    threads:   the most threads to use; the result does not depend on it
    out:       a run file to write as the run goes; an existing one is replaced only with `overwrite`
    progress:  True for a bar on a terminal, or a function that takes an object with t, t_end and max_abs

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
        times=times,
        probes=probes,
        threshold=threshold,
        threads=threads,
    )
    return _with_warnings(complete(Stepper(spec), out, overwrite, progress))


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
    stepper = resumed(run if isinstance(run, Run) else load(run), t_end, times, boundary, threads)
    return _with_warnings(complete(stepper, None if isinstance(run, Run) else run, True, progress))


def load(path: str | PathLike[str]) -> Run:
    """Open a run file, even one whose run is still going or was killed."""
    from .runfile import read_run  # h5py takes a while to import

    return Run(read_run(path))


def resumed(run: Run, t_end: float | None, times: Times, boundary: Driven | None, threads: int | None) -> Stepper:
    spec: RunSpec = run.spec
    if boundary is not None and not (isinstance(boundary, Driven) and spec.boundary_name == "driven"):
        raise InputError("a resumed run keeps its boundary; only a driven run takes its signals again", "boundary")
    boundary = boundary or wave_ends(spec)
    threads = None if threads is None else whole("threads", threads, least=1)
    later = lengthen(
        spec, spec.t_end if t_end is None else t_end, times, boundary=boundary or spec.boundary, threads=threads
    )
    return Stepper(later, run.contents)


def complete(
    stepper: Stepper,
    out: Pathish | None,
    overwrite: bool,
    progress: Reporter,
    stop_signals: Sequence[signal.Signals] = (signal.SIGINT,),
) -> Run:
    """Drive a stepper until it ends or a signal arrives, saving to `out` on the way."""
    with ExitStack() as stack:
        stopped = stack.enter_context(deferred(*stop_signals))
        writer = None
        if out is not None:
            from .runfile import RunWriter

            writer = RunWriter(out, stepper.contents(copy=False), overwrite=overwrite)
            stack.callback(writer.close)
        bar = stack.enter_context(progress_bar(progress is True))
        next_save = time.monotonic() + _SAVE_SECONDS
        for state in stepper:
            bar(state.t, state.t_end, f"t = {state.t:.6g}   max|u| = {state.max_abs:.4g}")
            if callable(progress):
                progress(state)
            if stopped.is_set():
                break
            if writer and (now := time.monotonic()) > next_save:
                writer.commit(stepper.contents(copy=False))
                next_save = time.monotonic() + max(_SAVE_SECONDS, 10 * (time.monotonic() - now))
        contents = stepper.contents(copy=False)
        if writer:
            writer.commit(contents)
    return Run(contents)


def _with_warnings(run: Run) -> Run:
    notes = list(run.warnings)
    if run.outcome == Outcome.INTERRUPTED:
        notes.append(f"interrupted at t = {run.t[-1]:g}, before t_end = {run.spec.t_end:g}; resume(run) carries on")
    for note in notes:
        warnings.warn(note, LatticeWarning, stacklevel=3)
    return run
