"""The checks and defaults that are a chain's own."""

import math

import numpy as np

from ...kernels.chain_growth import chain_threshold, strained_levels
from ...kernels.limits import default_method, usable_scale
from ...lattice.boundaries import Driven, is_free
from ...lattice.chain_data import ChainData, ChainState, ChainStep, Impact, Mode, Piston
from ...lattice.models import Chain, Interval, Model
from ...support.checks import one_of
from ...support.errors import InputError
from .chains import ChainSpec, drive_for, ends_of
from .schedule import DEFAULT_FRAMES

_RECOIL = 0.02  # the share of a step's energy that strains its springs the other way
_BOUNDARIES = ("infinite", "periodic", "fixed", "free")


def require_one_kind(data: object, model: Model) -> None:
    if isinstance(data, ChainData) and not model.is_chain:
        raise InputError(
            f"{data} is data for a chain, and the model {model} has one value u at each site; "
            "use a model like toda, fput:alpha=0.25 or hertz:d=1",
            "model",
        )
    if model.is_chain and not isinstance(data, ChainData):
        raise InputError(
            f"the model {model} is a chain, which needs both r and v: a step of them, a piston, an impact, a mode, "
            "a wave, or arrays of each",
            "model",
        )


def chain_spec(
    data: ChainData,
    t_end: float,
    chain: Model,
    boundary: str | Driven | None,
    sites: int | None,
    method: str | None,
    threshold: float | None,
) -> ChainSpec:
    """With no step, frames or probes as yet."""
    assert isinstance(chain, Chain)
    boundary = _boundary(data, boundary, sites)
    sites = _particles(data, boundary, sites)
    chain.check(data.levels, math.inf)
    velocities = _velocities(data, boundary, chain, t_end)
    scale = usable_scale(max(map(abs, (*data.levels, *velocities))))
    levels = _expected_range(data, chain, velocities, is_driven=not all(map(_is_loose, ends_of(data, boundary))))
    spec = ChainSpec(
        initial=data,
        t_end=t_end,
        model=chain,
        boundary=boundary,
        sites=sites,
        method=default_method(chain, method or "tuned6", odd_ring=False),
        dt=math.nan,
        times=DEFAULT_FRAMES,
        probes=(),
        threshold=chain_threshold(chain, levels, threshold),
        threads=None,
        scale=scale,
        expected_range=levels,
    )
    if spec.window[1] < 4:
        raise InputError("between these ends a chain needs at least 3 particles", "sites")
    return spec


def _boundary(data: ChainData, boundary: str | Driven | None, sites: int | None) -> str | Driven:
    if isinstance(data, Mode):
        if boundary not in (None, "fixed"):
            raise InputError("a mode lies between fixed ends", "boundary")
        return "fixed"
    if data.near_end is not None:
        if isinstance(boundary, Driven) or boundary == "periodic":
            raise InputError(f"{data} sets the left end, so the boundary must be infinite, fixed or free", "boundary")
        boundary = boundary or ("infinite" if sites is None else "free" if isinstance(data, Impact) else "fixed")
    if isinstance(boundary, Driven):
        return boundary
    if boundary == "driven":
        raise InputError("driven ends need their velocities: boundary=Driven(left, right), or --drive FILE", "boundary")
    return one_of("boundary", boundary or "infinite", _BOUNDARIES)


def _particles(data: ChainData, boundary: str | Driven, sites: int | None) -> int | None:
    if boundary == "infinite":
        return sites
    own = data.span[1]
    if own is not None and sites not in (None, own):
        raise InputError(f"sites is {sites}, but the initial data has {own} particles", "sites")
    if isinstance(data, ChainState) and len(data.r) != (springs := len(data.v) - (boundary != "periodic")):
        place = "a ring" if boundary == "periodic" else "a chain with ends"
        raise InputError(f"{place} of {len(data.v)} particles has {springs} springs, but r has {len(data.r)} values")
    if (own or sites) is None:
        raise InputError("a finite chain needs its number of particles, as sites", "sites")
    return own or sites


def _velocities(data: ChainData, boundary: str | Driven, chain: Chain, t_end: float) -> Interval:
    """Of the data, and of any walls or driven ends."""
    values = [*data.velocities]
    if drive := drive_for(data, boundary, chain):
        for end, signal in zip(ends_of(data, boundary), drive.scan(t_end, 0.25)[1], strict=True):
            values += [] if _is_loose(end) else [float(signal.min()), float(signal.max())]
    return min(values), max(values)


def _is_loose(end: object) -> bool:
    return end is None or is_free(end)  # type: ignore[arg-type]


def _expected_range(data: ChainData, chain: Chain, velocities: Interval, is_driven: bool) -> Interval:
    """The range of r that the first crests reach. A shock's are about twice its jump."""
    (low, high), jump = data.levels, velocities[1] - velocities[0]
    energies = np.full(2, (2 if is_driven and velocities != data.velocities else 0.5) * jump**2)
    if isinstance(data, Piston):
        energies *= [4, _RECOIL] if data.speed > 0 else [_RECOIL, 4]
    elif isinstance(data, ChainStep) and not is_driven:
        energies *= [1, _RECOIL] if data.v_minus > data.v_plus else [_RECOIL, 1]
        energies += ((high - low) * chain.max_frequency(data.levels) / 8) ** 2 / 2
    levels = strained_levels(chain, (low, high), (energies[0], energies[1]))
    for candidate in (levels, (low - 1, high + 1), (low - 1, high), (low, high + 1)):  # data at rest may have no pace
        if 0 < chain.max_frequency(candidate) < math.inf:
            return candidate
    raise InputError(f"the chain {chain} has no stiffness near this data, so nothing sets a time scale", "model")
