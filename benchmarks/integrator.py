"""The integrator beside its peers: python benchmarks/integrator.py [PART ...]

The parts are ring, largest, sizes, cliffs, models, bare, dense and busy. `sizes` also draws docs/images/speed.png.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # its idle threads spin, and would take a core from the contenders

import subprocess
import sys
import tracemalloc
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import peers
from timing import best_times, print_machine, report, typical_ratio

import lattice_tui as lt
from lattice_tui.support.machine import available_cores

DT = 0.25  # the Numba loop's, and split6's: error 9e-7 on the first problem
TUNED_DT = 0.8  # tuned6 has no larger an error there
CLIFFS = (1984, 2000, 3008, 3024)  # sizes at which the parities' arrays would be about a page apart
STAGES = {"split6": 21, "tuned6": 41}  # each updates half the sites


def ours(
    initial: object, t_end: float, sites: int, threads: int = 1, dt: float = TUNED_DT, **options: object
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
    for name, work in (quick | slow).items():
        report(f"{name}, error {np.abs(work() - exact).max():.1e}", best_times({name: work}, 1)[name], "s")

    def twenty_runs() -> None:
        for _ in range(20):
            ours(step, t_end, sites)

    for name, work in (quick | slow).items():
        if name != "lattice-tui":
            ratio = 20 * typical_ratio(work, twenty_runs, 11 if name in quick else 3)
            report(f"speed over {name}", ratio, "x", least={"SciPy DOP853": 250, "Numba loop": 7}.get(name))


def largest() -> None:
    print("Ring of 100,000, (1, -0.724), t = 10,000")
    step, t_end, sites = lt.Riemann(1, -0.724), 10_000.0, 100_000
    one, two = (partial(ours, step, t_end, sites, threads=threads) for threads in (1, 2))
    for name, seconds in best_times({"one thread": one, "two threads": two}, 1).items():
        report(name, seconds, "s")
    loop = peers.numba_loop(step_data(step, sites), t_end, DT)
    report("speed over the Numba loop", typical_ratio(loop, one, 3), "x", least=10)
    report("two threads over one", typical_ratio(one, two, 7), "x", least=1.7)


def rough_data(sites: int) -> peers.State:
    return 1 + 0.05 * np.random.default_rng(0).uniform(-1, 1, sites)


def over_numba(sites: int, model: str, method: str, updates: float = 2e8) -> float:
    """On a ring with no constant stretch. We take the longest step whose error, to t = 50, is within the loop's."""
    u0, short = rough_data(sites), rough_data(min(sites, 2000))
    dt = 0.5 / lt.simulate(short, 1, model=model).spec.scheme.frequency
    exact = ours(short, 200 * dt, len(short), dt=dt / 4, model=model)
    allowed = np.abs(peers.numba_loop(short, 200 * dt, dt, model)() - exact).max()
    longer = next(
        factor
        for factor in (np.arange(5, 0.9, -0.1) if method == "tuned6" else [1])
        if factor < 1.05
        or np.abs(ours(short, 200 * dt, len(short), dt=factor * dt, model=model) - exact).max() <= allowed
    )
    t_end = dt * max(100, round(updates / 10 / (sites + 100)))
    work = partial(ours, u0, t_end, sites, dt=longer * dt, model=model, method=method)
    return typical_ratio(peers.numba_loop(u0, t_end, dt, model), work, 7)


def over_numba_with_ends(sites: int, free: bool) -> float:
    """With `split6`. The data is calm, since a free end feeds on anything rough."""
    u0, t_end = 1 + (rough_data(sites) - 1) * 1e-6, DT * round(1e7 / (sites + 400 * (1 + free)))
    work = partial(ours, u0, t_end, sites, dt=DT, method="split6", boundary="free" if free else lt.Driven(*u0[[0, -1]]))
    loop = peers.numba_loop_with_ends(u0, t_end, DT, free)
    with warnings.catch_warnings(action="ignore", category=lt.LatticeWarning):  # that waves reach the ends
        assert np.abs(work() - loop()).max() < 1e-9
        return typical_ratio(loop, work, 7)


def sizes() -> None:
    print("No constant stretch, at equal error: speed over the Numba loop")
    from matplotlib.figure import Figure

    small, large = [16, 32, 64, 128, 256, 512, 2000, 4000], [10**4, 10**5, 10**6]
    curves = {
        "ring, tuned6": {count: over_numba(count, "quadratic", "tuned6") for count in small + large},
        "ring, split6": {count: over_numba(count, "quadratic", "split6") for count in small + large},
        "fixed ends, split6": {count: over_numba_with_ends(count, free=False) for count in small},
        "free ends, split6": {count: over_numba_with_ends(count, free=True) for count in small},
    }
    figure = Figure((5.5, 3.2), layout="constrained")
    axes = figure.subplots()
    for name, ratios in curves.items():
        for count, ratio in ratios.items():
            report(f"{name}, {count:,} sites", ratio, "x", least=3.3 if count in large and "tuned6" in name else 1)
        axes.semilogx(list(ratios), list(ratios.values()), "o-", label=name, markersize=4)
    axes.axhline(1, color="0.5", linewidth=0.8)
    axes.set(xlabel="sites, with no constant stretch", ylabel="speed over the Numba loop", ylim=(0, None))
    axes.legend(frameon=False)
    figure.savefig(Path(__file__).parents[1] / "docs/images/speed.png", dpi=120)


def cliffs() -> None:
    print("Time for a site, over that at 96 sites fewer: the worst of 20 processes")
    printed = [subprocess.check_output([sys.executable, __file__, "--cliffs"], text=True) for _ in range(20)]
    for count, worst in zip(CLIFFS, np.loadtxt(printed).max(axis=0), strict=True):
        report(f"{count} sites", worst, "x", most=1.3)


def print_cliffs() -> None:
    for count in CLIFFS:
        here, near = (partial(ours, rough_data(sites), 200.0, sites) for sites in (count, count - 96))
        print(typical_ratio(here, near, 15) * (count - 96) / count, end=" ")


def models() -> None:
    print("Other lattices, 10,000 sites with no constant stretch: speed over their Numba loops")
    for model in list(peers.SWEEPS)[1:]:
        ratio = over_numba(10**4, model, "tuned6", 2e7 if model in peers.COSTLY else 2e8)
        report(model, ratio, "x", least=1 if model.startswith("flux") else 2)


def bare() -> None:
    print("Rings with no constant stretch: site updates a second, as a share of a bare sweep's in L1")
    for method, dt in (("tuned6", TUNED_DT), ("split6", DT)):
        for sites in (10**4, 10**5, 10**6):
            steps = max(100, 2 * 10**7 // sites)
            work = partial(ours, rough_data(sites), steps * dt, sites, dt=dt, method=method)
            share = typical_ratio(peers.bare_sweeps(steps * sites * STAGES[method] / 2), work, 7)
            report(f"{method}, {sites:,} sites", 100 * share, "%", least=75)
    report("the bare sweep", 1 / best_times({"bare": peers.bare_sweeps(1e9)}, 1)["bare"], "x 1e9/s")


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
    if sys.argv[1:] == ["--cliffs"]:
        print_cliffs()
        sys.exit()
    print_machine()
    parts = {part.__name__: part for part in (ring, largest, sizes, cliffs, models, bare, dense, busy)}
    for chosen in sys.argv[1:] or parts:
        parts[chosen]()
