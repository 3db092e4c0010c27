import csv
import shlex
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import lattice_tui as lt
from lattice_tui import figures
from lattice_tui.inputs.recipes import command_line, options_of, python_call


def test_a_piston_is_run_compared_and_drawn_under_its_envelope(cli):
    report = cli("run --model hertz:d=1 --piston 1 --t-end 300 --out piston.h5 --no-check --json").json
    assert (report["momentum_drift"], report["parameters"]["speed"]) == (approx(0, abs=1e-9), 1)
    compared = cli("compare piston.h5 --json").json
    assert (compared["piston"], compared["quantities"]["middle_r"]["difference"]) == (1, approx(0, abs=1e-4))
    run = lt.load("piston.h5")
    for axes, values in zip(figures.profile(run, theory=True).axes, (run.r[-1], run.v[-1]), strict=True):
        envelope = np.concatenate([line.get_ydata() for line in axes.lines[1:] if line.get_linestyle() == "-"])
        assert (envelope.min(), envelope.max()) == approx((values.min(), values.max()), abs=0.1)


def test_a_modes_figure_and_table_hold_its_energies(cli):
    assert cli("run --model fput:alpha=0.25 --mode 2 --springs 16 --t-end 50 --out a.h5").status == 0
    run = lt.load("a.h5")
    energies = lt.analysis.mode_energies(run)
    drawn = {line.get_label(): line.get_ydata() for line in figures.overview(run).axes[0].lines}
    assert np.array_equal(drawn["$j$ = 2"], energies[:, 1])
    cli("export a.h5 --kind modes --out modes.csv")
    assert np.array_equal(np.loadtxt("modes.csv", delimiter=",", skiprows=1)[:, 1:], energies)


@pytest.mark.slow
@pytest.mark.parametrize("field", ["r", "v"])
@pytest.mark.parametrize("kind", ["overview", "profile", "spacetime", "probes", "phase-plane", "spectrum"])
def test_each_figure_shows_the_field_asked_for(tmp_path, kind, field):
    run = lt.simulate(lt.Impact(1), 20, model="toda", sites=12)
    labels = [axes.get_ylabel() for axes in getattr(figures, kind.replace("-", "_"))(run, field=field).axes]
    assert any(f"{field}_n" in label or f"{field}(k)" in label for label in labels)
    assert not any("u_n" in label for label in labels)


@pytest.mark.parametrize("name", ["a.h5", "a.csv", "a.npz", "a.mat"])
@pytest.mark.parametrize("boundary", ["periodic", "free"])
def test_an_export_is_initial_data(tmp_path, name, boundary):
    r, v = np.random.default_rng(1).uniform(-0.3, 0.3, (2, 6))
    data = lt.ChainState(r if boundary == "periodic" else r[1:], v, 3)
    run = lt.simulate(data, 2, model="toda", boundary=boundary, times=6)
    state = lt.read_initial(lt.export(run, tmp_path / name))
    assert (state.r.tolist(), state.v.tolist(), state.first_particle) == (run.r[-1].tolist(), run.v[-1].tolist(), 3)


@pytest.mark.parametrize(
    "text", ["r,v\n0.1,1\n0.2,2\n,3\n", "v r\n1 0.1\n2 0.2\n3\n", "# n r v\n0 .1 1\n1 .2 2\n2 NaN 3\n"]
)
def test_a_table_may_leave_its_last_spring_out(tmp_path, text):
    (tmp_path / "a.txt").write_text(text)
    state = lt.read_initial(tmp_path / "a.txt")
    assert (state.r.tolist(), state.v.tolist()) == ([0.1, 0.2], [1, 2, 3])


