"""How far a run can be trusted, from repeats of it with other time steps."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..kernels.outcomes import BlowUp
from ..support.checks import Floats, max_abs, read_only
from ..support.errors import InputError
from ..support.progress import progress_bar
from .frames import LatestFrame, largest_differences
from .run import Run
from .spec import RunSpec, repeated
from .stepper import Stepper
from .trajectory import Trajectory, on_sites

_TRUSTED = 1e-3  # of the range of the values
_ROUND_OFF = 1e-13  # of the largest value
_CROSSING_TOLERANCE = 4e-11  # relative; blow_up.f90 locates no better
_OTHER_DT_FACTORS = (0.8, 0.64)  # times dt. One repeat can agree with a chaotic run by luck.
_FINER_FRAMES = 50  # to find when the error grows too large, if the run's own frames are further apart
_ONSET_SCATTER = 0.1  # relative; beyond it, the run has no one onset

Report = Callable[[float], None]


@dataclass(frozen=True, eq=False)
class ErrorEstimate:
    """How far a run is from a repeat with half its time step.

    Where the motion is chaotic the error soon equals the waves themselves. Envelopes and speeds may still hold.

    Attributes
    ----------
    t : ndarray
        The times of the run's frames.
    error : ndarray
        The largest over the sites; infinite where a repeat had already blown up.
    trusted_until : float
        Up to here the error is below a thousandth of the range that each field has swept.
    onset_error : float or None
        The error in a blow-up's onset. None with no blow-up; infinite if a repeat does not blow up.
    crossing_error : float or None
        Likewise for the time at which it crosses the threshold.
    warnings : tuple of str
        Reasons to doubt the run.
    field_errors : mapping
        The error of each stored field, by name and in its own units. On a chain `error` is the larger of r's and v's.
    """

    t: Floats
    error: Floats
    trusted_until: float
    onset_error: float | None
    crossing_error: float | None
    warnings: tuple[str, ...]
    field_errors: Mapping[str, Floats] = field(default_factory=dict)


class _Frame(NamedTuple):
    t: float
    first_site: int
    u: Floats


_ESTIMATES: WeakKeyDictionary[Run, ErrorEstimate] = WeakKeyDictionary()  # runs never change, and repeats are costly


def estimate_error(run: Run, *, progress: bool = False) -> ErrorEstimate:
    """Repeat the run with half the time step, and compare the two frame by frame.

    That takes about twice as long as the run. A blow-up takes five times as long, since it gets two more repeats.

    Parameters
    ----------
    run : Run
        The run to check.
    progress : bool
        Whether to show a bar, if there is a terminal or a notebook.

    Returns
    -------
    ErrorEstimate
        The error at each frame, and how long single sites can be trusted.

    Examples
    --------
    >>> import lattice_tui as lt
    >>> run = lt.simulate(lt.Riemann(1, 0.5), t_end=100)
    >>> estimate = lt.estimate_error(run)
    >>> print(estimate.trusted_until, estimate.error.max() < 1e-6)
    100.0 True
    """
    if not isinstance(run, Run):
        raise InputError(f"expected a run, not {run!r:.40}")
    with progress_bar(progress and run not in _ESTIMATES) as bar:
        return estimate_with_progress(run, lambda t: bar(min(t, run.t[-1]), run.t[-1], "repeating with another dt"))


def estimate_with_progress(run: Run, report: Report) -> ErrorEstimate:
    """Do the work of `estimate_error`, calling `report` with the time that each repeat has reached."""
    if run not in _ESTIMATES:
        _ESTIMATES[run] = _estimate(on_sites(run), report)
    return _ESTIMATES[run]


def describe_error(run: Run, estimate: ErrorEstimate) -> str:
    noun = run.spec.model.cell.noun
    if not estimate.error.any():
        return "no error shows: a repeat with dt/2 gives the same values"
    if estimate.trusted_until == run.t[-1]:
        errors = estimate.field_errors
        sizes = " and ".join(f"{errors[name].max():.0e}" + f" in {name}" * (len(errors) > 1) for name in errors)
        return f"each {noun} is good to about {sizes}, by a repeat with dt/2"
    until = float(f"{estimate.trusted_until:.2g}")
    return f"single {noun}s can be trusted until about t = {until:g}, by a repeat with dt/2"


def repeat_cost(run: Run) -> float:
    """The cost of `estimate_error`, as a multiple of the run's own."""
    return 2 + (sum(1 / factor for factor in _OTHER_DT_FACTORS) if run.blow_up else 0)


def site_steps(run: Run) -> float:
    """A measure of a run's work that is the same on any machine. A core does about 10^9 a second."""
    return float(len(on_sites(run).n) * run.t[-1] / run.spec.dt)


def _estimate(run: Trajectory, report: Report) -> ErrorEstimate:
    names = [each.name for each in run.spec.model.cell.stored]
    if run.t[-1] == 0:
        nothing = read_only(np.zeros(1))
        return ErrorEstimate(run.t, nothing, 0.0, None, None, (), dict.fromkeys(names, nothing))
    # A repeat may blow up later than the run, so it gets more time, as far as the end signals go.
    t_limit = min(2 * run.t[-1], run.spec.t_end if run.spec.boundary_name == "driven" else np.inf)
    times = np.union1d(run.t, [t_limit] if run.blow_up else [])
    halved = _Repeat(run.spec, 0.5, times, report)
    own = (_Frame(t, int(run.n[0]), run.frame(index)) for index, t in enumerate(run.t.tolist()))
    errors, trusted = _compared(run.spec, own, _with_first_steps_halved(run, iter(halved), report))
    trusted_until = _end_of_trust(run, trusted, report)
    others, onset_error, crossing_error = [halved.blow_up()], None, None
    if run.blow_up:
        others += [_Repeat(run.spec, factor, times[-1:], report).blow_up() for factor in _OTHER_DT_FACTORS]
        onset_error, crossing_error = (_spread(run.blow_up, others, name, trusted_until) for name in ("onset", "time"))
    notes = _warnings(run, trusted_until, others)
    error, by_field = read_only(errors.max(axis=1)), dict(zip(names, read_only(errors).T, strict=True))
    return ErrorEstimate(run.t, error, trusted_until, onset_error, crossing_error, notes, by_field)


