"""The dispersive shock wave."""

from dataclasses import asdict
from functools import cached_property

import numpy as np

from lattice_tui.lattice.models import splits
from lattice_tui.runs.run import Run
from lattice_tui.support.checks import Floats
from lattice_tui.support.errors import LatticeError

from ..asymptotics.dsw_fitting import dsw_fitting
from ..measurements.fronts import measure_dsw
from ..nonlinear.whitham_shocks import dsw_modulation
from ..ranges import is_convex
from .forecasts import FITTING, HARMONIC_EDGE, POINTS, WHITHAM, Forecast, Kind, Prediction, band
from .wave import OTHER_WAVE, LevelWave, Measured, Objection

_TALLEST = 2.2  # a lead soliton's height, in jumps: KdV's is 2, and the lattice's is mostly less
_WEAK, _EVEN_CURVATURE = 0.5, 3  # the least ratio of F' on the two levels, and the largest of F'' under the crests
_QUANTITIES = HARMONIC_EDGE | {"soliton_speed": Kind.SPEED, "soliton_amplitude": Kind.HEIGHT}


class DSW(LevelWave):
    """A DSW, by the full Whitham equations and by DSW fitting. Either may refuse where the other holds."""

    title = "DSW"

    def _objection(self) -> Objection | None:
        if not self._steepens:
            return OTHER_WAVE
        if not self._is_fitted_well:
            dsw_modulation(*self.levels, model=self.lattice)
        return None

    @property
    def _steepens(self) -> bool:
        return bool(self.step.speed_behind > self.step.speed_ahead >= 0)

    @cached_property
    def _levels_reached(self) -> Floats:
        ahead, behind = float(self.step.ahead), float(self.step.behind)
        return np.linspace(ahead, ahead + _TALLEST * (behind - ahead), 33)

    @property
    def is_evident(self) -> bool:
        """Whether the flux is smooth and convex as far as any crest can reach, so that the DSW is sure to form."""
        if not (is_convex(*self.levels, self.lattice) and splits(self.lattice) and self._steepens):
            return False
        low, high = sorted(self._levels_reached[[0, -1]])
        speeds = self.step.sign * self.lattice.speed(self._levels_reached)
        is_smooth = not any(low < level < high for level in self.lattice.nonlinearity.breakpoints)
        return bool(is_smooth and np.all(np.diff(speeds) > 0) and is_convex(low, high, self.lattice))

    @property
    def _is_fitted_well(self) -> bool:
        """Whether DSW fitting is a solution too, good to a percent or so."""
        if not (self.is_evident and self.step.speed_ahead >= _WEAK * self.step.speed_behind):
            return False
        curvatures = np.abs(np.diff(self.lattice.speed(self._levels_reached)))
        return bool(curvatures.max() < _EVEN_CURVATURE * curvatures.min())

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
            outlines.append(band(FITTING, full is None, edges, [behind, ahead], [behind, crest]))
        except LatticeError as error:
            notes.append(str(error))
        best, theory = (full, WHITHAM) if full else (fitted, FITTING)
        rows = (
            Prediction(name, kind, getattr(best, name), theory, getattr(fitted, name, None))
            for name, kind in _QUANTITIES.items()
            if best
        )
        return Forecast(tuple(rows), tuple(outlines), tuple(notes))

    def measure(self, run: Run, t: float) -> Measured:
        return asdict(measure_dsw(run, time=t))


class ConfinedDSW(DSW):
    """A DSW beside a stationary shock. If its harmonic edge would cross the origin, it ends there."""

    is_costly = True

    @property
    def span(self) -> tuple[float, float]:
        edges = dsw_modulation(*self.levels, model=self.lattice)
        return min(edges.harmonic_speed, edges.soliton_speed), max(edges.harmonic_speed, edges.soliton_speed)

    def predict(self) -> Forecast:
        free, direction = super().predict(), float(self.step.sign)
        if all(np.all(direction * line.xi >= 0) for line in free.outlines if line.best):
            return free
        edge, wavenumber, *soliton = free.predictions
        rows = (edge._replace(value=0.0), wavenumber._replace(value=None, theory=""), *soliton)
        masks = ((line, direction * line.xi >= 0) for line in free.outlines)
        lines = (line._replace(xi=line.xi[kept], u=line.u[kept]) for line, kept in masks)
        note = "the DSW's waves reach the origin and end there, so a small oscillation stays, as in an unsteady shock"
        return Forecast(rows, tuple(lines), (*free.notes, note))
