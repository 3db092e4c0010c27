"""The run screen's commands, each beside the code that carries it out."""

from .comparing import Comparing
from .files import Files
from .looking import Looking
from .running import Regimes, Running
from .timing import Timing

__all__ = ["PARTS", "Comparing", "Files", "Looking", "Regimes", "Running", "Timing"]

PARTS = {part.TOPIC: part for part in (Running, Timing, Looking, Comparing, Files, Regimes)}
