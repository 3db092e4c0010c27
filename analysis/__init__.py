"""Theory of the lattice, and measurements of runs to set against it."""

from .regimes import Regime, regime
from .stability import floquet_spectrum, growth_rate

__all__ = ["Regime", "floquet_spectrum", "growth_rate", "regime"]
