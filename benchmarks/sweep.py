"""Time a 41 x 41 phase diagram to t = 1000 through the command line, on two cores and on one."""

import subprocess
import sys
import tempfile
from functools import partial

from timing import best_times, print_machine, report


def diagram(workers: int) -> None:
    options = f"--u-minus -1:1:41 --u-plus -1:1:41 --t-end 1000 --out plane.csv --workers {workers}"
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(
            [sys.executable, "-m", "lattice_tui", "sweep", *options.split()],
            cwd=folder,
            check=True,
            capture_output=True,
        )


if __name__ == "__main__":
    print_machine()
    seconds = best_times({"two": partial(diagram, 2), "one": partial(diagram, 1)}, rounds=2)
    report("two cores", seconds["two"], "s", most=60)
    report("one core over two", seconds["one"] / seconds["two"], "x", least=1.8)
