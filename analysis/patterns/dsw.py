"""The dispersive shock wave."""

from dataclasses import asdict

import numpy as np

from lattice_tui.runs.run import Run
from lattice_tui.support.errors import LatticeError

from ..asymptotics.dsw_fitting import dsw_fitting
from ..measurements.fronts import measure_dsw
from ..nonlinear.whitham_shocks import dsw_modulation
from .forecasts import POINTS, WHITHAM, Forecast, Kind, Prediction, band
from .wave import OTHER_WAVE, LevelWave, Measured, Objection

_FITTING = "DSW fitting"
_QUANTITIES = {
    "harmonic_speed": Kind.SPEED,
    "harmonic_wavenumber": Kind.INVARIANT,
    "soliton_speed": Kind.SPEED,
    "soliton_amplitude": Kind.HEIGHT,
}


class DSW(LevelWave):
    """By the full Whitham equations, and by DSW fitting. Either may refuse where the other holds."""

    title = "DSW"

    def _objection(self) -> Objection | None:
        return None if self.step.speed_behind > self.step.speed_ahead >= 0 else OTHER_WAVE

    def predict(self) -> Forecast:
        behind, ahead = float(self.step.behind), float(self.step.ahead)
        full, fitted, outlines, notes = None, None, [], []
        try:
            full = dsw_modulation(*self.levels, model=self.lattice)
            xi = np.linspace(full.harmonic_speed, full.soliton_speed, POINTS)
            xi[-1] *= 1 - 1e-12
            outlines.append(band(WHITHAM, True, xi, *full.envelope(xi)))
        except LatticeError as error:
            notes.append(f"no full Whitham solution: {error}")
        try:
            fitted = dsw_fitting(*self.levels, model=self.lattice)
            crest = ahead + np.sign(behind - ahead) * fitted.soliton_amplitude
            edges = [fitted.harmonic_speed, fitted.soliton_speed]
            outlines.append(band(_FITTING, full is None, edges, [behind, ahead], [behind, crest]))
        except LatticeError as error:
            notes.append(str(error))
        best, theory = (full, WHITHAM) if full else (fitted, _FITTING)
        rows = (
            Prediction(name, kind, getattr(best, name), theory, getattr(fitted, name, None))
            for name, kind in _QUANTITIES.items()
            if best
        )
        return Forecast(tuple(rows), tuple(outlines), tuple(notes))

    @classmethod
    def measure(cls, run: Run, t: float) -> Measured:
        return asdict(measure_dsw(run, time=t))


class ConfinedDSW(DSW):
    """One beside a stationary shock. If its harmonic edge would cross the origin, it ends there."""

    is_costly = True

    @property
    def span(self) -> tuple[float, float]:
        edges = dsw_modulation(*self.levels, model=self.lattice)
        return min(edges.harmonic_speed, edges.soliton_speed), max(edges.harmonic_speed, edges.soliton_speed)

    def predict(self) -> Forecast:
        free, way = super().predict(), float(self.step.sign)
        if all(np.all(way * line.xi >= 0) for line in free.outlines if line.best):
            return free
        edge, wavenumber, *soliton = free.predictions
        rows = (edge._replace(value=0.0), wavenumber._replace(value=None, theory=""), *soliton)
        lines = (line._replace(xi=line.xi[way * line.xi >= 0], u=line.u[way * line.xi >= 0]) for line in free.outlines)
        note = "the DSW's waves reach the origin and end there, so a small oscillation stays, as in an unsteady shock"
        return Forecast(rows, tuple(lines), (*free.notes, note))
