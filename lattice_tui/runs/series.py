"""Dense time series at any site of a finished run, by stepping on from a stored frame."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..kernels.outcomes import Outcome
from ..lattice.boundaries import Driven
from ..lattice.chain_data import ChainState
from ..lattice.initial import Binary, InitialData, Profile
from ..support.checks import Floats, Ints, finite, read_only, vector, whole
from ..support.errors import InputError
from ..waves.names import names_a_wave, parse_wave
from .chain_run import ChainRun, FieldRun
from .run import Run
from .spec import ChainSpec, RunSpec
from .stepper import Stepper
from .trajectory import Probes

_CUT_GROWTH = 1.5  # of max|u|


def time_series(run: Run, sites: int | Sequence[int], start: float, stop: float) -> Any:
    """u and du/dt at `sites` at every step from `start` to `stop`, whether or not they were probes.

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
        As `run.probes`. For a chain it has r, v and their rates at those particles.

    Raises
    ------
    InputError
        Outside the stated range.
    """
    wanted = [whole("sites", site) for site in vector("sites", np.atleast_1d(sites)).tolist()]
    if not 0 <= finite("start", start) < finite("stop", stop):
        raise InputError(f"the series needs 0 <= start < stop, not {start:g} and {stop:g}")
    (left, right), low, high = run.spec.open_sides, run.n[0], run.n[-1]
    if (min(wanted) < low and not left) or (max(wanted) > high and not right):
        raise InputError(f"sites must lie on the lattice, n = {low} .. {high}", "sites")
    if isinstance(run, ChainRun | FieldRun):
        return run.as_probes(_series(run.on_sites, [2 * n + parity for parity in (1, 0) for n in wanted], start, stop))
    return _series(run, wanted, start, stop)


def _series(run: Run, wanted: list[int], start: float, stop: float) -> Probes:
    origin, spec = _restart(run, wanted, start, stop)
    stretch = _stepped(spec)
    if stretch.outcome != Outcome.COMPLETED or stretch.recording.growth() > _CUT_GROWTH:
        # A cut through large waves can leave the model's domain, or start a blow-up whose spikes outrun every wave.
        stretch = _stepped(_restart(run, wanted, start, stop, cut=False)[1])
    table = stretch.recording.series()
    table = table[origin + table[:, 0] >= start - spec.dt * 1e-6]
    columns = [spec.probe_sites.index(site) for site in wanted] if spec.model.is_chain else slice(None)
    values, rates = (half[:, columns] for half in np.hsplit(table[:, 1:], 2))
    return Probes(read_only(np.array(wanted)), origin + table[:, 0], values, rates)


def _stepped(spec: RunSpec) -> Stepper:
    """With no `Run` made of it, which would take as long as a short stretch does."""
    stepper = Stepper(spec)
    while not stepper.advance():
        pass
    return stepper


def state_at(run: Run, time: float) -> tuple[Ints, Floats]:
    """n and u at any time of the run, stored or not."""
    if isinstance(run, FieldRun):
        return run.n, run.of_state(state_at(run.on_sites, time)[1], time)
    frame = run.frame_index(time)
    if abs(run.t[frame] - time) <= 1e-12 * time:
        return run.n, run.frame(frame)
    if time == 0:
        return run.n, run.spec.initial_state(int(run.n[0]), len(run.n))
    _, spec = _restart(run, [int(run.n[0]), int(run.n[-1])], time * (1 - 1e-12), time)
    later = Stepper(replace(spec, probes=())).finish().on_sites
    return run.n, later.frame(-1)[run.n - later.n[0]]


def wave_ends(spec: RunSpec) -> Driven | None:
    """The signals of a wave that drove its own ends, for all time. Its name is enough to rebuild them."""
    data = spec.initial
    if not (isinstance(data, Profile) and names_a_wave(data.source) and spec.scheme.signals is not None):
        return None
    ends = parse_wave(data.source, spec.model).exact_ends(*data.core)
    return ends if np.allclose(ends.table(spec.dt, spec.t_end), spec.scheme.signals, 0, 1e-9 * spec.scale) else None


def last_reachable(spec: RunSpec) -> float:
    """How far a series can go: a user's signals end with the run."""
    return spec.t_end if spec.boundary_name == "driven" and wave_ends(spec) is None else np.inf


