"""Other ways to integrate the lattice on a ring. Each factory compiles first, and returns the work to time."""

import math
import os
from collections.abc import Callable
from functools import cache

import numba
import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

State = NDArray[np.float64]
Work = Callable[[], State]
Sweep = Callable[[State, State, State, float], None]  # u, the other parity, room for its fluxes, and a weight

_A = [0.0502627644003922, 0.413514300428344, 0.0450798897943977, -0.188054853819569, 0.541960678450780]
_B = [0.148816447901042, -0.132385865767784, 0.067307604692185, 0.432666402578175]
EVEN_WEIGHTS = np.array([*_A, 1 - 2 * sum(_A), *_A[::-1]])
ODD_WEIGHTS = np.array([*_B, 0.5 - sum(_B), 0.5 - sum(_B), *_B[::-1]])


def _by_flux(flux: Callable[[float], float]) -> Sweep:
    compiled = numba.njit(flux, inline="always", error_model="numpy")

    @numba.njit(error_model="numpy")
    def sweep(u: State, driver: State, fluxes: State, weight: float) -> None:
        for i in range(len(driver)):  # once for each site, which is the faster way for a costly flux
            fluxes[i] = compiled(driver[i])
        for i in range(len(u)):
            u[i] += weight * (fluxes[i] - fluxes[i + 1])

    return sweep


def _by_cheap_flux(flux: Callable[[float], float]) -> Sweep:
    compiled = numba.njit(flux, inline="always", error_model="numpy")

    @numba.njit(error_model="numpy")
    def sweep(u: State, driver: State, fluxes: State, weight: float) -> None:
        for i in range(len(u)):
            u[i] += weight * (compiled(driver[i]) - compiled(driver[i + 1]))

    return sweep


@numba.njit
def _quadratic(u: State, driver: State, fluxes: State, weight: float) -> None:
    for i in range(len(u)):
        u[i] += weight * (driver[i] - driver[i + 1]) * (driver[i] + driver[i + 1])


@numba.njit
def _volterra(u: State, driver: State, fluxes: State, weight: float) -> None:
    for i in range(len(u)):
        u[i] *= math.exp(2 * weight * (driver[i] - driver[i + 1]))


SWEEPS: dict[str, Sweep] = {
    "quadratic": _quadratic,
    "quartic": _by_cheap_flux(lambda u: u + u**3),
    "volterra": _volterra,
    "power:1.3": _by_flux(lambda u: abs(u) ** 1.3),
    "flux:u**2 + u**4/5": _by_cheap_flux(lambda u: u**2 + u**4 / 5),
    "flux:u*abs(u) + u": _by_cheap_flux(lambda u: u * abs(u) + u),
    "flux:sqrt(1 + u**2)": _by_flux(lambda u: math.sqrt(1 + u**2)),
    "flux:cosh(u) - 1": _by_flux(lambda u: math.cosh(u) - 1),
}


@cache
def _split6(model: str) -> Callable[[State, State, float, int], None]:
    sweep = SWEEPS[model]

    @numba.njit
    def steps_of(even: State, odd: State, dt: float, steps: int) -> None:
        """Each parity in an array of its own, with one ghost site, so that the sweeps vectorise."""
        n, fluxes = len(even) - 1, np.empty(len(even))
        for _ in range(steps):
            for stage in range(11):
                odd[0] = odd[n]
                sweep(even[:n], odd, fluxes, EVEN_WEIGHTS[stage] * dt / 2)
                if stage < 10:
                    even[n] = even[0]
                    sweep(odd[1:], even, fluxes, ODD_WEIGHTS[stage] * dt / 2)

    return steps_of


def numba_loop(u0: State, t_end: float, dt: float, model: str = "quadratic") -> Work:
    """Blanes and Moan's S10, our `split6`, as a plain loop with no monitors. u0[0] is an odd site."""

    def work(steps: int = round(t_end / dt)) -> State:
        even, odd = np.append(u0[1::2], 0.0), np.append(0.0, np.roll(u0[0::2], -1))
        _split6(model)(even, odd, dt, steps)
        u = np.empty_like(u0)
        u[1::2], u[0::2] = even[:-1], np.roll(odd[1:], 1)
        return u

    work(0)
    return work


def scipy_dop853(u0: State, t_end: float, tolerance: float) -> Work:
    def rate(t: float, u: State) -> State:
        flux = u * u / 2
        change = np.empty_like(u)
        np.subtract(flux[:-2], flux[2:], out=change[1:-1])
        change[0], change[-1] = flux[-1] - flux[1], flux[-2] - flux[0]
        return change

    return lambda: solve_ivp(rate, (0, t_end), u0, "DOP853", t_eval=[t_end], rtol=tolerance, atol=tolerance).y[:, 0]


def diffrax_dopri8(u0: State, t_end: float, tolerance: float) -> Work:
    os.environ["XLA_FLAGS"] = "--xla_cpu_multi_thread_eigen=false intra_op_parallelism_threads=1"
    import diffrax
    import jax

    jax.config.update("jax_enable_x64", True)
    term = diffrax.ODETerm(lambda t, u, _: (jax.numpy.roll(u, 1) ** 2 - jax.numpy.roll(u, -1) ** 2) / 2)
    control = diffrax.PIDController(rtol=tolerance, atol=tolerance)

    @jax.jit
    def solve(u: State) -> State:
        solver = diffrax.Dopri8()
        return diffrax.diffeqsolve(term, solver, 0, t_end, None, u, stepsize_controller=control, max_steps=10**6).ys[0]

    compiled = solve.lower(u0).compile()
    return lambda: np.asarray(compiled(u0))


def heyoka_taylor(u0: State, t_end: float, tolerance: float) -> Work:
    import heyoka

    u = heyoka.make_vars(*(f"u{n}" for n in range(len(u0))))
    system = [(u[n], (u[n - 1] ** 2 - u[(n + 1) % len(u)] ** 2) * 0.5) for n in range(len(u))]
    integrator = heyoka.taylor_adaptive(system, u0, tol=tolerance, compact_mode=True)

    def work() -> State:
        integrator.time, integrator.state[:] = 0.0, u0
        integrator.propagate_until(t_end)
        return integrator.state.copy()

    return work
