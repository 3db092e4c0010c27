"""The wave solver beside scipy.optimize.newton_krylov: python benchmarks/waves.py

Ours is the whole public call. SciPy gets the same equations, grid, guess and tolerance, and its set-up is not timed.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import statistics
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import newton_krylov
from timing import best_times, print_machine, report

import lattice_tui as lt

Vector = NDArray[np.float64]
PERIODIC = [(1, 0.1, 1), (1, 1, 1), (1, 1, 0.3), (1, 1, 0.1), (0.5, 2, 0.6), (1, 1, 2), (1, 1.5, 2.5)]
PERIODIC += [(0.947, 1.115, 2.79), (1, 0.5, 3), (1, 3, 2.3), (0, 1, 1)]
SOLITARY = [(1, 2.02), (1, 2.2), (0.5, 1.5), (0.1, 1), (0, 1), (-0.5, 1), (-1, 0.5)]


def square(c: Vector) -> Vector:
    """The cosine coefficients of the square of a cosine series."""
    values = np.fft.irfft(c, 2 * len(c)) * len(c) + c[0] / 2
    squared = np.fft.rfft(values**2).real[: len(c)] / len(c)
    squared[0] /= 2
    return squared


def scipy_periodic(mean: float, a: float, k: float) -> Callable[[], float]:
    m = np.arange(lt.periodic_wave(mean, a, k).convergence.modes)
    sinc = np.sinc(m * k / np.pi)
    guess = np.zeros(len(m))
    guess[:2] = 2 * mean * sinc[1], 0.5
    bracket = np.log([k / 10, 12])
    for _ in range(14 if k < 1.5 else 0):
        guess = np.append(0, m[1:] / np.sinh(np.minimum(m[1:] * np.exp(bracket.mean()), 100)))
        guess /= 2 * guess[1::2].sum()
        speeds = sinc[1:3] * (2 * mean + a * square(guess)[1:3] / guess[1:3])
        bracket[int(speeds[0] <= speeds[1])], guess[0] = bracket.mean(), speeds[0]

    def residual(x: Vector) -> Vector:
        f = np.append(0, x[1:])
        r = (x[0] - 2 * mean * sinc) * f - a * sinc * square(f)
        r[0] = (mean + a) * (f[1::2].sum() - 0.5)
        return r

    tolerance = 1e-14 * (mean + a) * np.linalg.norm(guess[1:])
    return lambda: newton_krylov(residual, guess, f_tol=tolerance, tol_norm=np.linalg.norm)[0]


def scipy_solitary(b: float, c: float) -> Callable[[], float]:
    wave = lt.solitary_wave(b, c)
    m = np.arange(wave.convergence.modes)
    sinc = np.sinc(m / wave._half_length)
    gain = sinc / (c - 2 * b * sinc)
    x = wave._half_length * np.minimum(np.arange(2 * len(m)), np.arange(2 * len(m), 0, -1)) / len(m)
    soliton = 1.5 * (c - 2 * b) / np.cosh(np.minimum(x * np.sqrt(1.5 * (c - 2 * max(b, 0)) / c), 100)) ** 2
    guess = np.fft.rfft(soliton).real[: len(m)] / len(m) / np.where(m, 1, 2)
    tolerance = 1e-14 * np.linalg.norm(guess)
    return lambda: newton_krylov(lambda v: v - gain * square(v), guess, f_tol=tolerance, tol_norm=np.linalg.norm).sum()


if __name__ == "__main__":
    print_machine()
    ratios: dict[str, list[float]] = {"periodic": [], "solitary": []}
    cases = [("periodic", lt.periodic_wave, scipy_periodic, "speed", q) for q in PERIODIC]
    cases += [("solitary", lt.solitary_wave, scipy_solitary, "amplitude", q) for q in SOLITARY]
    for kind, ours, make_peer, answer, q in cases:
        peer = make_peer(*q)
        assert abs(peer() - getattr(ours(*q), answer)) < 1e-10
        seconds = best_times({"ours": partial(ours, *q)}, 20) | best_times({"SciPy": peer}, 5)
        ratios[kind].append(seconds["SciPy"] / seconds["ours"])
        report(f"{kind} {q}: {seconds['ours'] * 1e3:.2f} ms, SciPy {seconds['SciPy'] * 1e3:.0f}", ratios[kind][-1], "x")
    for kind, values in ratios.items():
        report(f"median over the {kind} waves", statistics.median(values), "x")
    report("median over all", statistics.median(ratios["periodic"] + ratios["solitary"]), "x", least=30)
