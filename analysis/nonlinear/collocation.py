"""Time-periodic orbits of the quadratic lattice that end in a traveling wave on each side, by Fourier collocation.

The equations 2 omega u_n' + u_{n+1}^2 - u_{n-1}^2 = 0 outnumber the unknowns but are consistent, so Gauss-Newton
converges as fast as Newton's method. Its normal equations are banded in the sites, with a border for the two waves.
"""

from typing import NamedTuple

import numpy as np
import scipy

from lattice_tui.support.checks import Floats, Ints
from lattice_tui.waves.periodic import periodic_wave

_PINNED = -3  # the site at which the flux and the origin of time are fixed
_CORE = np.arange(-7, 4)
_STAGGER = (-1.0) ** _CORE * np.array([0.5, 1.5, *[2] * 8, 1])  # weights of the core's alternating sum
_BORDER = 9  # unknowns: each wave's four, and the frequency


class EndWave(NamedTuple):
    mean: float
    amplitude: float
    wavenumber: float
    phase: float


_AMPLITUDE, PHASE = map(EndWave._fields.index, ("amplitude", "phase"))


class Orbit(NamedTuple):
    """A time-periodic orbit, scaled so that its mass flux, the mean of u^2, is 1."""

    frequency: float
    first: int
    u: Floats  # (site, phase), at an odd number of phases omega t
    ends: Floats  # (side, field of EndWave), as Gauss-Newton takes them

    @property
    def waves(self) -> list[EndWave]:
        return [EndWave(*row) for row in self.ends.tolist()]

    @property
    def last(self) -> int:
        return self.first + len(self.u) - 1

    @property
    def progress(self) -> float:
        """The family's parameter, from 0. At first the frequency changes, and in the end only the alternating sum."""
        return float(np.sqrt(2 - self.frequency) + 2 + _STAGGER @ self.u[_CORE - self.first].mean(axis=1))


def end_wave(orbit: Orbit, side: int, sites: Ints | int) -> Floats:
    """The left (0) or right (1) wave at these sites."""
    wave = periodic_wave(*orbit.ends[side, :PHASE])
    return wave(_phases(orbit, side, sites))


def left_wave(orbit: Orbit) -> Floats:
    """The left wave on the orbit's sites, fading out towards the origin."""
    sites = np.arange(orbit.first, orbit.last + 1)
    return np.clip(-sites / 6, 0, 1)[:, None] * end_wave(orbit, 0, sites)


def on_sites(orbit: Orbit, first: int, last: int) -> Orbit:
    """The orbit on another range of sites: cut short, or continued by its waves."""
    before, after = np.arange(first, orbit.first), np.arange(orbit.last + 1, last + 1)
    kept = orbit.u[max(0, first - orbit.first) : last - orbit.first + 1]
    return orbit._replace(first=first, u=np.concatenate([end_wave(orbit, 0, before), kept, end_wave(orbit, 1, after)]))


def solve_orbit(orbit: Orbit, progress: float, enough: float) -> tuple[Orbit, float]:
    """The least-squares orbit near this one, and its largest residual. It stops after a step smaller than `enough`."""
    for _ in range(10):
        step, left_over, before = _gauss_newton_step(orbit, progress)
        size = np.abs(step).max()
        step /= max(1.0, size / 0.3)
        change = step[-_BORDER:-1].reshape(2, 4)
        ends, u = orbit.ends + change, orbit.u + step[:-_BORDER].reshape(orbit.u.shape)
        ends[:, PHASE] += np.pi * (ends[:, _AMPLITUDE] < 0)  # a negative amplitude is half a period on
        ends[:, _AMPLITUDE] = np.abs(ends[:, _AMPLITUDE])
        frequency = min(orbit.frequency + step[-1], 1 + orbit.frequency / 2)
        if size > 1e-4:  # along a long tail a small change of wavenumber is a large one of phase, and far from linear
            trials = (orbit.ends, orbit.ends + 1e-6 * change, ends)
            now, nudged, moved = (left_wave(orbit._replace(ends=each)) for each in trials)
            u += moved - now - (nudged - now) / 1e-6
        orbit = Orbit(frequency, orbit.first, u, ends)
        if size < enough or np.linalg.norm(left_over) > 0.99 * np.linalg.norm(before):
            break
    return orbit, float(np.abs(_residual(orbit, _with_waves(orbit)[0])).max())


def _phases(orbit: Orbit, side: int, sites: Ints | int) -> Floats:
    points, wave = orbit.u.shape[1], orbit.waves[side]
    in_time = (1 - 2 * side) * 2 * np.pi * np.arange(points) / points
    return np.add.outer(wave.wavenumber * np.asarray(sites) + wave.phase, in_time)


