"""A drive is the user's signal, as it was when the run started."""

import math
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx
from scipy.interpolate import interp1d

import lattice_tui as lt

REST = lt.ChainState(np.zeros(39), np.zeros(40))
T, RECORD = np.linspace(0, 10, 101), np.linspace(0, 0.1, 10**5)


def driven(signal, t_end=10, **options):
    return lt.simulate(REST, t_end, model="toda", boundary=lt.Driven(signal, 0), **options)


def test_samples_with_a_gap_stay_near_their_neighbours_and_say_so():
    with pytest.warns(lt.LatticeWarning) as said:
        run = driven(([0, 1, 2, 3, 4, 5, 20], [0, 0.1, 0, 0.1, 0, 0.1, 0]), 20)
    assert "gap from t = 5 to 20" in str(said[0].message)
    assert -0.04 < run.v[:, 0].min() < run.v[:, 0].max() < 0.14


@pytest.mark.parametrize("seed", range(8))
def test_a_noisy_uneven_record_with_a_gap_is_followed(seed):
    rng = np.random.default_rng(seed)
    t = np.union1d([0, 10], T[1:-1] + rng.uniform(-0.04, 0.04, 99))
    t = np.delete(t, rng.integers(10, 60) + np.arange(rng.integers(10, 30)))
    values = 0.1 * np.sin(t) + 1e-3 * rng.standard_normal(len(t))
    with warnings.catch_warnings(action="ignore"):
        run = driven((t, values), times=t, dt=0.02)
        between = driven((t, values)).v[:, 0]
    assert run.v[:, 0] == approx(values, abs=1e-3)
    assert np.abs(between).max() < 0.15
    assert any("gap" in warning for warning in run.warnings)


def test_smooth_uneven_samples_need_no_warning():
    t = np.union1d([0, 10], np.random.default_rng(0).uniform(0, 10, 300))
    run = driven((t, 0.1 * np.sin(t)))
    assert run.v[:, 0] == approx(0.1 * np.sin(run.t), abs=1e-7)


@pytest.mark.parametrize(
    "samples",
    [
        pd.Series(np.sin(T) / 10, T),
        xr.DataArray(np.sin(T) / 10, {"t": T}),
        np.column_stack([T, np.sin(T) / 10]),
        pd.DataFrame({"v": np.sin(T) / 10, "t": T}),
    ],
)
def test_samples_come_in_any_usual_form(samples):
    assert np.array_equal(driven(samples).v, driven((T, np.sin(T) / 10)).v)


def test_an_end_with_no_signal_is_a_wall():
    assert lt.simulate(REST, 5, model="toda", boundary=lt.Driven(None, -0.1)).v[-1, [0, -1]].tolist() == [0, -0.1]


def test_samples_are_copied():
    values = 0.1 * np.sin(T)
    whole, half = driven((T, values), times=[10]), driven((T, values), 5)
    values *= 3
    assert np.array_equal(lt.resume(half, 10).v[-1], whole.v[-1])
    assert lt.estimate_error(half).error.max() < 1e-7


def test_a_function_that_has_changed_is_noticed():
    w = 1
    run = driven(lambda t: 0.1 * np.sin(w * t))
    w = 2
    assert lt.estimate_error(run).error.max() < 1e-9
    assert lt.estimate_error(pickle.loads(pickle.dumps(run))).error.max() < 1e-9
    with pytest.raises(lt.InputError, match="no longer gives what it gave"):
        lt.resume(run, 20)
    w = 1
    assert lt.resume(run, 20).v[-1, 0] == approx(0.1 * np.sin(20))


def test_a_function_may_change_its_argument():
    def late(t):
        t -= 5
        return 0.1 * np.exp(-(t**2))

    run = lt.simulate(REST, 10, model="toda", boundary=lt.Driven(late, lambda t: t / 100))
    assert run.v[:, -1] == approx(run.t / 100)


@pytest.mark.filterwarnings("ignore:an end signal changes too fast")
@pytest.mark.parametrize("signal", [interp1d(T, T / 100), lambda t: RECORD[int(t * 10**4)]])
def test_a_function_need_not_go_beyond_the_run(signal):
    assert driven(signal).v[-1, 0] == approx(0.1, abs=1e-5)


@pytest.mark.parametrize(("start", "width"), [(3.37, 0.01), (11.08, 0.04), (707.7, 0.01)])
def test_a_long_run_sees_a_short_pulse(start, width):
    with pytest.warns(lt.LatticeWarning, match="changes too fast"):
        run = driven(lambda t: 0.1 * ((t > start) & (t < start + width)), 1000, times=2)
    assert run.x[-1, 0] - run.x[0, 0] == approx(0.1 * width, rel=0.5)


@pytest.mark.filterwarnings("ignore:an end signal changes too fast")
def test_a_long_run_resolves_a_narrow_gaussian():
    run = driven(lambda t: 0.1 * np.exp(-(((t - 7.3) / 0.005) ** 2)), 1000, times=2)
    assert run.x[-1, 0] - run.x[0, 0] == approx(0.1 * 0.005 * math.sqrt(math.pi), rel=1e-3)


def test_a_pulse_that_rides_on_a_larger_signal_is_reported():
    with pytest.warns(lt.LatticeWarning, match="changes too fast"):
        driven(lambda t: 0.1 * np.sin(t) + 0.05 * (np.abs(t - 7.31) < 0.003), 1000, times=2)


def test_a_sympy_function_is_a_signal():
    sympy = pytest.importorskip("sympy")
    t = sympy.Symbol("t")
    assert driven(sympy.Lambda(t, sympy.sin(t) / 10)).v[-1, 0] == approx(0.1 * np.sin(10))


def test_a_duration_is_no_number_but_a_lone_value_of_xarray_is():
    with pytest.raises(lt.InputError, match="t_end must be a number"):
        driven(0.1, np.timedelta64(5, "s"))
    assert driven(xr.DataArray(0.1), xr.DataArray(5.0)).x[-1, 0] == approx(0.5)
