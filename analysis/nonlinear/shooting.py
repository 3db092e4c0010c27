"""The states that a fan or a DSW of two components can leave behind, in the kernel's sites.

Each outer state has a curve of states that its wave can leave behind, and the middle is where the two curves cross.
A fan's curve is known. A DSW's departs from it only at third order, so that departure is found by iteration.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from lattice_tui.lattice.fluxes.base import Flux
from lattice_tui.lattice.models import Model, parity_fluxes, sound_speed
from lattice_tui.lattice.models.springs import walls
from lattice_tui.lattice.states import State
from lattice_tui.support.checks import Floats
from lattice_tui.support.errors import ConvergenceError, LatticeError
from lattice_tui.waves.two_component import even_share

from .two_component_dsw import TwoComponentDSW, two_component_dsw

_FIRST_HEIGHT, _RETREAT, _MOST_FAILURES = 1.8, 0.8, 4  # a lead soliton's, in jumps; KdV's is 2
_NO_SOLUTION = "no solution of the modulation equations joins these two states"
_WEAK = 2e-3  # the rise in the speed of sound below which fitting is good to 1e-6, and round-off spoils the full system
_TOLERANCE, _MOST_ROUNDS = 3e-7, 14  # of the jump
# The tanh-sinh rule on (0, 1), which does not mind a speed of sound that vanishes at an end.
_ANGLES = np.arange(-100, 101) / 32
_NODES = (1 + np.tanh(np.pi / 2 * np.sinh(_ANGLES))) / 2
_WEIGHTS = np.pi / 128 * np.cosh(_ANGLES) / np.cosh(np.pi / 2 * np.sinh(_ANGLES)) ** 2


class _Shot(NamedTuple):
    jump: float  # of the odd sites
    height: float  # the lead soliton's amplitude, over that
    departure: float  # of the even sites from the fan's curve, over its cube


class Shooting:
    """A wave that runs into the state `outer`, and what its solved DSWs show of the states behind it."""

    def __init__(self, model: Model, outer: State, direction: float) -> None:
        self.model, self.outer, self.direction = model, outer, direction
        self.dsw: TwoComponentDSW | None = None  # the latest
        self._shots: list[_Shot] = []

    def fan_even(self, odd: ArrayLike) -> Floats:
        """The even level behind a fan, across which the integrals of sqrt|F'| over both parities change equally."""
        even_flux, odd_flux, _ = parity_fluxes(self.model)
        change = np.sign(even_share(self.model, self.outer, self.direction)) * _integral(odd_flux, self.outer.odd, odd)
        even = np.full(change.shape, self.outer.even)
        for _ in range(1 if len(even_flux.terms) == 2 else 8):
            miss = _integral(even_flux, self.outer.even, even) - change
            even = even - miss / np.sqrt(np.abs(even_flux.potential(even, 2)))
        return even

    def even_at(self, odd: float) -> float:
        jump = odd - self.outer.odd
        return float(self.fan_even(odd)) + jump**3 * self._interpolated(jump, lambda shot: shot.departure, 0.0)

    def is_strong_shock_to(self, middle: State) -> bool:
        return sound_speed(self.model, middle) > (1 + _WEAK) * sound_speed(self.model, self.outer)

    def shoot(self, odd: float) -> bool:
        """Solve a DSW that should leave this level behind. Returns whether it does."""
        jump = odd - self.outer.odd
        height = self._interpolated(jump, lambda shot: shot.height, _FIRST_HEIGHT)
        for failures in range(_MOST_FAILURES + 1):
            try:
                self.dsw = two_component_dsw(self.model, self.outer, height * jump, self.direction)
                break
            except LatticeError:
                if failures == _MOST_FAILURES:
                    raise
                last = self._shots[-1] if self._shots else None
                height = (height + last.height * last.jump / jump) / 2 if last else _RETREAT * height
        assert self.dsw
        behind = self.dsw.behind
        found = behind.odd - self.outer.odd
        departure = (behind.even - float(self.fan_even(behind.odd))) / found**3
        self._shots.append(_Shot(found, height * jump / found, departure))
        return abs(found - jump) < _TOLERANCE * abs(jump)

    def meet(self, curve: Callable[[float], float], jump: float) -> float:
        """The odd level at which this side's DSWs meet a curve of even levels, by a search in their amplitude.

        It is slower than `settle`. But near a wall a taller soliton may leave a smaller jump, and that defeats it.
        """
        room = walls(self.model, (self.outer.odd,) * 2)[int(jump > 0)] - self.outer.odd

        def miss(amplitude: float) -> float:
            self.dsw = two_component_dsw(self.model, self.outer, amplitude, self.direction)
            return self.dsw.behind.even - curve(self.dsw.behind.odd)

        for low, high in pairwise(room * (1 - 0.5 ** np.arange(1, _MOST_ROUNDS)) if np.isfinite(room) else ()):
            if miss(low) * miss(high) <= 0:
                miss(scipy.optimize.brentq(miss, low, high, xtol=1e-3 * _TOLERANCE * abs(room - high)))
                assert self.dsw
                return self.dsw.behind.odd
        raise ConvergenceError(_NO_SOLUTION)

    def _interpolated(self, jump: float, value: Callable[[_Shot], float], default: float) -> float:
        """A value at this jump, on the line through the two nearest shots."""
        if len(nearest := sorted(self._shots, key=lambda shot: abs(shot.jump - jump))[:2]) < 2:
            return value(nearest[0]) if nearest else default
        first, second = nearest
        width = second.jump - first.jump or np.inf
        return value(first) + (value(second) - value(first)) * (jump - first.jump) / width


def settle(mismatch: Callable[[float], float], start: float, shocks: Sequence[Shooting]) -> float:
    """The odd level at which the curves cross, from where the fans' curves do. Each side is left with its DSW."""
    odd = start
    for _ in range(_MOST_ROUNDS):
        is_settled = all([side.shoot(odd) for side in shocks])  # noqa: C419  # every one must shoot
        nudge = 1e-3 * min(abs(odd - side.outer.odd) for side in shocks)
        crossing = scipy.optimize.root_scalar(mismatch, x0=odd, x1=odd + nudge, xtol=1e-9 * nudge, method="secant")
        moved, odd = abs(crossing.root - odd), float(crossing.root)
        if not np.isfinite(odd):
            break
        if is_settled and moved < 1e3 * _TOLERANCE * nudge:
            return odd
    raise ConvergenceError(_NO_SOLUTION)


def _integral(flux: Flux, start: float, stop: ArrayLike) -> Floats:
    width = np.asarray(stop, dtype=float) - start
    with np.errstate(all="ignore"):
        return width * (np.sqrt(np.abs(flux.potential(start + width[..., None] * _NODES, 2))) @ _WEIGHTS)
