"""A run's description as plain values, for run files, exports and JSON."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from ...lattice.boundaries import RecordedDrive
from ...lattice.chain_data import ChainState, ChainStep, Impact, Mode, Piston
from ...lattice.initial import Binary, Profile, Riemann
from ...lattice.models import as_model
from ...support.checks import Floats
from ..spec import RunSpec, recorded_drive

# Initial data that is a few numbers, by its name in a file
_KINDS: dict[str, Any] = {"riemann": Riemann, "binary": Binary}
_KINDS |= {"chain_step": ChainStep, "piston": Piston, "impact": Impact, "mode": Mode}
_FREE_ENDS = ("left_is_free", "right_is_free")
# The attributes that describe the run. A user may add any others.
ATTRIBUTES = frozenset(
    [
        *("initial", "first_site", "first_particle", "source", "t_end", "model", "boundary", "sites", "method"),
        *("dt", "threshold", "scale", "lowest", "highest", "frames", *_FREE_ENDS),
        *(field.name for kind in _KINDS.values() for field in fields(kind)),
    ]
)


def scalar_parameters(spec: RunSpec) -> dict[str, Any]:
    """The numbers and names, leaving out those that are not set."""
    data = spec.initial
    initial: dict[str, Any]
    if isinstance(data, Profile):
        initial = {"initial": "profile", "first_site": data.first_site, "source": data.source}
    elif isinstance(data, ChainState):
        initial = {"initial": "chain_state", "first_particle": data.first_particle, "source": data.source}
    else:
        name, kind = next(item for item in _KINDS.items() if isinstance(data, item[1]))
        initial = {"initial": name, **{field.name: getattr(data, field.name) for field in fields(kind)}}
    if spec.model.ends.slack and spec.boundary_name == "driven":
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
    if isinstance(spec.initial, Profile):
        arrays["initial"] = spec.initial.values
    if isinstance(spec.initial, ChainState):
        arrays |= {"r": spec.initial.r, "v": spec.initial.v}
    if spec.boundary_name == "driven":
        arrays["signals"] = recorded_drive(spec).steps
    return arrays


def spec_from(scalars: Mapping[str, Any], arrays: Mapping[str, Floats], probes: tuple[int, ...]) -> RunSpec:
    """No default is applied again, so a later release resumes the run just as it was started."""
    initial: Any
    if scalars["initial"] == "profile":
        initial = Profile(arrays["initial"], scalars["first_site"], source=scalars["source"])
    elif scalars["initial"] == "chain_state":
        initial = ChainState(arrays["r"], arrays["v"], scalars["first_particle"], source=scalars["source"])
    else:
        kind = _KINDS[scalars["initial"]]
        initial = kind(**{field.name: scalars[field.name] for field in fields(kind) if field.name in scalars})
    model, (left, right) = as_model(scalars["model"]), (bool(scalars.get(name)) for name in _FREE_ENDS)
    return RunSpec(
        initial=initial,
        t_end=scalars["t_end"],
        model=model,
        boundary=RecordedDrive(arrays["signals"], (left, right))
        if scalars["boundary"] == "driven"
        else scalars["boundary"],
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
