"""DSW fitting: the edges of a dispersive shock from the linear dispersion relation alone."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lattice_tui.lattice.models import QUADRATIC, Model, as_lattice, known_of
from lattice_tui.support.checks import finite_arrays

from ..ranges import Rightward, bisect, plain, require, require_regime, rightward
from ..regimes import Regime
from .rarefactions import standing_levels


@dataclass(frozen=True, eq=False)
class DSWEdges:
    """The two edges of a dispersive shock. Speeds have the sign of their motion.

    Attributes
    ----------
    harmonic_speed : float or ndarray
        Of the edge at which the waves fade away.
    harmonic_wavenumber : float or ndarray
        Of the waves there; positive.
    soliton_speed : float or ndarray
        Of the leading edge.
    soliton_amplitude : float or ndarray
        Of the leading soliton, above the level ahead; positive.
    """

    harmonic_speed: Any
    harmonic_wavenumber: Any
    soliton_speed: Any
    soliton_amplitude: Any


def dsw_step(u_minus: ArrayLike, u_plus: ArrayLike, model: Model = QUADRATIC) -> Rightward:
    """The two levels that a step's DSW joins. In DSW+SS+RW the level behind is the plateau."""
    left, right = finite_arrays(u_minus=u_minus, u_plus=u_plus)
    require_regime("a DSW", left, right, (Regime.DSW, Regime.DSW_SS_RW), model)
    composite = (model.speed(left) < 0) & (model.speed(right) > 0)
    if composite.any():
        low, high = standing_levels(left, right, right - left, model)
        on_left = model.speed(low) < model.speed(left)
        left, right = np.where(composite & ~on_left, high, left), np.where(composite & on_left, low, right)
    step = rightward(left, right, model)
    steepens = (step.speed_behind > step.speed_ahead) & (step.speed_ahead >= 0)
    need = "a DSW needs long waves to run in one direction on both levels, faster behind"
    require(steepens, need, u_minus=left, u_plus=right)
    return step


def dsw_fitting(u_minus: ArrayLike, u_plus: ArrayLike, *, model: str | Model = "quadratic") -> DSWEdges:
    """The edges of a dispersive shock, by El's fitting method. With P- > P+ > 0 the values of F' behind and ahead:

        harmonic edge:  cos k = 2 P+/P- - 1,    speed 2 P+ - P-
        soliton edge:   cosh K = 2 P-/P+ - 1,   speed 2 sqrt(P- (P- - P+))/K

    The amplitude is that of the long-wave (BBM) soliton of that speed, or on Volterra's lattice of the exact
    one. The method loses accuracy below u_plus/u_minus = 1/2, where `dsw_modulation` does not.

    Parameters
    ----------
    u_minus : array_like
        The level for n <= 0. Long waves there must be faster than at `u_plus`, in the same direction.
    u_plus : array_like
        The level for n > 0.
    model : str or model
        A lattice with a flux, as for `simulate`; not a chain.

    Returns
    -------
    DSWEdges
        Their speeds, the harmonic wavenumber and the soliton amplitude.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, sections 4.2.1 and 4.2.2.
    """
    flux = as_lattice(model)
    behind, ahead, fast, slow, sign = dsw_step(u_minus, u_plus, flux)
    levels = {"u_minus": u_minus, "u_plus": u_plus}
    require(slow > 0, "DSW fitting needs F' to be nonzero on the level ahead", **levels)
    require(fast - slow > 1e-9 * fast, "F' must differ on the two levels by more than round-off can hide", **levels)
    conjugate = 2 * np.arcsinh(np.sqrt((fast - slow) / slow))  # K, with no cancellation for a small jump
    speed = 2 * np.sqrt(fast * (fast - slow)) / conjugate
    if exact := known_of(flux).soliton_amplitude:
        amplitude = exact(ahead, conjugate)
    else:
        # The soliton's crest v is where c v^2/2 = Phi(b + v) - Phi(b) - Phi'(b) v; this is that over v^2.
        nodes, weights = (np.reshape(x, (-1,) + (1,) * speed.ndim) for x in np.polynomial.legendre.leggauss(12))

        def excess(v: Any) -> Any:
            return (weights * (1 - nodes) / 4 * sign * flux.speed(ahead + v * (1 + nodes) / 2)).sum(axis=0) - speed / 2

        require(excess(4 * (behind - ahead)) > 0, "the flux must allow a soliton of the fitted speed", u_minus=u_minus)
        amplitude = np.abs(bisect(excess, np.zeros_like(speed), 4 * (behind - ahead)))
    return DSWEdges(*map(plain, (sign * (2 * slow - fast), np.arccos(2 * slow / fast - 1), sign * speed, amplitude)))
