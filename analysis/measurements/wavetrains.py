"""Measure oscillations: envelopes, the local periodic wave, its Poincaré section, and its shape between sites."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from lattice_tui.lattice.models import Model
from lattice_tui.runs.run import Run
from lattice_tui.runs.series import state_at, time_series
from lattice_tui.runs.trajectory import Probes
from lattice_tui.runs.windows import checked_span, sites_in
from lattice_tui.support.checks import Floats, Ints, finite, positive, vector, whole
from lattice_tui.support.errors import InputError

from ..harmonics import fit_harmonics
from .sampling import checked_time, crests, series_around

_ENVELOPE_UNITS = 100
_WAVETRAIN_UNITS = 120
_BATCH = 2000  # sites probed at once
_HARMONICS = 12
_MOST_MISFIT = 0.25


@dataclass(frozen=True, eq=False)
class Envelope:
    n: Ints
    t: float
    lower: Floats
    upper: Floats


def measure_envelope(run: Run, *, time: float | None = None, window: Sequence[float] | None = None) -> Envelope:
    """At each site, the line in time between the crests just before and after `time`; and so for the troughs.

    The sites of one frame alone miss the crests that lie between them.
    """
    t = checked_time(run, time)
    n = run.n[sites_in(run.n, checked_span(run, window, run.frame_index(t)))]
    parts = []
    for start in range(0, len(n), _BATCH):
        series = series_around(run, n[start : start + _BATCH], t, _ENVELOPE_UNITS * run.spec.time_unit)
        parts.append([_through_crests(series, t, sign) for sign in (-1.0, 1.0)])
    return Envelope(n, t, *np.concatenate(parts, axis=1))


def _through_crests(series: Probes, t: float, sign: float) -> Floats:
    level = np.array([np.interp(t, series.t, column) for column in series.u.T])
    found = crests(series, sign)
    pairs = np.flatnonzero((found.column[:-1] == found.column[1:]) & (found.t[:-1] <= t) & (t < found.t[1:]))
    weight = (t - found.t[pairs]) / (found.t[pairs + 1] - found.t[pairs])
    between = found.u[pairs] + weight * (found.u[pairs + 1] - found.u[pairs])
    level[found.column[pairs]] = sign * np.maximum(sign * between, sign * level[found.column[pairs]])
    return level


@dataclass(frozen=True)
class Wavetrain:
    """The periodic wave that best fits a site's motion. The frequency is angular, with the sign of the speed."""

    mean: float
    amplitude: float  # peak to peak
    wavenumber: float
    frequency: float
    speed: float  # of the phase
    mass_flux: float  # the mean of F(u_n)
    energy_flux: float  # the mean of F(u_n) F(u_{n+1})/2
    misfit: float  # root mean square, relative to the oscillation


def measure_wavetrain(run: Run, site: int, *, time: float | None = None, duration: float | None = None) -> Wavetrain:
    """Fit a periodic function to `site` and its neighbour, over `duration` (about twenty periods) around `time`."""
    t, site = checked_time(run, time), whole("site", site)
    length = _WAVETRAIN_UNITS * run.spec.time_unit if duration is None else positive("duration", duration)
    return wavetrains_at(run, [site], t, length)[0]


def wavetrains_at(
    run: Run, sites: list[int], t: float, duration: float, harmonics: int = _HARMONICS
) -> list[Wavetrain]:
    series = series_around(run, sorted({*sites, *(site + 1 for site in sites)}), t, duration)
    pairs = (series.u[:, np.searchsorted(series.n, [site, site + 1])] for site in sites)
    return [_fitted(run.spec.model, series.t, pair, site, harmonics) for site, pair in zip(sites, pairs, strict=True)]


def _fitted(model: Model, times: Floats, pair: Floats, site: int, harmonics: int) -> Wavetrain:
    t = times.mean()
    try:
        frequency, coefficients, misfit = fit_harmonics(times - t, pair, harmonics)
        if harmonics == _HARMONICS and abs(coefficients[-1, 0]) > 1e-3 * abs(coefficients[1, 0]):  # a long, peaked wave
            frequency, coefficients, misfit = fit_harmonics(times - t, pair, 8 * harmonics)
    except InputError as error:
        raise InputError(f"there is no wavetrain at n = {site}, t = {t:.5g}: {error}") from None
    if misfit > _MOST_MISFIT:
        raise InputError(f"the motion at n = {site}, t = {t:.5g} is not periodic: the best fit misses by {misfit:.0%}")
    lag = float(np.angle(coefficients[1, 0] / coefficients[1, 1]))
    spectrum = np.concatenate([coefficients[:1], coefficients[1:] / 2])
    u, right = np.fft.irfft(spectrum, 4096, axis=0, norm="forward").T
    mass_flux, energy_flux = model.bond_fluxes(u, right).mean(axis=1).tolist()
    return Wavetrain(
        float(u.mean()),
        float(np.ptp(u)),
        abs(lag),
        float(np.copysign(frequency, lag)),
        frequency / lag,
        mass_flux,
        energy_flux,
        misfit,
    )


def poincare_section(
    run: Run, period: float, *, count: int = 10, time: float | None = None, window: Sequence[float] = (-20, 20)
) -> Probes:
    """The sites of `window` at `count` times one `period` apart, ending at `time`. A periodic motion stands still."""
    times = checked_time(run, time) - positive("period", period) * np.arange(whole("count", count, least=1))[::-1]
    if times[0] < 0:
        raise InputError(f"{count} periods of {period:g} do not fit before t = {times[-1]:g}", "count")
    sites = run.n[sites_in(run.n, checked_span(run, window))]
    margin = 3 * run.spec.dt
    stop = times[-1] + margin if run.spec.boundary_name != "driven" else min(times[-1] + margin, run.spec.t_end)
    series = time_series(run, sites.tolist(), max(0.0, times[0] - margin), stop)
    u, rate = (
        scipy.interpolate.make_interp_spline(series.t, values, k=min(7, len(series.t) - 1))(times)
        for values in (series.u, series.rate)
    )
    return Probes(sites, times, u, rate)


def comoving_profile(
    run: Run, speed: float, *, time: float | None = None, window: Sequence[float] | None = None, refine: int = 8
) -> tuple[Floats, Floats]:
    """x = n - speed t and the Fourier interpolant of u there, `refine` points a site. `window` is a range of x."""
    t, refine = checked_time(run, time), whole("refine", refine, least=1)
    n, u = state_at(run, t)
    if run.spec.boundary != "periodic":  # joined to its reflection, so that the ends do not ring
        u = np.concatenate([u, u[::-1]])
    spectrum = np.fft.rfft(u)
    spectrum[-1] /= 2 if len(u) % 2 == 0 and refine > 1 else 1
    fine = refine * np.fft.irfft(spectrum, refine * len(u))[: refine * (len(n) - 1) + 1]
    x = n[0] + np.arange(len(fine)) / refine - finite("speed", speed) * t
    low, high = checked_span(run, None if window is None else (vector("window", window) + speed * t).tolist())
    shown = (x >= low - speed * t) & (x <= high - speed * t)
    return x[shown], fine[shown]
