"""Least-squares fits of a periodic function with an unknown frequency."""

from typing import Any

import numpy as np
import scipy

from lattice_tui.checks import Floats
from lattice_tui.errors import InputError


def harmonic_coefficients(x: Floats, y: Floats, frequency: float, harmonics: int) -> tuple[Any, Floats]:
    """c_0 .. c_M with y = Re sum c_m exp(i m frequency x), for each column of y; and the weighted misfit.

    The ends count least, so that a slow modulation affects the result only at second order.
    """
    weights = np.sqrt(np.hanning(len(x) + 2)[1:-1])[:, None]
    phases = np.outer(x, frequency * np.arange(harmonics + 1))
    basis = weights * np.column_stack([np.cos(phases), -np.sin(phases[:, 1:])])
    targets = weights * y.reshape(len(x), -1)
    solution = np.linalg.lstsq(basis, targets)[0]
    coefficients = solution[: harmonics + 1] + 1j * np.pad(solution[harmonics + 1 :], ((1, 0), (0, 0)))
    return coefficients.reshape(harmonics + 1, *y.shape[1:]), (basis @ solution - targets).ravel() * np.sqrt(2)


def fit_harmonics(x: Floats, y: Floats, harmonics: int) -> tuple[float, Any, float]:
    """The frequency, the coefficients, and the misfit relative to the oscillation; x is evenly spaced."""
    first = y.reshape(len(x), -1)[:, 0]
    if np.ptp(first) <= 1e-9 * np.abs(first).max():
        raise InputError("nothing oscillates there")
    size, spacing, length = 16 * len(x), (x[-1] - x[0]) / (len(x) - 1), x[-1] - x[0]
    power = np.abs(np.fft.rfft((first - first.mean()) * np.hanning(len(x)), size))
    guess = 2 * np.pi * max(1, int(np.argmax(power))) / (size * spacing)
    if guess * length < 4 * np.pi:
        raise InputError("there are fewer than two periods of any oscillation there")
    harmonics = max(1, min(harmonics, int(0.9 * np.pi / (spacing * guess))))
    fit = scipy.optimize.least_squares(
        lambda shift: harmonic_coefficients(x, y, guess + shift[0] / length, harmonics)[1] / np.std(first),
        [0.0],
        method="lm",
    )
    frequency = float(guess + fit.x[0] / length)
    return frequency, harmonic_coefficients(x, y, frequency, harmonics)[0], float(np.sqrt(np.mean(fit.fun**2)))
