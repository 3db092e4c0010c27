import numpy as np
import pytest
from pytest import approx

import lattice_tui as lt
from lattice_tui.inputs.recipes import options_of, python_call


def test_a_formula_is_sampled_wherever_it_varies():
    n = np.arange(-200, 3000)
    data = lt.from_formula("0.5 + 0.4/cosh((n - 2500)/3)**2 + tanh(n)/10")
    assert data.sample(-200, len(n)) == approx(0.9 - 0.4 * np.tanh((n - 2500) / 3) ** 2 + np.tanh(n) / 10, abs=2e-12)


@pytest.mark.parametrize("options", ["", "--boundary periodic --sites 50"])
def test_a_run_from_a_formula_repeats_from_its_file(cli, options):
    assert cli(["run", "--formula", "1 + exp(-n^2/9)", "--t-end", "5", "--out", "r.h5", *options.split()]).status == 0
    run, names = lt.load("r.h5"), {}
    exec(python_call(options_of(run.spec)), names)
    assert np.array_equal(names["run"].u, run.u)


@pytest.mark.parametrize(("formula", "words"), [("sin(n)", "settle"), ("1/n", "n = 0"), ("m + 1", "m")])
def test_a_formula_that_gives_no_data_is_refused(formula, words):
    with pytest.raises(lt.InputError, match=words):
        lt.from_formula(formula)
