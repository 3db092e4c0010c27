"""The dispersive shock wave, alone and beside a stationary shock."""

import numpy as np
from matplotlib.figure import Figure

import lattice_tui as lt
from lattice_tui import analysis, figures

from .page import OTHER, PAPER, THEORY, circles, panels, snapshot, values


def dsw() -> Figure:
    """A DSW, with the envelope that the full Whitham equations give it."""
    return figures.profile(lt.simulate(lt.Riemann(1, 0.5), 1000), window=(-400, 1800), theory=True)


def dsw_speeds() -> Figure:
    """The speeds of the DSW's edges: DSW fitting, the full Whitham equations and the lattice."""
    figure, grid = panels(1, 2)
    table = lt.sweep(u_minus=1, u_plus=np.arange(1, 10) / 10, t_end=4000)
    full = [analysis.dsw_modulation(1, u_plus) for u_plus in table["u_plus"]]
    u_plus = np.linspace(0.05, 0.99, 100)
    for axes, name, symbol in zip(grid, ("soliton_speed", "harmonic_speed"), ("$c_+$", "$c_-$"), strict=True):
        axes.plot(u_plus, getattr(analysis.dsw_fitting(1, u_plus), name), "--", color=PAPER, label="DSW fitting")
        axes.plot(table["u_plus"], values(full, name), color=THEORY, label="full Whitham")
        circles(axes, table["u_plus"], table[name], "lattice")
        axes.set(xlabel="$u_+$", ylabel=symbol)
    grid[0].legend()
    return figure


def dsw_tails() -> Figure:
    """The linear waves behind a DSW, by stationary phase (above) and as an Airy profile (below)."""
    figure, grid = panels(2, 2, height=2)
    bands = {0.5: (-1732, -1000), 0.9: (-1000, 1000)}
    for (u_plus, sites), above, below in zip(bands.items(), grid[:2], grid[2:], strict=True):
        run = lt.simulate(lt.Riemann(1, u_plus), 1000)
        n = snapshot(above, run, *sites)
        above.plot(n, analysis.stationary_phase_tail(1, u_plus, n, 1000), ".", color=THEORY, markersize=1.5)
        n = snapshot(below, run, -2030, -1940)
        circles(below, n, analysis.airy_tail(1, u_plus, n, 1000), color=THEORY)
    return figure


def dsw_solitons() -> Figure:
    """The DSW's leading soliton, as an exact solitary wave and as the quasi-continuum (BBM) one."""
    figure, (by_level, by_speed, shapes) = panels(1, 3)
    table = lt.sweep(u_minus=1, u_plus=np.arange(1, 10) / 10, t_end=2000)
    u_plus, speed = table["u_plus"], table["soliton_speed"]
    exact = [lt.solitary_wave(level, speed=c) for level, c in zip(u_plus, speed, strict=True)]
    fitted = analysis.dsw_fitting(1, u_plus)
    cases = ((by_level, u_plus, u_plus, "$u_+$"), (by_speed, speed, fitted.soliton_speed, "$c_+$"))
    for axes, x, fitted_x, label in cases:
        axes.plot(fitted_x, fitted.soliton_amplitude, "--", color=PAPER, label="DSW fitting")
        circles(axes, x, table["soliton_amplitude"], "lattice")
        axes.plot(x, values(exact, "amplitude"), ".", color=THEORY, label="solitary wave")
        axes.plot(x, analysis.bbm_soliton(u_plus, speed).amplitude, ".", color=OTHER, label="BBM")
        axes.set(xlabel=label, ylabel="$a_+$")
    by_level.legend()
    n, x = np.arange(-10, 11), np.linspace(-10, 10, 400)
    for wave in (exact[1], exact[7]):
        shapes.plot(x, analysis.bbm_soliton(wave.background, wave.speed)(x), color=OTHER)
        shapes.plot(n, wave(n), ".", color=THEORY)
    shapes.set(xlabel="$n - c t$", ylabel="$u_n$")
    return figure


def dsw_ss_rw() -> Figure:
    """A DSW, a stationary shock and a rarefaction, with the edges that the paper predicts."""
    figure, (whole, history, shock, fan) = panels(2, 2)
    run = lt.simulate(lt.Riemann(-0.5, 1), 500)
    for axes, sites in ((whole, (-900, 1100)), (shock, (-700, -200)), (fan, (650, 1040))):
        snapshot(axes, run, *sites)
    colours = history.pcolormesh(run.n, run.t, run.u, rasterized=True)
    figure.colorbar(colours, label="$u_n$")
    report = analysis.predict(-0.5, 1)
    for name in ("soliton_speed", "harmonic_speed", "fan_inner_speed", "fan_outer_speed"):
        history.plot((report[name].paper or 0) * run.t, run.t, "--", color=THEORY)
    history.set(xlabel="$n$", ylabel="$t$", xlim=(-900, 1100), ylim=(0, 500))
    return figure
