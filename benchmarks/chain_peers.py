"""Other ways to integrate a chain between two ends that keep their velocities. Each returns r, then v."""

import math
from collections.abc import Callable
from functools import cache

import numba
import numpy as np
from peers import State, Work
from scipy.integrate import solve_ivp

FORCES: dict[str, Callable[[float], float]] = {
    "fput:alpha=0.25": lambda r: r + 0.25 * r * r,
    "toda": lambda r: -math.expm1(-r),
    "hertz:d=1": lambda r: 1 - max(1 - r, 0.0) * math.sqrt(max(1 - r, 0.0)),
}
_ARRAY_FORCES: dict[str, Callable[[State], State]] = {
    "fput:alpha=0.25": lambda r: r + 0.25 * r * r,
    "toda": lambda r: -np.expm1(-r),
    "hertz:d=1": lambda r: 1 - (overlap := np.maximum(1 - r, 0)) * np.sqrt(overlap),
}


def _palindrome(leading: list[float]) -> State:
    """Kick, drift, kick, ...; each kind's weights sum to one."""
    half = [*leading, 0.5 - sum(leading[-2::-2])]
    return np.array([*half, 1 - 2 * sum(leading[::-2]), *half[::-1]])


_JUMP = 1 / (2 - 2 ** (1 / 3))  # Yoshida, Phys. Lett. A 150 (1990)
SCHEMES = {
    "Verlet": np.array([0.5, 1, 0.5]),
    "Yoshida 4": _palindrome([_JUMP / 2, _JUMP]),
    "tuned6": _palindrome(
        [
            *(0.0213151883144788, 0.0554465641960540, 0.0987506571096184, -0.0218390552751906, -0.0188300612283592),
            *(0.1054965525153497, 0.0750817752222534, 0.1018003572647441, -0.2898504599291602, 0.0004470368001502),
            *(0.2097396516433414, -0.0140637586477200, 0.1691237223209255, 0.0997994450761446, 0.1226284050990140),
            *(0.1066982770468255, 0.1080542095729964, 0.1630200306203301, -0.0163248552829434),
        ]
    ),
}


@cache
def _stepper(model: str) -> Callable[[State, State, State, int], None]:
    force, is_cheap = numba.njit(FORCES[model], inline="always", error_model="numpy"), model.startswith("fput")

    @numba.njit(error_model="numpy")
    def kick(v: State, r: State, forces: State, h: float) -> None:
        if is_cheap:  # then twice is quicker than storing it
            for i in range(len(v)):
                v[i] += h * (force(r[i + 1]) - force(r[i]))
            return
        for i in range(len(r)):
            forces[i] = force(r[i])
        for i in range(len(v)):
            v[i] += h * (forces[i + 1] - forces[i])

    @numba.njit
    def steps_of(r: State, v: State, lengths: State, steps: int) -> None:
        """A step's last kick is joined to the next one's first."""
        forces, inner, last = np.empty(len(r)), v[1:-1], len(lengths) - 1
        kick(inner, r, forces, lengths[0])
        for step in range(steps):
            for stage in range(1, last, 2):
                h = lengths[stage]
                for i in range(len(r)):
                    r[i] += h * (v[i + 1] - v[i])
                kick(inner, r, forces, lengths[stage + 1] * (2 if stage + 1 == last and step + 1 < steps else 1))

    return steps_of


def numba_loop(model: str, r0: State, v0: State, t_end: float, dt: float, scheme: str) -> Work:
    """A plain loop with no monitors."""

    def work(steps: int = round(t_end / dt)) -> State:
        r, v = r0.copy(), v0.copy()
        _stepper(model)(r, v, SCHEMES[scheme] * dt, steps)
        return np.append(r, v)

    work(0)
    return work


def scipy_dop853(model: str, r0: State, v0: State, t_end: float, tolerance: float) -> Work:
    def rate(t: float, y: State) -> State:
        change, forces = np.zeros_like(y), _ARRAY_FORCES[model](y[: len(r0)])
        np.subtract(y[len(r0) + 1 :], y[len(r0) : -1], out=change[: len(r0)])
        np.subtract(forces[1:], forces[:-1], out=change[len(r0) + 1 : -1])
        return change

    start = np.append(r0, v0)
    return lambda: solve_ivp(rate, (0, t_end), start, "DOP853", t_eval=[t_end], rtol=tolerance, atol=tolerance).y[:, 0]
