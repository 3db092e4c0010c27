"""Whole commands: python benchmarks/sweep.py [PYTHON], where PYTHON has commit 83ba4da installed, to compare with."""

import csv
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from timing import best_times, print_machine, report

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
    report("41 x 41 diagram on two cores", seconds["two"], "s", most=60)
    report("one core over two", seconds["one"] / seconds["two"], "x", least=1.8)
    if earlier:
        before = best_times({"two": partial(theirs, f"{DIAGRAM} --out theirs.csv --workers 2")}, 1)["two"]
        report("speed over 83ba4da", before / seconds["two"], "x", least=3)
        pairs = zip(regimes(Path(folder, "ours.csv")), regimes(Path(folder, "theirs.csv")), strict=True)
        report("points whose regimes differ", sum(a != b for a, b in pairs), "", most=0)
        seconds = best_times({"ours": partial(ours, FIGURE), "theirs": partial(theirs, FIGURE)}, 3)
        report("a run and its figure", seconds["ours"], "s")
        report("speed over 83ba4da", seconds["theirs"] / seconds["ours"], "x", least=1.5)


if __name__ == "__main__":
    print_machine()
    with tempfile.TemporaryDirectory() as scratch:
        main(scratch, *sys.argv[1:])
