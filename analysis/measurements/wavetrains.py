"""Measure oscillations: the local periodic wave, its Poincaré section, and its shape between sites."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from lattice_tui.lattice.models import Model
from lattice_tui.lattice.records import Probes
from lattice_tui.runs.run import Run
from lattice_tui.runs.series import last_reachable, state_at, time_series
from lattice_tui.runs.trajectory import on_sites
from lattice_tui.runs.windows import checked_span, sites_in
from lattice_tui.support.checks import Floats, finite, positive, vector, whole
from lattice_tui.support.errors import InputError

from ..harmonics import TooFewPeriodsError, fit_harmonics
from .sampling import checked_time, growing_durations, series_around

_WAVETRAIN_UNITS = 120
_HARMONICS, _MOST_HARMONICS = 12, 768
_FEWEST_PERIODS = 2.5
_MOST_MISFIT = 0.25


@dataclass(frozen=True)
class Wavetrain:
    """The periodic wave that best fits a site's motion.

    Attributes
    ----------
    mean : float
        Over a period.
    amplitude : float
        From crest to trough.
    wavenumber : float
        From the lag of the next site.
    frequency : float
        Angular, with the sign of the speed.
    speed : float
        Of the phase.
    mass_flux : float
        The mean of F(u_n).
    energy_flux : float
        The mean of F(u_n) F(u_{n+1})/2.
    misfit : float
        Root mean square, relative to the oscillation.
    """

    mean: float
    amplitude: float
    wavenumber: float
    frequency: float
    speed: float
    mass_flux: float
    energy_flux: float
    misfit: float


def measure_wavetrain(run: Run, site: int, *, time: float | None = None, duration: float | None = None) -> Wavetrain:
    """Fit a periodic function of time to `site` and its neighbour.

    Parameters
    ----------
    run : Run
        The run to measure.
    site : int
        On the lattice.
    time : float, optional
        From 0 to the run's end, which is the default.
    duration : float, optional
        Of the stretch around `time` that is fitted; positive. By default about twenty periods of a typical wave, and at
        least a few of a slow one.

    Returns
    -------
    Wavetrain
        Its mean, amplitude, wavenumber, frequency and fluxes, and how well it fits.

    Raises
    ------
    InputError
        If the site is off the lattice, or its motion is no steady oscillation.
    """
    t, site = checked_time(run, time), whole("site", site)
    if duration is not None:
        return _wavetrains_over(run, [site], t, positive("duration", duration), _HARMONICS)[0]
    return wavetrains_at(run, [site], t, _WAVETRAIN_UNITS * run.spec.scales.time_unit)[0]


def wavetrains_at(
    run: Run, sites: list[int], t: float, least: float, harmonics: int = _HARMONICS, stride: int = 1
) -> list[Wavetrain]:
    """The wave at each site and the one `stride` on, fitted over the duration `least`, or longer if it is slow."""
    outcome: list[Wavetrain] | InputError | None = None
    for duration in growing_durations(run, t, least):
        try:
            outcome = _wavetrains_over(run, sites, t, duration, harmonics, stride)
        except InputError as error:
            outcome = outcome or error
            if not isinstance(error, TooFewPeriodsError):
                break
        else:
            if min(abs(wave.frequency) for wave in outcome) * duration > 2 * np.pi * _FEWEST_PERIODS:
                break
    if not isinstance(outcome, list):
        raise outcome or InputError("there is no wavetrain")
    return outcome


def _wavetrains_over(
    run: Run, sites: list[int], t: float, duration: float, harmonics: int, stride: int = 1
) -> list[Wavetrain]:
    series = series_around(run, sorted({*sites, *(site + stride for site in sites)}), t, duration)
    columns = (series.u[:, np.searchsorted(series.n, [site, site + stride])] for site in sites)
    return [_fitted(run.spec.model, series.t, u, site, harmonics) for site, u in zip(sites, columns, strict=True)]


def _fitted(model: Model, times: Floats, neighbours: Floats, site: int, harmonics: int) -> Wavetrain:
    t = times.mean()
    try:
        frequency, coefficients, misfit = fit_harmonics(times - t, neighbours, harmonics)
        while (
            _HARMONICS <= harmonics < _MOST_HARMONICS and len(coefficients) > harmonics and _is_truncated(coefficients)
        ):
            harmonics *= 4
            frequency, coefficients, misfit = fit_harmonics(times - t, neighbours, harmonics)
    except InputError as error:
        raise type(error)(f"there is no wavetrain at n = {site}, t = {t:.5g}: {error}") from None
    if misfit > _MOST_MISFIT:
        raise InputError(f"the motion at n = {site}, t = {t:.5g} is not periodic: the best fit misses by {misfit:.0%}")
    lag = float(np.angle(coefficients[1, 0] / coefficients[1, 1]))
    spectrum = np.concatenate([coefficients[:1], coefficients[1:] / 2])
    u, right = np.fft.irfft(spectrum, 4096, axis=0, norm="forward").T
    mass_flux, energy_flux = model.bond_fluxes(u, right).mean(axis=1).tolist()
    mean, amplitude, signed = float(u.mean()), float(np.ptp(u)), float(np.copysign(frequency, lag))
    return Wavetrain(mean, amplitude, abs(lag), signed, frequency / lag, mass_flux, energy_flux, misfit)


def _is_truncated(coefficients: Floats) -> bool:
    """Whether a fit needs more harmonics. The last two count, since a square wave's even ones vanish."""
    return bool(np.abs(coefficients[-2:, 0]).max() > 1e-3 * abs(coefficients[1, 0]))


