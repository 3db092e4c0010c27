"""Floquet multipliers of a time-periodic orbit on the infinite lattice, as seen near its core.

The monodromy matrix of a finite piece will not do. Ends that reflect send the outgoing disturbances back, and ends
that absorb split the double multiplier 1; either shows growth that is not there. So a disturbance is followed on a
lattice too long for any echo to return, and the multipliers are fitted to it by dynamic mode decomposition.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from lattice_tui.support.checks import Floats, Ints, max_abs

_CORE = 20  # sites monitored on each side
_DELAYS = 9
_NOISE = 1e-7


def core_growth(orbit: Callable[[Ints, float], Floats], period: float, shift: int) -> float:
    """A disturbance's rate of growth over the last 30 of 90 periods, in each of which the core moves by `shift`."""
    sizes = np.abs(_disturbance(orbit, period, 90, shift)).max(axis=1)
    return float(np.log(sizes[-10:].max() / sizes[-40:-30].max()) / (30 * period))


def core_multipliers(orbit: Callable[[Ints, float], Floats], period: float, periods: int) -> NDArray[np.complex128]:
    """The Floquet multipliers near an orbit's core, largest first. `orbit(n, t)` is F'(u_n(t))/2."""
    snapshots = _disturbance(orbit, period, periods, 0)[periods // 3 :].T
    count = snapshots.shape[1] - _DELAYS + 1
    delayed = np.vstack([snapshots[:, k : k + count] for k in range(_DELAYS)])
    left, sizes, right = np.linalg.svd(delayed[:, :-1], full_matrices=False)
    kept = sizes > _NOISE * sizes[0]
    multipliers = np.linalg.eigvals(left[:, kept].T @ delayed[:, 1:] @ right[kept].T / sizes[kept])
    return multipliers[np.argsort(-np.abs(multipliers))].astype(complex)


def _disturbance(orbit: Callable[[Ints, float], Floats], period: float, periods: int, shift: int) -> Floats:
    """The core after each period of dv_n/dt = u_{n-1} v_{n-1} - u_{n+1} v_{n+1}, from random data, by RK4."""
    fastest = 2 * max_abs(orbit(np.arange(-200, 200), 0.0))
    reach = math.ceil((0.55 * fastest * period + abs(shift)) * periods) + 5 * _CORE  # out and back, with a margin
    n, steps = np.arange(-reach, reach + 1), math.ceil(24 * fastest * period)
    h, core = period / steps, np.abs(n) < _CORE
    u = [orbit(n, k * h / 2) for k in range(2 * steps + 1)]

    def rate(half_step: int, v: Floats) -> Floats:
        flux = u[half_step] * v
        return np.roll(flux, 1) - np.roll(flux, -1)

    v, snapshots = np.random.default_rng(0).normal(size=len(n)) * core, []
    for _ in range(periods):
        for k in range(0, 2 * steps, 2):
            a = rate(k, v)
            b = rate(k + 1, v + h / 2 * a)
            c = rate(k + 1, v + h / 2 * b)
            v = v + h / 6 * (a + 2 * (b + c) + rate(k + 2, v + h * c))
        v = np.roll(v, -shift)
        snapshots.append(v[core])
    return np.array(snapshots)
