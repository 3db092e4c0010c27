"""Measure the leading edge of a DSW or a traveling DSW, and the waves behind it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lattice_tui.lattice.models import has_flux
from lattice_tui.runs.run import Run
from lattice_tui.runs.series import field_series
from lattice_tui.runs.trajectory import on_sites
from lattice_tui.support.checks import Floats, Ints
from lattice_tui.support.errors import InputError

from ..asymptotics.dsw_fitting import DSWEdges, dsw_step
from ..asymptotics.weak_tdsw import TDSWProperties
from ..ranges import require_regime, rightward, shock_speed
from ..regimes import Regime, mapped_regime
from .origin import measure_plateaus
from .sampling import RunTooShortError, centred, checked_step, checked_time, crests, once_per_run, profile_at
from .wavetrains import wavetrains_at

_FEWEST_WAVES, _ENOUGH_WAVES = 12, 90
_PARTED = 0.1  # of the jump: how near the level between a kink and the soliton behind it must come to its limit


class Passage(NamedTuple):
    """The first wave of a front as it passes. Heights are from the level ahead, towards the level behind."""

    site: int  # where the front was at the time asked for
    speed: float
    crest: float
    trough: float  # the one after that crest


class LeadingEdge(NamedTuple):
    """The front of a DSW. Where the parities differ, it is followed on the odd sites alone, at a stride of 2."""

    behind: float
    ahead: float
    sign: float  # the direction in which it moves
    fast: float  # the speeds of long waves on the two levels, in that direction
    slow: float
    stride: int = 1

    @classmethod
    def between(cls, run: Run, behind: float, ahead: float, sign: float) -> LeadingEdge:
        fast, slow = (sign * run.spec.model.speed([behind, ahead])).tolist()
        return cls(behind, ahead, sign, fast, slow)

    def profile(self, run: Run, time: float) -> tuple[Ints, Floats]:
        n, u = profile_at(run, time)
        own = n % self.stride == self.stride - 1
        return n[own], u[own]


@once_per_run
def passage(run: Run, time: float, wave: LeadingEdge) -> Passage:
    behind, ahead, sign, fast, slow, stride = wave
    n, u = wave.profile(run, time)
    polarity = float(np.sign(behind - ahead))
    is_raised = (u - ahead) / (behind - ahead) > 0.5
    # A kink may run ahead of the front, so the level ahead is taken to end at the outermost site that is still on it.
    reached = n[is_raised & (sign * n < np.max(sign * n[~is_raised] + 0.0, initial=-np.inf))]
    front = int(reached[-1] if sign > 0 else reached[0]) if len(reached) else 0
    slowness = fast / (fast - slow)  # a weak step's solitons are wide
    if (wait := 60 * run.spec.scales.time_unit * max(2.0, slowness) ** 0.5) > 4 * time:
        raise RunTooShortError(f"no front of waves has formed by t = {time:.5g}")
    spacing = max(1, int(abs(front) / time * wait / 10 / stride))  # far apart, the sites time the crest more sharply
    sites = front + int(sign) * stride * (3 + spacing * np.arange(4))
    series = field_series(on_sites(run), sites.tolist(), time, time + wait)
    tops, bottoms = crests(series, polarity), crests(series, -polarity)
    heights = (series.u - ahead) / (behind - ahead)
    on_level_from = series.t[np.argmax(heights <= 0.5, axis=0)]
    tall = ((tops.u - ahead) / (behind - ahead) > 0.75) & (tops.t >= on_level_from[tops.column])
    first = [np.flatnonzero(tall & (tops.column == column))[:1] for column in range(len(sites))]
    if all(map(len, first)):
        times, peaks = tops.t[np.concatenate(first)], tops.u[np.concatenate(first)]
        after = bottoms.u[(bottoms.column == 0) & (bottoms.t > times[0])]
        if is_raised[:: int(sign)][-1] and heights[series.t < times[-1], -1].min() > _PARTED:
            raise RunTooShortError(f"by t = {time:.5g} the lead soliton has not parted from the kink")
        if len(after):
            speed = float(np.polyfit(times, sites, 1)[0])
            return Passage(front, speed, polarity * float(peaks.mean() - ahead), polarity * float(after[0] - ahead))
    raise RunTooShortError(f"no front of waves has formed by t = {time:.5g}")


def is_steady_front(early: Passage, late: Passage, t: float, fast: float, slow: float) -> bool:
    """Whether a front has kept its crest and its trough, and is nonlinear.

    A weak step's front keeps its heights too while it is still a linear (Airy) wave, which widens as t^(1/3).
    """
    nonlinear = (fast - slow) * t > 10 * np.cbrt(fast * t)
    return bool(nonlinear and abs(late.trough / early.trough - 1) < 0.06 and abs(late.crest / early.crest - 1) < 0.005)


def measure_dsw(run: Run, *, time: float | None = None) -> DSWEdges:
    """The edges of a step's DSW, or of the one inside DSW+SS+RW, as they are in the limit of large t.

    The lead soliton is timed past a few sites at `time` and at half of it, and extrapolated in 1/t. The harmonic
    edge has no sharp place, so the local waves inside the fan are extrapolated to zero amplitude. A smoothed
    step shifts that edge by a few times width/t.

    Parameters
    ----------
    run : Run
        The run to measure.
    time : float, optional
        From 0 to the run's end, which is the default.

    Returns
    -------
    DSWEdges
        To set against `dsw_modulation` or `dsw_fitting`.

    Raises
    ------
    RunTooShortError
        If the pattern has not developed far enough.
    InputError
        If the run has no such pattern.
    """
    t, run = checked_time(run, time), centred(run)
    step, model = checked_step(run, t), run.spec.model
    turns = bool(model.speed(step.u_minus) < 0 < model.speed(step.u_plus))  # so a stationary shock holds the origin
    if step.overshoot > 1e-2 * abs(step.u_plus - step.u_minus):
        raise InputError("this data goes beyond its two levels, and may send out a soliton; use measure_wavetrain")
    left, right = step.u_minus, step.u_plus
    if turns and not (step.is_plain and has_flux(model)):
        plateaus = measure_plateaus(run, time=t)
        on_left = model.speed(plateaus.left) < model.speed(left)
        left, right = (left, plateaus.left) if on_left else (plateaus.right, right)
    behind, ahead, _, _, sign = map(float, dsw_step(left, right, model))
    front = LeadingEdge.between(run, behind, ahead, sign)
    return DSWEdges(*harmonic_edge(run, t, front, from_origin=turns), *lead_soliton(run, t, front))


def lead_soliton(run: Run, t: float, front: LeadingEdge) -> tuple[float, float]:
    """The lead soliton's speed and height, extrapolated in 1/t."""
    early, late = (passage(run, moment, front) for moment in (t / 2, t))
    return 2 * late.speed - early.speed, 2 * late.crest - early.crest


