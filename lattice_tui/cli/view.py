"""The command view, which is also what `lattice-tui` alone does."""

import gc
import sys
from pathlib import Path
from typing import Annotated

import typer

from ..inputs.options import DATA_SOURCES, as_text, parse_number, parse_options, preset_options, spec_from_options
from ..inputs.recipes import options_of
from ..inputs.starts import start_in, starts_for
from ..runs.simulation import load
from ..runs.spec import DEFAULT_T_END
from ..support.checks import one_of
from ..support.errors import InputError
from .parameters import text_option, with_run_options


@with_run_options()
def view(
    options: dict[str, str],
    file: Annotated[str | None, typer.Argument(metavar="[FILE]", help="A run file to replay.")] = None,
    glyphs: Annotated[str | None, text_option("SET", "Draw plots in braille, block or ascii characters.")] = None,
    fps: Annotated[str, text_option("N", "Frames a second; fewer suit a slow link. Default 10.")] = "10",
) -> None:
    """Open the UI on a saved run, or with its form filled in."""
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise InputError("the UI needs a terminal (over SSH, use ssh -t); with none, use `lattice-tui run --help`")
    gc.disable()  # until the first frame; collecting while Textual loads costs a tenth of the start
    from ..ui.drawing.look import GLYPHS
    from ..ui.launch import launch
    from ..ui.run.session import Session

    if not 0.1 <= (rate := parse_number("fps", fps)) <= 60:
        raise InputError(f"fps must lie between 0.1 and 60, not {fps}")
    if file is None:
        start = next(iter(starts_for(options.get("model", "")).values()))
        if start_in(options) in (None, start) and not options.keys() & {"preset", *start.example, *DATA_SOURCES}:
            options = {**start.example, "t_end": as_text(DEFAULT_T_END), **options}
        if "preset" in options:
            options = preset_options(options.pop("preset")) | options
        session = Session(spec_from_options(parse_options(options)), options)
    elif options:
        raise InputError("a saved run has its own parameters, so give a file or run options, not both")
    else:
        run = load(file)
        session = Session(run, options_of(run.spec), Path(file))
    raise typer.Exit(launch(session, glyphs and one_of("glyphs", glyphs, GLYPHS), rate))
