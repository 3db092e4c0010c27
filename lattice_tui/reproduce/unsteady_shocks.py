"""The unsteady shock."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

import lattice_tui as lt
from lattice_tui import analysis

from .bbm_fits import draw_orbit, draw_parameters, draw_profile_fit, fit_in_time
from .page import DATA, SERIES, THEORY, circles, panels, snapshot, values

LEVELS = np.arange(-24, 13, 4) / 100


def us() -> Figure:
    """An unsteady shock, and the motion of a site on each side of it."""
    figure, (whole, *sides) = panels(3, 1, height=1.7)
    run = lt.simulate(lt.Riemann(0, 1), 1000)
    snapshot(whole, run, -800, 2200)
    for axes, site in zip(sides, (20, -20), strict=True):
        series = lt.time_series(run, site, 900, 1000)
        axes.plot(series.t, series.u, color=DATA)
        axes.set(xlabel="$t$", ylabel=f"$u_{{{site}}}$", xlim=(900, 1000))
    return figure


def us_poincare() -> Figure:
    """|u_n| near the origin, on the whole lattice and on 41 sites with driven ends; below, once each period."""
    figure, grid = panels(2, 2)
    whole, sites = lt.simulate(lt.Riemann(-0.16, 1), 520, times=[450]), np.arange(-20, 21)
    period = 2 * np.pi / analysis.measure_unsteady_shock(whole, distance=5).right.frequency
    ends = lt.time_series(whole, [-20, 20], 450, 520)
    drive = lt.Driven((ends.t - 450, ends.u[:, 0]), (ends.t - 450, ends.u[:, 1]))
    piece = lt.simulate(lt.Profile(whole.u[0, sites - whole.n[0]], first_site=-20), 70, boundary=drive)
    cases = ((whole, 450, "whole lattice"), (piece, 0, "driven ends"))
    for (run, start, title), above, below in zip(cases, grid[:2], grid[2:], strict=True):
        section = analysis.poincare_section(run, period, count=12, time=start + 65)
        for axes, series in ((above, lt.time_series(run, sites.tolist(), start, start + 65)), (below, section)):
            t = series.t - start + 450
            colours = axes.pcolormesh(sites, t, np.abs(series.u), vmin=0.3, vmax=0.8, rasterized=True)
            axes.set(xlabel="$n$", ylabel="$t$")
            axes.set_title(title, loc="right")
    figure.colorbar(colours, ax=grid, label="$|u_n|$", shrink=0.6)
    return figure


def us_bbm() -> Figure:
    """The two waves, and dn^2 fits to them: along n (a), and along t (b: lines; c: circles left, squares right)."""
    figure, (profile, plane, trend) = panels(1, 3, height=2.7)
    runs = {u_minus: lt.simulate(lt.Riemann(u_minus, 1), 480) for u_minus in LEVELS[1:]}
    draw_profile_fit(profile, runs[-0.16], -60, -35)
    for site, marker in ((-50, "o"), (20, "s")):
        fits = {u_minus: fit_in_time(run, site, 40) for u_minus, run in runs.items()}
        measured = [analysis.measure_wavetrain(run, site, time=460, duration=40) for run in runs.values()]
        draw_parameters(trend, list(runs), measured, [wave for _, wave in fits.values()], marker)
        for u_minus, color in zip((-0.16, -0.04, 0.04, 0.12), SERIES, strict=True):
            draw_orbit(plane, *fits[u_minus], color, f"{u_minus:g}" if site > 0 else "")
    plane.legend(title="$u_-$", loc="upper right", ncols=2, columnspacing=0.6, handlelength=0.8)
    plane.margins(y=0.35)
    trend.legend(loc=(0.03, 0.14), labelspacing=0.1)
    trend.set(xlabel="$u_-$")
    return figure


def jump_averages() -> dict[str, tuple[Any, Any]]:
    """The paper's f, g and 1/T at n = -5 and n = 5, from t = 240."""
    runs = [lt.simulate(lt.Riemann(u_minus, 1), 300) for u_minus in LEVELS]
    left, right = ([analysis.measure_wavetrain(run, site, time=260, duration=40) for run in runs] for site in (-5, 5))
    scales = {"f": ("mass_flux", 1), "g": ("energy_flux", 2), "1/T": ("frequency", 1 / (2 * np.pi))}
    return {
        label: (scale * np.abs(values(left, name)), scale * np.abs(values(right, name)))
        for label, (name, scale) in scales.items()
    }


def us_jumps() -> Figure:
    """The jump conditions: each average is the same at n = -5 (open) and at n = 5 (dots)."""
    figure, (axes,) = panels(1, 1, height=3)
    for (label, (left, right)), marker in zip(jump_averages().items(), "os^", strict=True):
        circles(axes, LEVELS, left, f"${label}$", marker=marker)
        axes.plot(LEVELS, right, ".", color=THEORY, markersize=3)
    axes.set(xlabel="$u_-$")
    axes.legend()
    return figure
