import sys

import numpy as np
import pytest
from PIL import Image
from scipy.io import loadmat

import lattice_tui as lt
from lattice_tui import figures
from lattice_tui.exports.runs import KINDS
from lattice_tui.plots.panel import Map, column_extremes, rasterise
from lattice_tui.plots.runs import fourier_amplitudes


@pytest.fixture
def run(step_run):
    return step_run(1, 0.5, 40, times=5)


def test_a_profile_shows_the_frame_asked_for(run):
    axes = figures.profile(run, time=21, window=(-5, 5)).axes[0]
    assert axes.get_title("right") == "$t$ = 20"
    assert np.array_equal(axes.lines[0].get_ydata(), run.u[2, np.abs(run.n) <= 5])
    assert "matplotlib.pyplot" not in sys.modules


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "modes"])  # which only a chain has
@pytest.mark.slow
def test_every_figure_of_awkward_runs(tmp_path, kind):
    blown = lt.simulate(lt.Profile([-1, 1, 0], source=r"$\bad{ [x].csv"), 5, boundary="periodic", times=[])
    for name, run in {"blown": blown, "zero": lt.simulate(lt.Riemann(0, 0), 1, model="volterra")}.items():
        assert lt.export(run, tmp_path / f"{name}.svg", kind=kind).read_text().startswith("<?xml")


@pytest.mark.slow
def test_picture_formats(tmp_path, run):
    assert lt.export(run, tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    assert Image.open(lt.export(run, tmp_path / "a.PNG", kind="profile")).size == (1400, 720)
    assert Image.open(lt.export(run, tmp_path / "a.gif")).n_frames == 5


def test_data_formats_hold_every_digit(tmp_path, run):
    assert np.array_equal(np.load(lt.export(run, tmp_path / "a.npz"))["u"], run.u)
    assert np.array_equal(loadmat(lt.export(run, tmp_path / "a.mat"))["monitor_energy"][0], run.monitor.energy)
    profile = lt.read_initial(lt.export(run, tmp_path / "a.csv"))
    assert (profile.first_site, profile.values.tolist()) == (run.n[0], run.u[-1].tolist())
    table = np.loadtxt(lt.export(run, tmp_path / "b.csv", kind="spacetime"), delimiter=",", skiprows=1)
    assert np.array_equal(table[:, 1:], run.u.T)


def test_an_option_with_no_effect_is_refused(tmp_path, run):
    with pytest.raises(lt.InputError, match="time does not apply"):
        lt.export(run, tmp_path / "a.png", kind="monitors", time=3)
    assert not list(tmp_path.iterdir())


def test_period_two_survives_reduction():
    u = np.resize([0.2, 1.0], 100_000)
    _, low, high = column_extremes(u, 50)
    assert (set(low), set(high)) == ({0.2}, {1.0})
    chart = Map(np.arange(len(u)), np.array([0.0, 1.0]), [u, -u].__getitem__, (0, 1), "u")
    assert rasterise(chart, (0, len(u) - 1), (0, 1), 50, 2).tolist() == [[1.0] * 50, [-1.0] * 50]


def test_the_spectrum_finds_a_cosine():
    k, amplitude = fourier_amplitudes(3 + 0.4 * np.cos(1.1 * np.arange(200)))
    assert (k[np.argmax(amplitude)], amplitude.max()) == pytest.approx((1.1, 0.4), abs=0.004)


@pytest.mark.parametrize("suffix", [".pdf", ".eps"])
@pytest.mark.slow
def test_fonts_are_true_type(step_run, tmp_path, suffix):
    figures.profile(step_run(1, 0.5, 30)).savefig(tmp_path / f"a{suffix}")
    lt.export(step_run(1, 0.5, 30), tmp_path / f"b{suffix}", kind="profile")
    for path in tmp_path.iterdir():
        assert b"/Type3" not in path.read_bytes()
        assert b"/FontType 3" not in path.read_bytes()


def test_the_difference_of_two_run_files_is_exported_at_the_later_runs_own_time(cli):
    first, second = (lt.simulate(lt.Riemann(1, level), 20, times=count) for level, count in ((0.5, 2), (0.4, 5)))
    n, shown = figures.profile([first, second], time=5, difference=True).axes[0].lines[-1].get_data()
    ours, theirs = (lt.simulate(run.spec.initial, 5) for run in (second, first))
    assert shown == pytest.approx(np.interp(n, ours.n, ours.u[-1]) - np.interp(n, theirs.n, theirs.u[-1]), abs=1e-6)
    first.save("a.h5")
    second.save("b.h5")
    assert cli("export a.h5 b.h5 --difference --out d.png").status == 0
    assert cli("export a.h5 --difference --out e.png").status == 2
