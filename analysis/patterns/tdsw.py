"""The traveling DSW: a fan of waves, a periodic wave, and a sharp front."""

from typing import NamedTuple

import numpy as np

from lattice_tui.runs.run import Run
from lattice_tui.support.errors import LatticeError

from ..asymptotics.weak_tdsw import WeakTDSW, weak_tdsw
from ..measurements.fronts import measure_tdsw
from ..nonlinear.stability import growth_rate
from ..nonlinear.whitham_shocks import TDSWModulation, tdsw_modulation
from .forecasts import POINTS, WHITHAM, Forecast, Kind, Outline, Prediction, band
from .wave import OTHER_WAVE, LevelWave, Measured, Objection, Reason

_STABLE = 1e-5  # a growth rate, over the wave's own F', that is only the eigenvalues' error


class _Row(NamedTuple):
    name: str
    attribute: str  # in the theories and the measurement
    kind: Kind


_FRONT = (
    _Row("front_speed", "front_speed", Kind.SPEED),
    _Row("wave_mean", "mean", Kind.LEVEL),
    _Row("wave_amplitude", "amplitude", Kind.HEIGHT),
    _Row("wave_wavenumber", "wavenumber", Kind.INVARIANT),
    _Row("wave_frequency", "frequency", Kind.INVARIANT),
)
_FAN = (
    _Row("plateau_speed", "plateau_speed", Kind.SPEED),
    _Row("harmonic_speed", "harmonic_speed", Kind.SPEED),
    _Row("harmonic_wavenumber", "harmonic_wavenumber", Kind.INVARIANT),
)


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
        rows = (
            Prediction(row.name, row.kind, getattr(best, row.attribute), theory, getattr(weak, row.attribute, None))
            for row in (*_FRONT, *_FAN)
        )
        return Forecast(tuple(rows), tuple(outlines), tuple(notes))

    def measure(self, run: Run, t: float) -> Measured:
        shock = measure_tdsw(run, time=t)
        return {row.name: getattr(shock, row.attribute) for row in _FRONT}


class PapersTDSW(TDSW):
    """A traveling DSW on the quadratic lattice, where the paper's weakly nonlinear theory applies too."""

    def _weak_theory(self) -> WeakTDSW:
        return weak_tdsw(*self.levels)
