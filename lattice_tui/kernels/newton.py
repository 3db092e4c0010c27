"""The Fortran Newton-Krylov solver. Each `taylor` is (F', F''/2, F'''/6, ...) at the mean or the background."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..support.checks import Floats
from ..support.errors import ConvergenceError
from .loader import fortran

MAX_MODES = 2**15  # also keeps the solver's work arrays within a thread's stack
_FAILURES = {
    1: "Newton's method stalled at a residual of {residual:.1e}",
    2: "Newton's method did not converge; its residual was {residual:.1e}",
    3: f"the wave is too steep or too long for {MAX_MODES} Fourier modes",
    4: "long-wave theory has no such wave to start from",
}


@dataclass(frozen=True)
class Convergence:
    residual: float  # relative to the size of the equation's terms
    newton_iterations: int
    gmres_iterations: int
    modes: int


def periodic(
    taylor: Sequence[float], amplitude: float, wavenumber: float, guess: Floats | None
) -> tuple[Floats, Convergence]:
    """The speed, followed by the cosine coefficients f_1, f_2, ... of the wave scaled to amplitude one."""
    x = np.empty(MAX_MODES)
    if guess is not None:
        x[: len(guess)] = guess
    stats = fortran().periodic(taylor, amplitude, wavenumber, x, 0 if guess is None else len(guess))
    convergence = _checked(stats)
    return x[: convergence.modes].copy(), convergence


def tangents(taylor: Sequence[float], amplitude: float, wavenumber: float, x: Floats) -> Floats:
    """The derivatives of `periodic`'s solution by the mean, the amplitude and the wavenumber, as rows."""
    slopes, misfit = fortran().tangents(taylor, amplitude, wavenumber, x)
    if not misfit < 1e-10:
        raise ConvergenceError(f"the wave's derivatives did not converge; the residual was {misfit:.1e}")
    return slopes


def localised(
    taylor: Sequence[float], speed: float, train: Floats | None = None, wavenumber: float = 0.0, humps: int = 0
) -> tuple[Floats, float, Convergence]:
    """The coefficients of cos(m pi x/L), and L: of a solitary wave, or of `humps` periods of `train` each side."""
    x = np.empty(MAX_MODES)
    stats = fortran().localised(taylor, speed, [0.0] if train is None else train, wavenumber, humps, x)
    convergence = _checked(stats)
    return x[: convergence.modes].copy(), float(stats[5]), convergence


def _checked(stats: Floats) -> Convergence:
    status, modes, newton_steps, gmres_steps, residual, _ = stats.tolist()
    if status:
        raise ConvergenceError(_FAILURES[int(status)].format(residual=residual))
    return Convergence(residual, int(newton_steps), int(gmres_steps), int(modes))
