"""Whole commands: python benchmarks/sweep.py [PYTHON], where PYTHON has commit e208546 installed, to compare with."""

import csv
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from timing import best_times, print_machine, report, typical_ratio

DIAGRAM = "sweep --u-minus -1:1:41 --u-plus -1:1:41 --t-end 1000 --force"
FIGURE = "run --preset dsw --figure x.png --force"


def command(python: str, words: str, folder: str) -> None:
    subprocess.run([python, "-m", "lattice_tui", *words.split()], cwd=folder, check=True, capture_output=True)


def regimes(table: Path) -> list[str]:
    return [row["regime"] for row in csv.DictReader(table.read_text().splitlines())]


def main(folder: str, earlier: str | None = None) -> None:
    ours, theirs = (partial(command, python, folder=folder) for python in (sys.executable, earlier))
    quick = f"{DIAGRAM} --accuracy 1e-3 --out ours.csv --workers"
    seconds = best_times({"two": partial(ours, f"{quick} 2"), "one": partial(ours, f"{quick} 1")}, 1)
    report("41 x 41 diagram on two cores", seconds["two"], "s")
    report("one core over two", seconds["one"] / seconds["two"], "x", least=1.8)
    if earlier:
        before = partial(theirs, f"{quick.replace('ours', 'theirs')} 2")
        report("speed over e208546", typical_ratio(before, partial(ours, f"{quick} 2"), 1), "x", least=2)
        pairs = zip(regimes(Path(folder, "ours.csv")), regimes(Path(folder, "theirs.csv")), strict=True)
        report("points whose regimes differ", sum(a != b for a, b in pairs), "", most=0)
        ratio = typical_ratio(partial(theirs, FIGURE), partial(ours, FIGURE), 5)
        report("a run and its figure: speed over e208546", ratio, "x", least=1.4)
    report("a run and its figure", best_times({"ours": partial(ours, FIGURE)}, 3)["ours"], "s")


if __name__ == "__main__":
    print_machine()
    with tempfile.TemporaryDirectory() as scratch:
        main(scratch, *sys.argv[1:])
