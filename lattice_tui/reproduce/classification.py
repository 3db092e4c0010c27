"""The regimes of a step, on this lattice and on Volterra's."""

import numpy as np
from matplotlib.figure import Figure

import lattice_tui as lt
from lattice_tui import analysis, figures

from .page import snapshot


def classification() -> Figure:
    """The regimes in the plane, and one step from each."""
    figure = Figure(figsize=(7, 8.6), layout="constrained")
    top, bottom = figure.subfigures(2, 1, squeeze=False, height_ratios=(1, 1.35)).flat
    levels = np.linspace(-1, 1, 21).round(2)
    table = lt.sweep(u_minus=levels, u_plus=levels, t_end=500, t_max=16_000, accuracy=1e-4)
    figures.phase_diagram(table, axes=top.subplots())
    grid = list(bottom.subplots(3, 3).flat)
    for axes, step in zip(grid, [(-1, 1), (0.5, 1), (1, 0.5), (-0.5, 1), (1, -0.5), (1, -0.8), (0, 1)], strict=False):
        snapshot(axes, lt.simulate(lt.Riemann(*step), 500), -1100, 1100)
        axes.set_title(f"{analysis.regime(*step)} {step}", loc="right")
    for axes in grid[7:]:
        axes.remove()
    return figure


def volterra() -> Figure:
    """The Volterra lattice. Only falling steps through zero blow up; the paper says that rising ones do too."""
    figure = Figure(figsize=(7, 5.6), layout="constrained")
    top, bottom = figure.subfigures(2, 1, squeeze=False, height_ratios=(1.3, 1)).flat
    levels = np.linspace(-0.95, 0.95, 20).round(2)
    table = lt.sweep(u_minus=levels, u_plus=levels, model="volterra", t_end=500, t_max=16_000, accuracy=1e-4)
    figures.phase_diagram(table, axes=top.subplots())
    for axes, step in zip(bottom.subplots(1, 2), [(0.5, 1), (1, 0.5)], strict=True):
        snapshot(axes, lt.simulate(lt.Riemann(*step), 500, model="volterra"), -1100, 1100)
    return figure
