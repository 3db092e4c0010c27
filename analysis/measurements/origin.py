"""Measure what a step leaves at the origin: a stationary or an unsteady shock, or a middle state."""

from dataclasses import dataclass

import numpy as np

from lattice_tui.runs.run import Run
from lattice_tui.support.checks import max_abs, whole
from lattice_tui.support.errors import InputError

from .sampling import centred, checked_time, once_per_run, series_around
from .wavetrains import Wavetrain, measure_wavetrain


@dataclass(frozen=True)
class Plateaus:
    """The two sides of a stationary shock.

    Attributes
    ----------
    left, right : float
        The mean levels.
    swing : float
        The amplitude of the oscillation that is left on them.
    """

    left: float
    right: float
    swing: float


def measure_plateaus(run: Run, *, time: float | None = None) -> Plateaus:
    """The levels on the two sides of a stationary shock.

    They are taken from the sites 2 to 5 away from n = 0 on each side, over about twenty periods.

    Parameters
    ----------
    run : Run
        The run to measure.
    time : float, optional
        From 0 to the run's end, which is the default.

    Returns
    -------
    Plateaus
        To set against `plateau_level`.

    Raises
    ------
    InputError
        If the run is too short to average over, or blows up first.
    """
    t = checked_time(run, time)
    return _plateaus_at(centred(run), t)


@once_per_run
def _plateaus_at(run: Run, t: float) -> Plateaus:
    sites, duration = [*range(-5, -1), *range(2, 6)], min(t / 2, 160 * run.spec.scales.time_unit)
    series = series_around(run, sites, t, duration)
    slowness = max_abs(run.spec.model.speed(series.u)) * run.spec.scales.time_unit  # waves on a low plateau are slow
    if 0 < slowness < 0.25 and duration < t / 8:
        series = series_around(run, sites, t, min(t / 8, duration / (4 * slowness)))
    weights = np.hanning(len(series.t))
    means = np.average(series.u, axis=0, weights=weights)
    spread = np.sqrt(np.average((series.u - means) ** 2, axis=0, weights=weights).mean())
    return Plateaus(float(means[:4].mean()), float(means[4:].mean()), float(np.sqrt(8) * spread))


@dataclass(frozen=True)
class UnsteadyShockSides:
    """The waves that an unsteady shock sends out.

    The jump conditions say that the two agree in mass flux, energy flux and the size of the frequency.

    Attributes
    ----------
    left, right : Wavetrain
        On each side of the origin.
    """

    left: Wavetrain
    right: Wavetrain


def measure_unsteady_shock(run: Run, *, time: float | None = None, distance: int = 20) -> UnsteadyShockSides:
    """The wavetrains on the two sides of an unsteady shock.

    Parameters
    ----------
    run : Run
        The run to measure.
    time : float, optional
        From 0 to the run's end, which is the default.
    distance : int
        From the origin, in sites; at least 1.

    Returns
    -------
    UnsteadyShockSides
        A `Wavetrain` for each.

    Raises
    ------
    InputError
        If the motion at that distance is not periodic.
    """
    t, away = checked_time(run, time), whole("distance", distance, least=1)
    run = centred(run)
    duration = min(t / 4, 400 * run.spec.scales.time_unit)
    try:
        return UnsteadyShockSides(*(measure_wavetrain(run, site, time=t, duration=duration) for site in (-away, away)))
    except InputError as error:
        raise InputError(f"no unsteady shock has formed: {error}") from None
