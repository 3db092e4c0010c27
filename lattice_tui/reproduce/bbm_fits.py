"""Quasi-continuum (dn^2) fits to a run's periodic waves, for the traveling and the unsteady shock."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

import lattice_tui as lt
from lattice_tui import analysis

from .page import DATA, PAPER, THEORY, circles, snapshot, values


def draw_profile_fit(axes: Axes, run: lt.Run, first: int, last: int) -> None:
    n = snapshot(axes, run, first, last)
    x = np.linspace(first, last, 800)
    axes.plot(x, analysis.fit_bbm_wave(n, run.u[-1, n - run.n[0]])(x), color=THEORY, linewidth=0.7)


def fit_in_time(run: lt.Run, site: int, duration: float) -> tuple[Any, Any]:
    """One site's series up to the end of the run, and the dn^2 wave nearest to it."""
    series = lt.time_series(run, site, run.t[-1] - duration, run.t[-1])
    return series, analysis.fit_bbm_wave(series.t, series.u[:, 0], along="t")


def draw_orbit(axes: Axes, series: Any, wave: Any, color: str, label: str = "") -> None:
    t = np.linspace(0, 2 * np.pi / abs(wave.frequency), 400)
    u = wave(-wave.speed * t)
    axes.plot(series.u, series.rate, ".", color=color, markersize=1.5)
    axes.plot(u, np.gradient(u, t), color=color, linewidth=0.6, label=label)
    axes.set(xlabel="$u_n$", ylabel="$du_n/dt$")


def draw_parameters(axes: Axes, levels: Any, measured: list[Any], fitted: list[Any], marker: str = "o") -> None:
    """Draw the waves' mean, amplitude and frequency: lines for the lattice, and markers for the fits."""
    for name, label, scale, color in (
        ("mean", "mean", 1, THEORY),
        ("amplitude", "amplitude", 1, DATA),
        ("frequency", "$1/T$", 2 * np.pi, PAPER),
    ):
        lattice, fit = (values(waves, name) / scale for waves in (measured, fitted))
        if name == "frequency":
            lattice, fit = np.abs(lattice), np.abs(fit)
        axes.plot(levels, lattice, color=color, label=label if marker == "o" else "")
        circles(axes, levels, fit, color=color, marker=marker)
