"""The command reproduce."""

import inspect
import warnings
from pathlib import Path
from typing import Annotated, Any

import typer

from ..support.checks import one_of
from ..support.errors import InputError, LatticeWarning, reason
from ..support.paths import FIGURE_SUFFIXES, output_path
from ..support.progress import progress_bar
from ..support.tables import write_csv
from .output import Exit, complain, print_json, print_table
from .parameters import Force, Json, text_option

_CLAIMS = "claims"


def reproduce(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="NAME", help="Figures by name or number, or claims. Default: all.")
    ] = None,
    out: Annotated[str | None, text_option("DIR", "The folder to write to; it is made if need be.")] = None,
    suffix: Annotated[str, text_option("TYPE", "png (default), pdf or svg.", "--format")] = "png",
    listing: Annotated[bool, typer.Option("--list", help="List the figures, and where their recipes are.")] = False,
    force: Force = False,
    json: Json = False,
) -> None:
    """Recompute the paper's figures, and check its numerical claims."""
    from ..reproduce import RECIPES  # matplotlib takes a while to import

    numbers = {name: number for number, name in enumerate(RECIPES, 1)}
    if listing:
        _list(RECIPES, json)
        return
    if out is None:
        raise InputError("give a folder with --out DIR, or see --list")
    one_of("format", suffix, [each[1:] for each in FIGURE_SUFFIXES])
    files = {name: f"{number:02}-{name}.{suffix}" for name, number in numbers.items()} | {_CLAIMS: "claims.csv"}
    by_number = {str(number): name for name, number in numbers.items()}
    wanted = f"a name, or a number up to {len(numbers)},"
    chosen = [one_of(wanted, by_number.get(name.lstrip("0"), name), files) for name in names or files]
    try:
        (folder := Path(out)).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {out}: {reason(error)}") from None
    targets = {name: output_path(folder / files[name], force) for name in chosen}
    claims = _write(targets, RECIPES)
    if json:
        print_json({"files": [str(path) for path in targets.values()], "claims": claims})
        return
    if claims:
        rows = [[c["claim"], f"{c['paper']:.6g}", f"{c['ours']:.6g}", "yes" if c["agrees"] else "NO"] for c in claims]
        print_table([["claim", "paper", "ours", "agrees"], *rows, []])
    print(f"wrote {next(iter(targets.values())) if len(targets) == 1 else f'{len(targets)} files in {out}'}")


def _list(recipes: dict[str, Any], json: bool) -> None:
    rows = [
        {"number": number, "name": name, "shows": inspect.getdoc(recipe), "recipe": inspect.getfile(recipe)}
        for number, (name, recipe) in enumerate(recipes.items(), 1)
    ]
    if json:
        print_json({"figures": rows})
    else:
        print_table([str(row[key]) for key in ("number", "name", "shows")] for row in rows)
        print(f"\nThe recipes are in {Path(str(rows[0]['recipe'])).parent}")


def _write(targets: dict[str, Path], recipes: dict[str, Any]) -> list[dict[str, Any]]:
    import matplotlib

    from ..figures.drawing import save
    from ..reproduce.claims import claims
    from ..reproduce.page import STYLE

    rows = []
    with progress_bar(True) as bar, matplotlib.rc_context(STYLE), warnings.catch_warnings():
        # Ctrl-C makes a run or a sweep return early with a warning, and no figure must be made from that.
        warnings.filterwarnings("error", "interrupted", LatticeWarning)
        for done, (name, target) in enumerate(targets.items()):
            bar(done, len(targets), name)
            try:
                if name == _CLAIMS:
                    rows = [claim._asdict() | {"agrees": claim.agrees} for claim in claims()]
                    write_csv(target, {key: [row[key] for row in rows] for key in rows[0]})
                else:
                    figure, caption = recipes[name](), inspect.getdoc(recipes[name])
                    figure.suptitle(f"After figure {int(target.name[:2])}. {caption}", fontsize=8, wrap=True)
                    save(figure, target)
            except (LatticeWarning, KeyboardInterrupt):
                complain(f"stopped; to finish, give the names that are left: {' '.join(list(targets)[done:])}")
                raise typer.Exit(Exit.INTERRUPTED) from None
    return rows
