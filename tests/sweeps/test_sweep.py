import csv
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import lattice_tui as lt
from lattice_tui import analysis, figures


class Counting(ThreadPoolExecutor):
    def __init__(self):
        super().__init__(1)
        self.points = []

    def submit(self, function, point):
        self.points.append(point)
        return super().submit(function, point)


@pytest.fixture
def threads():
    with Counting() as executor:
        yield executor


def stored(path, column):
    """A column of a table's file, as the standard library reads it."""
    return [float(row[column] or "nan") for row in csv.DictReader(Path(path).read_text().splitlines())]


def test_a_grid_on_local_processes_sees_what_single_runs_do(step_run):
    table = lt.sweep(u_minus=[1, -0.5], u_plus=np.array([-0.8, 0.5, 1]))
    assert table["regime"].tolist() == ["blow-up", "DSW", "constant", "DSW", "SS", "DSW+SS+RW"]
    assert (table["regime"] == table["predicted_regime"]).all()
    assert table["blow_up_time"][0] == step_run(1, -0.8, 1000).blow_up.time
    assert table["soliton_speed"][1] == approx(analysis.measure_dsw(step_run(1, 0.5, 1000)).soliton_speed, abs=1e-9)
    assert np.isnan(table["soliton_speed"][0])


def test_a_list_of_points_may_differ_in_any_parameter(threads):
    points = [
        {"preset": "rw", "model": lt.Polynomial([0, 1, 0, 1])},
        {"binary": (1, 0.5), "sites": 8, "boundary": "periodic"},
    ]
    table = lt.sweep(points, t_end=300, executor=threads)
    assert table["regime"].tolist() == ["RW", ""]
    assert table["fan_outer_speed"][0] == approx(4, rel=0.01)
    assert table["max_abs"][1] == 1


def test_t_max_lengthens_only_the_unclear_points(threads, step_run):
    table = lt.sweep(u_minus=1, u_plus=[0.5, -0.8], t_end=300, t_max=5000, executor=threads)
    assert table["regime"].tolist() == ["DSW", "blow-up"]
    assert table["t"] == approx([300, step_run(1, -0.8, 1000).blow_up.time], abs=0.01)


def test_a_failed_point_is_recorded_and_the_rest_go_on(threads):
    with pytest.warns(lt.LatticeWarning, match="1 of 2 points failed"):
        table = lt.sweep(preset="dsw", t_end=[-1, 300], executor=threads)
    assert table["outcome"].tolist() == ["failed", "completed"]
    assert "t_end must be positive" in table.failed[0]["note"]


def test_a_table_resumes_from_any_cut(threads, tmp_path):
    path, parameters = tmp_path / "table.csv", {"u_minus": 1, "u_plus": [0.2, -0.3, 1], "t_end": 300}
    lt.sweep(**parameters, out=path, executor=threads)
    whole = path.read_bytes()
    for length in np.random.default_rng(0).integers(whole.index(b"\n") + 1, len(whole), 5):
        path.write_bytes(whole[:length])
        threads.points.clear()
        lt.sweep(**parameters, out=path, executor=threads)
        assert len(threads.points) == 4 - whole[:length].count(b"\n")
        assert path.read_bytes() == whole


def test_a_table_of_the_first_format_is_taken_up(threads, tmp_path):
    path = shutil.copy(Path(__file__).parents[1] / "data/sweep-1.csv", tmp_path)
    onset = stored(path, "blow_up_onset")[0]
    with pytest.warns(lt.LatticeWarning):
        table = lt.sweep(u_minus=1, u_plus=[-0.8, 0.5], dt=[0.125, -1], model="quadratic", out=path, executor=threads)
    assert [point["dt"] for point in threads.points] == ["-1", "-1"]
    assert table["blow_up_onset"][0] == onset


