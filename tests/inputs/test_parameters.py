"""Named parameters: runs store them, sweeps vary them and figures label them."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pytest import approx

import lattice_tui as lt
from lattice_tui import analysis, figures

MODEL = "flux:u**2+a*u**4"
STEP = "--u-minus 1 --u-plus 0.5"


@pytest.fixture
def sweep():
    with ThreadPoolExecutor(1) as executor:
        yield lambda **parameters: lt.sweep(executor=executor, **parameters)


def test_a_run_has_the_bits_of_the_number_and_keeps_the_name(cli):
    assert cli(f"run --model {MODEL},a=7 --set a=0.2 {STEP} --t-end 20 --out a.h5").status == 0
    run = lt.load("a.h5")
    assert str(run.spec.model) == f"{MODEL}, a=0.2"
    assert np.array_equal(run.u, lt.simulate(lt.Riemann(1, 0.5), 20, model="flux:u**2+0.2*u**4").u)
    assert "a=0.2" in figures.overview(run).get_suptitle()


def test_one_value_serves_the_model_and_the_data(cli):
    result = cli("run --model rate:w*(left-u) --formula A*exp(-(n/w)**2) --set w=2,A=3 --t-end 1 --json")
    assert result.json["parameters"]["model"] == "rate:w*(left-u), w=2"
    assert result.json["mass"] == approx(3 * 2 * np.sqrt(np.pi))


def test_predict_and_wave_take_them(cli):
    assert cli(f"predict --model {MODEL} --set a=0 --u-minus -0.5 --u-plus 1 --json").json["regime"] == "DSW+SS+RW"
    speed = cli(f"wave --model {MODEL} --set a=1/5 --background 1 --amplitude 1 --json").json["speed"]
    assert speed == approx(lt.solitary_wave(1, amplitude=1, model="flux:u**2+u**4/5").speed)


def test_a_sweep_varies_one_and_draws_its_own_theory(sweep, tmp_path):
    parameters = {"model": f"{MODEL}, a=9", "u_minus": 1, "u_plus": 0.5, "t_end": 500, "out": tmp_path / "a.csv"}
    first, table = sweep(a=[0], **parameters), sweep(a=[0, 0.3], **parameters)
    assert (table.rows[0]["soliton_speed"], table.rows[0]["model"]) == (first.rows[0]["soliton_speed"], MODEL)
    predicted = [analysis.dsw_modulation(1, 0.5, model=f"{MODEL}, a={a}").soliton_speed for a in table["a"]]
    assert table["soliton_speed"] == approx(predicted, abs=1e-3)
    axes = figures.sweep(table).axes[0]
    assert axes.get_xlabel() == "a"
    assert next(line for line in axes.lines if line.get_label() == "best theory").get_ydata() == approx(predicted)


def test_a_model_that_lacks_a_swept_parameter_ignores_it(sweep):
    table = sweep(model=["quadratic", "flux:lambda*u**2"], u_minus=1, u_plus=0.5, t_end=5, **{"lambda": [1, 2]})
    assert len(set(table["max_abs"][:3])) == 1 != len(set(table["max_abs"]))


def test_bisection_finds_where_a_parameter_changes_the_regime():
    """F' = 2u + a vanishes on the level ahead at a = -1."""
    with ThreadPoolExecutor(1) as executor:
        found = lt.find_boundary(
            model="flux:u**2 + a*u", a=(-1.3, -0.7), u_minus=1.5, u_plus=0.5, tolerance=0.2, executor=executor
        )
    assert (found.below, found.above, found.value) == ("TDSW", "DSW", approx(-1, abs=0.15))


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (f"run --model {MODEL} {STEP}", "a is unknown"),
        (f"run --model {MODEL} --set b=1 {STEP}", "neither --model nor --formula has such"),
        (f"run --set a=1 {STEP}", "neither"),
        (f"run --model {MODEL} --set a {STEP}", "name=value"),
        (f"run --model {MODEL} --set a=0:1:3 {STEP}", "only a sweep"),
        (f"run --model {MODEL} --set a=0,5 {STEP}", "only a sweep"),
        (f"run --model {MODEL} --set a=1 --set a=2 {STEP}", "only a sweep"),
        (f"run --model {MODEL}+ --set a=1 {STEP}", "lacks a value"),
        (f"sweep --model {MODEL} --set a=x {STEP}", "a must be a number"),
        (f"sweep --model {MODEL} --set a=1 --set b=1,2 {STEP}", "not b"),
        (f"sweep --model flux:dt*u**2 --set dt=1,2 {STEP}", "another name"),
        (f"sweep --model flux:t*u**2 --set t=1,2 {STEP}", "another name"),
    ],
)
def test_a_slip_gets_one_clear_message(cli, command, words):
    result = cli(command)
    assert result.status == 2
    assert words in " ".join(result.err.split())
