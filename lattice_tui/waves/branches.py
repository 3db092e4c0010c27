"""Continuation of a wave in one parameter."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ..support.checks import Floats, finite, one_of, whole
from ..support.errors import InputError, LatticeError
from .base import TravelingWave

Wave = TypeVar("Wave", bound=TravelingWave)

_SMALLEST_STEP = 2.0**-14  # of the distance to the goal
_LARGEST_JUMP = 0.25  # in the speed from one wave to the next; more may be another branch


@dataclass(frozen=True, eq=False)
class Branch:
    """Waves along a branch. `branch["speed"]` is an array of any of their properties.

    Attributes
    ----------
    parameter : str
        The one that was followed.
    waves : tuple
        In their order along it.
    complete : bool
        Whether it got as far as was asked.
    reason : str
        Why it ends where it does.
    """

    parameter: str
    waves: tuple[TravelingWave, ...]
    complete: bool
    reason: str

    def __getitem__(self, name: str) -> Floats:
        one_of("a property", name, self.waves[0].properties)
        return np.array([getattr(wave, name) for wave in self.waves])


def wave_branch(wave: TravelingWave, parameter: str, stop: float, *, points: int = 41) -> Branch:
    """Follow `wave` as `parameter` goes to `stop`, at evenly spaced values.

    If the branch ends first, its last wave is the nearest to the end that was found, and `reason` says why.

    Parameters
    ----------
    wave : PeriodicWave, SolitaryWave or Front
        Where the branch starts.
    parameter : str
        One of `wave.parameters`. The others are held.
    stop : float
        Its last value.
    points : int
        How many waves, from 2 to 100,000.

    Returns
    -------
    Branch
        The waves that were found.

    Examples
    --------
    >>> import lattice_tui as lt
    >>> branch = lt.wave_branch(lt.solitary_wave(0.5, 1.5), "speed", stop=2, points=3)
    >>> branch["amplitude"].round(3).tolist()
    [0.719, 1.069, 1.417]
    """
    if not isinstance(wave, TravelingWave):
        raise InputError(f"a branch starts from a traveling wave, not {wave!r:.40}")
    one_of("parameter", parameter, wave.parameters)
    if whole("points", points, least=2) > 100_000:
        raise InputError("points must be at most 100000", "points")
    waves = [wave]
    for value in np.linspace(getattr(wave, parameter), finite("stop", stop), int(points))[1:].tolist():
        reached, obstacle = follow(waves[-1], parameter, value)
        if reached is not waves[-1]:
            waves.append(reached)
        if obstacle:
            reason = f"it ends near {parameter} = {getattr(reached, parameter):.6g}: {obstacle}"
            return Branch(parameter, tuple(waves), False, reason)
    return Branch(parameter, tuple(waves), True, f"it reached {parameter} = {stop:g}")


def follow(wave: Wave, parameter: str, goal: float, step: float = 1.0) -> tuple[Wave, str]:
    """The wave nearest the goal, and the obstacle if there was one. The first `step` is a share of the distance."""
    start, done = getattr(wave, parameter), 0.0
    for _ in range(1000):
        part = min(done + step, 1.0)
        try:
            later = wave._nearby(parameter, goal if part == 1 else start + part * (goal - start))
            if abs(later.speed - wave.speed) > _LARGEST_JUMP * max(abs(wave.speed), abs(later.speed)) + 1e-12:
                raise LatticeError("the speed changes too abruptly to follow")
        except LatticeError as error:
            step = (part - done) / 2
            if step < _SMALLEST_STEP * max(done, 2.0**-6):
                return wave, str(error)
            continue
        if part == 1:
            return later, ""
        wave, done = later, part
        step *= 2 if later.convergence.newton_iterations <= 4 else 1
    return wave, "the steps became too small"
