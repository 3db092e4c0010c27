"""The small linear waves that a fan or a DSW leaves behind."""

from .forecasts import Forecast, Kind, Prediction
from .wave import LevelWave


class Tail(LevelWave):
    """A linear tail, whose far edge has wavenumber pi. Its states are those of the wave that leaves it."""

    title = "tail"
    is_minor = True

    def predict(self) -> Forecast:
        if self.step.speed_behind < 0:  # Volterra's fan through zero, which no short wave passes
            return Forecast()
        speed = -float(self.lattice.speed(self.step.behind))
        return Forecast((Prediction.papers("tail_speed", Kind.SPEED, speed, "linear"),))
