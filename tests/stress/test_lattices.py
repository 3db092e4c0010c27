"""On random fluxes, rates and steps: a run agrees with SciPy or warns, and a regime agrees with a run or is withheld.

Each case is tried again in a disguise. scripts/stress prints the counts.
"""

import os
from collections import Counter

import numpy as np
import pytest
from random_lattices import draw
from scipy.integrate import solve_ivp

import lattice_tui as lt
from lattice_tui import analysis
from lattice_tui.lattice.models import as_model
from lattice_tui.runs.spec import describe

pytestmark = pytest.mark.filterwarnings("ignore::lattice_tui.LatticeWarning")
STRESS = bool(os.environ.get("LATTICE_TUI_STRESS"))
DEFAULT_ERROR = 1e-4  # of the range of u


def max_frequency(problem):
    return as_model(problem.model).limits.max_frequency(tuple(sorted((problem.left, problem.right))))


def on_a_ring(problem, t_end, accuracy):
    """A ring suits every rate, and holds the step both ways round."""
    data = np.roll(np.repeat([problem.left, problem.right], 24), 12)
    return lt.simulate(data, t_end, model=problem.model, boundary="periodic", accuracy=accuracy, times=4)


def by_scipy(problem, run):
    left, right = (np.roll(np.arange(len(run.n)), direction) for direction in (1, -1))

    def lattice(_, u):
        return problem.rate(u[left], u, u[right])

    with np.errstate(all="ignore"):
        return solve_ivp(lattice, run.t[[0, -1]], run.u[0], "DOP853", run.t, rtol=1e-11, atol=1e-12).y.T


def judge_a_run(seed):
    problem, disguise = draw(seed, rates=0.4)
    accuracy = [None, None, 1e-4, 1e-7][seed % 4]
    t_end = 30 / max_frequency(problem)
    run, other = (
        on_a_ring(problem, t_end, accuracy),
        on_a_ring(disguise.of(problem), t_end / abs(disguise.speed), accuracy),
    )
    if run.outcome == other.outcome == "completed" and run.warnings and other.warnings:
        return "warned"
    exact = by_scipy(problem, run)
    if run.outcome != "completed" or other.outcome != "completed":
        agrees = run.outcome == other.outcome != "unstable-step"
        if run.blow_up:  # SciPy must have come as far, or have given up
            agrees &= len(exact) < len(run.t) or np.ptp(exact[-1]) > 3 * np.ptp(exact[0])
        return str(run.outcome) if agrees else "wrong"
    undone = (other.u - disguise.shift) / disguise.scale
    undone = np.roll(undone[:, ::-1], 24, axis=1) if disguise.speed < 0 else undone
    for each, u, size in ((run, run.u, run.spec.scale), (other, undone, other.spec.scale / abs(disguise.scale))):
        allowed = accuracy * size if accuracy else DEFAULT_ERROR * np.ptp(exact)
        if not each.warnings and not (len(exact) == len(u) and np.abs(u - exact)[-1].max() <= allowed):
            return "wrong"
    return "warned" if run.warnings or other.warnings else "agreed"


def observed(problem, length):
    step = lt.Riemann(problem.left, problem.right)
    dt = 2 * describe(step, 1, model=problem.model, method="tuned6").dt  # enough for a pattern
    run = lt.simulate(step, length / max_frequency(problem), model=problem.model, method="tuned6", dt=dt, times=21)
    try:
        return str(run.outcome if run.outcome == "out-of-domain" else analysis.classify(run))
    except lt.InputError:
        return None


def judge_a_verdict(seed):
    problem, disguise = draw(seed, rates=0)
    predicted, again = (
        analysis.regime(each.left, each.right, model=each.model) for each in (problem, disguise.of(problem))
    )
    if predicted and again and predicted != again:
        return "wrong"
    if "inflection" in (predicted, again):
        return "inflection" if predicted == again or observed(problem, 500) == "out-of-domain" else "wrong"
    seen = observed(problem, 2000)
    if seen and (predicted or again) not in (None, seen):  # a weak instability, or a slow wave, takes longer to show
        seen = observed(problem, 8000)
    if seen is None:
        return "undecided"
    if (predicted or again) is None:
        return f"withheld, {seen}"
    if (predicted or again) != seen:
        return "wrong"
    return "right" if predicted == again else "right, but withheld in one of the two"


@pytest.mark.parametrize("batch", range(40 if STRESS else 2))
@pytest.mark.parametrize(("judge", "quick", "long"), [(judge_a_run, 6, 50), (judge_a_verdict, 3, 12)])
@pytest.mark.slow
def test_nothing_is_wrong_without_a_word(judge, quick, long, batch, trials, tally):
    count = trials(quick, long)
    found = {seed: judge(seed) for seed in range(batch * count, (batch + 1) * count)}
    tally(judge.__name__, Counter(found.values()))
    assert [(seed, draw(seed, 0.4 * (judge is judge_a_run))) for seed in found if found[seed] == "wrong"] == []
