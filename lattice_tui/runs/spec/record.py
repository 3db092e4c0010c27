"""A run's parameters, and what follows from them."""

import math
import pickle
from contextlib import suppress
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from ...kernels.integrator import Scheme
from ...lattice.boundaries import Driven, RecordedDrive, starting_values
from ...lattice.ends import Boundary, Ends
from ...lattice.initial import InitialData, centred
from ...lattice.models import Interval, Model, model_option
from ...lattice.models.limits import Sizes
from ...lattice.signals import Function
from ...lattice.steps import Step, as_step
from ...support.checks import Floats, max_abs
from .scales import Scales


@dataclass(frozen=True, eq=False)
class RunSpec:
    """A run's parameters with the defaults filled in. `simulate` documents them, and `describe` makes one."""

    initial: InitialData
    t_end: float
    model: Model
    boundary: Boundary
    sites: int | None  # this and the probes count n, which on a chain is the particle
    method: str
    dt: float
    times: int | tuple[float, ...]  # a count of evenly spaced frames from 0, or the times
    probes: tuple[int, ...]
    threshold: float
    threads: int | None
    scale: float  # the largest initial value, driven ends included
    _expected_range: Interval  # of the monitored field; dt was chosen for it
    accuracy: float | None = None  # as asked for, if the run has to show that it is met

    @property
    def boundary_name(self) -> str:
        return self.boundary if isinstance(self.boundary, str) else "driven"

    @cached_property
    def frame_times(self) -> Floats:
        return np.linspace(0, self.t_end, self.times) if isinstance(self.times, int) else np.array(self.times)

    @cached_property
    def ends(self) -> Ends:
        return self.model.ends.of_run(self.initial, self.boundary)

    @cached_property
    def scheme(self) -> Scheme:
        (kind, drive, _), span = self.ends, self._expected_range
        growth = self.model.limits.growth(self.initial, self.ends, Sizes(self.scale, span), self.threshold)
        signals = drive.table(self.dt, self.t_end) if drive else None
        return Scheme(self.model, self.method, kind, self.dt, span, self.threshold, growth, signals)

    @cached_property
    def scales(self) -> Scales:
        return Scales(self.scheme, self.initial, self.ends, self.scale, self.boundary_name == "driven")

    @cached_property
    def window(self) -> tuple[int, int]:
        """The kernel's first site and its number of sites. An infinite lattice adds more if its waves need them."""
        (first, last), size = self._first_and_last_n(), self.model.cell.size
        has_whole_last_cell = self.boundary in ("infinite", "periodic") or self.ends.slack[1]
        start = size * first - self.ends.slack[0]
        return start, size * last + (size if has_whole_last_cell else 1) - start

    def _first_and_last_n(self) -> tuple[int, int]:
        size, given = self.model.cell.size, self.initial._span.first
        if self.boundary != "infinite":
            assert self.sites is not None
            first = centred(self.sites) if given is None else given
            return first, first + self.sites - 1
        first, last = (site // size for site in self.initial.core)
        if self.sites is None:
            # The Airy front has decayed to round-off by then, and round-off itself runs a little ahead of it.
            distance = frequency_of(self) * self.t_end
            travel = (math.ceil(1.05 * distance + 12 * distance ** (1 / 3)) + 16) // size
            low, high = first - travel, last + travel
        else:
            low, high = centred(self.sites), self.sites // 2 if self.ends.open[0] else first + self.sites - 1
        return min([first, low, *self.probes]) if self.ends.open[0] else first, max([last, high, *self.probes])

    def initial_state(self, first: int, count: int) -> Floats:
        u = self.initial.sample(first, count)
        if self.scheme.signals is not None:
            u[[0, -1]] = np.where(self.ends.open, u[[0, -1]], starting_values(self.scheme.signals))
        return u

    def __getstate__(self) -> dict[str, Any]:
        """Pickle the fields. Signals that have changed, or do not pickle, travel as a run file holds them."""
        state = {field.name: getattr(self, field.name) for field in fields(self)}
        try:
            pickle.dumps(self.boundary)
            state["boundary"] = boundary_as_run(self)
        except (pickle.PicklingError, AttributeError, TypeError):
            state["boundary"] = recorded_drive(self)
        return state

    def __str__(self) -> str:
        whole, counted = self.model.cell.whole, f"{self.sites} {self.model.cell.noun}s"
        places = {
            "infinite": f"the infinite {whole}",
            "half-open": f"a {whole} with no far end",
            "periodic": f"a ring of {counted}",
        }
        ends = f"{self.boundary_name} ends" if self.initial._left_end is None else f"a {self.boundary_name} far end"
        place = places.get(self.ends.kind, f"{counted} with {ends}")
        return f"{self.initial} on {place}" + (f", model {self.model}" if model_option(self.model) else "")


def frequency_of(spec: RunSpec) -> float:
    """The frequency that the run's time step is chosen for. Unlike its scheme, this needs no dt."""
    return spec.model.limits.max_frequency(spec._expected_range)


def step_of(spec: RunSpec) -> Step | None:
    """The initial data as a step of a scalar lattice, if it is constant far away on each side."""
    return as_step(spec.initial, spec.model, spec.boundary == "infinite")


def probe_sites(spec: RunSpec) -> list[int]:
    """The kernel's sites that the probes record."""
    return spec.model.cell.sites_of(spec.probes)


def boundary_as_run(spec: RunSpec) -> Boundary:
    """The run's boundary; or the signals that it followed, if the user's functions no longer give them."""
    if not (
        isinstance(spec.boundary, Driven) and any(isinstance(end, Function) for end in spec.boundary._named.values())
    ):
        return spec.boundary
    assert spec.ends.drive
    recorded = recorded_drive(spec)
    with suppress(Exception):  # whatever a function raises, it did not before
        now = spec.ends.drive.table(spec.dt, spec.t_end)
        if np.allclose(now, recorded.steps, 0, 1e-9 * max_abs(now[..., 0])):
            return spec.boundary
    return recorded


def recorded_drive(spec: RunSpec) -> RecordedDrive:
    assert spec.scheme.signals is not None
    return RecordedDrive(spec.scheme.signals, spec.ends.slack)
