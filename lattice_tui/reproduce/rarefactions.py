"""The rarefaction wave and its linear tail."""

from matplotlib.figure import Figure

import lattice_tui as lt
from lattice_tui import analysis

from .page import THEORY, circles, panels, snapshot


def rarefaction() -> Figure:
    """The rarefaction wave and the self-similar solution."""
    figure, (axes,) = panels(1, 1)
    n = snapshot(axes, lt.simulate(lt.Riemann(0.5, 1), 1000), -1300, 2300)
    axes.plot(n, analysis.rarefaction(0.5, 1, n / 1000), "--", color=THEORY, label="self-similar solution")
    axes.legend()
    return figure


def rarefaction_tail() -> Figure:
    """The linear tail by stationary phase, with its phase corrected; it holds only for a small step."""
    figure, grid = panels(2, 2, height=2)
    for u_minus, whole, detail in zip((0.5, 0.9), grid[:2], grid[2:], strict=True):
        run = lt.simulate(lt.Riemann(u_minus, 1), 1000)
        for axes, reach in ((whole, 1000 * u_minus), (detail, 25)):  # the first is pi/3 < k < 2 pi/3
            n = snapshot(axes, run, -reach, reach)
            tail = analysis.stationary_phase_tail(u_minus, 1, n, 1000)
            axes.plot(n, tail, ".", color=THEORY, markersize=1.5 if axes is whole else 3)
    return figure


def rarefaction_airy() -> Figure:
    """The tail's far edge, and the Airy profile."""
    figure, grid = panels(1, 2)
    for axes, u_minus in zip(grid, (0.5, 0.9), strict=True):
        n = snapshot(axes, lt.simulate(lt.Riemann(u_minus, 1), 1000), -2000 * u_minus - 30, -2000 * u_minus + 55)
        circles(axes, n, analysis.airy_tail(u_minus, 1, n, 1000), "Airy", THEORY)
    grid[0].legend()
    return figure
