"""Chains beside their peers, on one thread: python benchmarks/chains.py [sizes] [pistons] [theory]"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # its idle threads spin, and would take a core from the contenders

import sys
import warnings
from collections.abc import Callable
from functools import cache, partial

import chain_peers as peers
import numpy as np
from peers import State, Work
from timing import best_times, print_machine, report, typical_ratio

import lattice_tui as lt
from lattice_tui import analysis

ERROR, T = 1e-6, 100.0  # the largest error in r and v at this time sets each method's step
SIZES = (32, 128, 1000, 10**4, 10**6)
PISTONS = {"fput:alpha=0.25": -1.0, "toda": 1.0, "hertz:d=1": 1.0}
WORK = {"fput:alpha=0.25": 1e7, "toda": 1e6, "hertz:d=1": 4e6}  # particle steps in a timed run


def rough(particles: int) -> tuple[State, State]:
    r, v = 0.2 * np.random.default_rng(0).uniform(-1, 1, (2, particles))
    v[[0, -1]] = 0
    return r[:-1], v


def ours(model: str, data: object, t_end: float, dt: float, **options: object) -> Work:
    """The public call, with monitors and the blow-up detector on."""

    def work() -> State:
        run = lt.simulate(data, t_end, model=model, dt=dt, times=[t_end], threads=1, **options)
        return np.append(run.r[-1], run.v[-1])

    return work


def loosest(work_for: Callable[[float], Work], exact: State, start: float, t_end: float | None = None) -> float:
    """The largest step, or tolerance, that meets ERROR, to 5%. A step divides t_end."""
    setting = start
    while True:
        setting = t_end / np.ceil(t_end / setting) if t_end else setting
        if (error := np.abs(work_for(setting)()[: len(exact)] - exact).max()) <= ERROR:
            return setting
        setting *= 0.95 if error < 2 * ERROR else 0.75


@cache
def steps_for(model: str, particles: int) -> dict[str, float]:
    r, v = rough(particles)
    exact = peers.numba_loop(model, r, v, T, 0.1, "tuned6")()
    steps = {
        name: loosest(partial(peers.numba_loop, model, r, v, T, scheme=name), exact, start, T)
        for name, start in (("tuned6", 1.0), ("Yoshida 4", 0.03))
    }
    assert np.abs(ours(model, lt.ChainState(r, v), T, steps["tuned6"], boundary="fixed")() - exact).max() < 1.01 * ERROR
    return steps


def sizes() -> None:
    for model in peers.FORCES:
        print(f"{model}, fixed ends, random r and v within 0.2: speed over each peer")
        for count in SIZES:
            steps = steps_for(model, min(count, 1000))
            dt = steps["tuned6"]
            r, v = rough(count)
            t_end = dt * max(20, round(WORK[model] / (count + 32)))
            work = ours(model, lt.ChainState(r, v), t_end, dt, boundary="fixed")
            loop = peers.numba_loop(model, r, v, t_end, dt, "tuned6")
            report(
                f"{count:,}: our scheme in Numba",
                typical_ratio(loop, work, 7 if count < 10**6 else 3),
                "x",
                least=1.5 if count > 4000 else 1,
            )
            part = 0.1 if count < 10**6 else 0.03  # of the run, since a loop's cost is its number of steps
            yoshida = peers.numba_loop(model, r, v, part * t_end, steps["Yoshida 4"], "Yoshida 4")
            report(f"{count:,}: Yoshida 4 in Numba", typical_ratio(yoshida, work, 3) / part, "x", least=10)


def pistons() -> None:
    for model, speed in PISTONS.items():
        t_end, count = 300.0, 450
        print(f"{model}, piston {speed:g}, t = {t_end:g}, error {ERROR:g}; the peers have {count} particles")
        r, v = np.zeros(count - 1), np.append(speed, np.zeros(count - 1))
        exact = peers.numba_loop(model, r, v, t_end, 0.05, "tuned6")()
        contenders = {}
        for name, start in (("tuned6", 0.8), ("Yoshida 4", 0.02), ("Verlet", 4e-4)):
            loop = partial(peers.numba_loop, model, r, v, t_end, scheme=name)
            contenders[f"{name} in Numba"] = loop(dt := loosest(loop, exact, start, t_end))
            if name == "tuned6":
                work = ours(model, lt.Piston(speed), t_end, dt, sites=count)
        by_scipy = partial(peers.scipy_dop853, model, r, v, t_end)
        contenders["SciPy DOP853"] = by_scipy(loosest(by_scipy, exact, 1e-8))
        report(f"lattice-tui, error {np.abs(work() - exact).max():.1e}", best_times({"": work}, 3)[""], "s")
        for name, peer in contenders.items():
            report(f"speed over {name}", typical_ratio(peer, work, 3), "x", least=10 if "Yoshida" in name else None)


def theory() -> None:
    print("A prediction, with the full Whitham solution")
    analysis.predict(lt.Piston(0.5), model="toda")  # which loads SciPy
    problems = [(lt.Piston(speed), model) for model, speed in (*PISTONS.items(), ("toda", 3))]
    problems += [(lt.ChainStep(1, 0, 0, 0), "fput:alpha=0.25"), (lt.ChainStep(-0.5, 1.5, 0, 0), "hertz:d=1")]
    for data, model in problems:
        seconds = best_times({"": partial(analysis.predict, data, model=model)}, 1)[""]
        report(
            f"{model}, {type(data).__name__}{tuple(vars(data).values())}",
            seconds,
            "s",
            most=6 if isinstance(data, lt.ChainStep) else 2,
        )


if __name__ == "__main__":
    warnings.filterwarnings("ignore", "from about t")  # that waves might have reached a piston's far end
    print_machine()
    parts = {part.__name__: part for part in (sizes, pistons, theory)}
    for chosen in sys.argv[1:] or parts:
        parts[chosen]()