def _restart(run: Run, sites: list[int], start: float, stop: float, cut: bool = True) -> tuple[float, RunSpec]:
    """The time of the frame to start from, and a run from it that holds only what can reach the sites."""
    spec, first, count = run.spec, int(run.n[0]), len(run.n)
    usable = (run.t <= start) & (run.t != (run.blow_up.time if run.blow_up else -1))
    boundary = spec.boundary
    if is_driven := spec.boundary_name == "driven":  # the signals are held step by step, so start on a step
        usable &= np.abs(run.t / spec.dt - np.round(run.t / spec.dt)) < 1e-9
    frame = int(np.flatnonzero(usable)[-1]) if usable.any() else None
    origin = 0.0 if frame is None else float(run.t[frame])
    u = spec.initial_state(first, count) if frame is None else run.frame(frame)
    if is_driven:
        signals = spec.recorded_drive.steps
        if stop > spec.t_end and (ends := wave_ends(spec)):
            signals = ends.table(spec.dt, stop + spec.dt)
        boundary = replace(spec.recorded_drive, steps=signals[round(origin / spec.dt) :])
    monitored = spec.model.monitored(u, first)
    frequency = np.fmin(spec.model.max_frequency((float(monitored.min()), float(monitored.max()))), 8 * spec.frequency)
    travel = 2 * frequency * (stop - origin)
    low, high = min(sites) - math.ceil(travel) - 64, max(sites) + math.ceil(travel) + 64
    if not cut:
        low, high = min(low, first - 1), max(high, first + count)
    left, right = spec.open_sides
    is_cut = (left or first <= low) and (right or high < first + count)
    if is_cut:
        u, first, boundary = _cut(spec, u, first, low, high), low, "infinite"
    data: InitialData
    if isinstance(spec, ChainSpec):
        data = _carried_on(spec, u, first, is_cut)
    else:
        data = (_BinaryFrame if isinstance(spec.initial, Binary) else Profile)(u, first)
    return origin, replace(
        spec,
        initial=data,
        t_end=stop - origin,
        method=spec.method if spec.series_dt == spec.dt else "split6",  # the cheaper one, for short steps
        dt=spec.series_dt,
        boundary=boundary,
        sites=None if boundary == "infinite" else spec.sites,
        times=(stop - origin,),
        probes=tuple(dict.fromkeys(site // 2 for site in sites)) if spec.model.is_chain else tuple(sites),
        accuracy=None,
    )


class _BinaryFrame(Profile):
    """Its ends continue with period two. As constants they would be steps, which may blow up."""

    def sample(self, first: int, count: int) -> Floats:
        index, last = first - self.first_site + np.arange(count), len(self.values) - 1
        return self.values[np.where(index < 0, index % 2, np.where(index > last, last - (index - last) % 2, index))]


class _CarriedOn(ChainState):
    """A frame of a chain's run, which keeps that run's piston."""

    near_end: float | str | None = None


def _carried_on(spec: ChainSpec, u: Floats, first: int, is_cut: bool) -> ChainState:
    whole = u[first % 2 : -1 if spec.free_ends[1] and not is_cut else None]
    data = _CarriedOn(whole[1::2], whole[::2], (first + 1) // 2)
    data.near_end = None if is_cut else spec.initial.near_end
    return data


def _cut(spec: RunSpec, u: Floats, first: int, low: int, high: int) -> Floats:
    """Sites low..high of a frame, with background where the frame has none."""
    piece = spec.initial.sample(low, high - low + 1)
    n = np.arange(max(low, first), min(high + 1, first + len(u)))
    piece[n - low] = u[n - first]
    return piece
