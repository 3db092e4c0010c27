import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import lattice_tui as lt
from lattice_tui import analysis

ROUGH = 1 + 0.2 * np.random.default_rng(0).uniform(-1, 1, 64)
ZABUSKY_KRUSKAL = "rate:-(left + u + right)*(right - left)/3"
PROBLEMS = [
    *((lt.Riemann(*step), 300, {}) for step in [(1, 0.5), (1, 0), (1, -0.6), (-0.16, 1), (0.5, 1), (-50, -10)]),
    *((lt.Riemann(1, 0.2), 200, {"model": model}) for model in ["quartic", "volterra", "power:1.3", "flux:cosh(u)"]),
    (lt.Riemann(1, 0), 2, {}),
    (lt.Riemann(1, 0.4), 100, {"model": ZABUSKY_KRUSKAL}),
    (lt.Riemann(1, 0.5), 60, {"boundary": "free", "sites": 400}),
    (lt.Binary(1, 0.5, 0.7, 0.4), 200, {}),
    (lt.from_formula("0.2 + 1/cosh(n)**2"), 1000, {}),
    (ROUGH, 100, {"boundary": "periodic"}),
    (ROUGH[1:], 100, {"boundary": "periodic"}),
    (np.ones(200), 40, {"boundary": lt.Driven(lambda t: 1 + 0.2 * np.sin(1.5 * t), 1)}),
    (np.ones(200), 20, {"boundary": lt.Driven(lambda t: 1 + 0.2 * np.sin(20 * t), 1)}),
]


@pytest.mark.filterwarnings("ignore::lattice_tui.LatticeWarning")
@pytest.mark.parametrize(("data", "t_end", "options"), PROBLEMS)
@pytest.mark.slow
def test_the_error_is_within_the_accuracy_asked_for(data, t_end, options):
    t_end /= getattr(data, "peak", 1)
    default = lt.simulate(data, t_end, times=2, **options)
    exact = lt.simulate(data, t_end, dt=default.spec.dt / 8, times=2, **options)
    for accuracy in (1e-2, 1e-4, 1e-7):
        run = lt.simulate(data, t_end, accuracy=accuracy, times=2, **options)
        assert np.abs(np.interp(exact.n, run.n, run.u[-1]) - exact.u[-1])[40:-20].max() < accuracy * run.spec.scale


def test_a_long_step_does_not_spoil_the_measurements():
    runs = (lt.simulate(lt.Riemann(1, -0.4), 600, **options) for options in ({}, {"accuracy": 1e-3}))
    fine, coarse = map(analysis.measure_tdsw, runs)
    assert (coarse.front_speed, coarse.wavenumber) == approx((fine.front_speed, fine.wavenumber), abs=1e-3)


@pytest.mark.parametrize("options", [{"accuracy": 1e-4, "dt": 0.1}, {"accuracy": 0}, {"accuracy": 1e-15}])
def test_an_accuracy_that_cannot_be_had_is_refused(options):
    with pytest.raises(lt.InputError, match="accuracy"):
        lt.simulate(lt.Riemann(1, 0.5), 10, **options)


def test_tuned6_meets_its_order_conditions():
    assert subprocess.run([sys.executable, Path(__file__).parents[2] / "scripts/order-conditions"]).returncode == 0


@pytest.mark.parametrize(("model", "u_plus"), [("quadratic", -0.8), ("volterra", -0.5)])
def test_a_rough_accuracy_still_follows_a_blow_up(model, u_plus):
    assert lt.simulate(lt.Riemann(1, u_plus), 1000, model=model, accuracy=1e-2).outcome == "blow-up"
