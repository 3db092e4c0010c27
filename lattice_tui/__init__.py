"""Shocks, traveling waves and blow-up on the lattice 2 du_n/dt + u_{n+1}^2 - u_{n-1}^2 = 0."""

from pkgutil import extend_path

# Python started in a checkout finds this source folder first, and the extensions only where they are installed.
__path__ = extend_path(__path__, __name__)

from . import analysis
from .boundaries import Driven
from .errors import ConvergenceError, InputError, LatticeError, LatticeWarning, StorageError
from .exporting import export
from .files.reading import read_drive, read_initial
from .initial import Binary, Profile, Riemann
from .kernels.outcomes import Outcome
from .models import Polynomial, PowerLaw
from .run import Run
from .series import time_series
from .simulation import load, resume, simulate
from .sweeps.bisection import RegimeBoundary, find_boundary
from .sweeps.running import sweep
from .sweeps.table import Sweep
from .version import __version__
from .waves.branches import wave_branch
from .waves.front import Front, traveling_front
from .waves.periodic import PeriodicWave, periodic_wave
from .waves.solitary import SolitaryWave, solitary_wave

__all__ = [
    "Binary",
    "ConvergenceError",
    "Driven",
    "Front",
    "InputError",
    "LatticeError",
    "LatticeWarning",
    "Outcome",
    "PeriodicWave",
    "Polynomial",
    "PowerLaw",
    "Profile",
    "RegimeBoundary",
    "Riemann",
    "Run",
    "SolitaryWave",
    "StorageError",
    "Sweep",
    "__version__",
    "analysis",
    "export",
    "find_boundary",
    "load",
    "periodic_wave",
    "read_drive",
    "read_initial",
    "resume",
    "simulate",
    "solitary_wave",
    "sweep",
    "time_series",
    "traveling_front",
    "wave_branch",
]