def test_a_table_of_the_second_format_is_taken_up(threads, tmp_path):
    path = shutil.copy(Path(__file__).parents[1] / "data/sweep-2.csv", tmp_path)
    onset = stored(path, "blow_up_onset")[0]
    table = lt.sweep(u_minus=1, u_plus=[-0.8, 0.5], check=True, out=path, executor=threads)
    assert not threads.points
    assert table["blow_up_onset"][0] == onset
    assert table["trusted_until"][1] == 1000


def test_a_table_of_the_third_format_is_taken_up(threads, tmp_path):
    path = shutil.copy(Path(__file__).parents[1] / "data/sweep-3.csv", tmp_path)
    speeds = stored(path, "soliton_speed")
    table = lt.sweep(model="flux:u**2 + a*u**4", a=[0, 0.2], u_minus=1, u_plus=0.2, out=path, executor=threads)
    assert not threads.points
    assert table["soliton_speed"].tolist() == speeds


def test_other_files_are_never_overwritten(threads, tmp_path):
    path = tmp_path / "table.csv"
    lt.sweep(preset="rw", t_end=5, out=path, executor=threads)
    for contents, words in [
        (path.read_bytes(), "not in this sweep"),
        (b"n,u\n1,2\n", "not an intact"),
        (b"\xff", "not an intact"),
    ]:
        path.write_bytes(contents)
        with pytest.raises(lt.InputError, match=words):
            lt.sweep(preset="rw", t_end=6, out=path, executor=threads)
        assert path.read_bytes() == contents


def test_a_files_name_stays_text_and_still_resumes(threads, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("=a,$b$.txt").write_text("1\n2\n1\n1\n")
    for _ in range(2):
        lt.sweep(initial="=a,$b$.txt", t_end=[1, 2], out="table.csv", executor=threads)
    assert len(threads.points) == 2
    assert next(csv.DictReader(Path("table.csv").read_text().splitlines()))["initial"] == "'=a,$b$.txt"


def test_bisection_finds_the_papers_boundary(threads, tmp_path):
    """The paper has it at u_minus = 0.18, in its section on the unsteady shock."""
    for _ in range(2):
        found = lt.find_boundary(u_minus=(0.1, 0.3), u_plus=1, tolerance=2e-3, out=tmp_path / "b.csv", executor=threads)
    assert (found.below, found.above) == ("US", "RW")
    assert 0.18 < found.low < found.high < 0.19
    assert len(threads.points) == len(found.table)


def test_bisection_reports_a_gradual_onset_as_a_band(threads):
    """The paper has it at u_minus = -0.26, in its section on the unsteady shock."""
    found = lt.find_boundary(u_minus=(-0.35, -0.2), u_plus=1, tolerance=4e-3, executor=threads)
    assert not found.sharp
    assert found.low < -0.26 < found.high
    assert "" in found.table["regime"]


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"u_minus": (0.4, 0.6), "u_plus": 1}, "both ends"),
        ({"u_minus": (-0.5, 0.5), "u_plus": 1}, "third regime, US"),
        ({"u_minus": (0.1, 0.3), "u_plus": 1, "t_end": 10}, "too short"),
        ({"u_minus": (0.1, 0.3), "u_plus": (1, 2)}, "two values of one"),
    ],
)
def test_bisection_refusals(threads, parameters, words):
    with pytest.raises(lt.LatticeError, match=words):
        lt.find_boundary(**parameters, executor=threads)


def test_each_figure_shows_the_tables_numbers(threads):
    plane = lt.sweep(u_minus=[0.5, 1], u_plus=[0.5, 1], t_end=600, executor=threads)
    legend = [text.get_text() for text in figures.sweep(plane).axes[0].get_legend().texts]
    assert legend[:3] == ["RW", "DSW", "constant"]
    line = lt.sweep(u_minus=1, u_plus=[-0.8, 0.4, 0.5], executor=threads)
    assert figures.sweep(line).axes[0].lines[0].get_ydata()[0] == line["blow_up_time"][0]
    curves = {curve.get_label(): curve.get_ydata()[1:] for curve in figures.sweep(line, kind="speeds").axes[0].lines}
    assert curves["lattice"] == approx(curves["best theory"], abs=1e-3)


