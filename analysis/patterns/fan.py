"""The rarefaction wave."""

from dataclasses import asdict

import numpy as np

from lattice_tui.lattice.models import has_flux
from lattice_tui.runs.run import Run

from ..asymptotics.rarefactions import fan_levels
from ..measurements.fans import measure_fan
from ..nonlinear.thresholds import nearest_sonic_level
from .forecasts import HOPF, POINTS, Forecast, Kind, Outline, Prediction
from .wave import OTHER_WAVE, LevelWave, Measured, Objection, Reason

_SURELY_A_FAN = 0.4  # the levels' ratio about F' = 0; the quadratic lattice's unsteady shock ends at 0.19


class Fan(LevelWave):
    """A rarefaction wave, in which F'(u) = n/t."""

    title = "fan"

    def _objection(self) -> Objection | None:
        behind, ahead, slow, fast, _ = map(float, self.step)
        if slow > fast:
            return OTHER_WAVE
        if not has_flux(self.lattice):  # a level where the rate vanishes lets no short wave through
            return None
        if slow < 0:
            return OTHER_WAVE
        sonic = nearest_sonic_level(behind, self.lattice)
        if sonic is None or (behind - sonic) / (ahead - sonic) >= _SURELY_A_FAN:
            return None
        text = "so near F' = 0 this may be a rarefaction or an unsteady shock; theory gives no boundary between them"
        return Objection(Reason.UNDECIDED, text)

    def predict(self) -> Forecast:
        inner, outer = sorted(self.lattice.speed(self.levels).tolist(), key=abs)
        xi = np.linspace(inner, outer, POINTS)
        speeds = {"fan_inner_speed": inner, "fan_outer_speed": outer}
        edges = tuple(Prediction.papers(name, Kind.SPEED, speed, HOPF) for name, speed in speeds.items())
        return Forecast(edges, (Outline(HOPF, True, xi, fan_levels(*self.levels, xi, self.lattice)),))

    def measure(self, run: Run, t: float) -> Measured:
        return {f"fan_{name}": value for name, value in asdict(measure_fan(run, time=t)).items()}
