"""Nothing but the problem, the method and dt may change a bit of the trajectory."""

import multiprocessing
import subprocess
import sys
from itertools import pairwise

import numpy as np
import pytest

import lattice_tui as lt
from lattice_tui import kernels
from lattice_tui.kernels.budget import CallBudget
from lattice_tui.kernels.loader import supported_variants
from lattice_tui.support.digits import plain_sum

# The weights of S10, from Blanes and Moan, J. Comput. Appl. Math. 142 (2002).
A = [0.0502627644003922, 0.413514300428344, 0.0450798897943977, -0.188054853819569, 0.541960678450780]
B = [0.148816447901042, -0.132385865767784, 0.067307604692185, 0.432666402578175]


def plain_split6(u0, dt, steps, flux=np.square, moving=1):
    """The scheme with no pieces and no skipping."""
    half = [*np.column_stack([A[:4], B]).ravel(), A[4], 0.5 - plain_sum(B[::-1])]
    u = u0.copy()
    for _ in range(steps):
        for stage, weight in enumerate([*half, 1 - 2 * plain_sum(A[::-1]), *half[::-1]]):
            f = flux(u)
            u[stage % 2 :: 2] += (moving * weight * dt / 2 * (np.roll(f, 1) - np.roll(f, -1)))[stage % 2 :: 2]
    return u


def patchy(seed, sites):
    """Stretches of constants, binary oscillations and noise."""
    rng = np.random.default_rng(seed)
    u = np.empty(sites)
    cuts = [0, *sorted(rng.integers(0, sites, 4)), sites]
    for start, stop in pairwise(cuts):
        u[start:stop] = np.resize(rng.uniform(0.7, 1, rng.choice([1, 1, 2, 97])), stop - start)
    return u


@pytest.mark.parametrize("seed", range(12))
def test_pieces_and_skipping_match_a_plain_sweep(seed):
    u0 = patchy(seed, 2 * int(np.random.default_rng(seed).integers(2, 6000)))
    assert np.array_equal(kernels.integrate(u0, 15.0, dt=0.25).u, plain_split6(u0, 0.25, 60))


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("seed", range(2))
def test_long_stretches_are_cut_with_no_trace(seed, threads):
    u0 = patchy(seed, 140_002)
    u0[5_000:135_000] += np.random.default_rng(seed).uniform(0, 0.1, 130_000)
    assert np.array_equal(kernels.integrate(u0, 7.0, dt=0.25, threads=threads).u, plain_split6(u0, 0.25, 28))


def test_a_tail_that_outruns_the_waves_is_followed():
    """On a level of zero it reaches down to underflow, far ahead of the fastest linear waves."""
    u0 = np.zeros(3000)
    u0[1500] = 0.1
    found = kernels.integrate(u0, 10.0, model="polynomial:0,1", dt=0.05).u
    assert np.count_nonzero(found) > 2 * 128
    assert np.array_equal(found, plain_split6(u0, 0.05, 200, flux=lambda u: u))


@pytest.mark.parametrize("sites", [4, 5, 16, 17, 19, 66, 4799, 4802, 6001])
@pytest.mark.parametrize("first", [0, 1])
def test_fixed_ends_match_a_plain_sweep(sites, first):
    u0 = np.random.default_rng(sites).uniform(0.9, 1, sites)
    run = lt.simulate(lt.Profile(u0, first), 15.0, dt=0.25, boundary=lt.Driven(u0[0], u0[-1]), times=2)
    padded = np.pad(u0, (first, (first + sites) % 2))
    moving = np.pad(np.ones(sites - 2), (first + 1, (first + sites) % 2 + 1))
    assert np.array_equal(run.u[-1], plain_split6(padded, 0.25, 60, moving=moving)[first : first + sites])
    assert np.abs(run.monitor.energy_drift).max() < 1e-9


@pytest.mark.parametrize("terms", [(0, 1, 0, 1), (1, 2), (0, 1, 0.5), (0, 1, 0.5, 0.2), (1, 0, 1, 0, 0.2), (0.1,) * 7])
def test_each_shape_of_flux_has_the_bits_of_horners_rule(terms):
    u0 = np.random.default_rng(0).uniform(0.7, 1, 150)
    found = kernels.integrate(u0, 2.0, model=lt.Polynomial(terms), dt=0.125).u
    assert np.array_equal(found, plain_split6(u0, 0.125, 16, flux=lambda u: np.polynomial.polynomial.polyval(u, terms)))


