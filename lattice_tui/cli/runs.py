"""The commands run, resume, check, export and info."""

import platform
import shlex
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import numpy as np
import typer

from ..analysis.measurements.modes import require_modes
from ..exports import runs as exporting
from ..inputs.options import parse_numbers, parse_options, range_warnings, spec_from_options
from ..inputs.reading import read_drive
from ..kernels.loader import cpu_variant, supported_variants
from ..kernels.outcomes import Outcome
from ..lattice.cells import CHAIN_CELL, listed
from ..plots.theory import pattern_of
from ..runs.checking import estimate_error, repeat_cost, site_steps
from ..runs.contents import Contents
from ..runs.run import Run
from ..runs.simulation import complete, load, resumed, writing
from ..runs.spec import RunSpec
from ..support.checks import whole
from ..support.errors import InputError
from ..support.interrupts import STOP_SIGNALS
from ..support.machine import default_threads
from ..support.paths import FIGURE_SUFFIXES, input_path
from ..support.tables import DATA_SUFFIXES
from ..support.version import __version__
from .output import Exit, complain, print_json, print_table
from .parameters import Force, Json, RunFile, claim_outputs, text_option, with_run_options
from .summary import EXITS, summarise

_PICTURE_SUFFIXES = (*FIGURE_SUFFIXES, ".gif")
_QUICK_SECONDS = 2.0
_ALWAYS_QUICK = 4e7  # site steps; so that a busy machine does not change what a small run prints

FigureFile = Annotated[str | None, text_option("FILE", "Write a figure (png, pdf, svg, eps) or an animation (gif).")]
Kind = Annotated[str | None, text_option("NAME", f"Which figure or CSV table: {', '.join(exporting.KINDS)}.")]
Theory = Annotated[bool, typer.Option("--theory", help="Lay the predictions for a step over the figure.")]
Check = Annotated[
    bool | None,
    typer.Option("--check/--no-check", help="Estimate the error by repeating the run. By default, if that is quick."),
]


@with_run_options()
def run(
    options: dict[str, str],
    out: Annotated[str | None, text_option("FILE", "Write a run file (HDF5) as the run goes.")] = None,
    figure: FigureFile = None,
    kind: Kind = None,
    theory: Theory = False,
    check: Check = None,
    force: Force = False,
    json: Json = False,
) -> None:
    """Run a simulation with no UI."""
    spec = spec_from_options(parse_options(options))
    input_warnings = range_warnings(options, spec.t_end)
    if out and Path(out).suffix.lower() in (*_PICTURE_SUFFIXES, *DATA_SUFFIXES):
        raise InputError(f"--out writes an HDF5 run file, so name it like run.h5; --figure or `export` writes {out}")
    claim_outputs([(out, ()), (figure, _PICTURE_SUFFIXES)], force, [options.get("initial"), options.get("drive")])
    _carry_out(out, force, lambda _: (spec, None), _Wanted(figure, kind, theory, check, force, json), input_warnings)


@with_run_options(["t_end", "times", "drive", "decimal", "threads"])
def resume(
    options: dict[str, str],
    file: RunFile,
    figure: FigureFile = None,
    kind: Kind = None,
    theory: Theory = False,
    check: Check = None,
    force: Force = False,
    json: Json = False,
) -> None:
    """Finish an interrupted run, or take it to a later --t-end. It updates FILE."""
    values = parse_options(options)
    drive = read_drive(values["drive"], decimal=values.get("decimal")) if "drive" in values else None
    claim_outputs([(figure, _PICTURE_SUFFIXES)], force, [file])
    input_path(file)

    def take_up(writer: Any) -> tuple[RunSpec, Contents]:
        earlier = writer.load()
        return resumed(earlier.spec, values.get("t_end"), values.get("times"), drive, values.get("threads")), earlier

    _carry_out(file, True, take_up, _Wanted(figure, kind, theory, check, force, json))


def check(
    file: RunFile,
    figure: Annotated[str | None, text_option("FILE", "Draw the monitors with the error (png, pdf, svg, eps).")] = None,
    force: Force = False,
    json: Json = False,
) -> None:
    """Say how far a saved run can be trusted, by repeating it with another time step."""
    claim_outputs([(figure, FIGURE_SUFFIXES)], force, [file])
    result, files = load(file), []
    estimate = estimate_error(result, progress=True)
    try:
        if figure:
            files.append(str(exporting.export(result, figure, kind="monitors", check=True, overwrite=force)))
    finally:
        summarise(result, estimate, files, None, json)


