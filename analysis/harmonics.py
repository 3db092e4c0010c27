"""Least-squares fits of a periodic function with an unknown frequency."""

from typing import Any

import numpy as np

from lattice_tui.support.checks import Floats
from lattice_tui.support.errors import InputError


class TooFewPeriodsError(InputError):
    """The sample holds too few periods to fit, though a longer one might do."""


def fit_harmonics(x: Floats, y: Floats, harmonics: int) -> tuple[float, Any, float]:
    """Fit y = Re sum c_m exp(i m w x) to each column of y, at evenly spaced x.

    Returns the frequency w, the coefficients c_0 .. c_M, and the misfit relative to the oscillation.

    The ends count least, so that a slow modulation affects the result only at second order. The coefficients are
    linear, and are projected out of each Gauss-Newton step in w; a general optimiser took most of a sweep's time.
    """
    columns = y.reshape(len(x), -1)
    frequency = _strongest_frequency(x, columns[:, 0])
    length = x[-1] - x[0]
    m = np.arange(1, 1 + max(1, min(harmonics, int(0.9 * np.pi * (len(x) - 1) / (length * frequency)))))
    weights = np.sqrt(np.hanning(len(x) + 2)[1:-1])[:, None]
    targets = weights * columns
    for _ in range(30):
        waves = weights * np.cumprod(np.repeat(np.exp(1j * frequency * x)[:, None], len(m), axis=1), axis=1)
        basis = np.hstack([weights, waves.real, -waves.imag])
        gram = basis.T @ basis  # near diagonal, since there are several periods
        solution = np.linalg.solve(gram, basis.T @ targets)
        oscillating = solution[m] + 1j * solution[m + len(m)]
        misfit, slope = targets - basis @ solution, x[:, None] * ((waves * m) @ (1j * oscillating)).real
        slope -= basis @ np.linalg.solve(gram, basis.T @ slope)
        step = np.clip(np.vdot(slope, misfit) / np.vdot(slope, slope), -1 / length, 1 / length)
        if abs(step) * length < 1e-7:
            break
        frequency += float(step)
    coefficients = np.vstack([solution[:1], oscillating]).reshape(-1, *y.shape[1:])
    return frequency, coefficients, float(np.sqrt(2 * np.mean(misfit**2)) / np.std(columns[:, 0]))


def _strongest_frequency(x: Floats, y: Floats) -> float:
    if np.ptp(y) <= 1e-9 * np.abs(y).max():
        raise TooFewPeriodsError("nothing oscillates there")
    size = 4 << len(x).bit_length()
    power = np.abs(np.fft.rfft((y - y.mean()) * np.hanning(len(x)), size))
    periods = np.argmax(power) * (len(x) - 1) / size
    # A single pulse has power at all frequencies, so count the times that y really comes back.
    if periods < 2 or np.count_nonzero(np.diff(y > (y.max() + y.min()) / 2)) < 3:
        raise TooFewPeriodsError("there are fewer than two periods of any oscillation there")
    return float(2 * np.pi * periods / (x[-1] - x[0]))
