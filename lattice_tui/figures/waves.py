"""The figures of traveling waves."""

from matplotlib.figure import Figure

from ..analysis.nonlinear.stability import Spectrum
from ..plots import waves as plots
from ..waves.base import TravelingWave
from ..waves.branches import Branch
from ..waves.periodic import PeriodicWave
from .drawing import compose


def wave(wave: TravelingWave, spectrum: Spectrum | None = None) -> Figure:
    """A traveling wave's profile and its Fourier coefficients.

    Parameters
    ----------
    wave : PeriodicWave, SolitaryWave or Front
        The wave to draw.
    spectrum : Spectrum, optional
        From `analysis.floquet_spectrum`, to draw too.

    Returns
    -------
    Figure
        It is not attached to pyplot; call its `savefig`.
    """
    lower = [plots.coefficients(wave)]
    if spectrum is not None and isinstance(wave, PeriodicWave):
        lower += [plots.growth(spectrum), plots.eigenvalues(spectrum, wave.frequency)]
    return compose([[plots.profile(wave)], lower], plots.heading(wave))


def branch(branch: Branch) -> Figure:
    """Draw how the waves change along a branch.

    Parameters
    ----------
    branch : Branch
        From `wave_branch`.

    Returns
    -------
    Figure
        It is not attached to pyplot; call its `savefig`.
    """
    *properties, profiles = plots.along_branch(branch)
    return compose([properties, [profiles]], f"branch from the {plots.heading(branch.waves[0])}")