def harmonic_edge(run: Run, t: float, front: LeadingEdge, *, from_origin: bool) -> tuple[float, float]:
    """The harmonic edge's speed and wavenumber. With `from_origin`, the DSW lies wholly on one side of n = 0."""
    (behind, ahead, sign, *_), late = front, passage(run, t, front)
    n, u = front.profile(run, t)
    inside = (sign * n <= sign * late.site) & ((sign * n > 10) | (not from_origin))
    too_few = RunTooShortError(f"by t = {t:.5g} the DSW holds too few waves to measure")
    if not inside.any():
        raise too_few
    n, u = n[inside][:: int(sign)], u[inside][:: int(sign)]
    swing = np.abs(np.maximum.accumulate(np.sign(behind - ahead) * (u - behind)))
    # The more waves there are, the nearer the edge they are sampled, so that the extrapolation's error vanishes.
    tallest = late.crest - abs(behind - ahead)
    count = np.count_nonzero(np.diff(np.sign(np.diff(u[swing > 0.2 * tallest])))) / 2
    nearness = min(1.0, (_ENOUGH_WAVES / max(count, 1)) ** 0.3)
    low, high = (n[np.argmax(swing > nearness * part * tallest)] for part in (0.2, 0.55))
    if abs(high - low) < 3 * _FEWEST_WAVES * nearness**2:
        raise too_few
    sites = low + front.stride * np.linspace(0, (high - low) / front.stride, 7).round().astype(int)
    try:
        waves = wavetrains_at(run, sites.tolist(), t, _few_periods(front), 6, front.stride)
    except InputError:
        raise too_few from None
    amplitudes, wavenumbers = [wave.amplitude for wave in waves], [wave.wavenumber for wave in waves]
    speed, k = (float(np.polyfit(amplitudes, values, 2)[-1]) for values in (sites / t, wavenumbers))
    if from_origin and sign * speed < 0:  # the fan ends on the stationary shock, with waves of finite size
        speed, k = 0.0, float(np.polyfit(sites, wavenumbers, 2)[-1])
    return speed, k / front.stride


