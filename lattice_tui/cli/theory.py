"""The commands predict and compare."""

from typing import Annotated, Any

from .. import analysis
from ..exports.runs import export
from ..inputs.options import flag, initial_data, parse_number, parse_options, with_preset
from ..inputs.starts import STARTS, start_of, starts_for
from ..lattice.initial import Binary, InitialData
from ..runs.simulation import load
from ..support.errors import InputError
from ..support.paths import FIGURE_SUFFIXES
from .output import print_json
from .parameters import Force, Json, RunFile, claim_outputs, text_option, with_run_options

_STEPS = ("binary", *(name for start in STARTS if start.swept for name in start.options))


@with_run_options(["preset", *_STEPS, "model"])
def predict(options: dict[str, str], json: Json = False) -> None:
    """Print a step's regime and every prediction, without simulating."""
    values = with_preset(parse_options(options))
    if not any(name in values for name in _STEPS):
        examples = (start.example for start in starts_for(values.get("model", "")).values() if start.swept)
        choices = "".join(f"{' and '.join(map(flag, names))}, " for names in examples)
        raise InputError(f"give {choices}or the --preset of a step")
    data, model = initial_data(values), values.get("model", "quadratic")
    assert isinstance(data, InitialData)
    report = analysis.predict(data, model=model)
    if json:
        print_json({**_step_values(data), "model": model, **report.as_dict()})
    else:
        print(f"{data}\n{report}")


def _step_values(data: InitialData) -> dict[str, Any]:
    if start := start_of(data):
        return start.values(data)
    if isinstance(data, Binary):
        return vars(data)
    first, last = data.core
    return {"u_minus": float(data.sample(first - 1, 1)[0]), "u_plus": float(data.sample(last + 1, 1)[0])}


def compare(
    file: RunFile,
    time: Annotated[str | None, text_option("T", "Measure at this time, not at the end.")] = None,
    figure: Annotated[str | None, text_option("FILE", "Draw the profile with the theory (png, pdf, svg, eps).")] = None,
    force: Force = False,
    json: Json = False,
) -> None:
    """Print a saved run's predicted and measured properties, and their differences."""
    claim_outputs([(figure, FIGURE_SUFFIXES)], force, [file])
    run, moment = load(file), None if time is None else parse_number("time", time)
    report = analysis.compare(run, time=moment)
    files, spec = [], run.spec
    try:
        if figure:
            files.append(str(export(run, figure, kind="profile", time=report.time, theory=True, overwrite=force)))
    finally:  # a figure that fails must not take the numbers with it
        if json:
            print_json({**_step_values(spec.initial), "model": str(spec.model), **report.as_dict(), "files": files})
        else:
            print(f"{spec}\n{report}", *(f"\nwrote {name}" for name in files), sep="\n")
