import numpy as np
import pytest
from pytest import approx
from scipy.special import erf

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


N = np.arange(-9, 11)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("exp(n)/(1+exp(n))", (1 + np.tanh(N / 2)) / 2),
        ("(1-exp(-n))/(1+exp(-n))", np.tanh(N / 2)),
        ("1+sinh(n/3)/cosh(n/3)**2", 1 + np.tanh(N / 3) / np.cosh(N / 3)),
        ("log(1+exp(n)) - log(1+exp(n-1))", np.logaddexp(0, N) - np.logaddexp(0, N - 1)),
        ("sin(n)/n*exp(-n.^2/99)", np.sinc(N / np.pi) * np.exp(-(N**2) / 99)),
        ("sign(n)", np.sign(N)),
        ("heaviside(n)", np.heaviside(N, 0.5)),
        ("max(0,1-abs(n)/10)", 1 - abs(N) / 10),
        ("1+(n>0)", 1 + (N > 0)),
        ("where(n>0,1,0.5)", np.where(N > 0, 1, 0.5)),
        ("1 if n>0 else 0.5", np.where(N > 0, 1, 0.5)),
        ("(n==3) + 2*(n~=0) + 4*(n>=5)", (N == 3) + 2 * (N != 0) + 4 * (N >= 5)),
        ("math.exp(-n**2) + pow(2,-n**2)", np.exp(-(N**2)) + 2.0 ** -(N**2)),
        ("log10(2+tanh(π*n))", np.log10(2 + np.tanh(np.pi * N))),
        ("erf(n/5)", erf(N / 5)),
        ("A*sech(n/w)**2, A=2, w=3", 2 / np.cosh(N / 3) ** 2),
    ],
)
def test_formulas_as_people_type_them(text, values):
    assert lt.from_formula(text).sample(-9, 20) == pytest.approx(values, abs=2e-12)
    assert lt.from_formula(text, 5000).sample(-9, 20) == pytest.approx(values, abs=1e-14)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("floor(n/10)", N // 10),
        ("mod(n,2) + n%3", N % 2 + N % 3),
        ("(1 - cos(n))/n**2", np.sinc(N / 2 / np.pi) ** 2 / 2),
        ("asinh(n - 1e7)", np.arcsinh(N - 1e7)),
        ("atanh(1e-12*n)*1e12", N),
    ],
)
def test_formulas_on_a_finite_lattice(text, values):
    assert lt.from_formula(text, 20).values == pytest.approx(values, rel=1e-12)


@pytest.mark.parametrize("text", ["abs(n)/n", "1/n", "sin(n)/n**2", "exp(n)/n**2", "exp(-n**2)*sqrt(100 - n)"])
def test_no_limit_is_made_up(text):
    with pytest.raises(lt.InputError, match="no finite value"):
        lt.from_formula(text)


@pytest.mark.parametrize("rest", ["1", "exp(-n**2)", "exp(n)/(1 + exp(n))"])
@pytest.mark.parametrize("site", [70_000, -500_000])
def test_a_distant_hump_is_not_lost(rest, site):
    data = lt.from_formula(f"{rest} + exp(-(n - {site})**2/100)")
    assert np.diff(data.sample(site - 100, 101)[::100]) == pytest.approx(1)


def test_a_hump_beyond_reach_is_refused():
    with pytest.raises(lt.InputError, match="does not settle"):
        lt.from_formula("1 + exp(-(n - 3e6)**2/100)")
