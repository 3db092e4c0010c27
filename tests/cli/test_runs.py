import re
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import lattice_tui as lt
from lattice_tui.lattice.presets import PRESETS


def onset_by_scipy():
    """When max|u| first passes 2 after the step (1, -0.8), on a lattice whose fixed ends no wave reaches."""

    def rate(t, u):
        return np.concatenate([[0], (u[:-2] ** 2 - u[2:] ** 2) / 2, [0]])

    def excess(t, u):
        return np.abs(u).max() - 2

    excess.terminal = True
    step = np.where(np.arange(-1600, 1300) <= 0, 1.0, -0.8)
    return solve_ivp(rate, (0, 800), step, "DOP853", t_eval=[], events=excess, rtol=1e-11, atol=1e-11).t_events[0][0]


def test_the_main_job(cli):
    status, out, err = cli("run --u-minus 1 --u-plus -0.8 --t-end 1000 --out run.h5 --figure run.png")
    assert (status, err) == (0, "")
    blow_up = lt.load("run.h5").blow_up
    assert float(re.search(r"onset +t = ([\d.]+)", out)[1]) == pytest.approx(onset_by_scipy(), abs=0.005)
    assert f"t = {blow_up.time:.4g} at site n = {blow_up.site}" in out
    assert "t = 859.3" in out  # a regression value: the crossing is chaotic, and belongs to this dt alone
    assert "sensitive" in out
    assert Path("run.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("preset", PRESETS)
def test_presets(cli, preset):
    assert cli(f"run --preset {preset} --json").json["outcome"] == ("blow-up" if preset == "blow-up" else "completed")


def test_run_resume_export(cli):
    Path("data.csv").write_text("n;u\n3;1,5\n4;1,25\n5;1\n6;1,1\n")
    assert cli("run --initial data.csv --boundary periodic --t-end 5 --times 0:5:3 --out a.h5").status == 0
    report = cli("resume a.h5 --t-end 10 --json").json
    assert (report["t"], report["frames"], report["blow_up"]) == (10, 5, None)
    assert cli("export a.h5 --out a.csv --json").json == {"files": ["a.csv"]}
    expected = lt.simulate(lt.Profile([1.5, 1.25, 1, 1.1], 3), 10, boundary="periodic")
    assert np.array_equal(lt.read_initial("a.csv").values, expected.u[-1])


def test_driven_ends_from_a_file(cli):
    t = np.linspace(0, 5, 101)
    np.savetxt("ends.txt", np.column_stack([t, 1 + np.sin(t) / 5, np.ones(101)]))
    assert cli("run --u-minus 1 --u-plus 1 --sites 10 --drive ends.txt --t-end 5 --out a.h5").status == 0
    run = lt.load("a.h5")
    assert run.u[:, 0] == pytest.approx(1 + np.sin(run.t) / 5, abs=1e-9)


def test_an_unstable_step_is_a_failure(cli):
    result = cli("run --preset dsw --dt 3 --json")
    assert (result.status, result.json["outcome"]) == (1, "unstable-step")
    assert "not blow-up" in result.err


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("run", "no initial data"),
        ("run --u-minus 1", "needs u_plus"),
        ("run --u-minus one --u-plus 0", "u_minus must be a number"),
        ("run --u-minus nan --u-plus 0", "must be finite"),
        ("run --preset dsw --t-end -1", "positive"),
        ("run --preset nope", "preset must be one of"),
        ("run --preset dsw --initial mine.png", "both set"),
        ("run --preset dsw --t-end 1e5 --out no/such.h5", "no folder"),
        ("run --preset dsw --t-end 1e5 --out new.h5 --figure mine.png", "--force"),
        ("run --preset dsw --t-end 1e5 --figure a.jpeg", "cannot tell the format"),
        ("run --preset dsw --t-end 1e5 --figure a.png --kind nope", "must be one of"),
        ("run --preset dsw --out . --force", "a folder"),
        ("run --initial [red]missing.csv", "cannot read [red]missing.csv"),
        ("resume mine.png", "not a lattice-tui run file"),
    ],
)
def test_bad_input_gets_one_line_and_changes_nothing(cli, tmp_path, command, message):
    Path("mine.png").write_text("mine")
    status, out, err = cli(f"{command} --json")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_info(cli):
    report = cli("info --json").json
    assert report["version"] == version("lattice-tui")
    assert report["cpu_variant"] == report["cpu_variants"][-1]


def test_a_run_says_how_far_it_holds(cli):
    assert "unchecked" in cli("run --preset dsw --t-end 100 --no-check --out a.h5").out
    assert cli("info a.h5 --json").json["error_estimate"] is None
    checked = cli("check a.h5 --json --figure error.png").json
    assert checked["error_estimate"] == cli("run --preset dsw --t-end 100 --json").json["error_estimate"]
    assert (checked["error_estimate"]["trusted_until"], checked["files"]) == (100, ["error.png"])


@pytest.mark.slow
def test_only_digits_that_hold_are_printed(cli):
    out = cli("run --u-minus 1 --u-plus -0.73 --t-end 3000 --check").out
    assert "t = 2700 +- 100" in out
    assert "reproducible" not in out
    assert re.search(r"max\|u\| +1\.\d{1,3}\n", cli("run --preset dsw --method split2").out)