def export(
    file: Annotated[list[str], typer.Argument(metavar="FILE...", help="A run file, or several to compare.")],
    out: Annotated[str, text_option("FILE", "A figure (png, pdf, svg, eps), animation (gif) or data (csv, npz, mat).")],
    kind: Kind = None,
    theory: Theory = False,
    check: Annotated[bool, typer.Option("--check", help="Add the estimated error to the monitors.")] = False,
    time: Annotated[str | None, text_option("T,T", "Use the frames nearest these times, not the last.")] = None,
    difference: Annotated[bool, typer.Option("--difference", help="Subtract the first run from the others.")] = False,
    similarity: Annotated[bool, typer.Option("--similarity", help="Plot the profile against n/t.")] = False,
    parity: Annotated[bool, typer.Option("--parity", help="Draw even and odd sites apart.")] = False,
    window: Annotated[str | None, text_option("N,N", "The lowest and highest site to show.")] = None,
    sites: Annotated[str | None, text_option("N,N", "Sites for a time series or phase plane.")] = None,
    field: Annotated[str | None, text_option("NAME", f"Which field: a chain has {listed(CHAIN_CELL.fields)}.")] = None,
    force: Force = False,
    json: Json = False,
) -> None:
    """Make a figure or a data file from a run file."""
    for name in file:
        input_path(name)
    claim_outputs([(out, exporting.EXPORT_SUFFIXES)], force, file)
    runs, times = [load(name) for name in file], [] if time is None else parse_numbers("time", time)
    target = exporting.export(
        runs if len(runs) > 1 else runs[0],
        out,
        kind=kind,
        time=times[0] if len(times) == 1 else times or None,
        difference=difference,
        similarity=similarity,
        parity=parity,
        window=None if window is None else parse_numbers("window", window),
        sites=None if sites is None else [whole("sites", site) for site in parse_numbers("sites", sites)],
        field=field,
        theory=theory,
        check=check,
        overwrite=force,
    )
    if json:
        print_json({"files": [str(target)]})
    else:
        print(f"wrote {target}")


def info(
    file: Annotated[str | None, typer.Argument(metavar="[FILE]", help="Describe this run file instead.")] = None,
    json: Json = False,
) -> None:
    """Print the version, the CPU variant and the number of threads."""
    if file is not None:
        summarise(load(file), None, [], None, json)
        return
    report: dict[str, Any] = {
        "version": __version__,
        "cpu_variant": cpu_variant(),
        "cpu_variants": supported_variants(),
        "threads": default_threads(),
        "python": platform.python_version(),
        "numpy": np.__version__,
    }
    if json:
        print_json(report)
    else:
        report["cpu_variants"] = ", ".join(supported_variants())
        print_table([name.replace("_", " "), str(value)] for name, value in report.items())


class _Wanted(NamedTuple):
    """What to do with a finished run."""

    figure: str | None
    kind: str | None
    theory: bool
    check: bool | None  # None: if it is quick
    force: bool
    json: bool

    def refuse_if_impossible(self, spec: RunSpec) -> None:
        if self.figure is not None:
            exporting.checked_kind(Path(self.figure).suffix.lower(), self.kind, ["theory"] * self.theory)
        elif self.kind is not None or self.theory:
            raise InputError(f"--{'kind' if self.kind else 'theory'} is for the figure, so give --figure FILE too")
        if self.kind == "modes":
            require_modes(spec)
        if self.theory:
            pattern_of(spec)

    def draw(self, run: Run, checked: bool) -> None:
        assert self.figure
        suffix = Path(self.figure).suffix.lower()
        check = checked and "check" in exporting.choices_for(suffix, exporting.checked_kind(suffix, self.kind))
        exporting.export(run, self.figure, kind=self.kind, theory=self.theory, check=check, overwrite=self.force)


def _carry_out(
    out: str | None,
    overwrite: bool,
    prepare: Callable[[Any], tuple[RunSpec, Contents | None]],
    wanted: _Wanted,
    input_warnings: Sequence[str] = (),
) -> None:
    """Claim the output file, do the run that `prepare` then gives, and report it."""
    with writing(out, overwrite) as writer:
        spec, earlier = prepare(writer)
        wanted.refuse_if_impossible(spec)
        start, started = earlier.checkpoint.monitor[0] if earlier else 0.0, time.perf_counter()
        result = complete(spec, earlier, writer, True, STOP_SIGNALS)
        seconds = time.perf_counter() - started
    if writer and not writer.published:
        complain(f"{out} is as it was, since this run has nothing to keep")
        out = None
    elif writer and out and writer.location != writer.target:
        out = str(writer.location)
    files, estimate = [out] if out else [], None
    try:  # a check or a figure that fails must not take the numbers with it
        if result.outcome != Outcome.INTERRUPTED:
            whole_run = seconds * result.t[-1] / (result.t[-1] - start) if result.t[-1] > start else np.inf
            quick = whole_run * repeat_cost(result) < _QUICK_SECONDS or site_steps(result) < _ALWAYS_QUICK
            quick &= result.outcome in EXITS
            if quick if wanted.check is None else wanted.check:
                estimate = estimate_error(result, progress=True)
            if wanted.figure:
                wanted.draw(result, estimate is not None)
                files.append(wanted.figure)
    finally:
        summarise(result, estimate, files, seconds, wanted.json, input_warnings)
    if result.outcome == Outcome.INTERRUPTED:
        complain(f"continue with: lattice-tui resume {shlex.quote(out)}" if out else "with --out a run can be resumed")
    raise typer.Exit(EXITS.get(result.outcome, Exit.FAILURE))