def test_many_probes_do_not_stall_a_long_block():
    u0 = np.random.default_rng(0).uniform(0.9, 1, 5000)
    run = lt.simulate(u0, 25.0, dt=0.25, boundary="periodic", times=2, probes=range(-2499, 2501))
    assert np.array_equal(run.probes.u[-1], run.u[-1])


@pytest.mark.parametrize("sites", [2, 4, 6, 14, 16, 18, 30, 34, 126, 500, 4800, 4802, 5100])
def test_whole_rings_match_a_plain_sweep(sites):
    u0 = np.random.default_rng(sites).uniform(0.7, 1, sites)
    run = lt.simulate(lt.Profile(u0, 1), 150.0, dt=0.25, boundary="periodic", times=2, probes=[sites])
    assert np.array_equal(run.u[-1], np.roll(plain_split6(np.roll(u0, 1), 0.25, 600), -1))
    assert (run.probes.u[-1, 0], run.monitor.max_abs[-1]) == (run.u[-1, -1], run.u[-1].max())


@pytest.mark.filterwarnings("ignore:waves reached")
@pytest.mark.parametrize("boundary", ["infinite", "periodic", "free", lt.Driven(np.cos, 0.8)])
@pytest.mark.parametrize(
    ("model", "method"),
    [
        ("quadratic", "rk4"),
        ("quartic", "split4"),
        ("volterra", "split6"),
        ("power:1.7", "split2"),
        ("power:1.3", "tuned6"),
        ("flux:atan(sin(u))/u + u**0.3", "split2"),
        ("rate:u*(left - right)*cosh(1)", "rk4"),
    ],
)
def test_threads_variants_and_output_times(monkeypatch, boundary, model, method):
    u0 = 0.9 + 0.1 * np.random.default_rng(0).uniform(-1, 1, 9000)

    def final(**options):
        run = lt.simulate(u0, 1.51, model=model, method=method, boundary=boundary, dt=0.02, probes=[7], **options)
        return np.r_[run.u[-1], run.probes.u[:, 0], run.monitor.mass_drift[-1], run.monitor.energy_drift[-1]]

    expected = final(threads=1, times=2)
    assert np.array_equal(final(threads=3, times=[0.0137, 0.7, 0.701]), expected)
    for variant in supported_variants():
        monkeypatch.setenv("LATTICE_TUI_CPU", variant)
        assert kernels.cpu_variant() == variant
        assert np.array_equal(final(threads=1, times=2), expected)


def test_chaos_does_not_depend_on_output_times_or_resumes(step_run):
    whole = step_run(1, -0.8, 1000)
    broken = lt.resume(lt.resume(lt.simulate(lt.Riemann(1, -0.8), 333.33, times=7), 851.01), 1000)
    assert whole.blow_up is not None
    assert broken.blow_up == whole.blow_up
    assert np.array_equal(broken.u[-1][np.abs(broken.n) < 1800], whole.u[-1][np.abs(whole.n) < 1800])


def test_small_runs_start_no_threads():
    count = "len(os.listdir('/proc/self/task'))"
    code = f"import os, lattice_tui as lt; n = {count}; lt.simulate(lt.Riemann(1, 0.5), 200); assert {count} == n"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_fork_after_threads_does_not_hang():
    u0 = 1 + 0.1 * np.sin(np.arange(20_000))
    kernels.integrate(u0, 1, threads=2)
    child = multiprocessing.get_context("fork").Process(target=lambda: kernels.integrate(u0, 1, threads=2))
    child.start()
    child.join(30)
    child.kill()
    assert child.exitcode == 0


@pytest.mark.parametrize(("team_rate", "expected"), [(2e9, 2), (1e8, 1)])
def test_threads_are_dropped_while_they_are_slower(team_rate, expected):
    budget, spent = CallBudget(2), {1: 0.0, 2: 0.0}
    for _ in range(300):
        threads, work = budget.plan()
        seconds = work / (team_rate if threads == 2 else 1e9)
        budget.record(work, seconds)
        spent[threads] += seconds
    assert spent[expected] > 0.9 * plain_sum(spent.values())
