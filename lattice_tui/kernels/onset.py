"""When a blow-up began.

The kernel notes the first time that a crest is tall, in the sense of `Growth`. But that may be a harmless one, such as
a soliton, or a burst that dies down. So the run is replayed from there, in search of crests that can grow: those beside
a site whose F' has the other sign, where the lattice is elliptic. The onset is the start of the last episode of them.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from ..support.checks import Floats
from .codes import Status
from .integrator import HALVINGS, ONSET, POSITION, Integrator, pad_background

# In time units, by the highest initial frequency:
_CHECK_EVERY = 4
_PAUSE = 50  # this long with no such crest ends an episode
_LONGEST_EPISODE = 10_000


def settle_onset(ended: Integrator) -> None:
    """Correct the onset in the clock of an integrator that has just blown up."""
    scheme, first, end = ended.scheme, ended.clock[ONSET], ended.clock[POSITION]
    steps = 1 / (scheme.frequency * scheme.dt)  # in a unit of time
    if ended.before_growth is None or first >= end:
        return
    growing = _growth_test(ended)
    start = max(first, end - _LONGEST_EPISODE * steps)
    began = last_seen = -math.inf
    for replay in _replayed(ended, start, end, math.ceil(_CHECK_EVERY * steps)):
        if growing(replay.u):
            now = replay.clock[POSITION]
            began, last_seen = (now if now - last_seen > _PAUSE * steps else began), now
            if end - now < _PAUSE * steps:
                break
    if end - last_seen > _PAUSE * steps:
        began = end
    if began > first + 1:
        ended.clock[ONSET] = max(first, _first_growth(ended, growing, max(first, began - _PAUSE * steps), began))


def _growth_test(ended: Integrator) -> Callable[[Floats], bool]:
    model, growth = ended.scheme.model, ended.scheme.growth

    def is_tall(u: Floats) -> bool:
        return bool(np.abs(u - growth.centre).max() >= growth.tall)

    def is_elliptic(u: Floats) -> bool:
        crests = np.flatnonzero(np.abs(u - growth.centre) >= growth.tall)
        speeds = model.speed(u.take(np.add.outer(crests, range(-2, 3)), mode="wrap"))
        return bool(np.any((speeds.min(axis=1, initial=0) < 0) & (speeds.max(axis=1, initial=0) > 0)))

    test = is_elliptic if is_elliptic(ended.monitored()) else is_tall  # a free end can run away with no change of sign
    return lambda u: test(ended.monitored(u))


def _replayed(ended: Integrator, start: float, stop: float, stride: float) -> Iterator[Integrator]:
    """The same trajectory, paused every `stride` steps from the position `start`; with 0, at every refined step."""
    assert ended.before_growth
    u, first_site, clock = ended.before_growth
    left = first_site - ended.first_site
    padded = pad_background(u, left, len(ended.u) - len(u) - left)
    replay = Integrator(ended.scheme, padded, ended.first_site, clock=clock)
    replay.before_growth = ended.before_growth
    goal = float(math.ceil(start))
    while goal < stop:
        while (status := replay.advance(goal).status) == Status.PAUSED:
            pass
        if status != Status.REACHED:
            return
        yield replay
        goal += stride or 2.0 ** -replay.clock[HALVINGS]


def _first_growth(ended: Integrator, growing: Callable[[Floats], bool], start: float, stop: float) -> float:
    """The position at which growth is first seen: step by step, and then by bisection within the step."""
    for replay in _replayed(ended, start, stop, 0):
        low = float(replay.clock[POSITION])
        high = min(low + 2.0 ** -replay.clock[HALVINGS], stop)
        if growing(replay.u):
            return low
        if growing(replay.look_ahead(high)[0]):
            for _ in range(30):
                middle = (low + high) / 2
                low, high = (low, middle) if growing(replay.look_ahead(middle)[0]) else (middle, high)
            return high
    return stop