def test_a_second_parameter_gets_a_series_for_each_value(threads):
    table = lt.sweep(u_minus=1, u_plus=[-0.85, -0.8], dt=[0.125, 0.2], executor=threads)
    assert {"dt = 0.125", "dt = 0.2"} < {line.get_label() for line in figures.sweep(table).axes[0].lines}


def resaved(path, delimiter, encoding):
    """As a spreadsheet might: its own dialect, nine digits, and a column of the user's."""

    def cell(text):
        try:
            return f"{float(text):.9g}".replace(".", "," if delimiter == ";" else ".")
        except ValueError:
            return text

    header, *rows = csv.reader(path.read_text().splitlines())
    with path.open("w", newline="", encoding=encoding) as file:
        csv.writer(file, delimiter=delimiter).writerows([["mine", *header], *(["ok", *map(cell, row)] for row in rows)])


@pytest.mark.parametrize(("delimiter", "encoding"), [(";", "utf-8-sig"), ("\t", "utf-16"), (",", "cp1252")])
def test_a_table_survives_a_spreadsheet(threads, tmp_path, delimiter, encoding):
    path = tmp_path / "table.csv"
    lt.sweep(u_minus=1, u_plus=[1 / 3, 0.5], t_end=5, out=path, executor=threads)
    resaved(path, delimiter, encoding)
    table = lt.sweep(u_minus=1, u_plus=[1 / 3, 0.5, 0.7], t_end=5, out=path, executor=threads)
    assert (len(threads.points), table["u_plus"][0]) == (3, 1 / 3)
    assert [row["mine"] for row in csv.DictReader(path.read_text().splitlines())] == ["ok", "ok", ""]


def test_a_spoilt_cell_is_named(threads, tmp_path):
    path = tmp_path / "table.csv"
    lt.sweep(u_minus=1, u_plus=[0.25, 0.5], t_end=5, out=path, executor=threads)
    path.write_text(path.read_text().replace("1.0,0.5,", "1.0,01-May,"))
    with pytest.raises(lt.InputError, match="line 3 has '01-May' for u_plus") as refusal:
        lt.sweep(u_minus=1, u_plus=[0.25, 0.5], t_end=5, out=path, executor=threads)
    assert "--force" not in str(refusal.value)


def test_a_table_knows_its_inputs(threads, tmp_path):
    data, options = tmp_path / "u.txt", {"out": tmp_path / "table.csv", "executor": threads}
    data.write_text("1\n2\n1\n1\n")
    lt.sweep(initial=data, t_end=1, **options)
    data.write_text("1\n3\n1\n1\n")
    with pytest.raises(lt.InputError, match="other contents of"):
        lt.sweep(initial=data, t_end=[1, 2], **options)


def test_a_table_stays_until_its_replacement_has_a_result(threads, tmp_path):
    (path := tmp_path / "table.csv").write_text("mine")
    with pytest.warns(lt.LatticeWarning, match="failed"):
        lt.sweep(preset="dsw", dt=5, out=path, overwrite=True, executor=threads)
    assert path.read_text() == "mine"


def test_a_sweep_can_be_checked_afterwards(threads, tmp_path):
    options = {"u_minus": 1, "u_plus": [0.5, -0.8], "out": tmp_path / "table.csv", "executor": threads}
    assert np.isnan(lt.sweep(**options)["error"]).all()
    for _ in range(2):
        table = lt.sweep(**options, check=True)
    assert len(threads.points) == 4
    assert 1e-9 < table["error"][0] < 1e-7
    assert table["onset_error"][1] < 1e-3


def test_a_mistake_in_a_huge_grid_is_found_without_building_it():
    with pytest.raises(lt.InputError, match="dt must be positive"):
        lt.sweep(u_minus=np.linspace(0, 1, 1000), u_plus=np.linspace(0, 1, 1000), dt=-1)
