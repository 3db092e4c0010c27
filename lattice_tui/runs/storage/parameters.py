"""A run's description as plain values, for run files, exports and JSON."""

from collections.abc import Mapping
from dataclasses import asdict, fields
from typing import Any

from ...lattice.boundaries import RecordedDrive
from ...lattice.initial import Binary, InitialData, Profile, Riemann
from ...lattice.models import as_model
from ...support.checks import Floats
from ..spec import RunSpec

_STEPS: dict[str, type[Riemann] | type[Binary]] = {"riemann": Riemann, "binary": Binary}


def scalar_parameters(spec: RunSpec) -> dict[str, Any]:
    """The numbers and names, leaving out those that are not set."""
    data = spec.initial
    initial: dict[str, Any]
    if isinstance(data, Riemann | Binary):
        initial = {"initial": type(data).__name__.lower(), **asdict(data)}
    else:
        assert isinstance(data, Profile)
        initial = {"initial": "profile", "first_site": data.first_site, "source": data.source}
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
        **(dict(zip(("lowest", "highest"), spec.pacing_levels, strict=True)) if spec.model.is_typed else {}),
        "frames": spec.times if isinstance(spec.times, int) else None,
    }
    return {name: value for name, value in values.items() if value is not None}


def array_parameters(spec: RunSpec) -> dict[str, Floats]:
    arrays = {"times": spec.frame_times}
    if isinstance(spec.initial, Profile):
        arrays["initial"] = spec.initial.values
    if spec.scheme.signals is not None:
        arrays["signals"] = spec.scheme.signals
    return arrays


def spec_from(scalars: Mapping[str, Any], arrays: Mapping[str, Floats], probes: tuple[int, ...]) -> RunSpec:
    """No default is applied again, so a later release resumes the run just as it was started."""
    initial: InitialData
    if scalars["initial"] == "profile":
        initial = Profile(arrays["initial"], scalars["first_site"], source=scalars["source"])
    else:
        kind = _STEPS[scalars["initial"]]
        initial = kind(**{field.name: scalars[field.name] for field in fields(kind) if field.name in scalars})
    return RunSpec(
        initial=initial,
        t_end=scalars["t_end"],
        model=as_model(scalars["model"]),
        boundary=RecordedDrive(arrays["signals"]) if scalars["boundary"] == "driven" else scalars["boundary"],
        sites=scalars.get("sites"),
        method=scalars["method"],
        dt=scalars["dt"],
        times=scalars.get("frames") or tuple(arrays["times"].tolist()),
        probes=probes,
        threshold=scalars["threshold"],
        threads=None,
        scale=scalars["scale"],
        pacing_levels=(scalars.get("lowest", -scalars["scale"]), scalars.get("highest", scalars["scale"])),
    )
