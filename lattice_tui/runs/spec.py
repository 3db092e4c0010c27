"""The one description of a run. Every default and every check on a run's parameters is here."""

import math
import pickle
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..kernels.integrator import Scheme
from ..kernels.limits import (
    MAX_SITES,
    check_steps,
    pacing_levels,
    threshold_for,
    usable_scale,
)
from ..lattice.boundaries import Driven, RecordedDrive, starting_values
from ..lattice.initial import InitialData, Placeable, Profile, centred
from ..lattice.models import DEFAULT_MODEL, Levels, Model, as_model
from ..lattice.steps import Step, as_step
from ..support.checks import Floats, finite, max_abs, one_of, positive, vector, whole
from ..support.errors import InputError
from ..support.memory import require_memory
from .driving import driven_scale, misses_signals
from .step_size import choose_step

Boundary: TypeAlias = str | Driven | RecordedDrive
Times: TypeAlias = int | Sequence[float] | Floats | None

DEFAULT_T_END = 1000.0  # where a front end needs one; `simulate` asks for it
DEFAULT_FRAMES = 201
_DEFAULT_FRAME_VALUES = 2**25  # larger lattices get fewer frames by default


@dataclass(frozen=True, eq=False)
class RunSpec:
    """A run's parameters with the defaults filled in. `simulate` documents them, and `describe` makes one."""

    initial: InitialData
    t_end: float
    model: Model
    boundary: Boundary
    sites: int | None
    method: str
    dt: float
    times: int | tuple[float, ...]  # a count of evenly spaced frames from 0, or the times
    probes: tuple[int, ...]
    threshold: float
    threads: int | None
    scale: float  # max|u| at t = 0, driven ends included
    pacing_levels: Levels  # internal: the range of u that dt was chosen for

    @property
    def boundary_name(self) -> str:
        return self.boundary if isinstance(self.boundary, str) else "driven"

    @cached_property
    def pace(self) -> float:
        """Internal: the frequency that dt was chosen for."""
        return self.model.pace(self.pacing_levels)

    @property
    def step(self) -> Step | None:
        """Internal: the initial data as a step, if it is constant far away on each side."""
        return as_step(self.initial, self.model, self.boundary == "infinite")

    @property
    def series_dt(self) -> float:
        """Internal: the step for time series, which must follow each oscillation though tuned6 strides over them."""
        coarse = self.method == "tuned6" and self.boundary_name != "driven"
        return self.dt / max(1, math.ceil(2 * self.dt * self.pace - 1e-9)) if coarse else self.dt

    @cached_property
    def frame_times(self) -> Floats:
        return np.linspace(0, self.t_end, self.times) if isinstance(self.times, int) else np.array(self.times)

    @cached_property
    def scheme(self) -> Scheme:
        signals = None if isinstance(self.boundary, str) else self.boundary.table(self.dt, self.t_end)
        return Scheme(
            self.model,
            self.method,
            self.boundary_name,
            self.dt,
            self.scale,
            self.pacing_levels,
            self.threshold,
            signals,
        )

    @cached_property
    def window(self) -> tuple[int, int]:
        """The first site and the number of sites. An infinite lattice starts with these, and adds more if need be."""
        first, last = self.initial.core
        if self.boundary != "infinite":
            assert self.sites is not None
            return first if isinstance(self.initial, Profile) else centred(self.sites), self.sites
        if self.sites is None:
            travel = self.pace * self.t_end
            # The Airy front has decayed to round-off by then, and round-off itself runs a little ahead of it.
            reach = math.ceil(1.05 * travel + 12 * travel ** (1 / 3)) + 16
            first, last = first - reach, last + reach
        else:
            first, last = min(first, centred(self.sites)), max(last, self.sites // 2)
        first, last = min([first, *self.probes]), max([last, *self.probes])
        return first, last - first + 1

    @cached_property
    def levels(self) -> tuple[float, float]:
        """Internal: the lowest and highest u of the initial data and the end signals."""
        low, high = self.initial.levels
        if (signals := self.scheme.signals) is not None:
            low, high = min(low, float(signals[..., 0].min())), max(high, float(signals[..., 0].max()))
        return low, high

    @cached_property
    def time_unit(self) -> float:
        """Internal: the inverse of the fastest linear frequency. A typical period is five to ten of these."""
        fastest = max_abs(self.model.speed(np.linspace(*self.levels, 65)))
        return 1 / (fastest or self.pace)

    def initial_state(self, first: int, count: int) -> Floats:
        u = self.initial.sample(first, count)
        if self.scheme.signals is not None:
            u[0], u[-1] = starting_values(self.scheme.signals)
        return u

    def __getstate__(self) -> dict[str, Any]:
        """Signals that do not pickle, such as lambdas, travel as a run file holds them."""
        state = {field.name: getattr(self, field.name) for field in fields(self)}
        try:
            pickle.dumps(self.boundary)
        except (pickle.PicklingError, AttributeError, TypeError):
            assert self.scheme.signals is not None
            state["boundary"] = RecordedDrive(self.scheme.signals)
        return state

    def __str__(self) -> str:
        places = {"infinite": "the infinite lattice", "periodic": f"a ring of {self.sites} sites"}
        place = places.get(self.boundary_name, f"{self.sites} sites with {self.boundary_name} ends")
        return f"{self.initial} on {place}" + (f", model {self.model}" if self.model.option else "")


def describe(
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
) -> RunSpec:
    """Check a run's parameters and fill in those left as None."""
    t_end = positive("t_end", t_end)
    sites = None if sites is None else whole("sites", sites, least=2)
    if isinstance(initial, Placeable):
        if model is not None and as_model(model) != initial.model:
            raise InputError(f"this wave belongs to the model {initial.model}, not {model}", "model")
        model, (initial, boundary) = initial.model, initial.on_lattice(boundary, sites, t_end)
    data = initial if isinstance(initial, InitialData) else Profile(initial)
    flux = as_model(DEFAULT_MODEL if model is None else model)
    boundary = _boundary(boundary)
    sites = _sites(data, boundary, sites)
    scale = driven_scale(boundary, data.peak, flux, t_end) if isinstance(boundary, Driven) else usable_scale(data.peak)
    levels = pacing_levels(flux, _levels(data, boundary, t_end), scale)
    threshold = threshold_for(flux, scale, levels, threshold)
    _require_background_at_rest(flux, data, boundary, levels)
    method, step = choose_step(data, flux, boundary, sites, levels, t_end, method=method, dt=dt, accuracy=accuracy)
    spec = RunSpec(
        initial=data,
        t_end=t_end,
        model=flux,
        boundary=boundary,
        sites=sites,
        method=method,
        dt=step,
        times=DEFAULT_FRAMES,
        probes=_probes(probes),
        threshold=threshold,
        threads=None if threads is None else whole("threads", threads, least=1),
        scale=scale,
        pacing_levels=levels,
    )
    spec = _scheduled(spec, times)
    if dt is not None or not _misses_signals(spec):
        return spec
    while _misses_signals(spec):
        spec = _scheduled(replace(spec, dt=min(spec.dt / 2, t_end)), times)
    finer = 4 * max(1.0, 1e-6 / (accuracy or 1)) ** (1 / 4)  # from roughly right to accurate
    return _scheduled(replace(spec, dt=spec.dt / finer), times)


def lengthen(spec: RunSpec, t_end: float, times: Times, **changes: Any) -> RunSpec:
    """The same trajectory to a later t_end. `times` is for the new stretch; by default the spacing carries on."""
    if finite("t_end", t_end) < spec.t_end:
        raise InputError(f"t_end must be at least the run's own, {spec.t_end:g}; not {t_end:g}", "t_end")
    later = replace(spec, t_end=float(t_end), **changes)
    if t_end == spec.t_end:
        if times is not None:
            raise InputError("times is for the frames after the run's own t_end, so give a later t_end too", "times")
        return later
    check_steps(t_end, spec.dt)
    if times is None:
        spacing = spec.t_end / int(np.count_nonzero(spec.frame_times))
        times = 1 + min(max(1, round((t_end - spec.t_end) / spacing)), 2 * _default_frames(later))
    if np.ndim(times) == 0:
        times = np.linspace(spec.t_end, t_end, _frame_count(times, later))
    added = vector("times", times, least=0)
    if np.any(added < spec.t_end):
        raise InputError(f"times must lie after the run's own t_end, {spec.t_end:g}", "times")
    later = _scheduled(later, np.concatenate([spec.frame_times, added]))
    if isinstance(later.boundary, Driven):
        height = driven_scale(later.boundary, spec.scale, spec.model, later.t_end)
        if height > max(2 * spec.scale, spec.threshold / 4) or (_misses_signals(later) and not _misses_signals(spec)):
            raise InputError(
                f"the end signals after t = {spec.t_end:g} are too large or too fast for this run's dt and threshold; "
                f"start a new run to t = {t_end:g}",
                "t_end",
            )
    return later


def doubled(spec: RunSpec) -> RunSpec:
    """Twice as long with no more frames, by dropping every other one: for a display that may go on for ever."""
    later = replace(spec, t_end=2 * spec.t_end)
    if not isinstance(spec.times, int):
        kept = spec.frame_times[::-1][:: 1 + (len(spec.times) > DEFAULT_FRAMES // 2)]
        return _scheduled(later, np.concatenate([kept, np.linspace(spec.t_end, later.t_end, len(kept) + 1)]))
    crowded = spec.times * later.window[1] > 2 * _DEFAULT_FRAME_VALUES and later.window != spec.window
    return _scheduled(later, spec.times // 2 + 1 if crowded else spec.times)


def _levels(data: InitialData, boundary: str | Driven, t_end: float) -> Levels:
    values = [*data.levels]
    if isinstance(boundary, Driven):
        signals = boundary.survey(t_end, 0.25)[1]
        values += [float(signals.min()), float(signals.max())]
    return min(values), max(values)


def _require_background_at_rest(model: Model, data: InitialData, boundary: str | Driven, levels: Levels) -> None:
    if boundary == "infinite" and not model.splits:
        far = np.array([data.sample(data.core[0] - 3, 2), data.sample(data.core[1] + 2, 2)])
        if np.any(far + model.rate(far[:, ::-1], far, far[:, ::-1]) / model.pace(levels) / 16 != far):
            raise InputError(
                f"under the model {model} the data's far field does not stay at rest, as the infinite lattice needs; "
                "use a periodic or free boundary",
                "boundary",
            )


def _misses_signals(spec: RunSpec) -> bool:
    ends, table = spec.boundary, spec.scheme.signals
    if not isinstance(ends, Driven) or table is None:
        return False
    return misses_signals(ends, table, spec.dt, spec.model, spec.scale, spec.t_end)


def _boundary(boundary: str | Driven | None) -> str | Driven:
    if isinstance(boundary, Driven):
        return boundary
    if isinstance(boundary, str) and boundary == "driven":
        raise InputError("driven ends need their signals: boundary=Driven(left, right), or --drive FILE", "boundary")
    return one_of("boundary", "infinite" if boundary is None else boundary, ("infinite", "periodic", "free"))


def _sites(data: InitialData, boundary: Boundary, sites: int | None) -> int | None:
    if boundary == "infinite":
        return sites
    if isinstance(data, Profile):
        if sites not in (None, len(data.values)):
            raise InputError(f"sites is {sites}, but the initial data has {len(data.values)} values", "sites")
        sites = len(data.values)
    if sites is None:
        raise InputError("a finite lattice needs its number of sites", "sites")
    return sites if boundary == "periodic" else whole("sites", sites, least=4)


def _probes(probes: Sequence[int] | None) -> tuple[int, ...]:
    sites = [] if probes is None else vector("probes", np.atleast_1d(probes), least=0).tolist()
    return tuple(dict.fromkeys(whole("probes", site) for site in sites))


def _default_frames(spec: RunSpec) -> int:
    return max(2, min(DEFAULT_FRAMES, _DEFAULT_FRAME_VALUES // spec.window[1]))


def _frame_count(times: object, spec: RunSpec) -> int:
    if isinstance(times, float):
        raise InputError(f"times is a count of frames or a list of times; for one time write [{times:g}]", "times")
    count = whole("times", times, least=2)
    _require_room(spec, count)
    return count


def _require_room(spec: RunSpec, frames: int) -> None:
    count = spec.window[1]
    field = "t_end" if spec.sites is None else "sites"
    if count > MAX_SITES:
        raise InputError(f"this run needs {count:.3g} sites, and the limit is {MAX_SITES:.3g}; reduce {field}", field)
    require_memory(6 * count, f"a lattice of {count:,} sites", f"reduce {field}", field)
    require_memory(40 * frames, f"the monitors of {frames:,} frames", "ask for fewer times", "times")


def _scheduled(spec: RunSpec, times: Times) -> RunSpec:
    """Add the frame times, and check that the whole run fits."""
    steps = check_steps(spec.t_end, spec.dt)
    schedule: int | tuple[float, ...]
    if times is None or np.ndim(times) == 0:
        schedule = _frame_count(_default_frames(spec) if times is None else times, spec)
    else:
        asked = vector("times", times, least=0)
        asked[np.abs(asked - spec.t_end) <= 4 * math.ulp(spec.t_end)] = spec.t_end
        if len(outside := asked[(asked < 0) | (asked > spec.t_end)]):
            raise InputError(f"times must lie between 0 and t_end = {spec.t_end:g}, not at {outside[0]:g}", "times")
        schedule = tuple(np.union1d(asked, [spec.t_end]).tolist())
        _require_room(spec, len(schedule))
    first, count = spec.window
    for site in spec.probes:
        if not first <= site < first + count:
            raise InputError(f"probe {site} is off the lattice, n = {first} .. {first + count - 1}", "probes")
    require_memory(8 * steps * len(spec.probes), "the probe series", "use fewer probes", "probes")
    if spec.boundary_name == "driven":
        require_memory(64 * steps, "the end signals", "reduce t_end", "t_end")
    return replace(spec, times=schedule)
