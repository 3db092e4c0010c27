"""Other ways to integrate the lattice. Each factory compiles first, and returns the work to time."""

import ctypes
import math
import os
import subprocess
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numba
import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

from lattice_tui import kernels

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
COSTLY = ("volterra", "power:1.3", "flux:cosh(u) - 1")  # whose loops call the C library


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


@numba.njit(error_model="numpy")
def _free_end(u: float, inner: float, h: float, table: State) -> float:
    """As in our scheme: the midpoint rule in 2, 4, 6 and 8 steps, extrapolated."""
    for level in range(1, 5):
        before, now = 0.0, h / (4 * level) * (u * u - inner * inner)
        for _ in range(2 * level - 1):
            before, now = now, before + h / (2 * level) * ((u + now) ** 2 - inner * inner)
        table[level] = now
        for k in range(level - 1, 0, -1):
            table[k] = table[k + 1] + (table[k + 1] - table[k]) / ((level / k) ** 2 - 1)
    return u + table[1]


@numba.njit
def _steps_between_ends(even: State, odd: State, dt: float, steps: int, free: bool) -> None:
    """odd[0] is the left end, and even[-1] the right one."""
    n, table = len(even) - 1, np.empty(5)
    for _ in range(steps):
        for stage in range(11):
            _quadratic(even[:n], odd, table, EVEN_WEIGHTS[stage] * dt / 2)
            if free:
                even[n] = _free_end(even[n], odd[n], -EVEN_WEIGHTS[stage] * dt, table)
            if stage < 10:
                _quadratic(odd[1:], even, table, ODD_WEIGHTS[stage] * dt / 2)
                if free:
                    odd[0] = _free_end(odd[0], even[0], ODD_WEIGHTS[stage] * dt, table)


def numba_loop_with_ends(u0: State, t_end: float, dt: float, free: bool) -> Work:
    """The same loop for the quadratic lattice, with free ends or else fixed ones."""

    def work(steps: int = round(t_end / dt)) -> State:
        even, odd = u0[1::2].copy(), u0[0::2].copy()
        _steps_between_ends(even, odd, dt, steps, free)
        return np.column_stack([odd, even]).ravel()

    work(0)
    return work


def bare_sweeps(updates: float) -> Callable[[], None]:
    """So many site updates by bare.f90, built as our kernels are."""
    variants = {"avx2": ["-march=x86-64-v3"], "avx512": ["-march=x86-64-v4", "-mprefer-vector-width=512"]}
    flags = ["-O3", "-fopenmp-simd", "-ffp-contract=off", *variants.get(kernels.cpu_variant(), [])]
    with tempfile.TemporaryDirectory() as folder:
        source, built = Path(__file__).with_name("bare.f90"), Path(folder, "bare.so")
        subprocess.run(["gfortran", *flags, "-shared", "-fPIC", source, "-o", built], check=True)
        library = ctypes.CDLL(str(built))
    lanes, rows, stride = 8, 128, 160
    memory = np.ones(2 * lanes * stride + lanes)
    cells = memory[-memory.ctypes.data % 64 // 8 :]
    return lambda: library.bare_sweeps(ctypes.c_void_p(cells.ctypes.data), round(updates / (2 * lanes * rows)))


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