@pytest.mark.parametrize(
    "options",
    [
        "--preset toda-shock --t-end 5",
        "--model toda --impact 1 --sites 6 --t-end 3",
        "--model fput --set beta=2 --mode 3 --amplitude 0.5 --t-end 3",
        "--model toda --wave solitary:background=0,speed=1.5 --t-end 3",
        "--model toda --initial rv.csv --drive ends.csv --t-end 3",
    ],
)
def test_the_copied_command_and_call_repeat_the_run(cli, options):
    Path("rv.csv").write_text("r,v\n0.1,0\n0.2,0.5\n0,0\n,0\n")
    Path("ends.csv").write_text("t,left,right\n" + "".join(f"{t},{t / 10},0\n" for t in range(6)))
    assert cli(f"run {options} --out a.h5").status == 0
    run = lt.load("a.h5")
    if "drive" in options:
        assert run.v[:, 0] == approx(run.t / 10)
        return
    texts, names = options_of(run.spec), {}
    exec(python_call(texts), names)
    cli([*shlex.split(command_line(texts))[1:], "--out", "b.h5"])
    assert run.v.tolist() == names["run"].v.tolist() == lt.load("b.h5").v.tolist()


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("run --piston 1", "is data for a chain"),
        ("run --model toda --preset dsw", "needs both r and v"),
        ("run --model toda", "give --piston"),
        ("run --model toda --piston 1 --v-minus 1", "both set the initial data"),
        ("run --model toda --springs 8", "give its number"),
        ("run --initial rv.csv", "is data for a chain"),
        ("run --model toda --initial u.csv", "needs both r and v"),
        ("run --model toda --initial gap.csv", "line 3 has an empty cell"),
        ("run --model toda --piston 1 --figure a.png --kind modes", "normal modes need"),
        ("predict --preset cradle", "--piston"),
        ("wave --model toda --background 0 --speed 2 --stability", "not computed"),
    ],
)
def test_a_slip_gets_one_clear_message(cli, command, words):
    for name, text in {"rv": "r,v\n0,1\n0,2\n", "u": "u\n1\n2\n", "gap": "r,v\n0,1\n,2\n0,3\n"}.items():
        Path(f"{name}.csv").write_text(text)
    result = cli(command)
    assert (result.status, len(result.err.splitlines()), words in result.err) == (2, 1, True)


def test_a_waves_table_has_r_and_v(cli):
    cli("wave --model toda --background 0 --speed 1.5 --out wave.csv")
    rows = list(csv.DictReader(Path("wave.csv").read_text().splitlines()))
    wave = lt.solitary_wave(0, 1.5, model="toda")
    assert (float(rows[600]["r"]), float(rows[600]["v"])) == approx((wave.at(0), wave.velocity(0)))


@pytest.mark.slow
def test_a_sweep_varies_a_chains_own_parameter():
    with ThreadPoolExecutor(1) as threads:
        table = lt.sweep(model="fput", alpha=[0.25, 0.5], piston=-1, t_end=600, executor=threads)
    assert table["regime"].tolist() == table["predicted_regime"].tolist() == ["DSW", "DSW"]
    # Computed for this project by an independent prototype of the full Whitham equations
    assert (table["middle_r"][0], table["soliton_speed"][0]) == approx((0.904171, 1.135047), abs=5e-4)
    theory, measured = figures.sweep(table).axes[0].lines[-2:]
    assert theory.get_ydata() == approx(measured.get_ydata(), abs=5e-4)


def test_a_formula_keeps_a_parameter_that_is_named_as_a_chains_option():
    with ThreadPoolExecutor(1) as threads:
        table = lt.sweep(formula="amplitude*exp(-n**2)", amplitude=[0.1, 0.2], t_end=1e-6, executor=threads)
    assert table["max_abs"] == approx([0.1, 0.2])


def test_a_table_of_the_fourth_format_is_taken_up(tmp_path):
    path = shutil.copy(Path(__file__).parents[1] / "data/sweep-4.csv", tmp_path)
    threads = ThreadPoolExecutor(1)
    threads.shutdown()  # so that no point can run
    table = lt.sweep(model="fput", alpha=0.25, r_minus=[0.5, 1], out=path, executor=threads)
    # Computed for this project by an independent prototype of the full Whitham equations
    assert table["right_soliton_speed"][1] == approx(1.081589, abs=1e-4)


def test_a_sweep_of_pistons_names_its_simpler_theory_as_dsw_fitting():
    with ThreadPoolExecutor(1) as threads:
        table = lt.sweep(model="fput:alpha=1", piston=[-0.5, -1], t_end=200, executor=threads)
    labels = {line.get_label() for line in figures.sweep(table, kind="soliton_speed").axes[0].lines}
    assert "DSW fitting" in labels
