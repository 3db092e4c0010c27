"""The terminal UI, driven through a pseudo-terminal (Linux): python benchmarks/ui.py"""

import statistics
import tempfile
from pathlib import Path

import numpy as np
from terminal import Terminal
from timing import best_times, print_machine, report

import lattice_tui as lt


def start_and_idle(folder: Path) -> None:
    waits = []
    for _ in range(5):
        with Terminal("", folder) as ui:
            waits.append(ui.seconds_until("ready"))
    report("first frame, median", statistics.median(waits), "s", most=1)
    with Terminal("", folder) as ui:
        ui.wait_for("ready")
        ui.type("fe")  # a focused field must not blink either
        ui.listen(1.5)
        before = ui.cpu_seconds()
        report("output while idle", ui.listen(5), "B", most=0)
        report("CPU while idle", (ui.cpu_seconds() - before) / 5 * 100, "%", most=1)


def traffic(folder: Path) -> None:
    for options, target in (("", 60), ("--fps 2", None)):
        with Terminal(f"view --preset blow-up {options}", folder) as ui:
            ui.wait_for("ready")
            ui.type(" ")
            busiest = max(ui.listen(2) / 2000 for _ in range(6))
            report(f"output at 80x24, busiest 2 s {options}", busiest, "kB/s", most=target)


def frame_cost(folder: Path) -> None:
    for pins in (0, 3):
        with Terminal("view --preset tdsw", folder, (160, 48)) as ui:
            ui.wait_for("ready")
            for key in ["f ", "n", "n"][:pins]:
                ui.type(key)
                ui.listen(1.5)
                ui.type("p")
            ui.type("fn" if pins else " ")
            ui.listen(2)
            before, start = ui.cpu_seconds(), len(ui.received)
            ui.listen(10)
            each = (ui.cpu_seconds() - before) / ui.received[start:].count(b"running")
            report(f"CPU for a frame at 160x48, stepping included, with {pins} pins", each * 1000, "ms", most=30)


def large_lattice(folder: Path) -> None:
    u = 1 + 0.05 * np.random.default_rng(0).uniform(-1, 1, 10**6)
    np.save(folder / "rough.npy", u)
    options = "view --initial rough.npy --boundary periodic --t-end"
    with Terminal(f"{options} 5000", folder) as ui:
        ui.wait_for("ready")
        ui.type("f ")
        waits = []
        for turn in range(40):
            ui.listen(0.137)
            ui.type("d")
            waits.append(ui.seconds_until("M(t)" if turn % 2 else "M drift") * 1000)
        report("a key's answer while 10^6 sites run, median", statistics.median(waits), "ms", most=100)
        report("a key's answer while 10^6 sites run, slowest of 40", max(waits), "ms", most=100)
    shares = []
    for _ in range(5):
        headless = best_times({"": lambda: lt.simulate(u, 300, boundary="periodic")}, 1)[""]
        with Terminal(f"{options} 300", folder) as ui:
            ui.wait_for("ready")
            ui.type("f ")
            shares.append(100 * headless / ui.seconds_until("done"))
    report("full speed, as a share of the headless rate, median", statistics.median(shares), "%", least=80)


def long_run(folder: Path) -> None:
    with Terminal("view --preset dsw --boundary periodic --sites 2000", folder) as ui:
        ui.wait_for("ready")
        ui.type("f ")
        sizes = []
        for doubling in range(11):
            ui.wait_for(f"done    t = {1000 * 2**doubling:>6}" if doubling < 10 else "done    t = 1.024e6")
            sizes.append(ui.megabytes())
            ui.type("c")
        report("memory growth from t = 16,000 to 1,024,000", sizes[-1] - sizes[4], "MB", most=20)


if __name__ == "__main__":
    print_machine()
    with tempfile.TemporaryDirectory() as scratch:
        for part in (start_and_idle, traffic, frame_cost, large_lattice, long_run):
            part(Path(scratch))
