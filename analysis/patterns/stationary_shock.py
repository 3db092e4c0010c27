"""A jump at the origin between two levels of equal flux."""

import math
from dataclasses import dataclass

import numpy as np

from lattice_tui.lattice.models import splits
from lattice_tui.runs.run import Run

from ..measurements.origin import measure_plateaus
from ..ranges import is_steady
from ..regimes import ROUND_OFF
from .forecasts import HOPF, Forecast, Kind, Outline, Prediction, sharp_shock
from .wave import OTHER_WAVE, Measured, Objection, Wave


class StationaryShock(Wave):
    title = "stationary shock"

    def objection(self) -> Objection | None:
        return None if splits(self.lattice) and is_steady(self.left.even, self.right.even, self.lattice) else OTHER_WAVE

    def predict(self) -> Forecast:
        levels = self.left.even, self.right.even
        reach = float(np.abs(self.lattice.speed(levels)).max()) or 2.0
        return Forecast((), (sharp_shock(*levels, 0.0, reach, True),))


class Level(StationaryShock):
    """A step whose two levels are the same."""

    title = "constant level"

    def objection(self) -> Objection | None:
        return None if math.isclose(self.left.even, self.right.even, rel_tol=ROUND_OFF) else OTHER_WAVE


@dataclass(frozen=True)
class Plateau(StationaryShock):
    """A stationary shock whose two levels reach out to a wave on each side."""

    title = "plateau"

    beside: tuple[Wave | None, Wave | None] = (None, None)
    is_papers: bool = False  # it has the level for the plain step on its own lattice only

    def predict(self) -> Forecast:
        levels, (before, after) = (self.left.even, self.right.even), self.beside
        height = abs(levels[1] - levels[0]) / 2
        paper = height if self.is_papers else None
        left, right = self.lattice.speed(levels).tolist()
        start, stop = _inner_edge(before, left), _inner_edge(after, right)
        shape = Outline(HOPF, True, np.array([min(start, 0), 0, 0, max(stop, 0)]), np.repeat(levels, 2))
        return Forecast((Prediction("plateau", Kind.HEIGHT, height, "alternating sum", paper),), (shape,))

    @property
    def span(self) -> tuple[float, float]:
        return 0.0, 0.0

    def measure(self, run: Run, t: float) -> Measured:
        levels = measure_plateaus(run, time=t)
        return {"plateau": abs(levels.right - levels.left) / 2}


def _inner_edge(wave: Wave | None, otherwise: float) -> float:
    speeds = [row.value for row in wave.forecast.predictions if row.kind is Kind.SPEED] if wave else []
    return min((speed for speed in speeds if speed is not None), key=abs, default=otherwise)
