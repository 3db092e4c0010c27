"""The commands run, resume, export and info."""

import platform
import shlex
import time
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

from ..exports import runs as exporting
from ..inputs.options import parse_number, parse_numbers, parse_options, spec_from_options
from ..inputs.reading import read_drive
from ..kernels.loader import cpu_variant, supported_variants
from ..kernels.outcomes import Outcome
from ..kernels.pacing import default_threads
from ..plots.theory import pattern_of
from ..runs.parameters import scalar_parameters
from ..runs.run import Run
from ..runs.simulation import complete, load, resumed
from ..runs.stepper import Stepper
from ..support.checks import whole
from ..support.errors import InputError
from ..support.interrupts import STOP_SIGNALS
from ..support.paths import FIGURE_SUFFIXES, input_path
from ..support.tables import DATA_SUFFIXES
from ..support.version import __version__
from .output import Exit, complain, print_json, print_table
from .parameters import Force, Json, RunFile, claim_outputs, text_option, with_run_options

_PICTURE_SUFFIXES = (*FIGURE_SUFFIXES, ".gif")
_EXITS = {Outcome.COMPLETED: Exit.RESULT, Outcome.BLOW_UP: Exit.RESULT, Outcome.INTERRUPTED: Exit.INTERRUPTED}

FigureFile = Annotated[str | None, text_option("FILE", "Write a figure (png, pdf, svg) or an animation (gif).")]
Kind = Annotated[str | None, text_option("NAME", f"Which figure or CSV table: {', '.join(exporting.KINDS)}.")]
Theory = Annotated[bool, typer.Option("--theory", help="Lay the predictions for a step over the figure.")]


@with_run_options()
def run(
    options: dict[str, str],
    out: Annotated[str | None, text_option("FILE", "Write a run file (HDF5) as the run goes.")] = None,
    figure: FigureFile = None,
    kind: Kind = None,
    theory: Theory = False,
    force: Force = False,
    json: Json = False,
) -> None:
    """Run a simulation with no UI."""
    spec = spec_from_options(parse_options(options))
    if out and Path(out).suffix.lower() in (*_PICTURE_SUFFIXES, *DATA_SUFFIXES):
        raise InputError(f"--out writes an HDF5 run file, so name it like run.h5; --figure or `export` writes {out}")
    claim_outputs([(out, ()), (figure, _PICTURE_SUFFIXES)], force, [options.get("initial"), options.get("drive")])
    _carry_out(Stepper(spec), out, figure, kind, theory=theory, force=force, json=json)


@with_run_options(["t_end", "times", "drive", "decimal", "threads"])
def resume(
    options: dict[str, str],
    file: RunFile,
    figure: FigureFile = None,
    kind: Kind = None,
    theory: Theory = False,
    force: Force = False,
    json: Json = False,
) -> None:
    """Finish an interrupted run, or take it to a later --t-end. It updates FILE."""
    values = parse_options(options)
    drive = read_drive(values["drive"], decimal=values.get("decimal")) if "drive" in values else None
    claim_outputs([(figure, _PICTURE_SUFFIXES)], force, [file])
    stepper = resumed(load(file), values.get("t_end"), values.get("times"), drive, values.get("threads"))
    _carry_out(stepper, file, figure, kind, theory=theory, force=True, json=json)


def export(
    file: RunFile,
    out: Annotated[str, text_option("FILE", "A figure (png, pdf, svg), animation (gif) or data (csv, npz, mat).")],
    kind: Kind = None,
    theory: Theory = False,
    time: Annotated[str | None, text_option("T", "Use the frame nearest this time, not the last.")] = None,
    window: Annotated[str | None, text_option("N,N", "The lowest and highest site to show.")] = None,
    sites: Annotated[str | None, text_option("N,N", "Sites for a time series or phase plane.")] = None,
    force: Force = False,
    json: Json = False,
) -> None:
    """Make a figure or a data file from a run file."""
    input_path(file)
    claim_outputs([(out, exporting.EXPORT_SUFFIXES)], force, [file])
    target = exporting.export(
        load(file),
        out,
        kind=kind,
        time=None if time is None else parse_number("time", time),
        window=None if window is None else parse_numbers("window", window),
        sites=None if sites is None else [whole("sites", site) for site in parse_numbers("sites", sites)],
        theory=theory,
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
        _report(load(file), [], None, json)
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
        print_table(
            [name.replace("_", " "), ", ".join(map(str, np.atleast_1d(value)))] for name, value in report.items()
        )


def _carry_out(
    stepper: Stepper, out: str | None, figure: str | None, kind: str | None, *, theory: bool, force: bool, json: bool
) -> None:
    if figure is not None:
        exporting.checked_kind(Path(figure).suffix.lower(), kind, ["theory"] * theory)
    elif kind is not None or theory:
        raise InputError(f"--{'kind' if kind else 'theory'} is for the figure, so give --figure FILE too")
    if theory:
        pattern_of(stepper.spec)  # refuses before the run, not after it
    started = time.perf_counter()
    result = complete(stepper, out, force, True, STOP_SIGNALS)
    seconds = time.perf_counter() - started
    files = [out] if out else []
    try:
        if figure and result.outcome != Outcome.INTERRUPTED:
            exporting.export(result, figure, kind=kind, theory=theory, overwrite=force)
            files.append(figure)
    finally:  # a figure that fails must not take the numbers with it
        _report(result, files, seconds, json)
    if result.outcome == Outcome.INTERRUPTED:
        complain(f"continue with: lattice-tui resume {shlex.quote(out)}" if out else "with --out a run can be resumed")
    raise typer.Exit(_EXITS.get(result.outcome, Exit.FAILURE))


def _report(result: Run, files: list[str], seconds: float | None, json: bool) -> None:
    monitor = result.monitor
    for warning in result.warnings:
        complain(f"{'warning' if result.outcome in _EXITS else 'error'}: {warning}")
    if json:
        final = {name: values[-1] for name, values in vars(monitor).items()}
        print_json(
            {
                "outcome": result.outcome,
                **final,
                "blow_up": asdict(result.blow_up) if result.blow_up else None,
                "parameters": scalar_parameters(result.spec),
                "frames": len(result.t),
                "sites": len(result.n),
                "cpu_variant": cpu_variant(),
                "seconds": seconds,
                "warnings": result.warnings,
                "files": files,
            }
        )
        return
    rows = [["run", f"{result.spec}; {result.spec.method}, dt = {result.spec.dt:.6g}"]]
    if blow_up := result.blow_up:
        rows += [
            ["outcome", "blow-up"],
            [
                "onset",
                f"t = {blow_up.onset:.5g}, when max|u| passed {min(2 * result.spec.scale, result.spec.threshold):g}",
            ],
            [
                "crossing",
                f"t = {blow_up.time:.7g} at site n = {blow_up.site}, when max|u| passed {result.spec.threshold:g}",
            ],
            ["", "The onset is reproducible. The crossing's time and site are sensitive: they change with dt."],
        ]
    else:
        rows += [["outcome", f"{result.outcome} at t = {result.t[-1]:g}"], ["max|u|", f"{monitor.max_abs[-1]:.8g}"]]
    rows.append(["mass", f"{monitor.mass[-1]:.10g} (drift {monitor.mass_drift[-1]:.1e})"])
    rows.append(["energy", f"{monitor.energy[-1]:.10g} (drift {monitor.energy_drift[-1]:.1e})"])
    if seconds is not None:
        rows.append(["took", f"{seconds:.3g} s for {len(result.n):,} sites, on the {cpu_variant()} kernels"])
    if files:
        rows.append(["wrote", ", ".join(files)])
    print_table(rows)
