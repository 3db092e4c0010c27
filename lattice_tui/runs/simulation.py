"""Run a simulation to its end: `simulate`, `resume` and `load`."""

from __future__ import annotations

import signal
import time
import warnings
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from os import PathLike
from typing import TYPE_CHECKING, TypeAlias

from numpy.typing import ArrayLike

from ..kernels.outcomes import Outcome
from ..lattice.boundaries import Driven, RecordedDrive, for_a_run
from ..lattice.initial import InitialData
from ..lattice.models import Model
from ..support.checks import finite, whole
from ..support.errors import InputError, LatticeWarning
from ..support.interrupts import deferred
from ..support.paths import Pathish, input_path
from ..support.progress import progress_bar
from ..waves.base import TravelingWave
from .contents import Contents
from .run import Run
from .series import wave_ends
from .spec import RunSpec, Times, boundary_as_run, describe, lengthen
from .stepper import Progress, Stepper

if TYPE_CHECKING:
    from .storage.writing import RunWriter

Reporter: TypeAlias = bool | Callable[[Progress], object]

_SAVE_SECONDS = 0.5
_WORK_PER_SAVE = 10  # so that saving takes at most a tenth of the time


def simulate(
    initial: InitialData | TravelingWave | ArrayLike,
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
    """Integrate a lattice from `initial` to t_end, or until it blows up.

        du_n/dt = -(F(u_{n+1}) - F(u_{n-1}))/2

    The paper's lattice has F = u^2. A chain obeys dr_n/dt = v_{n+1} - v_n and dv_n/dt = V'(r_n) - V'(r_{n-1}).
    Ctrl-C stops the run and returns what it has, with the outcome "interrupted" and a warning.

    Parameters
    ----------
    initial : initial data
        A `Riemann` step, `Binary` oscillations, a traveling wave, a `Profile` or any 1-D array. For a chain, a
        `ChainStep`, `Piston`, `Impact`, `Mode`, `ChainState` or traveling wave.
    t_end : float
        The time at which the run ends; positive.
    model : str or model, optional
        "quadratic" (F = u^2, the default), "quartic" (F = u + u^3), "volterra", a `Polynomial`, a `PowerLaw`,
        "flux:FORMULA" in u, or "rate:FORMULA" in left, u and right. Parameters follow, as in `"flux:a*u**2, a=2"`. Or a
        chain: "fput:alpha=A,beta=B", "toda", "hertz:d=D,p=P", or "chain:FORMULA" for any V(r).
    boundary : str or Driven, optional
        "infinite" (the default), "periodic", "free", `Driven` ends, or for a chain "fixed". A wave picks its own.
    sites : int, optional
        N, for n = -N/2+1 .. N/2; the infinite lattice needs none. On a chain it counts particles.
    method : str, optional
        "split6" (the default), "tuned6" (the default on a chain), "split4", "split2", or "rk4" (the default on a ring
        of odd length).
    dt : float, optional
        The time step, positive; by default it scales with the data.
    accuracy : float, optional
        In place of `method` and `dt`: the largest error wanted at t_end, relative to max|u|, such as 1e-6. A warning
        says if it is not met.
    times : int or array_like, optional
        When to store frames, from 0 to t_end; or how many to space evenly. By default 201, or fewer on a large lattice.
        t_end is always one.
    probes : sequence of int, optional
        Sites at which to record every time step.
    threshold : float, optional
        The max|u| that counts as blow-up, above the initial one; by default 1000 times that, or more for a small seed.
        On a chain it is on max|r|.
    threads : int, optional
        The most threads to use, at least 1. The result does not depend on it.
    out : path, optional
        A run file to write as the run goes, so that its frames take no memory.
    overwrite : bool
        Whether an existing file may be replaced.
    progress : bool or callable
        True for a bar on a terminal; or a function that is given an object with `t`, `t_end` and `max_abs`.

    Returns
    -------
    Run
        Its frames, monitors and outcome. A chain's has `r`, `v` and `x` in place of `u`.

    Raises
    ------
    InputError
        If the run would not fit in memory; or `out` exists, cannot be written, or is held by another job.
    StorageError
        If writing fails on the way. The file keeps its last commit.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, section 2.

    Examples
    --------
    >>> import lattice_tui as lt
    >>> run = lt.simulate(lt.Riemann(u_minus=1, u_plus=0.5), t_end=100)
    >>> print(run.outcome, len(run.t), run.u[-1].max().round(2))
    completed 201 1.37
    """
    spec = describe(initial, t_end, model, boundary, sites, method, dt, accuracy, times, probes, threshold, threads)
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
    """Finish an interrupted run, or take any run to a later t_end.

    The trajectory is that of an unbroken run, bit for bit.

    Parameters
    ----------
    run : Run or path
        A run, which is left as it is; or a run file, which is updated.
    t_end : float, optional
        At least the run's own, which is the default.
    times : int or array_like, optional
        The frames after the run's own t_end; by default their spacing carries on.
    boundary : Driven, optional
        The signals again, which a driven run from a file needs to pass its own t_end.
    threads : int, optional
        The most threads to use, at least 1. The result does not depend on it.
    progress : bool or callable
        As for `simulate`.

    Returns
    -------
    Run
        The whole run, from t = 0.

    Raises
    ------
    InputError
        If the run has blown up or failed, or another job has its file.
    StorageError
        If writing fails on the way.

    Examples
    --------
    >>> import lattice_tui as lt
    >>> run = lt.simulate(lt.Riemann(1, 0.5), t_end=10, times=3)
    >>> lt.resume(run, t_end=20).t.tolist()
    [0.0, 5.0, 10.0, 15.0, 20.0]
    """
    with writing(None if isinstance(run, Run) else input_path(run), True) as writer:
        earlier = run._contents if isinstance(run, Run) else writer.load() if writer else None
        assert earlier
        spec = resumed(earlier.spec, t_end, times, boundary, threads)
        return _with_warnings(complete(spec, earlier, writer, progress))


def load(path: str | PathLike[str]) -> Run:
    """Open a run file, even one whose run is still going or was killed.

    A large run's frames are read on demand. Damage is named in a `LatticeWarning`, and the rest is returned.

    Parameters
    ----------
    path : path
        A run file of this release or of any earlier one.

    Returns
    -------
    Run
        As `simulate` gave it.

    Raises
    ------
    InputError
        If it is no run file, is from a newer release, or is too damaged.
    """
    from .storage.reading import read_run  # h5py takes a while to import

    run = Run(read_run(path))
    for note in run._contents.damage:
        warnings.warn(note, LatticeWarning, stacklevel=2)
    return run


def writing(out: Pathish | None, overwrite: bool) -> AbstractContextManager[RunWriter | None]:
    if out is None:
        return nullcontext()
    from .storage.writing import RunWriter  # h5py takes a while to import

    return RunWriter(out, overwrite=overwrite)


def resumed(spec: RunSpec, t_end: float | None, times: Times, boundary: Driven | None, threads: int | None) -> RunSpec:
    if boundary is not None and not (isinstance(boundary, Driven) and spec.boundary_name == "driven"):
        raise InputError("a resumed run keeps its boundary; only a driven run takes its signals again", "boundary")
    threads = None if threads is None else whole("threads", threads, least=1)
    t_end = spec.t_end if t_end is None else finite("t_end", t_end)
    ends = boundary or boundary_as_run(spec)
    if isinstance(ends, RecordedDrive) and ends is not spec.boundary and t_end > spec.t_end:
        raise InputError(
            "an end signal is a function that no longer gives what it gave in this run, as when a variable in it has "
            "changed; to go further give the signals again, as boundary=Driven(...)",
            "boundary",
        )
    ends = for_a_run(ends, t_end) if isinstance(ends, Driven) else ends
    return lengthen(spec, t_end, times, boundary=(boundary is None and wave_ends(spec)) or ends, threads=threads)


def complete(
    spec: RunSpec,
    earlier: Contents | None,
    writer: RunWriter | None,
    progress: Reporter,
    stop_signals: Sequence[signal.Signals] = (signal.SIGINT,),
) -> Run:
    """Step a run until it ends or a signal arrives. With a writer its frames go to disk, and not to memory."""
    with deferred(*stop_signals) as stopped, progress_bar(progress is True) as bar:
        stepper = Stepper(spec, earlier, writer)
        if writer:
            writer.start(stepper.contents(copy=False), earlier and earlier.tables.frames)
        name, next_save = spec.model.cell.monitored.name, time.monotonic() + _SAVE_SECONDS
        for state in stepper:
            bar(state.t, state.t_end, f"t = {state.t:.6g}   max|{name}| = {state.max_abs:.4g}")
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
    return Run(contents._replace(damage=earlier.damage if earlier else ()))


def _with_warnings(run: Run) -> Run:
    notes = list(run.warnings)
    if run.outcome == Outcome.INTERRUPTED:
        notes.append(f"interrupted at t = {run.t[-1]:g}, before t_end = {run.spec.t_end:g}; resume(run) carries on")
    for note in notes:
        warnings.warn(note, LatticeWarning, stacklevel=3)
    return run
