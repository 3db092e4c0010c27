"""Shocks, traveling waves and blow-up on the lattice 2 du_n/dt + u_{n+1}^2 - u_{n-1}^2 = 0."""

from pkgutil import extend_path

# Python started in a checkout finds this source folder first, and the extensions only where they are installed.
__path__ = extend_path(__path__, __name__)

from . import analysis
from .exports.runs import export
from .inputs.formulas import from_formula
from .inputs.reading import read_drive, read_initial
from .kernels.outcomes import Outcome
from .lattice.boundaries import Driven
from .lattice.chain_data import ChainState, ChainStep, Impact, Mode, Piston
from .lattice.initial import Binary, Profile, Riemann
from .lattice.models import Polynomial, PowerLaw
from .runs.checking import ErrorEstimate, estimate_error
from .runs.run import Run
from .runs.series import time_series
from .runs.simulation import load, resume, simulate
from .support.errors import ConvergenceError, InputError, LatticeError, LatticeWarning, StorageError
from .support.version import __version__
from .sweeps.bisection import RegimeBoundary, find_boundary
from .sweeps.running import sweep
from .sweeps.table import Sweep
from .waves.branches import wave_branch
from .waves.finding import periodic_wave, solitary_wave
from .waves.front import Front, traveling_front
from .waves.periodic import PeriodicWave
from .waves.solitary import SolitaryWave

__all__ = [
    "Binary",
    "ChainState",
    "ChainStep",
    "ConvergenceError",
    "Driven",
    "ErrorEstimate",
    "Front",
    "Impact",
    "InputError",
    "LatticeError",
    "LatticeWarning",
    "Mode",
    "Outcome",
    "PeriodicWave",
    "Piston",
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
    "estimate_error",
    "export",
    "find_boundary",
    "from_formula",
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
