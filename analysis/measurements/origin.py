"""Measure what a rising step leaves: fans, the plateaus of a stationary shock, and the unsteady shock."""

from dataclasses import dataclass

import numpy as np

from lattice_tui.runs.ends import undisturbed_until
from lattice_tui.runs.run import Run
from lattice_tui.support.checks import Floats, max_abs, whole
from lattice_tui.support.errors import InputError

from .sampling import RunTooShortError, centred, checked_time, profile_at, series_around, step_of
from .wavetrains import Wavetrain, measure_wavetrain


@dataclass(frozen=True)
class Plateaus:
    """The mean levels on the two sides of the origin, and the swing of the oscillation that is left on them."""

    left: float
    right: float
    swing: float


def measure_plateaus(run: Run, *, time: float | None = None) -> Plateaus:
    """From the sites 2 to 5 away from n = 0 on each side, over about twenty periods."""
    t, run = checked_time(run, time), centred(run)
    sites, duration = [*range(-5, -1), *range(2, 6)], min(t / 2, 160 * run.spec.time_unit)
    series = series_around(run, sites, t, duration)
    slowness = max_abs(run.spec.model.speed(series.u)) * run.spec.time_unit  # waves on a low plateau are slow
    if 0 < slowness < 0.25 and duration < t / 8:
        series = series_around(run, sites, t, min(t / 8, duration / (4 * slowness)))
    weights = np.hanning(len(series.t))
    means = np.average(series.u, axis=0, weights=weights)
    spread = np.sqrt(np.average((series.u - means) ** 2, axis=0, weights=weights).mean())
    return Plateaus(float(means[:4].mean()), float(means[4:].mean()), float(np.sqrt(8) * spread))


@dataclass(frozen=True)
class FanEdges:
    """The speeds at which the straight middle of a fan meets the two levels that it joins."""

    inner_speed: float
    outer_speed: float


def measure_fan(run: Run, *, time: float | None = None) -> FanEdges:
    """The rarefaction of a step, or the one that leaves the plateau of DSW+SS+RW."""
    t, run = checked_time(run, time), centred(run)
    step, model = step_of(run, t), run.spec.model
    left, right = model.speed([step.u_minus, step.u_plus])
    if left >= right:
        raise InputError(f"{run.spec.initial} has no fan: long waves run into one another")
    sign = 1 if left + right >= 0 else -1
    inner, outer = (left, right)[::sign]
    if left * right < 0:
        plateaus = measure_plateaus(run, time=t)
        inner = model.speed(plateaus.right if sign > 0 else plateaus.left)
    n, u = profile_at(run, t)
    rise: Floats = (model.speed(u) - inner) / (outer - inner)
    start, stop = (sign * np.max(sign * n[(rise < part) & (sign * n >= 0)], initial=0) for part in (0.3, 0.7))
    middle = (sign * n > sign * start) & (sign * n <= sign * stop)
    if middle.sum() < 20 or np.any(sign * np.diff(rise[middle]) < -0.05):
        raise RunTooShortError(f"there is no smooth fan wide enough to measure at t = {t:.5g}")
    slope, offset = np.polyfit(rise[middle], (n[middle] - 0.5) / t, 1)
    return FanEdges(float(offset), float(offset + slope))


@dataclass(frozen=True)
class UnsteadyShockSides:
    """The jump conditions say that the two agree in mass flux, energy flux and the size of the frequency."""

    left: Wavetrain
    right: Wavetrain


def measure_unsteady_shock(run: Run, *, time: float | None = None, distance: int = 20) -> UnsteadyShockSides:
    """The wavetrains `distance` sites to each side of the origin."""
    t, away = checked_time(run, time), whole("distance", distance, least=1)
    run = centred(run)
    duration = min(t / 4, 400 * run.spec.time_unit)
    try:
        return UnsteadyShockSides(*(measure_wavetrain(run, site, time=t, duration=duration) for site in (-away, away)))
    except InputError as error:
        raise InputError(f"no unsteady shock has formed: {error}") from None


def middle_state(run: Run, t: float) -> tuple[float, float]:
    """The mean levels of the even and the odd sites that a step of binary oscillations leaves at the origin."""
    if t > undisturbed_until(run) or t < 100 * run.spec.time_unit:
        raise RunTooShortError(f"at t = {t:.5g} the middle state has not formed, or the ends may have reached it")
    series = series_around(run, list(range(-4, 6)), t, min(t / 2, 160 * run.spec.time_unit))
    means = np.average(series.u, axis=0, weights=np.hanning(len(series.t)))
    return float(means[::2].mean()), float(means[1::2].mean())
