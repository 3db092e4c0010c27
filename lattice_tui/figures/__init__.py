"""Figures as matplotlib `Figure` objects. They need no display, and leave pyplot and its backend alone."""

from .runs import modes, monitors, overview, phase_plane, probes, profile, spacetime, spectrum
from .sweeps import phase_diagram, sweep
from .waves import branch, wave

__all__ = [
    "branch",
    "modes",
    "monitors",
    "overview",
    "phase_diagram",
    "phase_plane",
    "probes",
    "profile",
    "spacetime",
    "spectrum",
    "sweep",
    "wave",
]
