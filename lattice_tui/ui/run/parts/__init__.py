"""The run screen's commands, each beside the code that carries it out."""

from .base import Part
from .comparing import Comparing
from .files import Files
from .looking import Looking
from .running import Regimes, Running
from .timing import Timing

__all__ = ["PARTS", "Comparing", "Files", "Looking", "Part", "Regimes", "Running", "Timing"]

PARTS: tuple[type[Part], ...] = (Running, Timing, Looking, Comparing, Files, Regimes)
