"""The regime of a plain step on any lattice, as far as theory gives it."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lattice_tui.lattice.models import Model, as_model
from lattice_tui.support.checks import finite_arrays
from lattice_tui.support.errors import LatticeError

from ..ranges import is_convex, rightward, shock_speed
from ..regimes import Regime, quadratic_regime
from .stability import growth_rate
from .thresholds import blow_up_threshold, nearest_sonic_level
from .whitham_shocks import dsw_modulation, tdsw_modulation

FAN_OR_UNSTEADY = "so near F' = 0 this may be a rarefaction or an unsteady shock; theory gives no boundary between them"
_AS_QUADRATIC = "on the quadratic lattice that means blow-up"
_SURELY_A_FAN = 0.4  # the levels' ratio about F' = 0; the quadratic lattice's unsteady shock ends at 0.19


def regime(u_minus: ArrayLike, u_plus: ArrayLike, *, model: str | Model = "quadratic") -> Any:
    """The predicted `Regime` of a plain step; for arrays, an array of them. None where theory does not say.

    Off the quadratic lattice, a step across F' = 0 takes a second or two, since its waves must be solved for.
    """
    lattice, (left, right) = as_model(model), finite_arrays(u_minus=u_minus, u_plus=u_plus)
    if lattice.mapped():
        return quadratic_regime(lattice.speed(left) / 2, lattice.speed(right) / 2)
    names = [verdict(a, b, lattice)[0] for a, b in zip(left.flat, right.flat, strict=True)]
    return np.array(names, dtype=object).reshape(left.shape)[()]


@lru_cache(256)
def verdict(left: float, right: float, model: Model, *, quick: bool = False) -> tuple[Regime | None, str]:
    """For a lattice with no map of regimes; with the reason, if there is none. A `quick` one solves for no waves."""
    if left == right:
        return Regime.CONSTANT, ""
    if not is_convex(left, right, model):
        return (
            Regime.INFLECTION,
            "F'' changes sign between the levels; no theory here covers that, but a run is measured",
        )
    _, _, fast, slow, _ = map(float, rightward(left, right, model))
    try:
        reduction = model.reduced(left or right)
        if fast == slow:
            return None, "long waves have the same speed on both levels, so the step spreads as a linear wave"
        if len(np.unique(model.speed(np.linspace(left, right, 17)))) < 17:
            return None, "no theory here covers this step: the flux has a straight stretch between the levels"
        if fast < slow and not model.has_flux:  # a level where the rate vanishes lets no short wave through
            return Regime.RW, ""
        if fast * slow >= 0:
            return (Regime.DSW, "") if fast > slow else _spreading(left, right, model)
        reduction.to_v([left, right])
        if shock_speed(left, right, model) == 0:
            return Regime.SS, ""
        if quick:
            return None, ""
        return _closing(left, right, model) if fast > slow else _standing(left, right, model)
    except LatticeError as error:
        return None, f"no theory here covers this step: {error}"


def _spreading(left: float, right: float, model: Model) -> tuple[Regime | None, str]:
    inner, outer = sorted((left, right), key=lambda level: abs(model.speed(level)))
    sonic = nearest_sonic_level(inner, model)
    if sonic is None or (inner - sonic) / (outer - sonic) >= _SURELY_A_FAN:
        return Regime.RW, ""
    return None, FAN_OR_UNSTEADY


def _closing(left: float, right: float, model: Model) -> tuple[Regime | None, str]:
    try:
        wave = tdsw_modulation(left, right, model=model).wave
    except LatticeError:
        behind, ahead, *_ = map(float, rightward(left, right, model))
        limit = behind * blow_up_threshold(behind, model=model)
        if (ahead - limit) * (behind - limit) > 0:
            raise
        return Regime.BLOW_UP, f"past the level {limit:.4g} the front's wave is unstable; {_AS_QUADRATIC}"
    if (rate := growth_rate(wave)) < 1e-5 * abs(model.speed(wave.mean)):
        return Regime.TDSW, ""
    return (
        Regime.BLOW_UP,
        f"the wave behind the front is unstable, at the rate {rate:.2g}; {_AS_QUADRATIC}",
    )


def _standing(left: float, right: float, model: Model) -> tuple[Regime | None, str]:
    dsw = dsw_modulation(left, right, model=model)
    if dsw.harmonic_speed * dsw.soliton_speed > 0:
        return Regime.DSW_SS_RW, ""
    return (
        None,
        "the DSW's waves reach the origin, and an unsteady shock has a theory on the quadratic lattice only",
    )
