"""The traveling DSW."""

import numpy as np
from matplotlib.figure import Figure

import lattice_tui as lt
from lattice_tui import analysis

from .bbm_fits import draw_orbit, draw_parameters, draw_profile_fit, fit_in_time
from .page import PAPER, SERIES, THEORY, circles, panels, snapshot, values


def tdsw() -> Figure:
    """A traveling DSW, and its front."""
    figure, (whole, front) = panels(1, 2)
    run = lt.simulate(lt.Riemann(1, -0.5), 200)
    snapshot(whole, run, -450, 200)
    whole.axvspan(90, 130, color="0.88", zorder=0)
    snapshot(front, run, 90, 130)
    return figure


def tdsw_bbm() -> Figure:
    """The wave behind the front, and dn^2 fits to it: along n (a), and along t (b: lines; c: circles)."""
    figure, (profile, plane, trend) = panels(1, 3, height=2.7)
    draw_profile_fit(profile, lt.simulate(lt.Riemann(1, -0.16), 480), 430, 455)
    levels, measured, fitted = np.arange(-72, -15, 4) / 100, [], []
    colors = dict(zip((-0.16, -0.4, -0.6, -0.72), SERIES, strict=True))
    for u_plus in levels:
        run = lt.simulate(lt.Riemann(1, u_plus), 480)
        measured.append(analysis.measure_tdsw(run))
        series, wave = fit_in_time(run, int(440 * measured[-1].front_speed) - 10, 25)
        fitted.append(wave)
        if u_plus in colors:
            draw_orbit(plane, series, wave, colors[u_plus], f"{u_plus:g}")
    draw_parameters(trend, levels, measured, fitted)
    plane.legend(title="$u_+$", loc="upper center", ncols=2, columnspacing=0.6, handlelength=0.8)
    plane.set(ylim=(-1.4, 2.2))
    trend.legend(loc=(0.35, 0.15))
    trend.set(xlabel="$u_+$")
    return figure


def tdsw_parameters() -> Figure:
    """The traveling DSW's wave: the weakly nonlinear theory, the full Whitham equations and the lattice."""
    figure, grid = panels(2, 2, height=2)
    table = lt.sweep(u_minus=1, u_plus=np.arange(-70, -5, 5) / 100, t_end=2000)
    u_plus = table["u_plus"]
    weak, full = analysis.weak_tdsw(1, u_plus), [analysis.tdsw_modulation(1, level) for level in u_plus]
    for axes, name in zip(grid, ("mean", "amplitude", "wavenumber", "frequency"), strict=True):
        axes.plot(u_plus, getattr(weak, name), "--", color=PAPER, label="weakly nonlinear")
        axes.plot(u_plus, values(full, name), color=THEORY, label="full Whitham")
        circles(axes, u_plus, table[f"wave_{name}"], "lattice")
        axes.set(xlabel="$u_+$", ylabel=name)
    grid[0].legend()
    return figure


def tdsw_envelopes() -> Figure:
    """Two traveling DSWs, with their predicted envelopes."""
    figure, grid = panels(2, 1, height=2.2)
    for axes, u_plus in zip(grid, (-0.7, -0.2), strict=True):
        xi = snapshot(axes, lt.simulate(lt.Riemann(1, u_plus), 1000), -2200, 1200) / 1000
        weak = axes.plot(1000 * xi, np.transpose(analysis.weak_tdsw(1, u_plus).envelope(xi)), "--", color=PAPER)
        full = axes.plot(1000 * xi, np.transpose(analysis.tdsw_modulation(1, u_plus).envelope(xi)), color=THEORY)
        axes.legend([weak[0], full[0]], ["weakly nonlinear", "full Whitham"], loc="lower left")
    return figure
