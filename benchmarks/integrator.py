"""The integrator beside its peers: python benchmarks/integrator.py [PART ...]

The parts are ring, largest, sizes, models, bare, dense and busy. `sizes` also draws docs/images/speed.png.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # its idle threads spin, and would take a core from the contenders

import subprocess
import sys
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
import peers
from timing import best_times, print_machine, report

import lattice_tui as lt
from lattice_tui.support.machine import available_cores

DT = 0.25  # the Numba loop's, and split6's: error 9e-7 on the first problem
TUNED_DT = 0.8  # tuned6 has no larger an error there


def ours(
    initial: object, t_end: float, sites: int, threads: int = 1, dt: float = TUNED_DT, **options: str
) -> peers.State:
    """The public call, with monitors and the blow-up detector on. Like the peers, it returns the final state."""
    settings = {"method": "tuned6", "boundary": "periodic", "sites": sites, "times": [t_end]} | options
    run = lt.simulate(initial, t_end, dt=dt, threads=threads, **settings)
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
    rounds = [best_times(quick, 10) | best_times(slow, 1) for _ in range(2)]
    seconds = {name: min(times[name] for times in rounds) for name in rounds[0]}
    for name, work in (quick | slow).items():
        report(f"{name}, error {np.abs(work() - exact).max():.1e}", seconds[name], "s")
    for name, target in {"SciPy DOP853": 200, "Numba loop": 5, "diffrax": None, "heyoka": None}.items():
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
    seconds = best_times(contenders, 2)
    for name, value in seconds.items():
        report(name, value, "s")
    report("speed over the Numba loop", seconds["Numba loop"] / seconds["one thread"], "x", least=7)
    report("two threads over one", seconds["one thread"] / seconds["two threads"], "x", least=1.7)


def rough_data(sites: int) -> peers.State:
    return 1 + 0.05 * np.random.default_rng(0).uniform(-1, 1, sites)


def over_numba(sites: int, model: str, method: str, updates: float = 4e8) -> float:
    """On a ring with no constant stretch. We take the longest step whose error, to t = 50, is within the loop's."""
    u0, short = rough_data(sites), rough_data(min(sites, 2000))
    dt = 0.5 / lt.simulate(short, 1, model=model).spec.pace
    exact = ours(short, 200 * dt, len(short), dt=dt / 4, model=model)
    allowed = np.abs(peers.numba_loop(short, 200 * dt, dt, model)() - exact).max()
    longer = next(
        factor
        for factor in (np.arange(5, 0.9, -0.1) if method == "tuned6" else [1])
        if factor < 1.05
        or np.abs(ours(short, 200 * dt, len(short), dt=factor * dt, model=model) - exact).max() <= allowed
    )
    t_end = dt * max(100, round(updates / 10 / (sites + 100)))
    contenders = {
        "ours": partial(ours, u0, t_end, sites, dt=longer * dt, model=model, method=method),
        "loop": peers.numba_loop(u0, t_end, dt, model),
    }
    seconds = best_times(contenders, 3)
    return seconds["loop"] / seconds["ours"]


def sizes() -> None:
    print("Rings with no constant stretch, at equal error: speed over the Numba loop")
    from matplotlib.figure import Figure

    counts, figure = [16, 32, 64, 128, 512, 2000, 10**4, 10**5, 10**6], Figure((5.5, 3), layout="constrained")
    axes = figure.subplots()
    for method, small, large in (("tuned6", 1.3, 2.2), ("split6", 0.8, None)):
        ratios = [over_numba(count, "quadratic", method) for count in counts]
        for count, ratio in zip(counts, ratios, strict=True):
            report(f"{method}, {count:,} sites", ratio, "x", least=small if count <= 2000 else large)
        axes.semilogx(counts, ratios, "o-", label=method)
    axes.axhline(1, color="0.5", linewidth=0.8)
    axes.set(xlabel="sites on a ring with no constant stretch", ylabel="speed over the Numba loop", ylim=(0, None))
    axes.legend(frameon=False)
    figure.savefig(Path(__file__).parents[1] / "docs/images/speed.png", dpi=120)


def models() -> None:
    print("Other lattices, 10,000 sites with no constant stretch: speed over their Numba loops")
    for model in list(peers.SWEEPS)[1:]:
        report(model, over_numba(10**4, model, "tuned6", 2e7), "x", least=1 if model.startswith("flux") else 2)


def bare() -> None:
    print("Site updates a second on 10,000 sites, as a share of the loop's on 2,000, which stay in L1")
    contenders = {
        "ours": partial(ours, rough_data(10**4), 1000.0, 10**4, dt=DT, method="split6"),
        "loop": peers.numba_loop(rough_data(2000), 5000.0, DT),
    }
    seconds = best_times(contenders, 5)
    # The target of 85% is against a bare sweep in C, which would be faster than this loop. So no verdict is given.
    report("share", 100 * seconds["loop"] / seconds["ours"], "%")


def dense() -> None:
    print("Ring of 10,000,000, none constant, 100 steps")
    t_end, u0, tenth = 100 * DT, rough_data(10**7), rough_data(10**6)
    contenders = {
        "lattice-tui": partial(ours, u0, t_end, len(u0), dt=DT, method="split6"),
        "lattice-tui, a tenth of the sites": partial(ours, tenth, t_end, len(tenth), dt=DT, method="split6"),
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
    parts = {part.__name__: part for part in (ring, largest, sizes, models, bare, dense, busy)}
    for chosen in sys.argv[1:] or parts:
        parts[chosen]()
