"""With the default step, a chain on a soft or walled potential agrees with SciPy, or says truly how far it may be off.

Its results follow a change of units, a rest length and a mirror. scripts/stress prints the counts.
"""

from collections import Counter

import numpy as np
import pytest
from pytest import approx
from random_chains import POTENTIALS, Units, draw

import lattice_tui as lt
from lattice_tui import analysis
from lattice_tui.analysis.measurements.modes import has_modes

pytestmark = pytest.mark.filterwarnings("ignore::lattice_tui.LatticeWarning")
AGREES = 1e-5  # of each field's range
PARTS = 4


def relative_error(fields, exact):
    return max(np.abs(ours - theirs).max() / (np.ptp(theirs) or 1) for ours, theirs in zip(fields, exact, strict=True))


def judge_a_run(seed):
    problem = draw(seed)
    run = problem.simulate(times=5)
    if run.outcome != "completed":
        return "wrong"
    exact = problem.by_scipy(run.t, 1e-11)
    if (error := relative_error([run.r, run.v], exact)) < AGREES:
        return "agree"
    if error < 30 * relative_error(problem.by_scipy(run.t, 1e-9), exact):
        return "too sensitive for SciPy"
    estimate = lt.estimate_error(run)
    is_estimated = estimate.error.max() > np.abs(np.hstack([run.r, run.v]) - np.hstack(exact)).max() / 3
    return "warned" if run.warnings and is_estimated else "wrong"


@pytest.mark.parametrize("part", range(PARTS))
def test_soft_and_walled_potentials(part, trials, tally):
    verdicts = {seed: judge_a_run(seed) for seed in range(part, trials(28, 2000), PARTS)}
    tally("soft chains", Counter(verdicts.values()))
    assert [seed for seed, verdict in verdicts.items() if verdict == "wrong"] == []


def check_a_run_in_other_units(seed):
    problem, units = draw(seed), Units.draw(np.random.default_rng([seed, 1]))
    run, other = problem.simulate(times=5), problem.simulate(units, times=5)
    assert (other.outcome, len(other.warnings)) == (run.outcome, len(run.warnings))
    estimates = [lt.estimate_error(each) for each in (run, other)]
    slack = 30 * max(estimates[0].field_errors["v"].max(), estimates[1].field_errors["v"].max() / abs(units.speed))
    assert other.v == approx(units.velocities(run.v), abs=abs(units.speed) * (slack + 1e-9))
    if slack < 1e-4 * np.ptp(run.v):
        assert estimates[1].trusted_until / units.time == approx(estimates[0].trusted_until) == problem.t_end
    if np.ptp(run.v) and has_modes(run.spec):
        energies = analysis.mode_energies(run)[0]
        assert analysis.mode_energies(other)[0] / units.speed**2 == approx(energies, abs=1e-8 * energies.sum())
    return abs(np.log2(other.spec.dt / units.time / run.spec.dt))


@pytest.mark.parametrize("part", range(PARTS))
def test_runs_follow_their_units(part, trials, tally):
    """A default step is rounded, and where the trial of it is a close call it is halved in some units only."""
    octaves = np.array([check_a_run_in_other_units(seed) for seed in range(part, trials(16, 600), PARTS)])
    tally("steps in other units", {"within a factor 1.4": int(sum(octaves <= 0.5)), "beyond": int(sum(octaves > 0.5))})
    assert np.quantile(octaves, 0.9) < 0.5
    assert octaves.max() < 3.1


def check_a_prediction_in_other_units(seed):
    rng = np.random.default_rng([seed, 2])
    potential, units = list(POTENTIALS.values())[seed % len(POTENTIALS)], Units.draw(rng)
    softness = 0.1 if potential.rest > 1 else 0.4
    r = potential.rest + softness * rng.uniform(-0.5, 0.1, 2)
    v = np.array([rng.uniform(-1, 1), 0])
    reports = []
    for each in (Units(), units):
        (r_minus, r_plus), (v_minus, v_plus) = each.strains(r), each.velocities(v)
        reports.append(
            analysis.predict(lt.ChainStep(r_minus, v_minus, r_plus, v_plus), model=each.model(potential.formula))
        )
    plain, other = reports
    direction = -1 if units.mirrored else 1
    assert str(other.regime).split("+")[::direction] == str(plain.regime).split("+")
    sides = {"left": "right", "right": "left"} if units.mirrored else {}
    for name, row in plain.quantities.items():
        side, _, rest = name.partition("_")
        found = other[f"{sides.get(side, side)}_{rest}"].predicted
        if name.endswith("speed"):
            assert found * units.time * direction == approx(row.predicted, rel=1e-4, abs=1e-5), name
        elif name == "middle_r":
            assert (found - units.shift) / units.length == approx(row.predicted, abs=1e-6)


@pytest.mark.parametrize("part", range(PARTS))
def test_predictions_follow_their_units(part, trials):
    for seed in range(part, trials(4, 200), PARTS):
        check_a_prediction_in_other_units(seed)
