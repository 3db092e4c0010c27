"""Random problems on soft and walled potentials, in any units, and Newton's law for them, apart from the kernel."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.integrate import solve_ivp

import lattice_tui as lt

REST_OF_LJ = 2 ** (1 / 6)


@dataclass(frozen=True)
class Potential:
    formula: str  # V, with R for r
    force: Callable
    rest: float
    stretches: tuple[float, float]  # from the rest length, for initial data
    speed: float  # of the hardest blow


POTENTIALS = {
    "Morse": Potential("(1 - exp(-R))**2/2", lambda r: (1 - np.exp(-r)) * np.exp(-r), 0, (-0.5, 12), 3),
    "Lennard-Jones": Potential("4*(R**-12 - R**-6)", lambda r: 24 * r**-7 - 48 * r**-13, REST_OF_LJ, (-0.1, 8), 5),
    "FENE": Potential("-log(1 - R**2)/2", lambda r: r / (1 - r**2), 0, (-0.9, 0.9), 4),
    "log wall": Potential("R - log(1 + R)", lambda r: r / (1 + r), 0, (-0.8, 4), 3),
    "double well": Potential("(R**2 - 1)**2/4", lambda r: r**3 - r, 1, (-1.5, 0.8), 3),
    "Toda": Potential("exp(-R) + R - 1", lambda r: 1 - np.exp(-r), 0, (-1, 7), 5),
    "Hertz": Potential("0.4*max(-R, 0)**2.5", lambda r: -(np.maximum(-r, 0) ** 1.5), 0, (-0.5, 3), 3),
}


@dataclass(frozen=True)
class Units:
    """r becomes length r + shift, and t becomes time t. A negative length turns compression into tension."""

    length: float = 1.0
    time: float = 1.0
    shift: float = 0.0
    mirrored: bool = False  # the particles are counted from the other end

    @classmethod
    def draw(cls, rng, shifts=True):
        length, time = (float(10 ** rng.uniform(-10, 10)) for _ in "rt")
        length *= int(rng.choice([1, -1]))
        return cls(length, time, length * float(rng.choice([0, 3, -40])) * shifts, bool(rng.random() < 0.5))

    @property
    def speed(self):
        return self.length / self.time

    def model(self, formula):
        return f"chain:{self.speed**2!r}*({formula.replace('R', f'((r - {self.shift!r})/{self.length!r})')})"

    def strains(self, r):
        return self.length * np.asarray(r)[..., :: -1 if self.mirrored else 1] + self.shift

    def velocities(self, v):
        return self.speed * np.asarray(v)[..., :: -1 if self.mirrored else 1] * (-1 if self.mirrored else 1)


@dataclass(frozen=True)
class Problem:
    name: str
    r: np.ndarray
    v: np.ndarray
    ends: tuple | None  # each "free" or a velocity; None on a ring
    t_end: float

    def simulate(self, units=Units(), **options):
        r, v, boundary = units.strains(self.r), units.velocities(self.v), "periodic"
        if self.ends is None:
            r = np.roll(r, -units.mirrored)
        else:
            sign = -1 if units.mirrored else 1
            boundary = lt.Driven(*(end if end == "free" else sign * units.speed * end for end in self.ends[::sign]))
            boundary = {("free", "free"): "free", (0, 0): "fixed"}.get(self.ends, boundary)
        model = units.model(POTENTIALS[self.name].formula)
        return lt.simulate(lt.ChainState(r, v), units.time * self.t_end, model=model, boundary=boundary, **options)

    def by_scipy(self, times, tolerance):
        """r and v at these times."""
        force, springs = POTENTIALS[self.name].force, len(self.r)

        def rate(_, y):
            forces, v = force(y[:springs]), y[springs:]
            if self.ends is None:
                return np.append(np.roll(v, -1) - v, forces - np.roll(forces, 1))
            pull = np.diff(forces, prepend=0, append=0)
            pull[[0, -1]] *= [end == "free" for end in self.ends]
            return np.append(np.diff(v), pull)

        start, longest = np.append(self.r, self.v), 0.1 / max(np.ptp(self.v), 1)  # so that no step leaps a core
        with np.errstate(all="ignore"):
            found = solve_ivp(
                rate, (0, times[-1]), start, "DOP853", times, rtol=tolerance, atol=tolerance / 10, max_step=longest
            )
        return np.hsplit(found.y.T, [springs])


def draw(seed):
    """A chain that is stretched, struck, released or pushed, or several of those at once."""
    rng = np.random.default_rng(seed)
    name = list(POTENTIALS)[seed % len(POTENTIALS)]
    potential, size = POTENTIALS[name], int(rng.integers(4, 13))
    speed = potential.speed * rng.random() ** 2
    ends = [None, ("free", "free"), (0, 0), ("free", 0), (speed / 3, "free")][rng.integers(5)]
    stretch = rng.choice(potential.stretches) * rng.random() ** 2 * (rng.random() < 0.8)
    r = potential.rest + stretch * (rng.random(size) if rng.random() < 0.3 else np.ones(size))
    v = speed * (np.eye(size)[1] if rng.random() < 0.6 else rng.uniform(-0.5, 0.5, size))
    for end, side in zip((0, -1), ends or (), strict=False):
        v[end] = v[end] if side == "free" else side
    problem = Problem(name, r if ends is None else r[:-1], v, ends, 8.0)
    return replace(problem, t_end=3.0) if name == "Lennard-Jones" and stretch < 1 else problem
