"""The paper's numerical claims, each set against our own measurement."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import lattice_tui as lt
from lattice_tui import analysis

from .blow_up import ring_run, time_sweep
from .unsteady_shocks import jump_averages


class Claim(NamedTuple):
    claim: str
    paper: float
    ours: float
    tolerance: float
    method: str

    @property
    def agrees(self) -> bool:
        return bool(abs(self.ours - self.paper) <= self.tolerance)


def boundaries() -> Iterator[Claim]:
    """The boundaries between regimes, which the paper gives to two decimals, and that of blow-up to three."""
    blow_up_search = lt.find_boundary(u_minus=1, u_plus=(-0.73, -0.72), t_end=10_000, tolerance=2e-4)
    for name, paper, tolerance, found in (
        ("RW/US boundary, u_minus", 0.18, 0.01, lt.find_boundary(u_minus=(0.1, 0.3), u_plus=1, t_end=2000)),
        ("US/DSW+SS+RW boundary, u_minus", -0.26, 0.01, lt.find_boundary(u_minus=(-0.35, -0.2), u_plus=1, t_end=4000)),
        ("blow-up boundary, u_plus", -0.724, 0.001, blow_up_search),
    ):
        method = f"bisection at t = {found.table['t_end'][0]:g}: {found.low:.5f} to {found.high:.5f}"
        half_width = 0 if found.sharp else (found.high - found.low) / 2
        yield Claim(name, paper, found.value, tolerance + half_width, method + ("" if found.sharp else ", gradual"))
    threshold, detachment = analysis.blow_up_threshold(), analysis.dsw_detachment()
    yield Claim("blow-up boundary, u_plus, computed", -0.724, threshold, 0.001, "stability of the TDSW's wave")
    for name, paper in (("observed", -0.26), ("estimated", -1 / 3)):
        yield Claim(f"harmonic edge at rest, u_minus, {name}", paper, detachment, 0.01, "full Whitham equations")


def shocks() -> Iterator[Claim]:
    mass = lt.simulate(lt.Riemann(1, 0.3), 100).monitor.mass
    speed = (mass[-1] - mass[0]) / 100 / 0.7
    yield Claim("speed of the Hopf shock (1, 0.3)", (1 + 0.3) / 2, speed, 0.01, "gain of mass")
    for step, names in (
        ((1, 0.5), ["soliton_speed", "soliton_amplitude", "harmonic_speed"]),
        ((-0.5, 1), ["plateau", "soliton_speed"]),
        ((1, -0.7), ["front_speed"]),
        ((1, -0.2), ["wave_amplitude"]),
    ):
        report = analysis.compare(lt.simulate(lt.Riemann(*step), 2000))
        for row in (report[name] for name in names):
            assert row.paper is not None and row.measured is not None
            tolerance = 1e-5 if row.name == "plateau" else 0.02 * (abs(row.paper) or 1)
            claim = f"{row.name.replace('_', ' ')} of {step}"
            yield Claim(claim, row.paper, row.measured, tolerance, "its formula; a run to t = 2000")
    for (name, (left, right)), bound in zip(jump_averages().items(), (0.001, 0.0017, 0.0008), strict=True):
        claim = f"largest jump in {name} across the US, at most"
        yield Claim(claim, bound, np.abs(left - right).max(), bound, "t = 240 to 280; less also agrees")


def blow_up() -> Iterator[Claim]:
    run, table = ring_run(), time_sweep()
    assert run.blow_up
    left, right = (analysis.measure_wavetrain(run, site, time=350, duration=60) for site in (40, 100))
    yield Claim("(1, -0.8): M(0)/N", 0.1, run.monitor.mass[0] / len(run.n), 1e-4, "ring")
    yield Claim("(1, -0.8): E(0)/N", 0.0813, run.monitor.energy[0] / len(run.n), 1e-4, "ring")
    yield Claim("(1, -0.8): speed of the left wave", 0.229, left.speed, 0.002, "n = 40, t = 350")
    right_speed = right.frequency / (right.wavenumber - 2 * np.pi)  # on a lattice, k - 2 pi is the same wave
    yield Claim("(1, -0.8): speed of the right wave", 0.15, right_speed, 0.01, "the front's; frames 5 apart alias it")
    yield Claim("(1, -0.8): wavenumber of the left wave", 2.76, left.wavenumber, 0.02, "n = 40, t = 350")
    yield Claim("(1, -0.8): wavenumber of the right wave", 2.51, right.wavenumber, 0.02, "n = 100, t = 350")
    yield Claim("(1, -0.8): onset of blow-up", 785, run.blow_up.onset, 16, "max|u| passes 2")
    yield Claim("(1, -0.8): time of blow-up", 816, run.blow_up.time, 16, "max|u| passes 1000; sensitive to the scheme")
    ends = dict(zip(table["u_plus"], table["t"], strict=True))
    yield Claim("(1, -0.724): no blow-up until", 10_000, ends[-0.724], 0, "ring of 100,000")
    yield Claim("(1, -0.725): time of blow-up", 1500, ends[-0.725], 225, "ring of 100,000")
    yield Claim("earliest blow-up, roughly", 700, np.nanmin(table["blow_up_time"]), 105, "u_plus from -0.98 to -0.725")
    yield Claim("latest blow-up, roughly", 2500, np.nanmax(table["blow_up_time"]), 375, "u_plus from -0.98 to -0.725")


def volterra() -> Iterator[Claim]:
    for name, steps in (("falling", [(1, -0.3), (1, -0.7)]), ("rising", [(-0.3, 1), (-0.7, 1)])):
        runs = [lt.simulate(lt.Riemann(*step), 2000, model="volterra", times=2) for step in steps]
        share = sum(run.outcome == "blow-up" for run in runs) / len(runs)
        yield Claim(f"Volterra: share of {name} steps through 0 that blow up", 1, share, 0, f"{steps} to t = 2000")


def claims() -> list[Claim]:
    return [*boundaries(), *shocks(), *blow_up(), *volterra()]
