"""Other ways to integrate the lattice on a ring. Each factory compiles first, and returns the work to time."""

import os
from collections.abc import Callable

import numba
import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

State = NDArray[np.float64]
Work = Callable[[], State]

_A = [0.0502627644003922, 0.413514300428344, 0.0450798897943977, -0.188054853819569, 0.541960678450780]
_B = [0.148816447901042, -0.132385865767784, 0.067307604692185, 0.432666402578175]
EVEN_WEIGHTS = np.array([*_A, 1 - 2 * sum(_A), *_A[::-1]])
ODD_WEIGHTS = np.array([*_B, 0.5 - sum(_B), 0.5 - sum(_B), *_B[::-1]])


@numba.njit
def _sweep(u: State, left: State, right: State, weight: float) -> None:
    for i in range(len(u)):
        u[i] += weight * (left[i] - right[i]) * (left[i] + right[i])


@numba.njit
def _split6(even: State, odd: State, dt: float, steps: int) -> None:
    """Each parity in an array of its own, with one ghost site, so that the sweeps vectorise."""
    n = len(even) - 1
    for _ in range(steps):
        for stage in range(11):
            odd[0] = odd[n]
            _sweep(even[:n], odd[:n], odd[1:], EVEN_WEIGHTS[stage] * dt / 2)
            if stage < 10:
                even[n] = even[0]
                _sweep(odd[1:], even[:n], even[1:], ODD_WEIGHTS[stage] * dt / 2)


def numba_loop(u0: State, t_end: float, dt: float) -> Work:
    """Our own scheme as a plain loop, with no monitors. u0[0] is an odd site."""

    def work(steps: int = round(t_end / dt)) -> State:
        even, odd = np.append(u0[1::2], 0.0), np.append(0.0, u0[0::2])
        odd = np.append(odd[:1], np.roll(odd[1:], -1))
        _split6(even, odd, dt, steps)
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