def _by_phase(u: Floats) -> Floats:
    return np.fft.irfft(1j * np.arange(u.shape[-1] // 2 + 1) * np.fft.rfft(u), u.shape[-1])


def _residual(orbit: Orbit, u: Floats) -> Floats:
    return 2 * orbit.frequency * _by_phase(u[1:-1]) + u[2:] ** 2 - u[:-2] ** 2


def _with_waves(orbit: Orbit) -> tuple[Floats, Floats, Floats]:
    """u with two sites of each wave beyond it; its derivatives by the border; the waves' two frequency equations."""
    u = np.pad(orbit.u, ((2, 2), (0, 0)))
    by_border, frequency_rows = np.zeros((_BORDER, *u.shape)), np.zeros((2, _BORDER + 1))
    for side, sites in enumerate((orbit.first + np.array([-2, -1]), orbit.last + np.array([1, 2]))):
        wave, rows = periodic_wave(*orbit.ends[side, :PHASE]), sites - orbit.first + 2
        m = np.arange(len(wave.coefficients))
        angles, (speed_slopes, slopes) = _phases(orbit, side, sites)[..., None] * m, wave._tangents()
        cosines, turning = np.cos(angles), -np.sin(angles) @ (m * wave.coefficients)
        u[rows] = cosines @ wave.coefficients
        by_border[4 * side : 4 * side + 4, rows] = [*(cosines @ slope for slope in slopes), turning]
        by_border[4 * side + 2, rows] += sites[:, None] * turning
        frequency_rows[side, 4 * side : 4 * side + 3] = wave.wavenumber * speed_slopes + [0, 0, wave.speed]
        frequency_rows[side, -2:] = 1 - 2 * side, wave.frequency - (2 * side - 1) * orbit.frequency
    return u, by_border, frequency_rows


def _gauss_newton_step(orbit: Orbit, progress: float) -> tuple[Floats, Floats, Floats]:
    """The step in u and the border; and the lattice's residual as it would leave it, and as it is."""
    (count, points), (u, by_border, frequency_rows) = orbit.u.shape, _with_waves(orbit)
    turn, residual = 2 * orbit.frequency * _by_phase(np.eye(points)).T, _residual(orbit, u)

    def linear(v: Floats) -> Floats:
        return v[..., 1:-1, :] @ turn.T + 2 * (u * v)[..., 2:, :] - 2 * (u * v)[..., :-2, :]

    def transposed(r: Floats) -> Floats:
        return (r[..., 1:-1, :] @ turn + 2 * orbit.u * (r[..., :-2, :] - r[..., 2:, :])).reshape(*r.shape[:-2], -1)

    border = linear(by_border)
    border[-1] = 2 * _by_phase(u[1:-1])
    # Three more equations hold exactly, by Lagrange's multipliers: the flux, the origin of time, and the progress.
    pins, site = np.zeros((3, count, points)), orbit.u[_PINNED - orbit.first]
    pins[:2, _PINNED - orbit.first] = 2 * site / points, _by_phase(site)
    pins[2, _CORE - orbit.first] = _STAGGER[:, None] / points
    coupling = np.concatenate([transposed(border), pins.reshape(3, -1)])
    flat = border.reshape(_BORDER, -1)
    corner = np.pad(flat @ flat.T + frequency_rows[:, :-1].T @ frequency_rows[:, :-1], (0, 3))
    corner[-1, _BORDER - 1] = corner[_BORDER - 1, -1] = -0.5 / np.sqrt(2 - orbit.frequency)
    border_goal = -flat @ residual.ravel() - frequency_rows[:, :-1].T @ frequency_rows[:, -1]
    goal = [*border_goal, 1 - np.mean(site**2), 0, progress - orbit.progress]
    right_sides = np.vstack([coupling, -transposed(residual)]).T
    solved = scipy.linalg.solveh_banded(_normal_bands(orbit.u, turn), right_sides, lower=True, check_finite=False)
    outer = np.linalg.solve(corner - coupling @ solved[:, :-1], goal - coupling @ solved[:, -1])
    inner = solved[:, -1] - solved[:, :-1] @ outer
    by_sites = linear(np.pad(inner.reshape(count, points), ((2, 2), (0, 0))))
    left_over = residual + by_sites + np.tensordot(outer[:_BORDER], border, 1)
    return np.concatenate([inner, outer[:_BORDER]]), left_over, residual


def _normal_bands(u: Floats, turn: Floats) -> Floats:
    """J^T J for the sites alone, where J has the blocks (-2 u_{n-1}, turn, 2 u_{n+1}), in LAPACK's lower form."""
    count, points = u.shape
    columns, k = np.zeros((count, points, 4 * points)), np.arange(points)  # each, from the top of its diagonal block
    columns[:, :, :points] = turn.T @ turn
    columns[:, k, k] += 8 * u**2
    columns[:-1, :, points : 2 * points] = -2 * (u[:-1, :, None] * turn + turn * u[1:, None, :])
    columns[:-2, k, 2 * points + k] = -4 * u[:-2] * u[2:]
    return columns[:, k[:, None], k[:, None] + np.arange(2 * points + 1)].reshape(count * points, -1).T