def measure_tdsw(run: Run, *, time: float | None = None) -> TDSWProperties:
    """The speed of a traveling DSW's front, and the wave that follows it.

    Parameters
    ----------
    run : Run
        The run to measure.
    time : float, optional
        From 0 to the run's end, which is the default.

    Returns
    -------
    TDSWProperties
        To set against `tdsw_modulation`.

    Raises
    ------
    RunTooShortError
        If the pattern has not developed far enough.
    InputError
        If the run has no such pattern.
    """
    t, run = checked_time(run, time), centred(run)
    step = checked_step(run, t)
    require_regime("a traveling DSW", step.u_minus, step.u_plus, (Regime.TDSW, Regime.BLOW_UP), run.spec.model)
    behind, ahead, fast, slow, sign = map(float, rightward(step.u_minus, step.u_plus, run.spec.model))
    wave_front = LeadingEdge.between(run, behind, ahead, sign)
    front = passage(run, t, wave_front)
    is_mapped = mapped_regime(step.u_minus, step.u_plus, run.spec.model)
    if not (is_mapped or is_steady_front(passage(run, t / 2, wave_front), front, t, fast, slow)):
        raise InputError(f"at t = {t:.5g} this run has no steady front, as a traveling DSW has")
    if abs(front.site) < 4 * _FEWEST_WAVES:
        raise RunTooShortError(f"by t = {t:.5g} the front has left too few waves to measure")
    duration = 50 * run.spec.scales.time_unit
    for _ in range(3):  # the front must have passed before the fit starts, and the fit needs a few periods
        site = front.site - round(front.speed * duration / 2 + 12 * sign)
        wave = wavetrains_at(run, [site], t, duration)[0]
        if abs(wave.frequency) * duration > 5 * np.pi:
            break
        duration = 8 * np.pi / abs(wave.frequency)
    return TDSWProperties(front.speed, wave.mean, wave.amplitude, wave.wavenumber, wave.frequency)


def front_speed(run: Run, t: float) -> float:
    """The speed of the foremost site at half height, in a pattern of any kind."""
    step = checked_step(run, t)
    sign = 1 if shock_speed(step.u_minus, step.u_plus, run.spec.model) >= 0 else -1
    behind, ahead = (step.u_minus, step.u_plus)[::sign]
    times = np.unique([run.t[run.frame_index(share * t)] for share in np.linspace(0.5, 1, 11)])
    times = times if len(times) > 5 and times[-1] <= t else t * np.array([0.5, 1])
    profiles = (profile_at(run, time) for time in times)
    places = [sign * np.max(sign * n[(u - ahead) / (behind - ahead) > 0.5]) for n, u in profiles]
    return float(np.polyfit(times, places, 1)[0])


def _few_periods(front: LeadingEdge) -> float:
    """A duration of a few periods; in a longer one the fan would pass by during the fit."""
    fast, slow = abs(front.fast), abs(front.slow)
    return float(30 / (fast * np.sqrt(1 - slow / fast)))
