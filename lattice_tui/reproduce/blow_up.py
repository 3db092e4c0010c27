"""Blow-up. As in the paper the runs are on a ring, which holds the step and its mirror image."""

from functools import cache

import numpy as np
from matplotlib.figure import Figure

import lattice_tui as lt
from lattice_tui import analysis

from .page import DATA, OTHER, SERIES, THEORY, circles, panels, snapshot


@cache
def ring_run() -> lt.Run:
    return lt.simulate(lt.Riemann(1, -0.8), 1000, boundary="periodic", sites=10_000)


@cache
def time_sweep() -> lt.Sweep:
    u_plus = [*np.arange(-98, -73, 2) / 100, -0.73, -0.725, -0.724]
    return lt.sweep(u_minus=1, u_plus=u_plus[::-1], t_end=10_000, boundary="periodic", sites=100_000)


def before_blow_up() -> Figure:
    """Three steps that will blow up, long before they do."""
    figure, grid = panels(3, 1, height=1.7)
    for axes, u_plus in zip(grid, (-0.725, -0.8, -0.999), strict=True):
        snapshot(axes, lt.simulate(lt.Riemann(1, u_plus), 200, boundary="periodic", sites=10_000), -450, 450)
    return figure


def comoving() -> Figure:
    """Both waves travel with the front, at 0.229 (a). The paper's 0.15 for the right one (b) fits only these times."""
    figure, grid = panels(2, 1, height=2)
    for axes, speed in zip(grid, (0.229, 0.15), strict=True):
        for time, color in zip((340, 345, 350), SERIES, strict=False):
            centre = 350 * (0.229 - speed)
            x, u = analysis.comoving_profile(ring_run(), speed, time=time, window=(centre - 20, centre + 20), refine=16)
            on_site = np.isclose((x + speed * time + 0.5) % 1, 0.5)
            if axes is grid[1]:
                axes.plot(x, u, color=color, linewidth=0.6)
            axes.plot(x[on_site], u[on_site], ".", color=color, label=f"$t$ = {time}")
        axes.set(xlabel=f"$n - {speed} t$", ylabel="$u$")
    # The right wave is shorter than two sites in this frame, so only the sites' motion can trace its profile.
    series = lt.time_series(ring_run(), list(range(60, 101)), 345, 345 + 1 / 0.229)
    grid[0].plot(series.n - 0.229 * series.t[:, None], series.u, color="0.4", linewidth=0.6)
    grid[0].legend(loc="lower left")
    return figure


def blow_up_zooms() -> Figure:
    """The step (1, -0.8) long before its blow-up, and close to it."""
    figure, (early, late, calm, rough, spectrum, totals) = panels(3, 2, height=2)
    run = ring_run()
    snapshot(early, run, 10, 130, time=350)
    snapshot(late, run, 0, 300, time=800)
    for axes, start in ((calm, 350), (rough, 750)):
        series = lt.time_series(run, [20, 250], start, start + 50)
        for u, site, color in zip(series.u.T, series.n, (THEORY, DATA), strict=True):
            axes.plot(series.t, u, color=color, label=f"$n$ = {site}")
        axes.set(xlabel="$t$", ylabel="$u_n$")
    calm.legend(loc="upper right", ncols=2)
    calm.set(ylim=(-1.4, 2.2))
    for first, color, label in ((20, THEORY, "left wave"), (90, DATA, "right wave")):
        u = run.u[run.frame_index(350), first - run.n[0] :][:40]
        amplitudes = np.abs(np.fft.rfft(u - u.mean(), 512)) / 20
        spectrum.plot(2 * np.pi * np.fft.rfftfreq(512), amplitudes, color=color, label=label)
    spectrum.set(xlabel="$k$", ylabel=r"$|\hat u|$ at $t$ = 350")
    totals.plot(run.monitor.t, run.monitor.mass / len(run.n), color="0.4", label="$M/N$")
    totals.plot(run.monitor.t, run.monitor.energy / len(run.n), "--", color="0.4", label="$E/N$")
    totals.set(xlabel="$t$", ylim=(0, 0.12))
    spectrum.legend()
    totals.legend()
    return figure


def blow_up_times() -> Figure:
    """One blow-up, with mass and energy conserved; and the time of blow-up on a ring of 100,000 sites."""
    figure, (history, times) = panels(1, 2, height=2.8)
    run, table = ring_run(), time_sweep()
    history.semilogy(run.monitor.t, run.monitor.max_abs, color=THEORY, label=r"$\max|u_n|$")
    for total, style, symbol in ((run.monitor.energy, "--", "E"), (run.monitor.mass, "-", "M")):
        change, label = np.abs(total - total[0]) / len(run.n), f"$|{symbol} - {symbol}(0)|/N$"
        history.semilogy(run.monitor.t, change, style, color="0.4", linewidth=0.7, label=label)
    history.set(xlabel="$t$")
    completed = table["outcome"] == "completed"
    circles(times, table["u_plus"], table["blow_up_time"], "blow-up")
    circles(times, table["u_plus"][completed], table["t"][completed], "none by this time", OTHER, "^")
    times.axvline(analysis.blow_up_threshold(), color=THEORY, linestyle=":", label="computed threshold")
    times.set(xlabel="$u_+$", ylabel="$t$", ylim=(0, None))
    history.legend(loc="center left", bbox_to_anchor=(0, 0.6))
    times.legend()
    return figure
