"""From what a user asked for to a `RunSpec`: every check, and every default."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ...kernels.growth import threshold_for
from ...kernels.limits import default_method, expected_range, usable_scale
from ...lattice.boundaries import Driven, is_free
from ...lattice.chain_data import ChainData
from ...lattice.initial import InitialData, Placeable, Profile
from ...lattice.models import DEFAULT_MODEL, Interval, Model, as_model, splits
from ...support.checks import one_of, positive, vector, whole
from ...support.errors import InputError
from .describing_chains import chain_spec, require_one_kind
from .driving import driven_scale
from .record import Boundary, RunSpec
from .schedule import DEFAULT_FRAMES, Times, scheduled
from .step_size import with_step

DEFAULT_T_END = 1000.0  # where a front end needs one; `simulate` asks for it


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
    if accuracy is not None and (method, dt) != (None, None):
        raise InputError("accuracy picks the method and dt, so it cannot go with either", "accuracy")
    t_end = positive("t_end", t_end)
    sites = None if sites is None else whole("sites", sites, least=2)
    if isinstance(initial, Placeable):
        if model is not None and as_model(model) != initial.model:
            raise InputError(f"this wave belongs to the model {initial.model}, not {model}", "model")
        model, (initial, boundary) = initial.model, initial.on_lattice(boundary, sites, t_end)
    flux = as_model(DEFAULT_MODEL if model is None else model)
    require_one_kind(initial, flux)
    probed, most_threads = _probes(probes), None if threads is None else whole("threads", threads, least=1)
    if isinstance(initial, ChainData):
        chain = chain_spec(initial, t_end, flux, boundary, sites, method, threshold)
        return scheduled(with_step(replace(chain, probes=probed, threads=most_threads), dt, accuracy), times)
    data = initial if isinstance(initial, InitialData) else Profile(initial)
    boundary = _boundary(boundary)
    sites = _sites(data, boundary, sites)
    scale = driven_scale(boundary, data.peak, flux, t_end) if isinstance(boundary, Driven) else usable_scale(data.peak)
    levels = expected_range(flux, _levels(data, boundary, t_end), scale)
    threshold = threshold_for(flux, scale, levels, threshold)
    spec = RunSpec(
        initial=data,
        t_end=t_end,
        model=flux,
        boundary=boundary,
        sites=sites,
        method=default_method(flux, method, odd_ring=boundary == "periodic" and (sites or 0) % 2 == 1),
        dt=math.nan,
        times=DEFAULT_FRAMES,
        probes=probed,
        threshold=threshold,
        threads=most_threads,
        scale=scale,
        expected_range=levels,
    )
    _require_background_at_rest(spec)
    return scheduled(with_step(spec, dt, accuracy), times)


def _levels(data: InitialData, boundary: str | Driven, t_end: float) -> Interval:
    values = [*data.levels]
    if isinstance(boundary, Driven):
        signals = boundary.scan(t_end, 0.25)[1]
        values += [float(signals.min()), float(signals.max())]
    return min(values), max(values)


def _require_background_at_rest(spec: RunSpec) -> None:
    if spec.boundary != "infinite" or splits(spec.model):
        return
    far = np.array(spec.initial.backgrounds)
    neighbours = far[:, ::-1]
    if np.any(far + spec.model.rate(neighbours, far, neighbours) / spec.frequency / 16 != far):
        raise InputError(
            f"under the model {spec.model} the data's far field does not stay at rest, as the infinite lattice needs; "
            "use a periodic or free boundary",
            "boundary",
        )


def _boundary(boundary: str | Driven | None) -> str | Driven:
    if isinstance(boundary, Driven):
        if is_free(boundary.left) or is_free(boundary.right):
            raise InputError("only a chain can have one end driven and the other free", "boundary")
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
