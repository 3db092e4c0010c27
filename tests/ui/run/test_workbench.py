from pathlib import Path

import numpy as np
import pytest

import lattice_tui as lt
from lattice_tui import figures
from lattice_tui.runs.simulation import writing
from lattice_tui.runs.spec import describe
from lattice_tui.runs.stepper import Stepper
from lattice_tui.ui import history
from lattice_tui.ui.run.session import Session

SHORT = {"u_minus": "1", "u_plus": "0.5", "t_end": "40"}


def shown(user):
    return user.app.run_screen.query_one("#main").panel


@pytest.mark.slow
def test_a_pinned_run_is_compared_exported_and_kept(use):
    @use(**SHORT)
    async def _(user):
        await user.press("f", "space")
        await user.sees("done")
        await user.press("p", "n")
        await user.until(lambda: user.player.at_end)
        first, second = (lt.simulate(lt.Riemann(1, level), 40).u[-1] for level in (0.5, 0.55))
        assert [curve.y.tolist() for curve in shown(user).curves] == [second.tolist(), first.tolist()]
        await user.press("D")
        assert np.array_equal(shown(user).curves[0].y, second - first)
        await user.press("x", "enter")
        await user.until(Path("run.pdf").exists)
        await user.press("P", "h")
        await user.sees("completed at t = 40")
        await user.press("enter")
        await user.until(lambda: user.player.run.spec.initial.u_plus == 0.5)
        assert len(history.entries()) == 2


def test_the_ray_axis_parity_and_going_to_a_place(use):
    @use(**SHORT)
    async def _(user):
        await user.press("a", "f", "space")
        await user.sees("done")
        assert [curve.label for curve in shown(user).curves] == ["$t$ = 10", "$t$ = 20", "$t$ = 40"]
        await user.press("a", "y", "j", *"20", "tab", "7", "tab", *"0,3", "enter")
        assert (user.player.run.t[user.player.frame], shown(user).ylim) == (20, (0, 3))
        assert [set(curve.x % 2) for curve in shown(user).curves] == [{0}, {1}]
        await user.press("i")
        await user.sees("neither Sixel nor Kitty")


def test_an_edited_form_says_that_it_has_not_run(use):
    @use(**SHORT)
    async def _(user):
        await user.press("e", *"1/3", "escape")
        await user.sees("not run")
        assert "step (1, 0.5)" in user.text
        await user.press("space")
        assert user.player.run.spec.initial.u_plus == 1 / 3


def test_a_sweep_is_kept_and_opens_again(use):
    @use()
    async def _(user):
        options = {"u_minus": "1", "u_plus": "0.5,1", "t_end": "300"}
        history.add_sweep(lt.sweep(u_minus=1, u_plus=[0.5, 1], t_end=300, workers=1), options).result()
        await user.press("h", "enter")
        await user.sees("2 of 2 points")
        assert list(user.app.sweep_screen.table["regime"]) == ["DSW", "constant"]


def test_the_history_keeps_to_its_budget(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    monkeypatch.setattr(history, "BUDGET", 1)
    for level in (0.1, 0.2):
        history.add_run(lt.simulate(lt.Riemann(1, level), 5))
    assert [lt.load(entry.path).spec.initial.u_plus for entry in history.entries()] == [0.2]


def test_a_file_that_a_job_is_writing_is_followed_and_not_computed(tmp_path):
    path = tmp_path / "job.h5"
    with writing(path, False) as writer:
        stepper = Stepper(describe(lt.Riemann(1, 0.5), 100), None, writer)
        writer.start(stepper.contents(), None)
        session = Session(lt.load(path), None, path)
        while not stepper.advance(30):
            pass
        writer.commit(stepper.contents())
        assert session.advance(100, 1).result().t[-1] == pytest.approx(30, abs=0.5)
        assert session.following
        assert not session.unsaved


def test_figures_of_several_runs_and_times(cli):
    runs = [lt.simulate(lt.Riemann(0.5, 1), 400, times=count) for count in (9, 5)]
    lines = figures.profile(runs[0], time=[200, 400], similarity=True).axes[0].lines
    assert [np.interp(1.5, *line.get_data()) for line in lines] == pytest.approx([0.75, 0.75], abs=0.01)
    assert not np.any(figures.profile(runs, difference=True).axes[0].lines[0].get_ydata())
    runs[0].save("a.h5")
    assert cli("export a.h5 a.h5 --time 100,200 --out both.png").status == 0
    assert cli("export a.h5 a.h5 --out both.npz").status == 2
    assert cli("export a.h5 a.h5 --time 100 --difference --out both.csv").status == 0
    assert Path("both.csv").read_text().startswith("n,u [run 1],u [run 2],difference\n")


def test_a_comparison_names_both_runs_and_says_where_the_pin_ends(use):
    @use(**SHORT)
    async def _(user):
        await user.press("f", "space")
        await user.sees("done")
        await user.press("p", "n")
        await user.until(lambda: user.player.at_end)
        await user.sees("u_plus  ─ 0.55  ─ pin 0.5")
        await user.press("D")
        await user.sees("u_plus 0.55 minus pin 0.5")
        await user.press("c")
        await user.sees("the pin ends at t = 40")


def test_no_drift_is_shown_for_what_a_model_does_not_conserve(use):
    @use(u_minus="1", u_plus="0.5", t_end="0.5", model="rate:u*(left-right)*(1+left**2)")
    async def _(user):
        await user.press("d", "f", "space")
        await user.sees("done")
        assert user.text.count("not conserved") == 2


def test_the_file_picker_opens_a_run_at_80_columns(use):
    @use()
    async def _(user):
        lt.simulate(lt.Riemann(1, 0.25), 5).save("chosen.h5")
        await user.press("o", "enter")
        await user.sees("Run files")
        await user.sees("chosen.h5")
        await user.press("end", "enter", "enter")
        await user.until(lambda: user.player.run.spec.initial.u_plus == 0.25)
