"""The figures of traveling waves."""

from matplotlib.figure import Figure

from ..analysis.nonlinear.stability import Spectrum
from ..plots import waves as plots
from ..waves.base import TravelingWave
from ..waves.branches import Branch
from ..waves.periodic import PeriodicWave
from .drawing import compose


def wave(wave: TravelingWave, spectrum: Spectrum | None = None) -> Figure:
    """The profile and its Fourier coefficients; and a periodic wave's `analysis.floquet_spectrum`, if given."""
    lower = [plots.coefficients(wave)]
    if spectrum is not None and isinstance(wave, PeriodicWave):
        lower += [plots.growth(spectrum), plots.eigenvalues(spectrum, wave.frequency)]
    return compose([[plots.profile(wave)], lower], plots.heading(wave))


def branch(branch: Branch) -> Figure:
    """How the waves change along a branch."""
    *properties, profiles = plots.along_branch(branch)
    return compose([properties, [profiles]], f"branch from the {plots.heading(branch.waves[0])}")
