"""The unsteady shock: a periodic orbit at the origin, a periodic wave to each side, and the fans beyond those."""

import numpy as np

from lattice_tui.lattice.models import Reduction
from lattice_tui.lattice.states import State
from lattice_tui.runs.run import Run
from lattice_tui.support.errors import LatticeError
from lattice_tui.waves.periodic import PeriodicWave, periodic_wave

from ..measurements.origin import measure_unsteady_shock
from ..nonlinear import simple_waves
from ..nonlinear.orbit_family import WaveShock, member_for
from ..nonlinear.unsteady_shocks import instability
from ..nonlinear.whitham_shocks import TDSW_RATIO, dsw_modulation, tdsw_modulation
from ..regimes import oriented
from .fan import Fan
from .forecasts import POINTS, WAVE_SHAPE, WHITHAM, Forecast, Kind, Prediction, Side, band, speed_rows
from .wave import OTHER_WAVE, LevelWave, Measured, Objection, Reason

_KEPT = ("mass_flux", "energy_flux", "frequency")  # across the shock
_ORBIT = "periodic orbit"
_SPREAD = 0.008  # sites in a unit of time, within which the two waves are still uniform


class UnsteadyShock(LevelWave):
    title = "unsteady shock"

    def _objection(self) -> Objection | None:
        if not self.step.speed_behind < 0 < self.step.speed_ahead:
            return OTHER_WAVE
        return Objection(Reason.NO_THEORY, "an unsteady shock has a theory on the quadratic lattice only")

    def predict(self) -> Forecast:
        low, high, sign = map(float, oriented(*self.levels))
        try:
            waves = self._oriented(low, high)
        except LatticeError as error:
            fan = self._fan((high - low) / 2, high)
            _, outer_edge = fan.predictions
            waves = Forecast((outer_edge,), fan.outlines, (f"its waves are not predicted: {error}",))
        jumps = (Prediction.papers(f"{name}_jump", Kind.INVARIANT, 0.0, "jump condition") for name in _KEPT)
        whole = Forecast.joined(waves, Forecast(tuple(jumps)))
        return whole if sign > 0 else whole.mirrored()

    def _oriented(self, low: float, high: float) -> Forecast:
        member = member_for(low / high)
        scale = high / member.u_plus
        left, right = (periodic_wave(scale * w.mean, scale * w.amplitude, w.wavenumber) for w in member.orbit.waves)
        rows = [
            Prediction("frequency", Kind.INVARIANT, scale * member.orbit.frequency, _ORBIT),
            Prediction("mass_flux", Kind.FLOW, scale**2, _ORBIT),
        ]
        for side, wave in zip(Side, (left, right), strict=True):
            for name, kind in WAVE_SHAPE.items():
                rows.append(Prediction(name, kind, getattr(wave, name), _ORBIT, side=side))
        orbit = Forecast(tuple(rows), notes=tuple(filter(None, [instability(left)])))
        slow = _shocked_side(left, member.shock, scale) if member.shock else _slow_side(member.fan, scale, low)
        return Forecast.joined(orbit, slow.on_side(Side.LEFT), self._fast_side(right, high))

    def _fast_side(self, wave: PeriodicWave, level: float) -> Forecast:
        """The right side, where the wave fades in a fan of the slowest characteristic, and a rarefaction follows."""
        fading = simple_waves.fan_from(wave, family=0)
        xi = np.append(np.linspace(0, fading.harmonic_speed, POINTS), 2 * fading.behind)
        _, _, lower, upper = simple_waves.tabulate(fading, Reduction(self.lattice))(xi)
        rows = speed_rows(WHITHAM, plateau_speed=fading.last_speed, harmonic_speed=fading.harmonic_speed)
        waves = Forecast(rows, (band(WHITHAM, True, xi, lower, upper),))
        return Forecast.joined(waves.on_side(Side.RIGHT), self._fan(fading.behind, level))

    def _fan(self, inner: float, outer: float) -> Forecast:
        return Fan(self.lattice, State.uniform(inner), State.uniform(outer)).forecast

    def measure(self, run: Run, t: float) -> Measured:
        # As far from the core as the waves' own stretch allows, since its tails are long near both ends of the regime.
        distance = int(np.clip(_SPREAD * t / run.spec.scales.time_unit, 20, 100))
        sides = measure_unsteady_shock(run, time=t, distance=distance)
        values: Measured = {}
        for name in _KEPT:
            left, right = getattr(sides.left, name), getattr(sides.right, name)
            if name == "frequency":  # the waves travel in opposite directions
                left, right = abs(left), abs(right)
            values |= {name: (left + right) / 2, f"{name}_jump": right - left}
        for side, wave in zip(Side, (sides.left, sides.right), strict=True):
            values |= {f"{side.value}_{name}": getattr(wave, name) for name in WAVE_SHAPE}
        return values


class Ripple(UnsteadyShock):
    """The small orbit that stays on a stationary shock, while the pattern still looks like DSW+SS+RW."""

    is_minor = True

    def predict(self) -> Forecast:
        return super().predict()._replace(outlines=())


def _shocked_side(wave: PeriodicWave, shock: WaveShock, scale: float) -> Forecast:
    jump = -scale * shock.speed
    front = -scale * shock.wave.speed if shock.wave else jump
    outer = [-scale * shock.wave.maximum, -scale * shock.wave.minimum] if shock.wave else [wave.minimum, wave.maximum]
    lower, upper = np.repeat([[wave.minimum, outer[0]], [wave.maximum, outer[1]]], 2, axis=1)
    return Forecast(
        speed_rows("jump conditions", plateau_speed=jump, front_speed=front),
        (band(WHITHAM, True, [0, jump, jump, front], lower, upper),),
        ("its larger wave ends in a shock, so the frequency is good to about 2e-4 only",),
    )


def _slow_side(unscaled: simple_waves.Fan, scale: float, level: float) -> Forecast:
    """The left side, which in a mirror is the outer part of a DSW or a traveling DSW."""
    behind, start = scale * unscaled.behind, scale * unscaled.last_speed
    if -level / behind > TDSW_RATIO:
        dsw = dsw_modulation(behind, max(-level, 0.0))
        front, envelope = dsw.soliton_speed, dsw.envelope
    else:
        tdsw = tdsw_modulation(behind, -level)
        front, envelope = tdsw.front_speed, tdsw.envelope
        start = (start + min(start, tdsw.plateau_speed)) / 2  # a weak shock, if they have crossed
    xi = np.linspace(0, front * (1 - 1e-9), POINTS)
    shape = band(WHITHAM, True, xi, *envelope(np.maximum(xi, start)))
    return Forecast(speed_rows(WHITHAM, plateau_speed=start, front_speed=front), (shape,)).mirrored()
