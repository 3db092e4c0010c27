"""One macroscopic step, and many solutions."""

import numpy as np
from matplotlib.figure import Figure

import lattice_tui as lt
from lattice_tui import analysis

from .page import DATA, THEORY, panels, snapshot


def hopf_family() -> Figure:
    """Two weak solutions of the Hopf equation from the same step."""
    figure, grid = panels(1, 2)
    xi = np.linspace(-3.5, 3.5, 2000)
    for axes, mu in zip(grid, (0.3, 1.7), strict=True):
        axes.plot(xi, analysis.stationary_shock(-1, 1, center=mu).hopf_solution(xi), color=DATA)
        axes.set(xlabel=r"$\xi$", ylabel="$U$")
        axes.set_title(rf"$\mu$ = {mu}", loc="right")
    return figure


def lattice_family() -> Figure:
    """The lattice picks among them by the value at one site."""
    figure, grid = panels(1, 2)
    for axes, eta in zip(grid, (0.5, 1.3), strict=True):
        run = lt.simulate(lt.Riemann(-1, 1, center=eta), 500, sites=2800)
        snapshot(axes, run, -1400, 1400)
        axes.plot(run.n, run.u[0], color=THEORY, linewidth=0.7, label="$t$ = 0")
        axes.legend()
    return figure
