"""Every measurement and verdict respects scaling, mirroring, and a shift of u."""

from typing import NamedTuple

import numpy as np
import pytest
from pytest import approx

import lattice_tui as lt
from lattice_tui import analysis

STEPS = [(0.4, 1), (1, 0.3), (-0.55, 1), (1, -0.45), (-0.05, 1)]
T_END = 800


class Disguise(NamedTuple):
    """u = height v + shift, with time running `speedup` times as fast; `mirror` is -1 to reflect n."""

    height: float
    shift: float
    speedup: float
    mirror: int

    def run(self, step, t_end):
        c = self.mirror * self.speedup / self.height
        levels = [self.height * v + self.shift for v in step][:: self.mirror]
        model = lt.Polynomial([0, -2 * c * self.shift, c])
        return lt.simulate(lt.Riemann(*levels), t_end / self.speedup, model=model, times=11)

    def of(self, name, value):
        kind = name.split("_")[-1]
        if kind == "mean":
            return self.height * value + self.shift
        factors = {"speed": self.mirror * self.speedup, "wavenumber": 1, "frequency": self.speedup}
        return value * factors.get(kind, abs(self.height)) * (self.mirror if name == "wave_frequency" else 1)


def disguises():
    rng = np.random.default_rng(11)
    for step in STEPS:
        for mirror in (1, -1):
            height = rng.choice([-1, 1]) * 10 ** rng.uniform(-2, 2)
            yield step, Disguise(height, height * rng.uniform(-2, 2), 10 ** rng.uniform(-2, 2), mirror)


@pytest.mark.parametrize(("step", "disguise"), list(disguises()))
@pytest.mark.slow
def test_measurements_follow_the_disguise(step_run, step, disguise):
    plain, other = analysis.compare(step_run(*step, T_END)), analysis.compare(disguise.run(step, T_END))
    assert other.observed == plain.observed == analysis.regime(*step)
    assert any(row.measured for row in plain.quantities.values())
    sides = {"left": "right", "right": "left"} if disguise.mirror < 0 else {}
    for name, row in plain.quantities.items():
        if row.measured is not None and "flux" not in name and "jump" not in name:
            found = other["_".join(sides.get(word, word) for word in name.split("_"))].measured
            size = abs(disguise.of(name, 1) - disguise.of(name, 0))
            assert found == approx(disguise.of(name, row.measured), abs=3e-3 * size), name


def test_a_dsw_is_known_by_its_speeds_and_not_by_the_sign_of_u():
    """In u + 1/2 this is the quadratic lattice's step (1, 0.3), whose edge is in test_whitham_shocks.py."""
    run = lt.simulate(lt.Riemann(0.5, -0.2), 1000, model="polynomial:0,1,1")
    assert analysis.measure_dsw(run).harmonic_speed == approx(-0.51, abs=0.01)
