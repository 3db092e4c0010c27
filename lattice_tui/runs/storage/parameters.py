"""A run's description as plain values, for run files, exports and JSON."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any, NamedTuple

from ...lattice.boundaries import RecordedDrive
from ...lattice.chain_data import ChainState, ChainStep, Impact, Mode, Piston
from ...lattice.initial import Binary, Profile, Riemann
from ...lattice.models import Model, as_model
from ...support.checks import Floats
from ...support.errors import InputError
from ..spec import RunSpec, recorded_drive


class _Kind(NamedTuple):
    """How a file holds a kind of initial data: as the scalar arguments of its class, and as arrays."""

    make: Any
    scalars: Sequence[str]
    arrays: Mapping[str, str] = {}  # by their names in the file


_FEW_NUMBERS: dict[str, Any] = {"riemann": Riemann, "binary": Binary, "chain_step": ChainStep}
_FEW_NUMBERS |= {"piston": Piston, "impact": Impact, "mode": Mode}
_KINDS = {name: _Kind(kind, [field.name for field in fields(kind)]) for name, kind in _FEW_NUMBERS.items()}
_KINDS["profile"] = _Kind(Profile, ("first_site", "source"), {"initial": "values"})
_KINDS["chain_state"] = _Kind(ChainState, ("first_particle", "source"), {"r": "r", "v": "v"})
_FREE_ENDS = ("left_is_free", "right_is_free")
# The attributes that describe the run. A user may add any others.
ATTRIBUTES = {"initial", "t_end", "model", "boundary", "sites", "method", "dt", "threshold", "scale", "frames"}
ATTRIBUTES |= {"lowest", "highest", *_FREE_ENDS, *(name for kind in _KINDS.values() for name in kind.scalars)}


def scalar_parameters(spec: RunSpec) -> dict[str, Any]:
    """A run's parameters that are numbers or names, leaving out those that are not set."""
    name, kind = _kind_of(spec)
    initial = {"initial": name, **{argument: getattr(spec.initial, argument) for argument in kind.scalars}}
    if spec.model.ends.are_physical and spec.boundary_name == "driven":
        initial |= dict(zip(_FREE_ENDS, map(int, spec.ends.slack), strict=True))
    values = {
        **initial,
        "t_end": spec.t_end,
        "model": str(spec.model),
        "boundary": spec.boundary_name,
        "sites": spec.sites,
        "method": spec.method,
        "dt": spec.dt,
        "threshold": spec.threshold,
        "scale": spec.scale,
        **(dict(zip(("lowest", "highest"), spec._expected_range, strict=True)) if spec.model.is_typed else {}),
        "frames": spec.times if isinstance(spec.times, int) else None,
    }
    return {name: value for name, value in values.items() if value is not None}


def array_parameters(spec: RunSpec) -> dict[str, Floats]:
    arrays = {"times": spec.frame_times}
    arrays |= {name: getattr(spec.initial, argument) for name, argument in _kind_of(spec)[1].arrays.items()}
    if spec.boundary_name == "driven":
        arrays["signals"] = recorded_drive(spec).steps
    return arrays


def _kind_of(spec: RunSpec) -> tuple[str, _Kind]:
    return next((name, kind) for name, kind in _KINDS.items() if isinstance(spec.initial, kind.make))


def spec_from(scalars: Mapping[str, Any], arrays: Mapping[str, Floats], probes: tuple[int, ...]) -> RunSpec:
    """Rebuild a run's description. No default is applied again, so a later release resumes it as it was started."""
    kind = _KINDS[scalars["initial"]]
    given = {name: scalars[name] for name in kind.scalars if name in scalars}
    initial = kind.make(**given, **{argument: arrays[name] for name, argument in kind.arrays.items()})
    boundary, (left, right) = scalars["boundary"], (bool(scalars.get(name)) for name in _FREE_ENDS)
    return RunSpec(
        initial=initial,
        t_end=scalars["t_end"],
        model=_stored_model(scalars["model"]),
        boundary=RecordedDrive(arrays["signals"], (left, right)) if boundary == "driven" else boundary,
        sites=scalars.get("sites"),
        method=scalars["method"],
        dt=scalars["dt"],
        times=scalars.get("frames") or tuple(arrays["times"].tolist()),
        probes=probes,
        threshold=scalars["threshold"],
        threads=None,
        scale=scalars["scale"],
        _expected_range=(scalars.get("lowest", -scalars["scale"]), scalars.get("highest", scalars["scale"])),
    )


def _stored_model(text: str) -> Model:
    try:
        return as_model(text)
    except InputError:  # a file may hold a.^b.^c, which its run took for a^(b^c)
        return as_model(text.replace(".^", "^"))
