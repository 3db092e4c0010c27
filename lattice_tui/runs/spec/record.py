"""A run's parameters, and what follows from them."""

import math
import pickle
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from ...kernels.growth import growth_for
from ...kernels.integrator import Scheme
from ...lattice.boundaries import Driven, RecordedDrive, starting_values
from ...lattice.initial import InitialData, Profile, centred
from ...lattice.models import Interval, Model, model_option
from ...lattice.steps import Step, as_step
from ...support.checks import Floats, max_abs

Boundary: TypeAlias = str | Driven | RecordedDrive

_CANCELLATION = 1e-13  # of max|u|: a thousand times the round-off of u itself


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
    expected_range: Interval  # internal: the range of u that dt was chosen for
    accuracy: float | None = None  # internal: as asked for, if the run has to show that it is met

    @property
    def boundary_name(self) -> str:
        return self.boundary if isinstance(self.boundary, str) else "driven"

    @property
    def drive(self) -> Driven | RecordedDrive | None:
        """Internal: the signals of the kernel's end sites."""
        return None if isinstance(self.boundary, str) else self.boundary

    @property
    def open_sides(self) -> tuple[bool, bool]:
        """Internal: whether the lattice goes on for ever, to the left and to the right."""
        return (self.boundary == "infinite",) * 2

    @property
    def probe_sites(self) -> tuple[int, ...]:
        """Internal: the kernel's sites that the probes record."""
        return self.probes

    @property
    def reach(self) -> tuple[int, int]:
        """Internal: the first and last n at the start."""
        first, count = self.window
        return first, first + count - 1

    @cached_property
    def frequency(self) -> float:
        """Internal: the frequency that dt was chosen for."""
        return self.model.max_frequency(self.expected_range)

    @property
    def step(self) -> Step | None:
        """Internal: the initial data as a step, if it is constant far away on each side."""
        return as_step(self.initial, self.model, self.boundary == "infinite")

    @property
    def series_dt(self) -> float:
        """Internal: the step for time series, which must follow each oscillation though tuned6 strides over them."""
        coarse = self.method == "tuned6" and self.boundary_name != "driven"
        return self.dt / max(1, math.ceil(2 * self.dt * self.frequency - 1e-9)) if coarse else self.dt

    @cached_property
    def frame_times(self) -> Floats:
        return np.linspace(0, self.t_end, self.times) if isinstance(self.times, int) else np.array(self.times)

    @cached_property
    def scheme(self) -> Scheme:
        signals = self.drive.table(self.dt, self.t_end) if self.drive else None
        levels = self.expected_range
        growth = growth_for(self.model, self.initial.levels, self.scale, levels, self.threshold)
        return Scheme(self.model, self.method, self.boundary_name, self.dt, levels, self.threshold, growth, signals)

    @cached_property
    def window(self) -> tuple[int, int]:
        """The first site and the number of sites. An infinite lattice starts with these, and adds more if need be."""
        first, last = self.initial.core
        if self.boundary != "infinite":
            assert self.sites is not None
            return first if isinstance(self.initial, Profile) else centred(self.sites), self.sites
        if self.sites is None:
            first, last = first - self._travel, last + self._travel
        else:
            first, last = min(first, centred(self.sites)), max(last, self.sites // 2)
        first, last = min([first, *self.probes]), max([last, *self.probes])
        return first, last - first + 1

    @property
    def _travel(self) -> int:
        """The Airy front has decayed to round-off by then, and round-off itself runs a little ahead of it."""
        distance = self.frequency * self.t_end
        return math.ceil(1.05 * distance + 12 * distance ** (1 / 3)) + 16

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
        return 1 / (fastest or self.frequency)

    @cached_property
    def round_off(self) -> float:
        """Internal: what evaluating the model adds to the error in a unit of time, if cancellation makes it large."""
        noise = self.model.round_off(self.levels) / self.frequency
        return noise if noise > _CANCELLATION * self.scale else 0.0

    def summed(self, u: Floats, first_site: int) -> Floats:
        """Internal: what each site adds to the monitor that a stored frame is checked against."""
        return u

    def initial_state(self, first: int, count: int) -> Floats:
        u = self.initial.sample(first, count)
        if self.scheme.signals is not None:
            u[[0, -1]] = np.where(self.open_sides, u[[0, -1]], starting_values(self.scheme.signals))
        return u

    def __getstate__(self) -> dict[str, Any]:
        """Signals that do not pickle, such as lambdas, travel as a run file holds them."""
        state = {field.name: getattr(self, field.name) for field in fields(self)}
        try:
            pickle.dumps(self.boundary)
        except (pickle.PicklingError, AttributeError, TypeError):
            state["boundary"] = self.recorded_drive
        return state

    @property
    def recorded_drive(self) -> RecordedDrive:
        """Internal."""
        assert self.scheme.signals is not None
        return RecordedDrive(self.scheme.signals)

    def __str__(self) -> str:
        places = {"infinite": "the infinite lattice", "periodic": f"a ring of {self.sites} sites"}
        place = places.get(self.boundary_name, f"{self.sites} sites with {self.boundary_name} ends")
        return f"{self.initial} on {place}" + (f", model {self.model}" if model_option(self.model) else "")
