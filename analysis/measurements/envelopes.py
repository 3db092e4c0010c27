"""The lowest and highest values between which each site oscillates."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from lattice_tui.lattice.initial import Profile
from lattice_tui.lattice.records import Probes
from lattice_tui.runs.run import Run
from lattice_tui.runs.series import last_reachable
from lattice_tui.runs.trajectory import on_sites
from lattice_tui.runs.windows import checked_span, sites_in
from lattice_tui.support.checks import Floats, Ints
from lattice_tui.support.errors import InputError, LatticeWarning

from .sampling import checked_time, crests, growing_durations, series_around

_FIRST_WINDOW = 100  # time units
_MOST_SAMPLES = 10**6  # sites times steps, probed at once
_TRIAL_SITES = 12


@dataclass(frozen=True, eq=False)
class Envelope:
    """The crests and troughs of a run at one time.

    Attributes
    ----------
    n : ndarray
        The sites.
    t : float
        The time.
    lower, upper : ndarray
        The troughs and the crests at each site.
    """

    n: Ints
    t: float
    lower: Floats
    upper: Floats


def measure_envelope(run: Run, *, time: float | None = None, window: Sequence[float] | None = None) -> Envelope:
    """The crests and troughs of a run.

    At each site it takes the line in time between the crests just before and after `time`, and so for the troughs. The
    sites of one frame alone miss the crests that lie between them. A slow wave gets its extremes over a period.

    Parameters
    ----------
    run : Run
        The run to measure.
    time : float, optional
        From 0 to the run's end, which is the default.
    window : (float, float), optional
        The lowest and highest site; by default those that the waves have reached.

    Returns
    -------
    Envelope
        The lowest and highest u at each site.
    """
    t = checked_time(run, time)
    n = run.n[sites_in(run.n, checked_span(on_sites(run), window, run.frame_index(t)))]
    duration = _FIRST_WINDOW * run.spec.scales.time_unit
    lower, upper, u, swing = _in_batches(run, n, t, duration, partial(_between_crests, t=t))
    # A slow wave may show that window no crest, or only the ripples on its flat parts.
    unresolved = ~(upper - lower > np.maximum(1e-3 * np.ptp(run.spec.scales.data_range), swing / 2))
    lines = np.array([np.fmin(lower, u), np.fmax(upper, u)])
    if unresolved.any() and (period := _slow_period(run, n[unresolved], t, duration)):
        slow = _in_batches(run, n, t, 3.2 * period, partial(_over_a_period, t=t, period=period, least=duration / 4))
        lines = np.where(np.isnan(slow), lines, slow)
    return Envelope(n, t, *lines)


def _in_batches(run: Run, n: Ints, t: float, duration: float, measure: Callable[[Probes], Floats]) -> Floats:
    batch = max(1, int(_MOST_SAMPLES * run.spec.scales.series_dt / duration))
    series = (series_around(run, n[start : start + batch], t, duration) for start in range(0, len(n), batch))
    return np.concatenate([measure(part) for part in series], axis=1)


def _between_crests(series: Probes, t: float) -> Floats:
    """Rows of the lower and upper envelope (NaN with no crests to draw it through), of u, and of u's range."""
    lines = np.full((4, len(series.n)), np.nan)
    lines[2] = [np.interp(t, series.t, column) for column in series.u.T]
    lines[3] = np.ptp(series.u, axis=0)
    for line, sign in zip(lines, (-1.0, 1.0), strict=False):
        found = crests(series, sign)
        same_site, gaps = found.column[:-1] == found.column[1:], np.diff(found.t)
        # At the start of a run, or the end of its signals, the nearest crests all lie to one side.
        is_first, is_last = np.append(True, ~same_site)[:-1], np.append(~same_site, True)[1:]
        opens = (found.t[:-1] <= t) | (is_first & (found.t[:-1] - 1.1 * gaps < series.t[0]))
        closes = (t < found.t[1:]) | (is_last & (found.t[1:] + 1.1 * gaps > series.t[-1]))
        brackets = np.flatnonzero(same_site & opens & closes)
        weight = np.clip((t - found.t[brackets]) / gaps[brackets], 0, 1)
        line[found.column[brackets]] = found.u[brackets] + weight * (found.u[brackets + 1] - found.u[brackets])
    return lines


def _over_a_period(series: Probes, t: float, period: float, least: float) -> Floats:
    """The extremes in the period nearest to t; NaN at sites with no period, or one below `least`."""
    start = np.clip(t - 0.55 * period, series.t[0], series.t[-1] - 1.1 * period)
    inside = (series.t >= start) & (series.t <= start + 1.1 * period)
    part = Probes(series.n, series.t[inside], series.u[inside], series.rate[inside])
    lines = np.array([part.u.min(axis=0), part.u.max(axis=0)])
    for line, sign, extreme in zip(lines, (-1.0, 1.0), (np.minimum, np.maximum), strict=True):
        found = crests(part, sign)
        extreme.at(line, found.column, found.u)
    return np.where(_periods(series) > least, lines, np.nan)


def _periods(series: Probes) -> Floats:
    """At each site, the time between its passages through the middle of its range; NaN unless they are regular."""
    low, high = series.u.min(axis=0), series.u.max(axis=0)
    passes = np.diff(series.u > (low + high) / 2, axis=0) & (high - low > 1e-9 * np.abs(high))
    periods = np.full(len(series.n), np.nan)
    for column in np.flatnonzero(passes.sum(axis=0) >= 4):
        times = series.t[1:][passes[:, column]]
        gaps = times[2:] - times[:-2]
        periods[column] = gaps.max() if gaps.max() < 1.25 * gaps.min() else np.nan
    return periods


def _slow_period(run: Run, n: Ints, t: float, first: float) -> float | None:
    """The longest period at a few of these sites, or None if none is too long for the `first` window."""
    sites, swing = n[np.unique(np.linspace(0, len(n) - 1, _TRIAL_SITES).astype(int))], 0.0
    for duration in growing_durations(run, t, 4 * first):
        try:
            series = series_around(run, sites, t, duration)
        except InputError:  # a blow-up is in the way
            break
        if np.any((periods := _periods(series)) > first / 4):
            return float(np.nanmax(periods))
        swing = np.ptp(series.u, axis=0).max()
    is_large = swing > np.ptp(run.spec.scales.data_range) / 2
    if is_large and isinstance(run.spec.initial, Profile) and last_reachable(run.spec) < np.inf:
        message = "some sites show no whole oscillation before the end signals stop; there the envelope is u itself"
        warnings.warn(message, LatticeWarning, stacklevel=3)
    return None
