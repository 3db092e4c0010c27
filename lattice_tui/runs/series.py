"""Dense time series at any site of a finished run, by stepping on from a stored frame."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..kernels.outcomes import Outcome
from ..lattice.boundaries import Driven
from ..lattice.cells import VALUE, Field
from ..lattice.initial import Binary, Profile, Span
from ..lattice.records import Probes
from ..lattice.states import Interval
from ..support.checks import Floats, finite, read_only, vector, whole
from ..support.errors import InputError
from ..waves.names import names_a_wave, parse_wave
from .frames import on_window
from .run import Run
from .spec import RunSpec, probe_sites, recorded_drive
from .stepper import Stepper
from .trajectory import History, Trajectory, named_series, on_sites, trajectory

_CUT_GROWTH = 1.5  # a factor in the monitored field's size, beyond which a cut is not trusted


def time_series(run: Run, sites: int | Sequence[int], start: float, stop: float) -> Any:
    """Compute the fields and their rates at any sites, probes or not, at every time step from `start` to `stop`.

    It repeats that stretch of the run from the frame before it, to the integrator's accuracy. The series ends early if
    the solution blows up.

    Parameters
    ----------
    run : Run
        The run to look into.
    sites : sequence of int
        On the lattice.
    start : float
        At least 0.
    stop : float
        After `start`. It may lie beyond the run's end, unless the ends follow signals of your own.

    Returns
    -------
    Probes
        As `run.probes`, with u and du/dt. For a chain it has r, v and their rates at those particles.
    """
    return _named(run, [whole("sites", site) for site in vector("sites", np.atleast_1d(sites)).tolist()], start, stop)


def field_series(run: Trajectory, n: Sequence[int], start: float, stop: float) -> Probes:
    """The time series of one field at these n, at every time step from `start` to `stop`."""
    if run.field is not VALUE:
        return field_in(_named(run, n, start, stop), run.field)
    _require_within(run, n, start, stop)
    t, table = _series(run, list(n), start, stop)
    return Probes(read_only(np.array(n)), t, *np.hsplit(table, 2))


def field_in(series: Any, field: Field) -> Probes:
    """One field's part of a record of time series."""
    if field.offset is None:
        raise InputError(f"{field.name} is derived from other fields, and has no time series of its own", "field")
    if field is VALUE:
        return series
    return Probes(series.n, series.t, getattr(series, field.name), getattr(series, f"{field.name}_rate"))


def _named(run: History, n: Sequence[int], start: float, stop: float) -> Any:
    cell = run.spec.model.cell
    _require_within(trajectory(run, cell.driven.name), n, start, stop)
    return named_series(run, n, *_series(on_sites(run), cell.sites_of(n), start, stop))


def _require_within(run: Trajectory, n: Sequence[int], start: float, stop: float) -> None:
    if not 0 <= finite("start", start) < finite("stop", stop):
        raise InputError(f"the series needs 0 <= start < stop, not {start:g} and {stop:g}")
    (left, right), low, high = run.spec.ends.open, run.n[0], run.n[-1]
    if (min(n) < low and not left) or (max(n) > high and not right):
        raise InputError(f"sites must lie on the {run.spec.model.cell.whole}, n = {low} .. {high}", "sites")


def _series(run: Trajectory, sites: list[int], start: float, stop: float) -> tuple[Floats, Floats]:
    """The times of a series, and a table of the values at these sites of the kernel followed by their rates."""
    origin, spec = _restart(run, sites, start, stop)
    stretch = _stepped(spec)
    if stretch.outcome != Outcome.COMPLETED or stretch.recording.growth() > _CUT_GROWTH:
        # A cut through large waves can leave the model's domain, or start a blow-up whose spikes outrun every wave.
        stretch = _stepped(_restart(run, sites, start, stop, cut=False)[1])
    table, column = stretch.recording.series(), {site: k for k, site in enumerate(probe_sites(spec), 1)}
    table = table[np.searchsorted(origin + table[:, 0], start - spec.dt * 1e-6) :]
    return origin + table[:, 0], table[:, [column[site] + skip for skip in (0, len(column)) for site in sites]]


def _stepped(spec: RunSpec) -> Stepper:
    """Step a run to its end without making a `Run`, which would take as long as a short stretch does."""
    stepper = Stepper(spec)
    while not stepper.advance():
        pass
    return stepper


