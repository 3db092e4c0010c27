import pickle

import h5py
import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.special import erf

import lattice_tui as lt
from lattice_tui import kernels
from lattice_tui.kernels.codes import packed
from lattice_tui.kernels.loader import fortran
from lattice_tui.lattice.models import as_model

ZABUSKY_KRUSKAL = "rate:-(left + u + right)*(right - left)/3"
# Each formula with its NumPy or SciPy equivalent, and a range of u.
FUNCTIONS = {
    **{
        f"{name}(u)": (getattr(np, name), -20, 20)
        for name in ("exp", "abs", "sin", "cos", "sinh", "cosh", "tanh", "arctan")
    },
    **{f"{name}(u)": (getattr(np, name), -0.99, 0.99) for name in ("tan", "arcsin", "arccos", "arctanh")},
    **{f"{name}(u)": (getattr(np, name), 1.01, 50) for name in ("log", "sqrt", "arccosh", "arcsinh")},
    **{f"{name}(u)": (getattr(np, name), -1e-9, 1e-9) for name in ("expm1", "log1p")},
    **{f"{name}(u)": (getattr(np, name), 0.01, 50) for name in ("log2", "log10")},
    **{f"{name}(u)": (getattr(np, name), -7, 7) for name in ("cbrt", "sign", "floor", "ceil", "asinh")},
    "log1p(u + 1)": (lambda u: np.log1p(u + 1), -1.999, 50),
    "asinh(1e7*u)": (lambda u: np.arcsinh(1e7 * u), -1, 1),
    "erf(u)": (erf, -7, 7),
    "erfc(2*u)": (lambda u: 1 - erf(2 * u), -2, 2),
    "sign(u)*abs(u)**1.5": (lambda u: np.sign(u) * abs(u) ** 1.5, -2, 2),
    "min(u, 1 - u)": (lambda u: np.minimum(u, 1 - u), -2, 2),
    "max(u, 0)**1.5 + max(-1, u, u*u)": (lambda u: np.maximum(u, 0) ** 1.5 + np.maximum(u, u * u), -2, 2),
    "clip(u, -0.5, 1) + heaviside(u - 1)": (lambda u: u.clip(-0.5, 1) + (u > 1), -2, 2),
    "where(u > 0, sqrt(u), log(1 - u))": (lambda u: np.where(u > 0, abs(u) ** 0.5, np.log1p(abs(u))), -3, 3),
    "u**2 if 0 < u <= 1 or u < -1 else 3": (lambda u: np.where((u > 0) & (u <= 1) | (u < -1), u**2, 3), -2, 2),
    "u.*(u > -1 & u < 1)./2.^u": (lambda u: u * (abs(u) < 1) / 2**u, -2, 2),
    "mod(u, 0.7) + u%-2 + u//3": (lambda u: u % 0.7 + u % -2 + u // 3, -9, 9),
    "pow(2, -u**2) + hypot(u, 2)": (lambda u: 2 ** -(u**2) + np.hypot(u, 2), -3, 3),
    "np.cosh(u) + math.pi*ArcTan[u/E]": (lambda u: np.cosh(u) + np.pi * np.arctan(u / np.e), -3, 3),
    "u² − π·u⁻¹": (lambda u: u**2 - np.pi / u, 1, 3),
    "lambda*u**p + max(u, β), lambda=1/3, p = 2.5, β=-pi": (lambda u: u**2.5 / 3 + u, 0, 3),
    "exp(u*1)": (np.exp, -700, 700),
    "sin(1000*u)": (lambda u: np.sin(1000 * u), 0, 100),
    "log(u*1e-300)": (lambda u: np.log(u * 1e-300), 1e-3, 1),
    "abs(u - 1)*u*abs(u) + 2*abs(u)": (lambda u: abs(u - 1) * u * abs(u) + 2 * abs(u), -3, 3),
    "sech(u)^2 - 2**u": (lambda u: np.cosh(u) ** -2 - 2**u, -3, 3),
    "-u**-3 + u**2.5 - u**1.3/pi": (lambda u: -(u**-3) + u**2.5 - u**1.3 / np.pi, 0.1, 9),
    "3*(u - 100)**7/(1 + u*u)": (lambda u: 3 * (u - 100) ** 7 / (1 + u * u), 99, 101),
}


@pytest.mark.parametrize("text", FUNCTIONS)
def test_the_kernel_and_numpy_agree_with_the_function(text):
    function, low, high = FUNCTIONS[text]
    u = np.random.default_rng(0).uniform(low, high, 300)
    model = as_model(f"flux:{text}")
    assert model.flux(u) == approx(function(u), rel=1e-13, abs=1e-14)
    assert fortran().flux(packed(model), u) == approx(function(u), rel=1e-13, abs=1e-14)


@pytest.mark.parametrize(
    "text",
    [
        "exp(u)*sin(3*u)",
        "abs(u - 0.3)**1.5",
        "log(1.1 + u)",
        "1/(2 - u)",
        "sqrt(1 + u**2)",
        "erf(u) + expm1(u)*log1p(u/2) + cbrt(u + 3)",
        "asin(u/2) + acos(u/3) + atanh(u/2) + asinh(u)*acosh(u + 3)",
        "max(u - 0.3, 0)**2.5 + min(u, 0.3)",
        "where(u > 0.3, log(u), u)",
    ],
)
def test_the_potential_and_the_derivatives(text):
    model, u = as_model(f"flux:{text}"), np.array([-1.09, -0.5, 1e-9, 0.2999, 0.31, 1.9])
    assert model.potential(u) == approx(
        [quad(model.flux, 0, x, points=[0.3], epsabs=0, epsrel=1e-12)[0] for x in u], rel=1e-10
    )
    for order in (2, 3, 4):
        slope = (model.potential(0.7 + 1e-5, order - 1) - model.potential(0.7 - 1e-5, order - 1)) / 2e-5
        assert model.potential(0.7, order) == approx(slope, rel=1e-7)


# The corners are exact: the zeros of the arguments of abs, min, max, roots and comparisons.
@pytest.mark.parametrize(
    ("text", "corners"),
    [
        ("((u + abs(u))/2)**1.5", [0]),
        ("((u - 0.3)**2)**0.75", [0.3]),
        ("(u*u - 0.6*u + 0.09)**0.75 if abs(u - 0.3) > 1 else abs(u - 0.3)", [0.3, -0.7, 1.3]),
        ("max(u, 0)**1.5", [0]),
        ("min(u, 1 - u)", [0.5]),
        ("1000*u + abs(u - 2)/100", [2]),
        ("abs((u - 1)*(u - 1.001))", [1, 1.001]),
        ("u + (u > 0.2)", [0.2]),
        ("u*sqrt(abs(u))", [0]),
        ("abs(u)**3.5 + abs(u - 1)**2 + sqrt(1 + u*u)", []),
    ],
)
def test_corners_are_found_from_the_formula(text, corners):
    assert as_model(f"flux:{text}").nonlinearity.corners == approx(corners)


@pytest.mark.parametrize("text", ["u*sqrt(abs(u))", "(u**2)**0.75", "((u + abs(u))/2)**1.5", "u*cbrt(u)"])
def test_a_root_with_a_slope_at_zero_runs_and_warns_of_its_corner(text):
    assert as_model(f"flux:{text}").speed(0.0) == 0
    with pytest.warns(lt.LatticeWarning, match="u crosses 0, where the flux is not smooth"):
        assert lt.simulate(lt.Riemann(1, -0.2), 20, model=f"flux:{text}").outcome == "completed"


@pytest.mark.parametrize("power", [1.5, 2.5, 1.3])
@pytest.mark.parametrize("options", [{}, {"dt": 0.01}, {"accuracy": 1e-6}])
@pytest.mark.slow
def test_data_may_rest_on_the_edge_of_the_domain(power, options):
    run = lt.simulate(lt.Riemann(1, 0), 100, model=f"flux:u**{power}", times=11, **options)
    other = lt.simulate(lt.Riemann(1, 0), 100, model=f"power:{power}", method="rk4", times=2)
    assert (run.outcome, run.u.min()) == ("completed", 0)
    assert np.interp(other.n, run.n, run.u[-1]) == approx(other.u[-1], abs=1e-3)


@pytest.mark.parametrize("rate", ["u[n-1]**2 - u[n+1]**2", "u(i-1).^2 - u(i+1).^2", "u_{n-1}^2 - u_{n+1}^2 + 0*u_n"])
def test_a_rate_may_name_its_sites_by_index(rate):
    assert as_model(f"rate:{rate}").rate(3.0, 5.0, 2.0) == 5


def test_a_formula_for_the_papers_flux_gives_its_bits():
    assert np.array_equal(
        lt.simulate(lt.Riemann(1, 0.5), 50, model="flux:u^2").u, lt.simulate(lt.Riemann(1, 0.5), 50).u
    )


@pytest.mark.parametrize("model", ["flux:exp(u)", "flux:1/u", "flux:u**2 + u**4/5", ZABUSKY_KRUSKAL])
def test_monitors_files_and_resuming(model, tmp_path):
    lt.simulate(lt.Riemann(1, 0.5), 20, model=model, times=3, out=tmp_path / "a.h5")
    run, whole = lt.resume(tmp_path / "a.h5", 40), lt.simulate(lt.Riemann(1, 0.5), 40, model=model, times=5)
    assert np.array_equal(run.u[:, np.isin(run.n, whole.n)], whole.u[:, np.isin(whole.n, run.n)])
    assert run.monitor.energy[-1] == approx(run.spec.model.densities(run.u[-1])[1].sum(), rel=1e-12)
    assert np.abs([run.monitor.mass_drift, run.monitor.energy_drift]).max() < 1e-8
    assert pickle.loads(pickle.dumps(run)).spec.model == run.spec.model


@pytest.mark.filterwarnings("ignore:waves reached")
@pytest.mark.parametrize("boundary", ["periodic", "free"])
@pytest.mark.parametrize(
    ("rate", "mass", "energy"),
    [
        ("u*(left - right)", True, True),
        ("left - 2*u + right", True, False),
        ("u**2*(left - right)", False, True),
        ("-u/10", False, False),
    ],
)
def test_a_drift_is_shown_only_for_what_is_conserved(rate, mass, energy, boundary, tmp_path):
    run = lt.simulate(1 + np.sin(np.arange(20)) / 9, 2, model=f"rate:{rate}", boundary=boundary)
    for drift, conserved in ((run.monitor.mass_drift, mass), (run.monitor.energy_drift, energy)):
        assert np.abs(drift).max() < 1e-9 if conserved else np.isnan(drift).all()
    if boundary == "free":
        lt.export(run, tmp_path / "a.png", kind="monitors")


def test_a_constant_that_moves_is_not_skipped():
    assert kernels.integrate(np.ones(1000), 1, model="rate:-u").u == approx(np.exp(-1), abs=1e-9)
    with pytest.raises(lt.InputError, match="does not stay at rest"):
        lt.simulate(lt.Riemann(1, 2), 1, model="rate:-u")


def test_a_blow_up_that_is_only_logarithmic_is_found():
    """On the ring (-a, a, 0), da/dt = (cosh a - 1)/2."""
    run = lt.simulate([-1, 1, 0] * 2, 5, model="flux:cosh(u)", boundary="periodic")
    peak = run.monitor.max_abs[-1]
    assert (run.outcome, peak) == ("blow-up", approx(np.arcsinh(2000 * np.sinh(1)), abs=0.2))
    assert run.blow_up.time == approx(2 / np.tanh(0.5) - 2 / np.tanh(peak / 2), abs=1e-7)


def test_leaving_the_domain(cli):
    result = cli("run --u-minus 0.01 --u-plus 1 --model flux:u**2.5 --json")
    assert (result.status, result.json["outcome"]) == (1, "out-of-domain")
    assert "ends at u = 0" in result.err


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ("flux:u**2 +", "lacks a value"),
        ("flux:2u", "lacks an operator"),
        ("flux:(u", "brackets"),
        ("flux:cohs(u)", "did you mean cos"),
        ("flux:x**2", "x is unknown"),
        ("flux:a*u**2", "give its value after a comma"),
        ("flux:u**2, a=1", "a is given a value, but is not used"),
        ("flux:a*u**2, a=1, a=2", "two values"),
        ("flux:a*u**2, a=u", "u is unknown"),
        ("flux:u**2, u=1", "cannot be a parameter"),
        ("flux:0,5*u**2", "a decimal mark is a point"),
        ("flux:|u|**3", "write abs"),
        ("flux:sech^2(u)", "straight after it"),
        ("flux:sinc(u)", r"write sin\(x\)/x"),
        ("flux:exp10(u)", "those are"),
        ("flux:max(u)", "takes two arguments"),
        ("flux:Log[2, u]", "takes one argument"),
        ("flux:u if u > 0", "lacks its else"),
        ("flux:u(1 - u)", "lacks an operator"),
        ("flux:u[n-1]**2", "for du_n/dt write rate:"),
        ("rate:u[n-2] - u", "out of reach"),
        ("flux:left", "left is unknown"),
        ("flux:3", "is a constant"),
        ("flux:u + 9**9**9", "not a finite"),
        ("flux:u.real", "not arithmetic"),
        ("flux:__import__('os')", "not allowed"),
        ("flux:" + "+".join(["u"] * 300), "limit is 200"),
        ("flux:" + "(" * 300 + "u" + ")" * 300, "in the formula"),
        ("flux:" + "u " * 600, "limit is 1000"),
        ("flux:log(u - 0.7)", "outside the domain"),
        ("flux:1/(u - 0.75)", "outside the domain"),
        ("flux:sqrt(u - 0.5)", "no finite slope"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_formula_gets_a_clear_message(model, words):
    with pytest.raises(lt.InputError, match=words):
        lt.simulate(lt.Riemann(1, 0.5), 1, model=model)


def test_a_formula_in_a_run_file_is_not_executed(tmp_path):
    lt.simulate(lt.Riemann(1, 0.5), 1, model="flux:exp(u)", out=tmp_path / "a.h5")
    with h5py.File(tmp_path / "a.h5", "r+") as file:
        file.attrs["model"] = f"flux:open('{tmp_path}/touched', 'w')"
    with pytest.raises(lt.InputError, match="not allowed"):
        lt.load(tmp_path / "a.h5")
    assert not (tmp_path / "touched").exists()
