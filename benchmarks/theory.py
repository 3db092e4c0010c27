"""Time the full Whitham solutions, each for a step that has not been solved before, with its envelope."""

import time

import numpy as np
from timing import print_machine, report

from lattice_tui import analysis

if __name__ == "__main__":
    print_machine()
    analysis.dsw_modulation(1, 0.45).envelope(1)  # loads SciPy
    for solve, levels in ((analysis.dsw_modulation, (0.01, 0.99)), (analysis.tdsw_modulation, (-0.72, -0.01))):
        seconds = []
        for u_plus in np.linspace(*levels, 12):
            started = time.perf_counter()
            solve(1, u_plus).envelope(np.linspace(-2, 2, 1000))
            seconds.append(time.perf_counter() - started)
        report(f"{solve.__name__}, median", float(np.median(seconds)), "s")
        report(f"{solve.__name__}, slowest", max(seconds), "s", most=1)
