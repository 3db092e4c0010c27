"""Shared by the benchmarks: fair timing, and one way to report against a target."""

import platform
import re
import statistics
import time
from collections.abc import Callable, Mapping
from pathlib import Path

from lattice_tui import kernels


def best_times(contenders: Mapping[str, Callable[[], object]], rounds: int) -> dict[str, float]:
    """Each contender's fastest round. They take turns, so that a noisy neighbour slows all of them alike."""
    best = dict.fromkeys(contenders, float("inf"))
    for _ in range(rounds):
        for name, work in contenders.items():
            started = time.perf_counter()
            work()
            best[name] = min(best[name], time.perf_counter() - started)
    return best


def typical_ratio(numerator: Callable[[], object], denominator: Callable[[], object], rounds: int) -> float:
    """The median over rounds of one's time over the other's. A quiet moment then favours neither."""
    rounds_taken = (best_times({"above": numerator, "below": denominator}, 1) for _ in range(rounds))
    return statistics.median(seconds["above"] / seconds["below"] for seconds in rounds_taken)


def report(name: str, value: float, unit: str, *, least: float | None = None, most: float | None = None) -> None:
    verdict = ""
    if least is not None:
        verdict = f"target >= {least:g}: {'met' if value >= least else 'MISSED'}"
    if most is not None:
        verdict = f"target <= {most:g}: {'met' if value <= most else 'MISSED'}"
    print(f"  {name:<52}{value:>10.4g} {unit:<8}{verdict}", flush=True)


def print_machine() -> None:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    print(f"{model[1] if model else platform.machine()}, {kernels.cpu_variant()} kernels")
