"""The command sweep."""

from collections import Counter
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated, Any, NoReturn

import typer

from ..inputs.options import CHAIN_OPTIONS, flag, parse_number
from ..inputs.parameters import assignments
from ..plots.sweeps import SWEEP_KINDS, checked_kind, varied
from ..support.checks import whole
from ..support.errors import InputError
from ..support.interrupts import STOP_SIGNALS, deferred
from ..support.paths import FIGURE_SUFFIXES, output_path
from ..sweeps.bisection import DEFAULT_TOLERANCE, RegimeBoundary, bisection_journal
from ..sweeps.bisection import bisect as bisect_between
from ..sweeps.cluster import cluster
from ..sweeps.grid import SWEEP_OPTIONS, grid, split_values
from ..sweeps.running import complete, journal_for, sweep_warnings
from ..sweeps.table import Sweep, parameter_names, verdict
from ..sweeps.workers import Workers
from .output import Exit, complain, print_json, print_table
from .parameters import Force, Json, claim_outputs, text_option, with_options

_MOST_PRINTED = 50
_MAIN_RESULTS = ("soliton_speed", "left_soliton_speed", "right_soliton_speed", "middle_r", "front_speed", "plateau")
_PRINTED = ("blow_up_onset", "blow_up_time", *_MAIN_RESULTS, "frequency", "error", "onset_error")


@with_options(SWEEP_OPTIONS | CHAIN_OPTIONS, repeatable=True)
def sweep(
    options: dict[str, list[str]],
    assigned: Annotated[
        list[str] | None, text_option("NAME=X,Y", "Values for a parameter of a formula, as a list or a range.", "--set")
    ] = None,
    out: Annotated[
        str | None, text_option("FILE", "Write the table (csv) as it fills; the same command resumes it.")
    ] = None,
    figure: Annotated[str | None, text_option("FILE", "Write a figure (png, pdf, svg, eps).")] = None,
    kind: Annotated[str | None, text_option("NAME", f"Which figure: {', '.join(SWEEP_KINDS)}, or a column.")] = None,
    bisect: Annotated[
        bool, typer.Option("--bisect", help="Find the boundary between one parameter's two values.")
    ] = False,
    tolerance: Annotated[str | None, text_option("X", f"Of the bisection. Default {DEFAULT_TOLERANCE:g}.")] = None,
    workers: Annotated[str | None, text_option("N", "Processes on this machine. Default: one for each core.")] = None,
    scheduler: Annotated[str | None, text_option("ADDRESS", "Run on the Dask cluster with this scheduler.")] = None,
    check: Annotated[bool, typer.Option("--check", help="Estimate each point's error too, by repeating it.")] = False,
    force: Force = False,
    json: Json = False,
) -> None:
    """Run and measure a list, range or grid of parameters.

    Give an option several values as a,b,c, as start:stop:count, or by repeating it; every combination is run.
    For example: sweep --u-minus -1:1:21 --u-plus -1:1:21 --out plane.csv --figure plane.png
    """
    for name, values in assignments(assigned or ()):
        if name in SWEEP_OPTIONS:
            raise InputError(f"{name} is an option of its own, {flag(name)}; give a formula's parameter another name")
        options.setdefault(name, []).append(values)
    points = grid({name: split_values(name, texts) for name, texts in options.items()})
    inputs = [*options.get("initial", []), *options.get("drive", [])]
    claim_outputs([(out, (".csv",))], True, inputs)
    if figure and out and not force and Path(figure).exists() and Path(out).exists():
        raise InputError(f"{figure} exists; delete it or pick another name, since --force would start {out} afresh too")
    claim_outputs([(figure, FIGURE_SUFFIXES)], force, inputs)
    if figure and bisect:
        raise InputError("a bisection has no figure; for one, sweep a range around the boundary")
    if figure:
        checked_kind(varied(points, parameter_names(points)), kind)
    if (kind and not figure) or (tolerance and not bisect) or (check and bisect):
        raise InputError("--kind goes with --figure, --tolerance with --bisect, and --check without --bisect")
    existed = out is not None and Path(out).exists()
    count = None if workers is None else whole("workers", parse_number("workers", workers))
    with (
        deferred(*STOP_SIGNALS) as stop,
        cluster(scheduler, stop, complain) if scheduler else nullcontext() as executor,
    ):
        team = Workers(executor, count)
        if bisect:
            accuracy = DEFAULT_TOLERANCE if tolerance is None else parse_number("tolerance", tolerance)
            journal = bisection_journal(points, out, force)
            try:
                boundary = bisect_between(points, accuracy, journal, team, True, stop)
            except KeyboardInterrupt:
                _interrupted(out)
            table, total = boundary.table, len(boundary.table)
        else:
            journal = journal_for(points, out, force, check)
            with journal:
                if journal.resumed:
                    complain(f"{journal.target} already holds {journal.resumed} of the {len(points)} points")
                boundary, table, total = None, complete(points, journal, team, True, stop), len(points)
    out = str(journal.elsewhere or out or "")
    files = [out] if out and table.rows and not (existed and force and len(table.failed) == len(table)) else []
    try:
        if figure and table.complete:
            from .. import figures
            from ..figures.drawing import save

            save(figures.sweep(table, kind=kind), output_path(figure, force))
            files.append(figure)
    finally:  # a figure that fails must not take the numbers with it
        _report(table, total, boundary, files, json)
    if not table.complete:
        _interrupted(out)
    raise typer.Exit(Exit.FAILURE if len(table.failed) == total else Exit.RESULT)


def _interrupted(out: str | None) -> NoReturn:
    advice = "the same command, without --force, carries on" if out else "with --out it could be resumed"
    complain(f"stopped; {advice}")
    raise typer.Exit(Exit.INTERRUPTED)


def _report(table: Sweep, total: int, boundary: RegimeBoundary | None, files: list[str], json: bool) -> None:
    for note in sweep_warnings(table, total):
        complain(f"warning: {note}")
    counts = Counter(map(verdict, table.rows))
    if json:
        found = boundary and {**{k: v for k, v in vars(boundary).items() if k != "table"}, "value": boundary.value}
        summary = {"points": total, "complete": table.complete, "failed": len(table.failed), "regimes": counts}
        print_json({**summary, "boundary": found, "rows": table.rows, "files": files})
        return
    if 0 < len(table) <= _MOST_PRINTED or (table.rows and not files):
        names = [*varied(table.rows, table.parameters), "outcome", "t", "regime", *_PRINTED]
        names = [name for name in names if any(_cell(row[name]) for row in table.rows)]
        digits = {name: 10 if name in table.parameters else 4 for name in names}
        print_table([names, *([_cell(row[name], digits[name]) for name in names] for row in table.rows), []])
    regimes = ", ".join(f"{number} {name}" for name, number in counts.most_common())
    print(f"{len(table)} point{'s' * (len(table) != 1)}: {regimes}")
    if counts["unclear"]:
        advice = "a sweep with --t-max runs such points for longer"
        print(f"Where the regime is unclear the table's note says why; {advice}.")
    if boundary:
        print(f"{boundary.below} up to {boundary.parameter} = {boundary.low:.8g}", end=", ")
        print(f"and {boundary.above} from {boundary.high:.8g}")
    if files:
        print(f"wrote {', '.join(files)}")


def _cell(value: Any, digits: int = 4) -> str:
    return value if isinstance(value, str) else f"{value:.{digits}g}".replace("nan", "")
