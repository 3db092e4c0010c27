"""The DSW of a chain or of a binary state, as a simple wave of Whitham's four equations. All is in the kernel's sites.

It is followed from its soliton edge, where the state is known. So one number, the lead soliton's amplitude, traces the
whole curve of states that it can leave behind.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy

from lattice_tui.lattice.models import Model
from lattice_tui.lattice.states import State
from lattice_tui.support.checks import Floats
from lattice_tui.support.errors import ConvergenceError
from lattice_tui.waves.two_component import TwoComponentWave, WaveParameters, soliton

STANDING = np.pi / 2  # the wavenumber at which waves have no group velocity: pi on a chain
_TAIL = 4e-8  # between the first solitons. Two speeds merge as it vanishes; the edges' error is about 15 times it.
_STEP, _MOST_STEPS = 0.04, 400  # in units of the first amplitude, and of four times the first wavenumber
_FAINT, _LONGEST_SHARE = 0.004, 0.4  # the last amplitude, over the first; the most of it that a step may take
_COMPLEX = 1e-5  # of the speeds' spread; round-off splits two merged speeds by less


class TwoComponentDSW(NamedTuple):
    """A solved DSW. If its waves reach `STANDING` before they fade, it ends on a wake of binary oscillations."""

    behind: State  # the means
    soliton_speed: float
    soliton_amplitude: float  # of the odd sites
    edge_speed: float
    edge_wavenumber: float
    wake: TwoComponentWave | None
    table: Floats  # rows of the path's length, the ray, and the trough and crest of the even sites and of the odd ones

    def envelope(self, points: int) -> Floats:
        """Rows of the ray, and of the trough and crest of each parity, at evenly spaced points along the DSW."""
        length = self.table[:, 0]
        return scipy.interpolate.CubicSpline(length, self.table[:, 1:])(np.linspace(0, length[-1], points)).T


class _CharacteristicField:
    """The third characteristic field, counted in the waves' direction. Each wave is solved from the one before."""

    def __init__(self, wave: TwoComponentWave, direction: float) -> None:
        self.wave, self.ray, self._direction = wave, wave.speed, direction
        sizes = wave.even_amplitude, wave.q.amplitude
        self.units = np.array([*sizes, wave.q.amplitude, 4 * wave.q.wavenumber])
        self._heading = np.array([0.0, 0.0, 0.0, 1.0])

    def __call__(self, q: Floats) -> Floats:
        self.wave = self.wave.moved_to(WaveParameters(*q.tolist()))
        densities, fluxes = self.wave.laws()
        speeds, vectors = np.linalg.eig(np.linalg.solve(densities * self.units, fluxes * self.units))
        third = np.argsort(self._direction * speeds.real)[2]
        if abs(speeds[third].imag) > _COMPLEX * np.ptp(speeds.real):
            raise ConvergenceError("the modulation equations are elliptic there, so its waves are unstable")
        vector = (vectors[:, third] * np.conj(vectors[:, third] @ self._heading)).real
        self.ray, self._heading = float(speeds[third].real), vector / np.linalg.norm(vector[2:])
        return self._heading * self.units

    def row(self, length: float) -> list[float]:
        even, odd, amplitude, _ = self.wave.q
        return [length, self.ray, even, even + self.wave.even_amplitude, odd, odd + amplitude]


def two_component_dsw(
    model: Model, ahead: State, amplitude: float, direction: float, stop: float = STANDING
) -> TwoComponentDSW:
    """The DSW whose lead soliton has this amplitude, and runs in this direction into the state `ahead`."""
    lead = soliton(model, ahead, amplitude, direction, _TAIL)
    field, q, length = _CharacteristicField(lead, direction), np.array(lead.q), 0.0
    rows, places = [], []
    for _ in range(_MOST_STEPS):
        slope = field(q)
        rows.append(field.row(length))
        places.append([*q, field.ray])
        if q[2] / amplitude < _FAINT:
            even, odd, _, k, ray = _at_no_amplitude(np.array(places[-4:]))
            last = [length + abs(q[2] / slope[2]), ray, even, even, odd, odd]
            return TwoComponentDSW(State(even, odd), lead.speed, amplitude, ray, k, None, np.array([*rows, last]))
        step = min(_STEP, _LONGEST_SHARE * abs(q[2] / (slope[2] or 1e-300)))
        if q[3] + 1.2 * step * slope[3] > stop:
            length += (stop - q[3]) / slope[3]
            field(_stepped(lambda at: (e := field(at)) / e[3], q, slope / slope[3], stop - q[3]))
            wake, table = field.wave, np.array([*rows, field.row(length)])
            means = State(float(wake.even[0]), float(wake.odd[0]))
            return TwoComponentDSW(means, lead.speed, amplitude, field.ray, stop, wake, table)
        q, length = _stepped(field, q, slope, step), length + step
    raise ConvergenceError("the modulation did not reach a harmonic edge")


def _stepped(slope_at: Callable[[Floats], Floats], q: Floats, slope: Floats, step: float) -> Floats:
    """One step of RK4. An adaptive method would take the round-off near the soliton edge for a feature."""
    second = slope_at(q + step / 2 * slope)
    third = slope_at(q + step / 2 * second)
    return q + step / 6 * (slope + 2 * (second + third) + slope_at(q + step * third))


def _at_no_amplitude(rows: Floats) -> list[float]:
    """The row at zero amplitude, extrapolated by a cubic, since two speeds merge there."""
    return np.polyfit(rows[:, 2] / rows[0, 2], rows, 3)[-1].tolist()
