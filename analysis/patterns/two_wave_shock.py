"""The shock that comes before blow-up: a front with an unstable periodic wave on each side."""

from contextlib import suppress
from functools import cached_property

import numpy as np

from lattice_tui.lattice.models import Reduction
from lattice_tui.runs.run import Run
from lattice_tui.support.errors import LatticeError
from lattice_tui.waves.averages import densities_and_fluxes
from lattice_tui.waves.periodic import periodic_wave

from ..measurements.sampling import centred
from ..measurements.two_waves import two_wave_shock
from ..nonlinear.simple_waves import Fan, tabulate
from ..nonlinear.stability import growth_rate
from ..nonlinear.thresholds import blow_up_threshold
from ..nonlinear.two_wave_fronts import two_wave_front
from ..nonlinear.whitham_shocks import tdsw_modulation
from ..regimes import BLOW_UP_BOUNDARY, oriented
from .forecasts import POINTS, WAVE_SHAPE, WHITHAM, Forecast, Kind, Prediction, Side, band, sharp_shock, speed_rows
from .tdsw import TDSW
from .wave import OTHER_WAVE, LevelWave, Measured, Objection, Reason

_THEORY = "exact front"
_RESONANT = 2.5  # the third harmonic resonates from a wavenumber of about 2.6; longer waves do not blow up
_JUMPS = ("mass_flux_jump", "energy_flux_jump")  # in the frame of the front, where both vanish


class TwoWaveShock(LevelWave):
    """A shock of two waves, which takes the place of a traveling DSW whose wave is unstable."""

    title = "shock of two waves"
    is_costly = True

    def _objection(self) -> Objection | None:
        if not (self.step.speed_behind > 0 > self.step.speed_ahead and self._instability):
            return OTHER_WAVE
        if not self.lattice.nonlinearity.never_inflects:
            text = f"{self._instability}; but F'' changes sign further out, so the growth may level off"
            return Objection(Reason.UNDECIDED, text)
        return None

    @cached_property
    def _instability(self) -> str:
        """The evidence, in words, that the traveling DSW has met its resonance; empty if it has not."""
        try:
            objection = TDSW(self.lattice, self.left, self.right).objection()
            wavenumber = tdsw_modulation(*self.levels, model=self.lattice).wavenumber
        except LatticeError:
            behind, ahead = float(self.step.behind), float(self.step.ahead)
            limit = behind * blow_up_threshold(behind, model=self.lattice)
            is_past = (ahead - limit) * (behind - limit) < 0
            return f"past the level {limit:.4g} the front's wave is unstable" if is_past else ""
        return objection.text if objection and wavenumber > _RESONANT else ""

    def predict(self) -> Forecast:
        note = f"{self._instability}; on the quadratic lattice that means blow-up"
        return Forecast(notes=() if self.objection() else (note,))

    def measure(self, run: Run, t: float) -> Measured:
        shock, flows = two_wave_shock(centred(run), t), []
        values = {"front_speed": shock.front_speed}
        for side, seen in zip(Side, (shock.left, shock.right), strict=True):
            values |= {f"{side.value}_{name}": getattr(seen, name) for name in WAVE_SHAPE}
            values[f"{side.value}_speed"] = shock.speed_of(seen)
            with suppress(LatticeError):  # a lattice with no flux has no exact waves to set beside these
                wave = periodic_wave(seen.mean, seen.amplitude, seen.wavenumber, model=run.spec.model)
                values[f"{side.value}_growth_rate"] = growth_rate(wave)
                densities, fluxes = densities_and_fluxes(wave)
                flows.append((fluxes - shock.front_speed * densities)[: len(_JUMPS)])
        if len(flows) == len(Side):
            values |= dict(zip(_JUMPS, (flows[1] - flows[0]).tolist(), strict=True))
        return values


class ExactTwoWaveShock(TwoWaveShock):
    """A shock of two waves on the quadratic lattice, where it is solved as a traveling front."""

    def predict(self) -> Forecast:
        left, right = self.levels
        cause = f"past the ratio {BLOW_UP_BOUNDARY} the wave behind the front is unstable; no theory gives the time"
        hopf = Forecast((), (sharp_shock(left, right, left + right, 2 * max(abs(left), abs(right)), False),), (cause,))
        behind, ahead, sign = map(float, oriented(left, right))
        front = self._oriented(behind, ahead)
        return Forecast.joined(hopf, front if sign > 0 else front.mirrored())

    def _oriented(self, behind: float, ahead: float) -> Forecast:
        try:
            front = two_wave_front(ahead / behind)
        except LatticeError as error:
            return Forecast(notes=(f"a shock of two waves comes first, which compare measures; {error}",))
        scale = behind / front.left.behind
        jumps = (Prediction(name, Kind.INVARIANT, 0.0, _THEORY) for name in _JUMPS)
        rows = (*speed_rows(_THEORY, front_speed=scale * front.speed), *jumps)
        core = Forecast(rows, notes=("this shock of two waves holds only before the onset",))
        left = self._side(front.left, scale, front.speed)
        right = self._side(front.right, scale, -front.speed).mirrored()
        return Forecast.joined(core, left.on_side(Side.LEFT), right.on_side(Side.RIGHT))

    def _side(self, fading: Fan, scale: float, front_speed: float) -> Forecast:
        wave = fading.last
        rows = (
            Prediction("mean", Kind.LEVEL, scale * wave.mean, _THEORY),
            Prediction("amplitude", Kind.HEIGHT, scale * wave.amplitude, _THEORY),
            Prediction("wavenumber", Kind.INVARIANT, wave.wavenumber, _THEORY),
            Prediction("speed", Kind.SPEED, scale * front_speed, _THEORY),
            Prediction("growth_rate", Kind.INVARIANT, scale * growth_rate(wave), _THEORY),
            Prediction("plateau_speed", Kind.SPEED, scale * fading.last_speed, _THEORY),
            Prediction("harmonic_speed", Kind.SPEED, scale * fading.harmonic_speed, _THEORY),
        )
        xi = np.append(np.linspace(fading.harmonic_speed, fading.last_speed, POINTS), front_speed)
        _, _, lower, upper = tabulate(fading, Reduction(self.lattice))(xi)
        return Forecast(rows, (band(WHITHAM, True, scale * xi, scale * lower, scale * upper),))
