"""The integrator beside its peers: python benchmarks/integrator.py [ring] [largest] [dense] [busy]"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # its idle threads spin, and would take a core from the contenders

import subprocess
import sys
import tracemalloc
from functools import partial

import numpy as np
import peers
from timing import best_times, print_machine, report

import lattice_tui as lt
from lattice_tui.support.machine import available_cores

DT = 0.25  # both we and the Numba loop: error 9e-7 on the first problem


def ours(initial: object, t_end: float, sites: int, threads: int = 1, dt: float = DT) -> peers.State:
    """The public call, with monitors and the blow-up detector on. Like the peers, it returns the final state."""
    run = lt.simulate(initial, t_end, boundary="periodic", sites=sites, dt=dt, times=[t_end], threads=threads)
    assert run.outcome == "completed"
    return run.u[-1]


def step_data(step: lt.Riemann, sites: int) -> peers.State:
    return np.repeat([step.u_minus, step.u_plus], sites // 2)


def ring() -> None:
    print("Ring of 10,000, (1, 0.5), t = 1000")
    step, t_end, sites = lt.Riemann(1, 0.5), 1000.0, 10_000
    u0, exact = step_data(step, sites), ours(step, t_end, sites, dt=1 / 32)
    quick = {"lattice-tui": partial(ours, step, t_end, sites), "Numba loop": peers.numba_loop(u0, t_end, DT)}
    slow = {"SciPy DOP853": peers.scipy_dop853(u0, t_end, 8e-12)}
    for name, make, tolerance in [("diffrax", peers.diffrax_dopri8, 4e-12), ("heyoka", peers.heyoka_taylor, 1e-7)]:
        try:
            slow[name] = make(u0, t_end, tolerance)
        except ImportError:
            print(f"  {name} is not installed")
    rounds = [best_times(quick, 10) | best_times(slow, 1) for _ in range(3)]
    seconds = {name: min(times[name] for times in rounds) for name in rounds[0]}
    for name, work in (quick | slow).items():
        report(f"{name}, error {np.abs(work() - exact).max():.1e}", seconds[name], "s")
    for name, target in {"SciPy DOP853": 100, "Numba loop": 2.5, "diffrax": None, "heyoka": None}.items():
        if name in seconds:
            report(f"speed over {name}", seconds[name] / seconds["lattice-tui"], "x", least=target)


def largest() -> None:
    print("Ring of 100,000, (1, -0.724), t = 10,000")
    step, t_end, sites = lt.Riemann(1, -0.724), 10_000.0, 100_000
    contenders = {
        "one thread": partial(ours, step, t_end, sites),
        "two threads": partial(ours, step, t_end, sites, threads=2),
        "Numba loop": peers.numba_loop(step_data(step, sites), t_end, DT),
    }
    seconds = best_times(contenders, 3)
    for name, value in seconds.items():
        report(name, value, "s")
    report("speed over the Numba loop", seconds["Numba loop"] / seconds["one thread"], "x", least=3.5)
    report("two threads over one", seconds["one thread"] / seconds["two threads"], "x", least=1.6)


def rough_data(sites: int) -> peers.State:
    return 1 + 0.05 * np.random.default_rng(0).uniform(-1, 1, sites)


def dense() -> None:
    print("Ring of 10,000,000, none constant, 100 steps")
    t_end, u0, tenth = 100 * DT, rough_data(10**7), rough_data(10**6)
    contenders = {
        "lattice-tui": partial(ours, u0, t_end, len(u0)),
        "lattice-tui, a tenth of the sites": partial(ours, tenth, t_end, len(tenth)),
        "Numba loop": peers.numba_loop(u0, t_end, DT),
    }
    seconds = best_times(contenders, 3)
    for name, value in seconds.items():
        report(name, value, "s")
    report("speed over the Numba loop", seconds["Numba loop"] / seconds["lattice-tui"], "x", least=3)
    report(
        "cost of ten times the sites",
        seconds["lattice-tui"] / seconds["lattice-tui, a tenth of the sites"],
        "x",
        most=12,
    )
    tracemalloc.start()
    frame = ours(u0, t_end, len(u0))
    report(
        "peak memory beyond the frames",
        (tracemalloc.get_traced_memory()[1] - frame.nbytes) / u0.nbytes,
        "states",
        most=5,
    )
    tracemalloc.stop()


def busy() -> None:
    print("Ring of 40,000, none constant, t = 1000, with every core taken by other work")
    u0 = rough_data(40_000)
    hogs = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(available_cores())]
    try:
        seconds = best_times({f"{n}": partial(ours, u0, 1000.0, len(u0), threads=n) for n in (1, 2)}, 3)
    finally:
        for hog in hogs:
            hog.kill()
            hog.wait()
    report("time on two threads over one", seconds["2"] / seconds["1"], "x", most=1.5)


if __name__ == "__main__":
    print_machine()
    parts = {part.__name__: part for part in (ring, largest, dense, busy)}
    for chosen in sys.argv[1:] or parts:
        parts[chosen]()
