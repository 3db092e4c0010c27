"""The traveling DSW: a fan of waves, a periodic wave, and a sharp front."""

import numpy as np

from lattice_tui.runs.run import Run
from lattice_tui.support.errors import LatticeError

from ..asymptotics.weak_tdsw import WeakTDSW, weak_tdsw
from ..measurements.fronts import measure_tdsw
from ..nonlinear.stability import growth_rate
from ..nonlinear.whitham_shocks import TDSWModulation, tdsw_modulation
from .forecasts import HARMONIC_EDGE, POINTS, WAVE_SHAPE, WHITHAM, Forecast, Kind, Outline, Prediction, band
from .wave import OTHER_WAVE, LevelWave, Measured, Objection, Reason

_STABLE = 1e-5  # a growth rate, over the wave's own F', that is only the eigenvalues' error
# The theories and the measurement have these as attributes, without the prefix "wave_".
_WAVE = {f"wave_{name}": kind for name, kind in (WAVE_SHAPE | {"frequency": Kind.INVARIANT}).items()}
_MEASURED = {"front_speed": Kind.SPEED} | _WAVE
_PREDICTED = _MEASURED | {"plateau_speed": Kind.SPEED} | HARMONIC_EDGE


class TDSW(LevelWave):
    title = "traveling DSW"
    is_costly = True

    def _objection(self) -> Objection | None:
        if not self.step.speed_behind > 0 > self.step.speed_ahead:
            return OTHER_WAVE
        wave = tdsw_modulation(*self.levels, model=self.lattice).wave
        if (rate := growth_rate(wave)) < _STABLE * abs(self.lattice.speed(wave.mean)):
            return None
        return Objection(Reason.UNSTABLE, f"the wave behind the front is unstable, at the rate {rate:.2g}")

    def _weak_theory(self) -> WeakTDSW | None:
        return None

    def predict(self) -> Forecast:
        weak, notes = self._weak_theory(), []
        theories: dict[str, WeakTDSW | TDSWModulation] = {"weakly nonlinear": weak} if weak else {}
        try:
            theories = {WHITHAM: tdsw_modulation(*self.levels, model=self.lattice), **theories}
        except LatticeError as error:
            if not theories:
                raise
            notes.append(f"no full Whitham solution: {error}")
        outlines: list[Outline] = []
        for theory, shock in theories.items():
            fan = np.linspace(shock.harmonic_speed, shock.plateau_speed, POINTS)
            xi = np.append(fan, shock.front_speed * (1 - 1e-9))
            outlines.append(band(theory, not outlines, xi, *shock.envelope(xi)))
        theory, best = next(iter(theories.items()))
        rows = []
        for name, kind in _PREDICTED.items():
            key = name.removeprefix("wave_")
            rows.append(Prediction(name, kind, getattr(best, key), theory, getattr(weak, key, None)))
        return Forecast(tuple(rows), tuple(outlines), tuple(notes))

    def measure(self, run: Run, t: float) -> Measured:
        shock = measure_tdsw(run, time=t)
        return {name: getattr(shock, name.removeprefix("wave_")) for name in _MEASURED}


class PapersTDSW(TDSW):
    """A traveling DSW on the quadratic lattice, where the paper's weakly nonlinear theory applies too."""

    def _weak_theory(self) -> WeakTDSW:
        return weak_tdsw(*self.levels)
