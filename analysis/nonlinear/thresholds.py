"""The boundaries between regimes that theory gives."""

from functools import cache, lru_cache

import numpy as np
import scipy

from lattice_tui.lattice.models import Model, as_lattice, has_flux, normal_form
from lattice_tui.support.checks import finite
from lattice_tui.support.errors import ConvergenceError, InputError, LatticeError
from lattice_tui.waves.front import jump_to_constant
from lattice_tui.waves.periodic import PeriodicWave

from ..ranges import is_convex, sonic_level
from .simple_waves import fan_from
from .stability import HillProblem, growth_rate
from .whitham_shocks import dsw_modulation, tdsw_modulation


@cache
def dsw_detachment() -> float:
    """The u_minus/u_plus at which the harmonic edge of the DSW in DSW+SS+RW stands still, on the quadratic lattice.

    Returns
    -------
    float
        About -0.3034.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, section 4. The value from the full Whitham equations is this project's.
    """
    ratio = scipy.optimize.newton(lambda ratio: dsw_modulation(1, ratio).harmonic_speed, 0.46, x1=0.47, tol=1e-6)
    return float(-ratio / (2 - ratio))


def blow_up_threshold(u_minus: float = 1.0, *, model: str | Model = "quadratic") -> float:
    """The u_plus/u_minus at which the periodic wave of the traveling DSW turns unstable, and blow-up sets in.

    Two small waves of wavenumbers +-(3k/2 - pi) then resonate with its third harmonic: their eigenvalues meet.

    Parameters
    ----------
    u_minus : float
        The level behind. Neither it nor F' there may be 0.
    model : str or model
        A lattice with a flux, as for `simulate`; not a chain.

    Returns
    -------
    float
        The ratio; -0.724519 on the quadratic lattice.

    Raises
    ------
    ConvergenceError
        If the solver does not reach its tolerance.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, section 4.6, observe it. Its computation, by Hill's method, is this project's.
    """
    lattice, behind = as_lattice(model), finite("u_minus", u_minus)
    if behind == 0 or lattice.speed(behind) == 0:
        raise InputError("u_minus and F'(u_minus) must not be zero", "u_minus")
    if not (reduction := normal_form(lattice)).known.scales:
        return _least_stable_level(lattice, behind) / behind
    return float(reduction.to_u(_quadratic_threshold() * reduction.to_v(behind))) / behind


def nearest_sonic_level(level: float, model: Model) -> float | None:
    """The level where F' = 0, if no inflection comes first. Beyond it a DSW becomes a traveling DSW."""
    if model.speed(level) == 0:
        return level
    with np.errstate(all="ignore"):
        direction = -np.sign(model.speed(level) * (model.speed(level + 1e-6 * (abs(level) or 1)) - model.speed(level)))
        trials = level + direction * (abs(level) or 1) * 2.0 ** np.arange(-10, 12)
        beyond = trials[model.speed(trials) * np.sign(model.speed(level)) < 0]
    return sonic_level(level, beyond[0], model) if len(beyond) and is_convex(level, beyond[0], model) else None


def _squared_gap(wave: PeriodicWave) -> float:
    values = np.linalg.eigvals(HillProblem(wave).matrix(1.5 * wave.wavenumber - np.pi))
    first, second = values[np.argsort(np.abs(values + 1.5 * wave.frequency))[:2]]
    return float(((first - second) ** 2).real)


@cache
def _quadratic_threshold() -> float:
    def squared_gap(k: float) -> float:
        return _squared_gap(jump_to_constant(k)[0])

    # The first band is only 0.01 wide in k, so the search for its edge takes small steps.
    unstable = next(k for k in np.arange(2.55, 2.8, 0.004) if squared_gap(k) < 0)
    wave, level = jump_to_constant(scipy.optimize.brentq(squared_gap, unstable - 0.004, unstable, xtol=1e-11))
    return level / fan_from(wave).behind


@lru_cache(16)
def _least_stable_level(model: Model, behind: float) -> float:
    """The level ahead at which the traveling DSW's wave meets its resonance.

    The eigenvalues' gap closes like a parabola, so the secant method nears its first root from the stable side.
    """
    if (sonic := nearest_sonic_level(behind, model)) is None or not has_flux(model):
        raise InputError(f"the model {model} has no traveling DSW from this level: its flux has no extremum", "model")

    def wave_at(ratio: float) -> PeriodicWave:
        step = behind, sonic + ratio * (behind - sonic)
        return tdsw_modulation(*step[:: 1 if model.speed(behind) > 0 else -1], model=model).wave

    points = [(ratio, _squared_gap(wave_at(ratio))) for ratio in (-0.3, -0.35)]
    for _ in range(40):
        (before, earlier), (ratio, gap) = points[-2:]
        # Far off, the gap itself is the straighter line.
        closing = np.sqrt(gap) / (np.sqrt(earlier) - np.sqrt(gap)) if 0 < gap < earlier else np.inf
        if gap < 0 or earlier < 0 or abs(ratio - before) < 3e-3:
            step = gap * (ratio - before) / (earlier - gap)
        else:
            step = max(0.7 * closing * (ratio - before), -0.06)
        if abs(step) < 1e-5:
            if growth_rate(wave_at(ratio + 2e-3)) > 1e-4 * abs(model.speed(behind)):
                raise ConvergenceError("the traveling DSW's wave is unstable before its third harmonic resonates")
            return sonic + (ratio + step) * (behind - sonic)
        try:
            points.append((ratio + step, _squared_gap(wave_at(ratio + step))))
        except LatticeError as error:
            level = sonic + ratio * (behind - sonic)
            message = f"the wave's resonance was not found up to u_plus = {level:.4g}; beyond, {error}"
            raise ConvergenceError(message) from None
    raise ConvergenceError("the wave's resonance was not found")
