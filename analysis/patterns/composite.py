"""A step across an inflection of the flux, which may join several kinds of wave."""

from lattice_tui.runs.run import Run

from ..measurements.fronts import front_speed
from ..ranges import is_convex
from .forecasts import Forecast
from .wave import OTHER_WAVE, Measured, Objection, Wave


class Composite(Wave):
    title = "front"

    def objection(self) -> Objection | None:
        return OTHER_WAVE if is_convex(self.left.even, self.right.even, self.lattice) else None

    def predict(self) -> Forecast:
        return Forecast()

    def measure(self, run: Run, t: float) -> Measured:
        return {"front_speed": front_speed(run, t)}
