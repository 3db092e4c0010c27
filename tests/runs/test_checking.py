import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

import lattice_tui as lt

pytestmark = pytest.mark.filterwarnings("ignore::lattice_tui.LatticeWarning")
MODELS = ["quadratic", "quartic", "volterra", "power:1.5"]
SIGNALS = (lambda t: 1 + 0.2 * np.sin(t), lambda t: 0.9 + 0 * t)


def scipy_frames(run, boundary):
    def rate(t, u):
        if boundary == "driven":
            u = np.concatenate([[SIGNALS[0](t)], u[1:-1], [SIGNALS[1](t)]])
        padded = np.pad(u, 1, "wrap" if boundary == "periodic" else "edge")
        return run.spec.model.rate(padded[:-2], u, padded[2:])

    return solve_ivp(rate, run.t[[0, -1]], run.u[0], "DOP853", run.t, rtol=1e-13, atol=1e-13).y.T


@pytest.mark.parametrize("boundary", ["infinite", "periodic", "free", "driven"])
@pytest.mark.parametrize("model", MODELS)
def test_the_estimate_is_near_the_true_error(model, boundary, tmp_path):
    rng = np.random.default_rng(len(model + boundary))
    method, ends = rng.choice(["split2", "split4", "split6", "rk4"]), lt.Driven(*SIGNALS)
    options = {"boundary": ends if boundary == "driven" else boundary, "model": model, "method": method, "dt": 0.17}
    lt.simulate(1 + 0.1 * rng.normal(size=30), 4, times=5, out=tmp_path / "a.h5", **options)
    run = lt.load(tmp_path / "a.h5")
    true = np.abs(run.u - scipy_frames(run, boundary))[:, 1:-1].max(axis=1)
    estimate = lt.estimate_error(run)
    assert np.array_equal(estimate.t, run.t)
    assert np.abs(np.log(estimate.error[1:] / true[1:])).max() < np.log(3)
    assert estimate.onset_error is None


def test_an_exact_blow_up():
    run = lt.simulate([-1, 1, 0] * 2, 5, boundary="periodic", method="split4", dt=0.05)
    estimate, true = lt.estimate_error(run), np.abs(run.u - run.u[0] / (1 - run.t[:, None] / 2)).max(axis=1)
    assert np.abs(np.log(estimate.error[5:] / true[5:])).max() < np.log(3)
    assert estimate.onset_error == approx(abs(run.blow_up.onset - 1), rel=0.5)


@pytest.mark.parametrize("times", [2, None])
@pytest.mark.slow
def test_chaos_ends_trust_though_the_energy_is_conserved(times):
    run = lt.simulate(lt.Riemann(0.06, 1), 6000, times=times)
    estimate = lt.estimate_error(run)
    assert abs(run.monitor.energy_drift[-1]) < 1e-11
    assert estimate.error[-1] == approx(0.56, abs=0.01)  # regression values, since chaos has no reference
    assert estimate.trusted_until == approx(4200, abs=400)
    assert "only until about t = 4" in estimate.warnings[0]


@pytest.mark.slow
def test_an_onset_is_reproducible_for_some_steps_only(step_run):
    sharp = lt.estimate_error(step_run(1, -0.8, 1000))
    assert sharp.onset_error < 1e-3 < 1 < sharp.crossing_error
    assert sharp.warnings == ()
    assert 30 < lt.estimate_error(step_run(1, -0.73, 3000)).onset_error < 300


def test_a_chaotic_ring_has_no_one_onset():
    run = lt.simulate(1 + 0.8 * np.sin(2 * np.pi * np.arange(200) / 200), 30_000, boundary="periodic")
    estimate = lt.estimate_error(run)
    assert estimate.onset_error > 1000
    assert "no one onset" in estimate.warnings[-1] or "depends on dt" in estimate.warnings[-1]