def _with_first_steps_halved(run: Trajectory, frames: Iterator[_Frame], report: Report) -> Iterator[_Frame]:
    """The repeat's frames, with those before t = dt redone: both runs may have reached them in the same one step."""
    for frame in frames:
        is_early = 0 < frame.t < min(run.spec.dt, run.t[-1])
        yield next(iter(_Repeat(run.spec, 0.5, np.array([frame.t]), report))) if is_early else frame


def _spread(own: BlowUp, others: list[BlowUp | None], name: str, trusted_until: float) -> float:
    t = getattr(own, name)
    furthest = max(abs(getattr(other, name) - t) if other else np.inf for other in others)
    return (2 if t > trusted_until else 1) * furthest + _CROSSING_TOLERANCE * t  # 3 repeats show half the scatter


class _Repeat:
    """A repeat of a run with `factor` times its time step, which yields each frame as it comes and keeps none."""

    def __init__(self, spec: RunSpec, factor: float, times: Floats, report: Report) -> None:
        self._latest, self._report = LatestFrame(), report
        self._stepper = Stepper(repeated(spec, factor, times), store=self._latest)

    def __iter__(self) -> Iterator[_Frame]:
        times, seen = self._stepper.recording.times, 0
        for state in self._stepper:
            self._report(state.t)
            if len(times) > seen:
                seen = len(times)
                yield _Frame(times[-1], self._latest.first_site, self._latest.u)

    def blow_up(self) -> BlowUp | None:
        for state in self._stepper:
            self._report(state.t)
        return self._stepper.blow_up


def _compared(spec: RunSpec, ours: Iterator[_Frame], theirs: Iterator[_Frame]) -> tuple[Floats, Floats]:
    """The difference between two runs, as frames x stored fields; and whether each frame's is small enough to trust.

    Each field's is set against the range that it has swept so far.
    """
    cell, (sizes, sweeps) = spec.model.cell, np.array([*spec.scales.of_fields.values()]).T
    errors, trusted, other = [], [], _Frame(0.0, spec.window[0], spec.initial_state(*spec.window))
    lowest, highest = np.full(len(sizes), np.inf), np.full(len(sizes), -np.inf)
    for frame in ours:
        other = next(theirs, other)
        error = largest_differences(spec.initial, frame[1:], other[1:])
        error += spec.scales.round_off * sizes * np.sqrt(spec.scheme.frequency * frame.t)  # which both runs may share
        if other.t != frame.t:  # the repeat has stopped; if only just, go by how fast it was moving
            u = other.u
            rates = spec.model.rate(np.roll(u, 1), u, np.roll(u, -1), other.first_site + np.arange(len(u)))
            speeds, peaks = (np.array([*map(max_abs, cell.stored_in(x, other.first_site))]) for x in (rates, u))
            error += abs(frame.t - other.t) * speeds
            error = np.where(np.all(error < peaks), error, np.inf)
        fields = [frame.u[spec.ends.columns(each, frame.first_site)] for each in cell.stored]
        lowest, highest = np.fmin(lowest, [*map(np.min, fields)]), np.fmax(highest, [*map(np.max, fields)])
        round_off = _ROUND_OFF * np.maximum(-lowest, highest)
        errors.append(error)
        trusted.append(np.all(error <= _TRUSTED * np.maximum(highest - lowest, sweeps) + round_off))
    return np.array(errors), np.array(trusted)


def _end_of_trust(run: Trajectory, trusted: Floats, report: Report) -> float:
    if trusted.all():
        return float(run.t[-1])
    lost = int(np.argmin(trusted))
    start = float(run.t[lost - 1]) if lost else 0.0
    if run.t[lost] - start <= run.t[lost] / _FINER_FRAMES * 2:
        return start
    times = np.linspace(start, run.t[lost], _FINER_FRAMES + 1)[1:]
    streams = (iter(_Repeat(run.spec, factor, times, report)) for factor in (1.0, 0.5))
    good = int(np.argmin(np.append(_compared(run.spec, *streams)[1][: _FINER_FRAMES - 1], False)))
    return float(times[good - 1]) if good else start


def _warnings(run: Trajectory, trusted_until: float, others: list[BlowUp | None]) -> tuple[str, ...]:
    onsets = [blow_up.onset for blow_up in [run.blow_up, *others] if blow_up]
    notes = []
    if trusted_until < (0.98 * run.blow_up.onset if run.blow_up else run.t[-1]):
        until = float(f"{trusted_until:.2g}")
        notes.append(
            f"single {run.spec.model.cell.noun}s can be trusted only until about t = {until:g}. After that they change "
            "with dt: use a smaller one, or if the motion is chaotic rely on envelopes and averages"
        )
    if onsets and len(onsets) <= len(others):
        notes.append(f"whether this run blows up depends on dt: with some it does, from t = {min(onsets):.5g}")
    elif onsets and np.ptp(onsets) > _ONSET_SCATTER * min(onsets):
        notes.append(f"there is no one onset: other time steps give {min(onsets):.5g} to {max(onsets):.5g}")
    return tuple(notes)
