"""From what a user asked for to a `RunSpec`: every check, and every default."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ...kernels.defaults import default_method
from ...lattice.boundaries import Driven, for_a_run
from ...lattice.cells import SCALAR_CELL
from ...lattice.initial import InitialData, Profile, backgrounds
from ...lattice.models import DEFAULT_MODEL, Model, as_model, splits
from ...support.checks import positive, vector, whole
from ...support.errors import InputError
from ...waves.base import TravelingWave
from .record import RunSpec, frequency_of
from .schedule import DEFAULT_FRAMES, Times, scheduled
from .step_size import with_range, with_step

DEFAULT_T_END = 1000.0  # where a front end needs one; `simulate` asks for it
_FEWEST_SITES = 4  # of the kernel's, between two ends


def describe(
    initial: InitialData | TravelingWave | ArrayLike,
    t_end: float,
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
    if accuracy is not None and (method, dt) != (None, None):
        raise InputError("accuracy picks the method and dt, so it cannot go with either", "accuracy")
    t_end = positive("t_end", t_end)
    sites = None if sites is None else whole("sites", sites, least=2)
    boundary = for_a_run(boundary, t_end) if isinstance(boundary, Driven) else boundary
    if hasattr(initial, "columns") and {"r", "v"} <= {*map(str, initial.columns)}:
        raise InputError("a table of r and v is given as ChainState(table.r.dropna(), table.v)")
    if isinstance(initial, TravelingWave):
        if model is not None and as_model(model) != initial.model:
            raise InputError(f"this wave belongs to the model {initial.model}, not {model}", "model")
        model, (initial, boundary) = initial.model, initial._on_lattice(boundary, sites, t_end)
    lattice = as_model(DEFAULT_MODEL if model is None else model)
    require_same_fields(initial, lattice)
    data = initial if isinstance(initial, InitialData) else Profile(initial)
    boundary = lattice.ends.checked(data._boundary(boundary, sites))
    sites = sites if boundary == "infinite" else _finite_size(data, sites)
    sizes = lattice.limits.sizes(data, lattice.ends.of_run(data, boundary), t_end)
    is_odd_ring = boundary == "periodic" and (sites or 0) * lattice.cell.size % 2 == 1
    spec = RunSpec(
        initial=data,
        t_end=t_end,
        model=lattice,
        boundary=boundary,
        sites=sites,
        method=default_method(lattice, method, odd_ring=is_odd_ring),
        dt=math.nan,
        times=DEFAULT_FRAMES,
        probes=_probes(probes),
        threshold=lattice.limits.threshold(sizes, threshold),
        threads=None if threads is None else whole("threads", threads, least=1),
        scale=sizes.scale,
        _expected_range=sizes.expected_range,
    )
    if boundary != "periodic" and spec.window[1] < _FEWEST_SITES:
        least = f"{(_FEWEST_SITES - 2) // lattice.cell.size + 2} {lattice.cell.noun}s"
        raise InputError(f"between these ends a {lattice.cell.whole} needs at least {least}", "sites")
    _require_background_at_rest(spec)
    return scheduled(with_step(with_range(spec, sizes.stiffer_range), dt, accuracy), times)


def require_same_fields(data: object, model: Model) -> None:
    """Refuse initial data that is for another kind of model. A bare array is for a scalar lattice."""
    cell = data._cell if isinstance(data, InitialData) else SCALAR_CELL
    if cell.fields == model.cell.fields:
        return
    if cell is SCALAR_CELL:
        raise InputError(
            f"the model {model} is a chain, which needs both r and v: a step of them, a piston, an impact, a mode, "
            "a wave, or arrays of each, as ChainState(r, v)",
            "model",
        )
    raise InputError(
        f"{data} is data for a chain, and the model {model} has one value at each site; "
        "use a model like toda, fput:alpha=0.25 or hertz:d=1",
        "model",
    )


def _finite_size(data: InitialData, sites: int | None) -> int:
    own, cell = data._span.length, data._cell
    if own is not None and sites not in (None, own):
        raise InputError(f"sites is {sites}, but the initial data has {own} values of {cell.driven.name}", "sites")
    if (size := own or sites) is None:
        raise InputError(f"a finite {cell.whole} needs its number of {cell.noun}s: give sites", "sites")
    return size


def _require_background_at_rest(spec: RunSpec) -> None:
    if spec.boundary != "infinite" or splits(spec.model):
        return
    far = np.array(backgrounds(spec.initial))
    neighbours = far[:, ::-1]
    if np.any(far + spec.model.rate(neighbours, far, neighbours) / frequency_of(spec) / 16 != far):
        raise InputError(
            f"under the model {spec.model} the data's far field does not stay at rest, as the infinite lattice needs; "
            "use a periodic or free boundary",
            "boundary",
        )


def _probes(probes: Sequence[int] | None) -> tuple[int, ...]:
    sites = [] if probes is None else vector("probes", np.atleast_1d(probes), least=0).tolist()
    return tuple(dict.fromkeys(whole("probes", site) for site in sites))
