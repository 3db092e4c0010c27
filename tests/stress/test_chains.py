"""Random chains, with random ends and sizes, against SciPy."""

import warnings

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import lattice_tui as lt


def random_chain(rng):
    a, b, d, p = np.round([rng.uniform(-1, 1), rng.uniform(0, 2), rng.uniform(1, 3), rng.uniform(1.1, 3)], 2).tolist()
    choices = [
        (f"fput:alpha={a / 2}", lambda r: r + a / 2 * r**2),
        (f"fput:alpha={a},beta={b}", lambda r: r + a * r**2 + b * r**3),
        ("toda", lambda r: 1 - np.exp(-r)),
        (f"hertz:d={d}", lambda r: d**1.5 - (d - r) ** 1.5),
        (f"hertz:d={d},p={p}", lambda r: d**p - (d - r) ** p),
        (f"chain:k*(1 - cos(r)) + r**2/2, k={b}", lambda r: b * np.sin(r) + r),
    ]
    return choices[rng.integers(len(choices))]


def test_random_chains(trials):
    for seed in range(trials(12, 1000)):
        compare_with_scipy(seed)


def compare_with_scipy(seed):
    rng = np.random.default_rng(seed)
    (model, force), size = random_chain(rng), int(np.exp(rng.uniform(np.log(3), np.log(9000))))
    is_ring, sides = (
        rng.random() < 0.25,
        [["free", 0.0, 0.05, lambda t: 0.1 * np.sin(t)][k] for k in rng.integers(4, size=2)],
    )
    r, v = rng.uniform(-0.15, 0.15, (2, size)) * (rng.random(size).cumsum() % 400 < rng.choice([100, 400]))
    r = r if is_ring else r[:-1]

    def moving(t, v):
        v = v.copy()
        for end, side in zip((0, -1), () if is_ring else sides, strict=False):
            v[end] = v[end] if side == "free" else side(t) if callable(side) else side
        return v

    def rate(t, y):
        forces, v = force(y[: len(r)]), moving(t, y[len(r) :])
        if is_ring:
            return np.append(np.roll(v, -1) - v, forces - np.roll(forces, 1))
        return np.append(np.diff(v), np.diff(forces, prepend=0, append=0))

    with warnings.catch_warnings(action="ignore", category=lt.LatticeWarning):
        run = lt.simulate(
            lt.ChainState(r, v, int(rng.integers(-9, 9))),
            6,
            model=model,
            boundary="periodic" if is_ring else lt.Driven(*sides),
            method=str(rng.choice(["tuned6", "split6"])),
            times=2,
        )
    y = solve_ivp(rate, (0, 6), np.append(r, v), "DOP853", [6], rtol=1e-11, atol=1e-12).y[:, 0]
    assert np.append(run.r[-1], run.v[-1]) == pytest.approx(np.append(y[: len(r)], moving(6, y[len(r) :])), abs=1e-6), (
        seed
    )
    assert np.abs([run.monitor.energy_drift, run.monitor.momentum_drift]).max() < 1e-6, seed
