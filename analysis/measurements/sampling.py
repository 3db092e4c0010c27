"""Dense samples of a run for the measurements, wherever and whenever they are needed."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import wraps
from typing import Concatenate, NamedTuple, ParamSpec, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from lattice_tui.lattice.cells import SCALAR_CELL
from lattice_tui.lattice.initial import Profile
from lattice_tui.lattice.records import Probes
from lattice_tui.lattice.steps import Step
from lattice_tui.runs.ends import undisturbed_until
from lattice_tui.runs.frames import Frames
from lattice_tui.runs.run import Run
from lattice_tui.runs.series import field_series, last_reachable, state_at
from lattice_tui.runs.spec import boundary_as_run, step_of
from lattice_tui.runs.trajectory import on_sites
from lattice_tui.support.checks import Floats, Ints, finite
from lattice_tui.support.errors import InputError

SAFE_SHARE = 0.9  # of the time until a disturbance, since a measurement steps a little beyond its own time
_LONGEST = 8000  # time units

Arguments = ParamSpec("Arguments")
Measured = TypeVar("Measured")


class RunTooShortError(InputError):
    """The pattern has not developed far enough to be measured or named.

    Parameters
    ----------
    message : str
        What is lacking.
    field : str, optional
        As for `InputError`.
    """


def once_per_run(
    measure: Callable[Concatenate[Run, Arguments], Measured],
) -> Callable[Concatenate[Run, Arguments], Measured]:
    """Cache a measurement for as long as its run lives, since naming a regime and measuring it both ask for it."""
    results: WeakKeyDictionary[Run, dict[object, Measured]] = WeakKeyDictionary()

    @wraps(measure)
    def remembering(run: Run, /, *arguments: Arguments.args, **options: Arguments.kwargs) -> Measured:
        known, key = results.setdefault(run, {}), (arguments, *options.items())
        if key not in known:
            known[key] = measure(run, *arguments, **options)
        return known[key]

    return remembering


def checked_time(run: Run, time: float | None) -> float:
    """The time at which to measure a run, which must be of a scalar lattice."""
    if isinstance(run, Run) and run.spec.model.cell.fields != SCALAR_CELL.fields:
        raise InputError("this measures a lattice with one value at each site; for a chain use compare or time_series")
    return measurable_time(run, time)


def measurable_time(run: Run, time: float | None) -> float:
    """The time at which to measure a run: the given one once checked, or else the run's end."""
    if not isinstance(run, Run):
        raise InputError(f"expected a run, not {run!r:.40}")
    if run.outcome in ("unstable-step", "step-underflow", "out-of-domain"):
        raise InputError(f"this run ended in {run.outcome}, so there is nothing to measure")
    if time is None and run.blow_up:
        raise InputError(f"this run blew up, so give a time before its onset at t = {run.blow_up.onset:.5g}", "time")
    if time is not None:
        run.frame_index(time)
    return float(run.t[-1]) if time is None else min(finite("time", time), float(run.t[-1]))


def centred(run: Run) -> Run:
    """The same run, with its sites counted from its step."""
    if not (isinstance(run, Run) and (step := step_of(run.spec)) and step.origin):
        return run
    spec, first, _, tables, *_ = contents = run._contents
    assert isinstance(spec.initial, Profile)
    data = Profile(spec.initial.values, spec.initial.first_site - step.origin, source=spec.initial.source)
    blocks = [block._replace(first_site=block.first_site - step.origin) for block in tables.frames.blocks]
    frames = Frames(blocks, (first - step.origin, len(run.n)), data)
    probes = tuple(site - step.origin for site in spec.probes)
    spec = replace(spec, initial=data, boundary=boundary_as_run(spec), probes=probes)
    return Run(contents._replace(spec=spec, first_site=first - step.origin, tables=tables._replace(frames=frames)))


def checked_step(run: Run, time: float) -> Step:
    """The run's step. It raises if there is none, or if the lattice's ends may have affected it by `time`."""
    if (step := step_of(run.spec)) is None:
        raise InputError(
            f"this needs a run from a step or a piston, or a scalar lattice's data that is constant on both sides; "
            f"not {run.spec.initial}"
        )
    if time > undisturbed_until(run):
        raise InputError(
            f"on this finite lattice the ends may affect the step's waves from t = {undisturbed_until(run):.4g}; give "
            "an earlier time, more sites, or the infinite boundary"
        )
    return step


def profile_at(run: Run, time: float) -> tuple[Ints, Floats]:
    """n and u, on the part of the lattice that the step's own waves can have reached."""
    n, u = on_sites(run).n, state_at(on_sites(run), time)
    near = np.abs(n) <= undisturbed_until(run) / run.spec.scales.time_unit
    return n[near], u[near]


def series_around(run: Run, sites: Ints | list[int], time: float, duration: float) -> Probes:
    """Evenly spaced samples, centred on `time` unless the run's start, or the end of its signals, prevents that."""
    stop = min(max(time + duration / 2, duration), last_reachable(run.spec))
    series = field_series(on_sites(run), list(map(int, sites)), max(0.0, stop - duration), stop)
    if len(series.t) < 16 or series.t[-1] < stop - 1.01 * run.spec.scales.series_dt:
        raise InputError(
            f"there is no stretch of {duration:.3g} around t = {time:.5g} to measure, before the run's end or blow-up"
        )
    # The time step is halved while max|u| is large; the whole time steps are among the samples all the same.
    phases = np.round((series.t - series.t[0]) / run.spec.scales.series_dt * 2**16).astype(int) % 2**16
    even = phases == np.argmax(np.bincount(phases))
    return Probes(series.n, series.t[even], series.u[even], series.rate[even])


def growing_durations(run: Run, time: float, duration: float) -> Iterator[float]:
    """Windows of time to try in turn, since long waves, and those near k = pi, have periods of any length.

    In a step's pattern nothing that takes over half the time so far is an oscillation.
    """
    step = step_of(run.spec)
    is_like_a_step = step and step.overshoot < abs(step.u_plus - step.u_minus) / 5
    is_step = is_like_a_step or not isinstance(run.spec.initial, Profile)
    longest = time / 2 if is_step else _LONGEST * run.spec.scales.time_unit
    yield duration
    while duration < min(longest, last_reachable(run.spec)):
        duration = min(4 * duration, longest)
        yield duration


class Crests(NamedTuple):
    """Local maxima in time, ordered by site and then by time."""

    column: Ints
    t: Floats
    u: Floats


def crests(series: Probes, sign: float = 1.0) -> Crests:
    """The maxima of `sign` times u, located between time steps on the cubic that matches u and du/dt at both."""
    u, rate = sign * series.u.T, sign * series.rate.T
    column, k = np.nonzero((rate[:, :-1] > 0) & (rate[:, 1:] <= 0))
    h, rise = np.diff(series.t)[k], u[column, k + 1] - u[column, k]
    a, end = h * rate[column, k], h * rate[column, k + 1]
    b, c = 3 * rise - 2 * a - end, a + end - 2 * rise
    size = np.maximum(a, -end)  # scaled, since rates far ahead of a front underflow when squared
    root = np.sqrt(np.maximum((b / size) ** 2 - 3 * (a / size) * (c / size), 0))
    s = np.clip(a / size / np.maximum(root - b / size, 1e-300), 0, 1)
    return Crests(column, series.t[k] + s * h, sign * (u[column, k] + s * (a + s * (b + s * c))))
