"""The Fortran Newton-Krylov solver. Each `flux` comes from `flux_about`, at the mean or the background."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..lattice.fluxes.base import Flux
from ..lattice.models import Model, parity_fluxes
from ..support.cancelling import stop_if_cancelled
from ..support.checks import Floats
from ..support.digits import plain_sum
from ..support.errors import ConvergenceError, InputError
from .codes import packed_flux
from .loader import fortran

MAX_MODES = 2**15  # also keeps the solver's work arrays within a thread's stack
# How small the last modes must be. Across a breakpoint they decay only as a power, and round-off is out of reach.
_SMOOTH_TAIL, _ROUGH_TAIL = 2e-14, 1e-9
_MOST_TWO_COMPONENT_MODES = 2**13
_FAILURES = {
    1: "Newton's method stalled at a residual of {residual:.1e}",
    2: "Newton's method did not converge; its residual was {residual:.1e}",
    3: "the wave is too steep or too long for {modes:.0f} Fourier modes",
    4: "long-wave theory has no such wave to start from",
}


@dataclass(frozen=True)
class Convergence:
    """How a wave was solved for.

    Attributes
    ----------
    residual : float
        Relative to the size of the equation's terms.
    newton_iterations, gmres_iterations : int
        The totals of each method.
    modes : int
        The length of its cosine series.
    """

    residual: float
    newton_iterations: int
    gmres_iterations: int
    modes: int


def flux_about(model: Model, level: float, time: float = 1.0, height: float = 1.0, parity: int = 1) -> Floats:
    """The flux about a level, packed for fortran/waves/nonlinearity.f90. A `time` or `height` of -1 reverses it."""
    if not abs(level) < 1e30:
        raise InputError(f"a level of {level:g} is too large; rescale the problem")
    flux = parity_fluxes(model).odd if parity else parity_fluxes(model).even
    linear, c = float(flux.potential(level, 2)), flux.terms
    if not math.isfinite(linear):
        raise InputError(f"the level {level:g} is outside the domain of the model {model}")
    c = (*c, 0.0) if len(c) == 2 else c
    terms = [plain_sum(math.comb(j, k) * c[j] * level ** (j - k) for j in range(k, len(c))) for k in range(2, len(c))]
    head = [level, time, height, _ROUGH_TAIL if flux.breakpoints else _SMOOTH_TAIL, time * linear, len(terms)]
    return np.concatenate([head, [time * height**k * term for k, term in enumerate(terms, 1)] or _whole_flux(flux)])


@lru_cache(64)
def _whole_flux(flux: Flux) -> Floats:
    return packed_flux(flux.code())


def periodic(flux: Floats, amplitude: float, wavenumber: float, guess: Floats | None) -> tuple[Floats, Convergence]:
    """The speed, followed by the cosine coefficients f_1, f_2, ... of the wave scaled to amplitude one."""
    x = np.empty(MAX_MODES)
    if guess is not None:
        x[: len(guess)] = guess
    convergence = _checked(fortran().periodic(flux, amplitude, wavenumber, x, 0 if guess is None else len(guess)))
    return x[: convergence.modes].copy(), convergence


def tangents(flux: Floats, amplitude: float, wavenumber: float, x: Floats) -> Floats:
    """The derivatives of `periodic`'s solution by the mean, the amplitude and the wavenumber, as rows."""
    slopes, misfit = fortran().tangents(flux, amplitude, wavenumber, x)
    _check_derivatives(misfit)
    return slopes


def localised(
    flux: Floats, speed: float, train: Floats | None = None, wavenumber: float = 0.0, humps: int = 0
) -> tuple[Floats, float, Convergence]:
    """Solve for a solitary wave, or `humps` periods of `train` each side: the coefficients of cos(m pi x/L), and L."""
    x = np.empty(MAX_MODES)
    stats = fortran().localised(flux, speed, [0.0] if train is None else train, wavenumber, humps, x)
    convergence, half_length = _checked(stats), float(stats[-1])
    return x[: convergence.modes].copy(), half_length, convergence


class TwoComponentProblem(NamedTuple):
    """A wave whose even and odd sites differ, as `two_component_t` in fortran/waves/two_component.f90 poses it."""

    even: Floats  # each flux about its level
    odd: Floats
    amplitude: float
    wavenumber: float
    from_troughs: bool


def two_component(problem: TwoComponentProblem, guess: Floats) -> tuple[Floats, Floats, Convergence]:
    """The odd sites' solution, as `periodic` has it; and the even sites' series, over the same amplitude."""
    x, even = np.empty((2, _MOST_TWO_COMPONENT_MODES))
    x[: len(guess)] = guess
    convergence = _checked(fortran().two_component(*problem, x, even, len(guess)))
    return x[: convergence.modes].copy(), even[: convergence.modes].copy(), convergence


def whitham_laws(problem: TwoComponentProblem, x: Floats) -> tuple[Floats, Floats]:
    """The derivatives of Whitham's densities and of their fluxes, as (law, parameter)."""
    laws, misfit = fortran().whitham_laws(*problem, x)
    _check_derivatives(misfit)
    return laws[0].T, laws[1].T


def _check_derivatives(misfit: float) -> None:
    if not misfit < 1e-10:
        raise ConvergenceError(f"the wave's derivatives did not converge; the residual was {misfit:.1e}")


def _checked(stats: Floats) -> Convergence:
    stop_if_cancelled()  # a modulation solution is hundreds of these solves
    status, modes, newton_steps, gmres_steps, residual, _ = stats.tolist()  # `summary` in wave_binding.f90
    if status:
        raise ConvergenceError(_FAILURES[int(status)].format(residual=residual, modes=min(modes, MAX_MODES)))
    return Convergence(residual, int(newton_steps), int(gmres_steps), int(modes))