def state_at(run: Trajectory, time: float) -> Floats:
    """A field at any time of the run, stored or not."""
    frame, sites = run.frame_index(time), on_sites(run)
    if abs(run.t[frame] - time) <= 1e-12 * time:
        return run.frame(frame)
    if time == 0:
        return run.in_sites(run.spec.initial_state(int(sites.n[0]), len(sites.n)), time)
    _, spec = _restart(sites, [int(sites.n[0]), int(sites.n[-1])], time * (1 - 1e-12), time)
    later = on_sites(Stepper(replace(spec, probes=())).finish())
    return run.in_sites(later.frame(-1)[sites.n - later.n[0]], time)


def wave_ends(spec: RunSpec) -> Driven | None:
    """The signals of a wave that drove its own ends, for all time. Its name is enough to rebuild them."""
    data = spec.initial
    if not (isinstance(data, Profile) and names_a_wave(data.source) and spec.scheme.signals is not None):
        return None
    ends = parse_wave(data.source, spec.model)._exact_ends(*data.core)
    return ends if np.allclose(ends.table(spec.dt, spec.t_end), spec.scheme.signals, 0, 1e-9 * spec.scale) else None


def last_reachable(spec: RunSpec) -> float:
    """The latest time that a series can reach: a user's signals end with the run."""
    return spec.t_end if spec.boundary_name == "driven" and wave_ends(spec) is None else np.inf


def _restart(run: Trajectory, sites: list[int], start: float, stop: float, cut: bool = True) -> tuple[float, RunSpec]:
    """The time of the frame to start from, and a run from it that holds only what can reach the sites."""
    spec, first, count = run.spec, int(run.n[0]), len(run.n)
    usable = (run.t <= start) & (run.t != (run.blow_up.time if run.blow_up else -1))
    boundary = spec.boundary
    if is_driven := spec.boundary_name == "driven":  # the signals are held for each time step, so start on one
        usable &= np.abs(run.t / spec.dt - np.round(run.t / spec.dt)) < 1e-9
    frame = int(np.flatnonzero(usable)[-1]) if usable.any() else None
    origin = 0.0 if frame is None else float(run.t[frame])
    u = spec.initial_state(first, count) if frame is None else run.frame(frame)
    if is_driven:
        signals = recorded_drive(spec).steps
        if stop > spec.t_end and (ends := wave_ends(spec)):
            signals = ends.table(spec.dt, stop + spec.dt)
        boundary = replace(recorded_drive(spec), steps=signals[round(origin / spec.dt) :])
    monitored = spec.model.cell.monitored_in(u, first)
    fastest = spec.model.limits.max_frequency((float(monitored.min()), float(monitored.max())))
    travel = 2 * np.fmin(fastest, 8 * spec.scheme.frequency) * (stop - origin)
    low, high = min(sites) - math.ceil(travel) - 64, max(sites) + math.ceil(travel) + 64
    if not cut:
        low, high = min(low, first - 1), max(high, first + count)
    left, right = spec.ends.open
    is_cut = (left or first <= low) and (right or high < first + count)
    if is_cut:
        u, first, boundary = on_window(spec.initial, first, u, (low, high - low + 1)), low, "infinite"
    return origin, replace(
        spec,
        initial=_Snapshot(spec, u, first, is_cut),
        t_end=stop - origin,
        method=spec.method if spec.scales.series_dt == spec.dt else "split6",  # the cheaper one, for a short dt
        dt=spec.scales.series_dt,
        boundary=boundary,
        sites=None if boundary == "infinite" else spec.sites,
        times=(stop - origin,),
        probes=tuple(dict.fromkeys(site // spec.model.cell.size for site in sites)),
        accuracy=None,
    )


class _Snapshot(Profile):
    """A frame of a run, as the initial data of another. Unless it is cut from the middle, it keeps a piston."""

    def __init__(self, spec: RunSpec, u: Floats, first: int, is_cut: bool) -> None:
        self._cell, self._left_end = spec.model.cell, None if is_cut else spec.initial._left_end
        self._run_data = spec.initial
        start, stop = -first % self._cell.size, -1 if spec.ends.slack[1] and not is_cut else None
        super().__init__(u[start:stop], first + start)
        # As constants the ends of a binary oscillation would be steps, which may blow up.
        self._period = 2 if isinstance(spec.initial, Binary) else self._cell.size

    def sample(self, first: int, count: int) -> Floats:
        index, last, period = first - self.first_site + np.arange(count), len(self.values) - 1, self._period
        return self.values[np.where(index < 0, index % period, np.minimum(index, last - (last - index) % period))]

    @property
    def _monitored(self) -> Floats:
        return self._cell.monitored_in(self.values, self.first_site)

    @property
    def _driven_range(self) -> Interval:
        return self._run_data._driven_range

    @property
    def _span(self) -> Span:
        return Span(self.first_site // self._cell.size)