def poincare_section(
    run: Run, period: float, *, count: int = 10, time: float | None = None, window: Sequence[float] = (-20, 20)
) -> Probes:
    """The state at times one `period` apart, in which a periodic motion stands still.

    Parameters
    ----------
    run : Run
        The run to measure.
    period : float
        Positive.
    count : int
        How many times, at least 1.
    time : float, optional
        The last of them; by default the run's end.
    window : (float, float)
        The lowest and highest site.

    Returns
    -------
    Probes
        With a row for each of those times.

    Raises
    ------
    InputError
        If the periods do not fit before `time`.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, section 4.5.1.
    """
    times = checked_time(run, time) - positive("period", period) * np.arange(whole("count", count, least=1))[::-1]
    if times[0] < 0:
        raise InputError(f"{count} periods of {period:g} do not fit before t = {times[-1]:g}", "count")
    sites = run.n[sites_in(run.n, checked_span(on_sites(run), window))]
    margin = 3 * run.spec.scales.series_dt
    stop = min(times[-1] + margin, last_reachable(run.spec))
    series = time_series(run, sites.tolist(), max(0.0, times[0] - margin), stop)
    spline, degree = scipy.interpolate.make_interp_spline, min(7, len(series.t) - 1)
    u, rate = (spline(series.t, values, k=degree)(times) for values in (series.u, series.rate))
    return Probes(sites, times, u, rate)


def comoving_profile(
    run: Run, speed: float, *, time: float | None = None, window: Sequence[float] | None = None, refine: int = 8
) -> tuple[Floats, Floats]:
    """The Fourier interpolant of u in a frame that moves, in which a traveling wave stands still.

    Parameters
    ----------
    run : Run
        The run to measure.
    speed : float
        The frame's speed.
    time : float, optional
        From 0 to the run's end, which is the default.
    window : (float, float), optional
        A range of x.
    refine : int
        Points for each site, at least 1.

    Returns
    -------
    x : ndarray
        n - speed t.
    u : ndarray
        The values there.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, section 4.4.
    """
    t, refine = checked_time(run, time), whole("refine", refine, least=1)
    n, u = run.n, state_at(on_sites(run), t)
    if run.spec.boundary != "periodic":  # joined to its reflection, so that the ends do not ring
        u = np.concatenate([u, u[::-1]])
    spectrum = np.fft.rfft(u)
    spectrum[-1] /= 2 if len(u) % 2 == 0 and refine > 1 else 1
    fine = refine * np.fft.irfft(spectrum, refine * len(u))[: refine * (len(n) - 1) + 1]
    x = n[0] + np.arange(len(fine)) / refine - finite("speed", speed) * t
    low, high = checked_span(on_sites(run), None if window is None else (vector("window", window) + speed * t).tolist())
    shown = (x >= low - speed * t) & (x <= high - speed * t)
    return x[shown], fine[shown]
