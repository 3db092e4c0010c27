"""Averages over many oscillations, which obey two conservation laws whatever the oscillations are."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lattice_tui.runs.run import Run
from lattice_tui.runs.trajectory import on_sites
from lattice_tui.runs.windows import checked_span, sites_in
from lattice_tui.support.checks import Floats, Ints, positive
from lattice_tui.support.errors import InputError

from .sampling import checked_time, series_around

_BATCH = 1000


@dataclass(frozen=True, eq=False)
class MesoscopicAverages:
    """A run's densities and fluxes, averaged over many waves. Here Phi' = F.

    Attributes
    ----------
    n : ndarray
        The sites.
    t : float
        The time.
    mass, energy : ndarray
        `<u>` and `<Phi(u)>`.
    mass_flux, energy_flux : ndarray
        `<F(u)>` and `<F(u_n) F(u_{n+1})>/2`.
    mass_residual, energy_residual : ndarray
        d/dt of the density plus d/dn of its flux, which tends to zero as the width grows.
    """

    n: Ints
    t: float
    mass: Floats
    energy: Floats
    mass_flux: Floats
    energy_flux: Floats
    mass_residual: Floats
    energy_residual: Floats


def mesoscopic_averages(
    run: Run, *, time: float | None = None, window: Sequence[float] | None = None, width: float | None = None
) -> MesoscopicAverages:
    """The densities and fluxes of mass and energy, averaged over many waves.

    The average is under a smooth bump that reaches `width` sites to each side, and as far in time as the fastest wave
    takes to cross them.

    Parameters
    ----------
    run : Run
        The run to measure.
    time : float, optional
        From 0 to the run's end, which is the default.
    window : (float, float), optional
        The lowest and highest site; by default those that the waves have reached.
    width : float, optional
        Positive; by default the square root of the distance that waves have traveled.

    Returns
    -------
    MesoscopicAverages
        With the residuals of both conservation laws.

    Raises
    ------
    InputError
        If the bump reaches before t = 0, or is too wide for the lattice.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, section 3.2.
    """
    t, unit = checked_time(run, time), run.spec.scales.time_unit
    reach = max(4, round(np.sqrt(t / unit) if width is None else positive("width", width)))
    if reach * unit > t:
        raise InputError(f"a width of {reach} reaches back before t = 0", "width")
    low, high = checked_span(on_sites(run), window, run.frame_index(t))
    sites = np.arange(int(np.ceil(low)) - reach - 2, int(high) + reach + 3)
    if run.spec.boundary != "infinite":
        sites = run.n[sites_in(run.n, (sites[0], sites[-1]))]
    if len(sites) < 2 * reach + 6:
        raise InputError(f"a width of {reach} is too much for this lattice", "width")
    parts = []
    for start in range(0, len(sites) - 1, _BATCH):
        series = series_around(run, sites[start : start + _BATCH + 1], t, 2 * reach * unit)
        weights, slopes = _bump(series.t - series.t.mean(), np.ptp(series.t) / 2)
        densities = run.spec.model.densities(series.u[:, :-1])
        fluxes = run.spec.model.bond_fluxes(series.u[:, :-1], series.u[:, 1:])
        parts.append(np.concatenate([weights @ densities, weights @ fluxes, -slopes @ densities]))
    across, _ = _bump(np.arange(-reach, reach + 1.0), reach)
    smooth = np.array([np.convolve(row, across, "valid") for row in np.concatenate(parts, axis=1)])
    fluxes = (smooth[2:4, 1:] + smooth[2:4, :-1]) / 2  # from the bonds to the sites
    residuals = smooth[4:, 2:-1] + (fluxes[:, 2:] - fluxes[:, :-2]) / 2
    n = sites[reach + 2 : -reach - 2]
    return MesoscopicAverages(n, float(series.t.mean()), *smooth[:2, 2:-1], *fluxes[:, 1:-1], *residuals)


def _bump(x: Floats, reach: float) -> tuple[Floats, Floats]:
    """Weights that sum to one, and their derivative."""
    angle = np.pi / 2 * x / reach
    weights = np.cos(angle) ** 4
    return weights / weights.sum(), -2 * np.pi / reach * np.cos(angle) ** 3 * np.sin(angle) / weights.sum()
