"""Theory of the lattice, and measurements of runs to set against it."""

from .regimes import Regime, regime

__all__ = ["Regime", "regime"]
