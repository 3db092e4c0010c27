"""Measure the shock that comes before blow-up: a front with a periodic wave on each side, all of one speed."""

from dataclasses import dataclass

import numpy as np

from lattice_tui.runs.run import Run
from lattice_tui.runs.series import time_series
from lattice_tui.support.errors import InputError

from .sampling import RunTooShortError, checked_step, profile_at
from .wavetrains import Wavetrain, wavetrains_at

_CORE = 10  # sites on each side of the front that are not yet a plain wave


@dataclass(frozen=True)
class TwoWaveShock:
    front_speed: float
    left: Wavetrain
    right: Wavetrain

    def speed_of(self, wave: Wavetrain) -> float:
        """The wave's phase speed, for whichever of k and its alias k - 2 pi brings that nearer the front's."""
        speeds = wave.frequency / (wave.wavenumber - np.array([0, 2 * np.pi]))
        return float(speeds[np.argmin(np.abs(speeds - self.front_speed))])


def two_wave_shock(run: Run, t: float) -> TwoWaveShock:
    step, duration = checked_step(run, t), 160 * run.spec.scales.time_unit
    if not run.spec.model.speed(step.u_minus) > 0 > run.spec.model.speed(step.u_plus):
        raise InputError("long waves on the two levels do not run towards each other")

    def is_left(u: np.ndarray) -> np.ndarray:
        return np.abs(u - step.u_minus) < np.abs(u - step.u_plus)

    start, stop = (int(n[0]) + np.count_nonzero(is_left(u)) for n, u in (profile_at(run, time) for time in (t / 2, t)))
    if abs(stop - start) < 6 or t < 2 * duration:
        raise RunTooShortError(f"by t = {t:.5g} the front has not moved far enough")
    sites = np.unique(np.linspace(min(start, stop) + 2, max(start, stop) - 3, 12).round().astype(int))
    series = time_series(run, sites.tolist(), t / 2, t)
    waited = np.trapezoid(1.0 * (is_left(series.u) == (stop < start)), series.t, axis=0)  # until the front passed
    speed = float(np.polyfit(waited, sites, 1)[0])
    away = _CORE + round(abs(speed) * duration / 2)
    return TwoWaveShock(speed, *wavetrains_at(run, [int(stop) - away, int(stop) + away], t, duration))
