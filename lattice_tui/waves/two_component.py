"""Waves whose even and odd sites differ, in the kernel's sites: those of chains, and of a lattice's binary states."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..kernels import newton
from ..lattice.models import Model, parity_fluxes, sound_speed
from ..lattice.states import State
from ..support.checks import Floats
from ..support.errors import ConvergenceError, InputError
from .base import cosine_values

WHOLE_TAIL = 1e-16  # of a solitary wave's height, halfway to the next
_SHARPEST = 1.2  # kappa, of the first guess at a strong solitary wave
_FEWEST_SITES = 16  # from a solitary wave's crest to the end of its grid
_MOST_HALVINGS = 12


class WaveParameters(NamedTuple):
    """The parameters of a two-component wave. The levels are its means, or else its values at theta = pi."""

    even: float
    odd: float
    amplitude: float  # of the odd sites: the value at theta = 0 less that at pi
    wavenumber: float


@dataclass(frozen=True, eq=False)
class TwoComponentWave:
    """u_n = even(k (n - speed t)) on the even sites, and odd(k (n - speed t)) on the odd ones."""

    model: Model
    q: WaveParameters  # as Whitham theory names them
    convergence: newton.Convergence
    _problem: newton.TwoComponentProblem
    _solution: Floats
    _even: Floats

    @property
    def speed(self) -> float:
        return parity_fluxes(self.model).mobility * float(self._solution[0])

    @property
    def even(self) -> Floats:
        """The even sites' coefficients of cos(m theta)."""
        return np.append(self.q.even, np.zeros(len(self._even) - 1)) + self.q.amplitude * self._even

    @property
    def odd(self) -> Floats:
        series = self.q.amplitude * self._solution
        series[0] = self.q.odd - (series[2::2].sum() - series[1::2].sum()) * self._problem.from_troughs
        return series

    @property
    def even_amplitude(self) -> float:
        return 2 * self.q.amplitude * float(self._even[1::2].sum())

    def moved_to(self, q: WaveParameters) -> "TwoComponentWave":
        """A wave near this one, solved from it."""
        guess = self._solution
        if len(guess) > 32 and np.abs(guess[3 * len(guess) // 8 :]).max() < 1e-15:  # it has grown smoother
            guess = guess[: len(guess) // 2]
        return _solved(self.model, q, self._problem.from_troughs, guess)

    def laws(self) -> tuple[Floats, Floats]:
        """The A and B of Whitham's equations A q_t + B q_x = 0, for q = `q`."""
        densities, fluxes = newton.whitham_laws(self._problem, self._solution)
        return densities, parity_fluxes(self.model).mobility * fluxes


def even_share(model: Model, state: State, direction: float) -> float:
    """The change in the even sites for a unit change in the odd ones, in a long wave of this direction."""
    even, _, mobility = parity_fluxes(model)
    return direction * sound_speed(model, state) / (mobility * float(even.potential(state.even, 2)))


def small_wave(model: Model, q: WaveParameters, direction: float) -> TwoComponentWave:
    """The nearly linear wave about the means in `q`, solved from a cosine."""
    guess = np.zeros(32)
    guess[:2] = direction * sound_speed(model, State(*q[:2])) * np.sinc(q.wavenumber / np.pi), 0.5
    guess[0] /= parity_fluxes(model).mobility
    return _solved(model, q, False, guess)


def soliton(
    model: Model, state: State, amplitude: float, direction: float, tail: float = WHOLE_TAIL
) -> TwoComponentWave:
    """One of a row of solitary waves on a background, so far apart that their tails have fallen to `tail` between."""
    slowest, wave, goal = sound_speed(model, state), None, amplitude
    for _ in range(4 * _MOST_HALVINGS):
        try:
            wave = _soliton_from(wave, model, state, goal, direction, tail)
        except ConvergenceError:
            goal = (goal + (wave.q.amplitude if wave else 0)) / 2
            if abs(goal / (wave.q.amplitude if wave else amplitude) - bool(wave)) < 2.0**-_MOST_HALVINGS:
                break
            continue
        if goal == amplitude:
            return wave
        goal = amplitude if abs(amplitude) < 2 * abs(goal) else 2 * goal
    reached = f", and its branch could be followed only to {wave.q.amplitude:.4g}" if wave else ""
    raise ConvergenceError(
        f"no solitary wave of amplitude {amplitude:g} was found where the speed of sound is "
        f"{slowest / model.cell.size:g}{reached}"
    )


def decay_rate(speed: float, sound: float) -> float:
    """The kappa of a solitary wave's tail exp(-kappa |n|), at which speed = sound sinh(kappa)/kappa."""
    if not abs(speed) > sound:
        raise ConvergenceError("it would be no faster than sound")
    if abs(speed) > 1e6 * sound:
        return math.inf
    ratio = abs(speed) / sound
    kappa = min(math.sqrt(6 * (ratio - 1)), 2 * math.log(2 * ratio) + 1)  # above the root, so that Newton descends
    for _ in range(40 if kappa > 1e-3 else 0):
        kappa -= (math.sinh(kappa) - ratio * kappa) / (math.cosh(kappa) - ratio)
    return kappa


def _soliton_from(
    near: TwoComponentWave | None, model: Model, state: State, height: float, direction: float, tail: float
) -> TwoComponentWave:
    sound = sound_speed(model, state)
    # As for KdV, it goes about as fast as sound does a third of the way up.
    share = even_share(model, state, direction) if sound else 0.0
    third = State(state.even + share * height / 3, state.odd + height / 3)
    speed = near.speed if near else direction * sound_speed(model, third)
    if not (near or abs(speed) > sound):
        raise InputError(
            f"a solitary wave needs a direction in which the speed of sound rises, and amplitude {height:g} is not one",
            "amplitude",
        )
    wave = near
    for _ in range(6):  # the length that it needs depends on its speed
        kappa = decay_rate(speed, sound)
        length = max(_FEWEST_SITES * math.log(tail, WHOLE_TAIL), math.log(4 / tail) / kappa + _top_width(wave))
        if wave and wave.q.amplitude == height and 0.97 < length * wave.q.wavenumber / np.pi < 1.1:
            return wave
        q = WaveParameters(*state, height, np.pi / length)
        guess = _stretched(wave, length) if wave else _sech_squared(kappa, length, speed, model)
        wave = _solved(model, q, True, guess)
        speed = wave.speed
    raise ConvergenceError("its width did not settle")


def _top_width(wave: TwoComponentWave | None) -> float:
    """The sites from the crest to half height, beyond those of a sech^2: a wave near a kink has a flat top."""
    if wave is None:
        return 0.0
    values = cosine_values(wave.odd, 4 * len(wave.odd))[: 2 * len(wave.odd)]
    half = np.mean((values - wave.q.odd) / wave.q.amplitude > 0.5) * np.pi / wave.q.wavenumber
    sound = sound_speed(wave.model, State(*wave.q[:2]))
    return max(0.0, float(half) - 2 / min(decay_rate(wave.speed, sound), _SHARPEST))


def _sech_squared(kappa: float, length: float, speed: float, model: Model) -> Floats:
    kappa = min(kappa, 2 * _SHARPEST) / 2
    modes = 2 ** math.ceil(math.log2(max(32, 3 * kappa * length)))
    guess = _series(np.cosh(np.minimum(kappa * length * np.linspace(0, 1, modes + 1), 300)) ** -2)
    guess[0] = speed / parity_fluxes(model).mobility
    return guess


def _stretched(wave: TwoComponentWave, length: float) -> Floats:
    """A first guess with this wave's shape, on a grid of another length."""
    modes = len(wave.odd)
    values = cosine_values(wave.odd, 16 * modes)[: 8 * modes + 1]
    sites = np.linspace(0, np.pi / wave.q.wavenumber, len(values))
    guess = _series(np.interp(np.linspace(0, length, modes + 1), sites, values - wave.q.odd) / wave.q.amplitude)
    guess[0] = wave.speed / parity_fluxes(wave.model).mobility
    return guess


def _series(values: Floats) -> Floats:
    """The cosine coefficients, but for the first, of values from theta = 0 to pi."""
    return np.fft.irfft(values)[: len(values) - 1] * 2


def _solved(model: Model, q: WaveParameters, from_troughs: bool, guess: Floats) -> TwoComponentWave:
    even, odd = (newton.flux_about(model, q[parity], parity=parity) for parity in (0, 1))
    problem = newton.TwoComponentProblem(even, odd, q.amplitude, q.wavenumber, from_troughs)
    solution, even_series, convergence = newton.two_component(problem, guess)
    if solution[0] * guess[0] <= 0 or np.abs(solution[2:]).max() > solution[1] * (1 + 1e-3):
        raise ConvergenceError("Newton's method left the wave's branch")
    return TwoComponentWave(model, q, convergence, problem, solution, even_series)
