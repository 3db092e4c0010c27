"""The command wave."""

from typing import Annotated, Any

import typer

from .. import analysis
from ..exports.waves import branch_table, export_wave, wave_properties
from ..inputs.options import parse_number
from ..inputs.parameters import with_assignments
from ..inputs.recipes import command_line
from ..lattice.models import as_model, model_option
from ..support.checks import whole
from ..support.errors import InputError
from ..support.paths import FIGURE_SUFFIXES, output_path
from ..support.tables import DATA_SUFFIXES
from ..waves.base import TravelingWave
from ..waves.branches import wave_branch
from ..waves.names import WAVE_KINDS, make_wave
from .output import print_json, print_table
from .parameters import Force, Json, Set, claim_outputs, text_option


def wave(
    kind: Annotated[str | None, typer.Argument(metavar="[KIND]", help=f"{', '.join(WAVE_KINDS)}.")] = None,
    mean: Annotated[str | None, text_option("X", "A periodic wave's mean.")] = None,
    amplitude: Annotated[str | None, text_option("X", "Crest to trough; or a solitary wave's height.")] = None,
    wavenumber: Annotated[str | None, text_option("K", "A periodic wave's, between 0 and pi.")] = None,
    background: Annotated[str | None, text_option("X", "The level ahead of a solitary wave or front.")] = None,
    speed: Annotated[str | None, text_option("C", "The speed of a solitary wave or front.")] = None,
    u_minus: Annotated[str | None, text_option("U", "With --u-plus: the front of that step's traveling DSW.")] = None,
    u_plus: Annotated[str | None, text_option("U", "See --u-minus.")] = None,
    model: Annotated[
        str, text_option("NAME", "quadratic (default), volterra, any other flux, or a chain like toda.")
    ] = "quadratic",
    assigned: Set = None,
    stability: Annotated[bool, typer.Option("--stability", help="Compute the wave's growth rate.")] = False,
    branch: Annotated[str | None, text_option("NAME", "Follow the wave as this parameter goes to --stop.")] = None,
    stop: Annotated[str | None, text_option("X", "Where the branch should end.")] = None,
    points: Annotated[str, text_option("N", "Waves on the branch. Default 41.")] = "41",
    figure: Annotated[str | None, text_option("FILE", "Write a figure (png, pdf, svg, eps).")] = None,
    out: Annotated[str | None, text_option("FILE", "Write data (csv, npz, mat).")] = None,
    force: Force = False,
    json: Json = False,
) -> None:
    """Compute a periodic wave, a solitary wave or a TDSW front."""
    claim_outputs([(figure, FIGURE_SUFFIXES), (out, DATA_SUFFIXES)], force)
    if (branch is None) != (stop is None):
        raise InputError("--branch and --stop go together")
    model = with_assignments({"model": model}, assigned or ())["model"]
    texts = {"mean": mean, "amplitude": amplitude, "wavenumber": wavenumber, "background": background, "speed": speed}
    texts |= {"u_minus": u_minus, "u_plus": u_plus}
    found = _solve(kind, {name: parse_number(name, text) for name, text in texts.items() if text is not None}, model)
    report: dict[str, Any] = {"kind": found.kind, "model": str(found.model), **wave_properties(found)}
    spectrum = family = None
    if stability and found.kind == "periodic":
        spectrum = analysis.floquet_spectrum(found)
        report |= {"growth_rate": spectrum.growth_rate, "most_unstable_wavenumber": spectrum.most_unstable_wavenumber}
    elif stability:
        report["growth_rate"] = analysis.growth_rate(found)
    if branch is not None and stop is not None:
        end, count = parse_number("stop", stop), whole("points", parse_number("points", points))
        family = wave_branch(found, branch, end, points=count)
    files = [str(export_wave(family or found, output_path(path, force), spectrum)) for path in (figure, out) if path]
    if json:
        followed = family and {
            "parameter": branch,
            "complete": family.complete,
            "reason": family.reason,
            "waves": branch_table(family),
        }
        print_json({**report, "wave": str(found), "branch": followed, "files": files})
        return
    rows = [[name.replace("_", " "), _shown(name, value)] for name, value in report.items() if value is not None]
    launch = command_line({"wave": str(found)} | ({"model": model} if model_option(found.model) else {}))
    print_table([*rows, ["to run it", launch], *([["wrote", ", ".join(files)]] if files else [])])
    if family:
        print(f"\nThe branch has {len(family.waves)} waves; {family.reason}.")
        columns = [family[name] for name in found.properties]
        print_table([found.properties, *([f"{value:.8g}" for value in row] for row in zip(*columns, strict=True))])


def _solve(kind: str | None, values: dict[str, float], model: str) -> TravelingWave:
    if not values:
        raise InputError("give a wave, like `wave periodic --mean 1 --amplitude 1 --wavenumber 1`; see --help")
    if values.keys() & {"u_minus", "u_plus"}:
        if values.keys() != {"u_minus", "u_plus"} or kind not in (None, "front") or model_option(as_model(model)):
            raise InputError("--u-minus and --u-plus go together and alone; they give a front of the quadratic lattice")
        return analysis.tdsw_front(**values)
    return make_wave(kind or ("solitary" if "background" in values else "periodic"), values, model)


def _shown(name: str, value: Any) -> str:
    return f"{value:.{2 if name == 'residual' else 12}g}" if isinstance(value, float) else str(value)
