"""Time-periodic orbits of the quadratic lattice that end in a traveling wave on each side, by Fourier collocation.

The equations 2 omega u_n' + u_{n+1}^2 - u_{n-1}^2 = 0 outnumber the unknowns but are consistent, so Gauss-Newton
converges as fast as Newton's method.
"""

from typing import Any, NamedTuple

import numpy as np
import scipy

from lattice_tui.support.checks import Floats, Ints
from lattice_tui.waves.base import cosine_sum
from lattice_tui.waves.periodic import periodic_wave


class Orbit(NamedTuple):
    frequency: float  # held fixed, as is the next
    flux: float  # the mean of u^2
    first: int
    u: Floats  # (site, phase), at an odd number of phases omega t
    ends: Floats  # (side, 4): each wave's mean, amplitude, wavenumber and phase


def end_wave(orbit: Orbit, side: int, sites: Ints | int) -> Floats:
    """The left (0) or right (1) wave at these sites."""
    return periodic_wave(*orbit.ends[side, :3])(_phases(orbit, side, sites))


def lengthened(orbit: Orbit, left: int, right: int) -> Orbit:
    before, after = np.arange(-left, 0) + orbit.first, np.arange(right) + orbit.first + len(orbit.u)
    return orbit._replace(
        first=orbit.first - left, u=np.concatenate([end_wave(orbit, 0, before), orbit.u, end_wave(orbit, 1, after)])
    )


def solve_orbit(orbit: Orbit) -> tuple[Orbit, float]:
    """The least-squares orbit near this one, and its largest residual."""
    for _ in range(12):
        residual, jacobian = _linearised(orbit)
        normal = (jacobian.T @ jacobian).tocsc()  # banded but for its last eight rows, so it needs no reordering
        step = scipy.sparse.linalg.splu(normal, permc_spec="NATURAL", diag_pivot_thresh=0).solve(-jacobian.T @ residual)
        step /= max(1.0, np.abs(step).max() / 0.1)
        orbit = orbit._replace(u=orbit.u + step[:-8].reshape(orbit.u.shape), ends=orbit.ends + step[-8:].reshape(2, 4))
        if np.linalg.norm(jacobian @ step) < 0.1 * np.linalg.norm(residual) or np.abs(step).max() < 1e-13:
            break
    return orbit, float(np.abs(_linearised(orbit)[0]).max())


def _phases(orbit: Orbit, side: int, sites: Ints | int) -> Floats:
    points = orbit.u.shape[1]
    return np.add.outer(
        orbit.ends[side, 2] * np.asarray(sites) + orbit.ends[side, 3],
        (1 - 2 * side) * 2 * np.pi * np.arange(points) / points,
    )


def _linearised(orbit: Orbit) -> tuple[Floats, Any]:
    """All the equations, and their derivatives by u and then by `ends`. Two sites beyond each end are the waves'."""
    sparse, (count, points) = scipy.sparse, orbit.u.shape
    derivative = np.fft.irfft(
        1j * np.arange(points // 2 + 1)[:, None] * np.fft.rfft(np.eye(points), axis=0), points, axis=0
    )
    outer, by_ends, mismatch = [], np.zeros((2, 2, points, 8)), np.zeros((2, 9))
    for side, sites in enumerate((orbit.first + np.array([-2, -1]), orbit.first + count + np.array([0, 1]))):
        wave, theta = periodic_wave(*orbit.ends[side, :3]), _phases(orbit, side, sites)
        speed_slopes, slopes = wave.tangents()
        m = np.arange(len(wave.coefficients))
        turning = -np.sin(theta[..., None] * m) @ (m * wave.coefficients)
        columns = [*(cosine_sum(row, theta) for row in slopes), turning]
        columns[2] = columns[2] + sites[:, None] * turning
        outer.append(wave(theta))
        by_ends[side, ..., 4 * side : 4 * side + 4] = np.stack(columns, axis=-1)
        mismatch[side, 4 * side : 4 * side + 3] = wave.wavenumber * speed_slopes + [0, 0, wave.speed]
        mismatch[side, 8] = wave.frequency - (2 * side - 1) * orbit.frequency
    u = np.concatenate([outer[0], orbit.u, outer[1]])
    # The derivative of all of u, the waves' sites included, by the unknowns
    left, right = (sparse.csr_array(block.reshape(-1, 8)) for block in by_ends)
    spread = sparse.block_array([[None, left], [sparse.eye_array(count * points), None], [None, right]], format="csr")
    pick = [sparse.eye_array(count + 2, count + 4, k=k) for k in range(3)]
    motion = 2 * orbit.frequency * sparse.kron(pick[1], derivative)
    motion += sparse.kron(pick[2] - pick[0], sparse.eye_array(points)) @ sparse.diags_array(2 * u.ravel())
    lattice = 2 * orbit.frequency * u[1:-1] @ derivative.T + u[2:] ** 2 - u[:-2] ** 2
    # The flux and the origin of time are pinned at one site, which keeps the normal equations banded.
    pins, site = np.zeros((2, count * points + 8)), -5 - orbit.first
    pins[:, site * points : (site + 1) * points] = 2 * orbit.u[site] / points, derivative @ orbit.u[site]
    rows = [
        motion @ spread,
        sparse.csr_array(pins),
        sparse.csr_array(np.pad(mismatch[:, :8], ((0, 0), (count * points, 0)))),
    ]
    return np.concatenate(
        [lattice.ravel(), [np.mean(orbit.u[site] ** 2) - orbit.flux, 0], mismatch[:, 8]]
    ), sparse.vstack(rows, format="csr")
