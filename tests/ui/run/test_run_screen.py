import shlex
from pathlib import Path

import numpy as np
import pytest

import lattice_tui as lt
from lattice_tui.inputs.recipes import options_of
from lattice_tui.ui.run.session import Session


@pytest.mark.slow
def test_a_newcomers_first_minute(use):
    @use()
    async def _(user):
        await user.matches("start")
        await user.press("5")
        await user.until(lambda: user.player.run.t[-1] > 10)
        await user.press("e")
        await user.type("-0.8")
        await user.sees("not run   blow-up")
        await user.press("enter", "f")
        await user.sees("BLOW-UP")
        blow_up = lt.simulate(lt.Riemann(1, -0.8), 1000).blow_up  # tests/cli checks this onset against SciPy
        assert f"BLOW-UP  onset t = {blow_up.onset:.5g}, crossing t = {blow_up.time:.5g}" in user.text
        await user.matches("blow-up")
        await user.press("b")
        await user.sees(f"n = {user.player.run.blow_up.site}  u = -1000")
        await user.press("x", "enter")
        await user.sees("Wrote")
        assert Path("run.pdf").read_bytes().startswith(b"%PDF")


def test_errors_show_beside_the_field_and_block_the_run(use):
    @use()
    async def _(user):
        await user.press("e")
        await user.type("[b]x")
        await user.sees("not '[b]x'")
        assert "u_plus must be" in user.text.splitlines()[3]
        await user.press("enter")
        assert not user.player.playing
        await user.type("0.9")
        await user.until(lambda: "must be" not in user.text)


def test_stepping_scrubbing_and_continuing_keep_the_trajectory(use):
    @use(u_minus="1", u_plus="0.5", t_end="50")
    async def _(user):
        await user.press(".")
        await user.sees("t =   0.25 of 50")
        await user.press("f", "space")
        await user.sees("done")
        await user.press(",", ",")
        await user.sees("t =   49.5 of 50")
        await user.press("home", "left")
        await user.sees("n = 0  u = 1")
        await user.press("c")
        await user.sees("done    t =    100")
        run, whole = user.player.run, lt.simulate(lt.Riemann(1, 0.5), 100)
        assert np.array_equal(run.t, whole.t)
        assert np.array_equal(run.u, whole.u)
        await user.press("r")
        await user.sees("ready")


@pytest.mark.parametrize("size", [(80, 24), (160, 48)])
def test_views(use, size):
    @use(size, u_minus="1", u_plus="-0.5", t_end="200")
    async def _(user):
        await user.press("f", "space")
        await user.sees("done")
        await user.press("d", "v")
        await user.sees("M drift")
        await user.sees("t upwards")
        await user.press("d", "v")
        await user.sees("du_n/dt")
        await user.matches(f"site-{size[0]}")


@pytest.mark.slow
def test_rare_parameters_are_folded_away(use):
    @use(u_minus="1", u_plus="0.5", t_end="5", width="3")
    async def _(user):
        await user.sees("More (1 set)")
        await user.press("e", "tab", "tab", "tab", "enter")
        await user.sees("width     3")
        await user.press("tab", "1", "tab", "2", "shift+tab", "backspace", "enter")
        await user.sees("u_minus")
        assert "width     3" not in user.text
        assert user.player.run.spec.initial == lt.Riemann(1, 0.5, center=2, width=3)


def test_the_mouse(use):
    @use()
    async def _(user):
        await user.press("f")
        await user.click("ChoiceBar", (15, 0))
        await user.sees("done")
        assert user.player.run.spec.initial == lt.Riemann(0.5, 1)
        await user.click("Timeline", (44, 0))
        assert 400 < user.player.run.t[user.player.frame] < 600
        await user.click("#main", (45, 5))
        cursor = user.bench.viewport.cursor
        await user.press("+", "+", "]")
        low, high = user.bench.viewport.window
        assert low < cursor < (low + high) / 2
        assert high - low == pytest.approx(len(user.player.run.n) / 4, abs=1)
        await user.click("RegimeMap", (22, 5))
        await user.sees("regime    TDSW")


@pytest.mark.slow
def test_export_asks_before_overwriting_and_its_recipes_repeat_the_run(use, cli):
    Path("mine.h5").write_text("mine")

    @use(u_minus="1", u_plus="0.3", center="2", t_end="20", times="1,7.5", probes="3", model="power:1.5", dt="0.1")
    async def _(user):
        await user.press("f", "space")
        await user.sees("done")
        await user.press("x")
        await user.type("mine.h5")
        await user.press("enter")
        await user.sees("exists. Replace it?")
        await user.press("n")
        assert Path("mine.h5").read_text() == "mine"
        await user.click(user.app.screen.query("Button")[1])
        Path("command").write_text(user.app.clipboard)
        await user.click(user.app.screen.query("Button")[2])
        Path("call").write_text(user.app.clipboard)
        await user.click("#export")
        await user.sees("Replace it?")
        await user.press("y")
        await user.sees("Wrote")

    assert cli([*shlex.split(Path("command").read_text())[1:], "--out", "again.h5"]).status == 0
    exec(Path("call").read_text(), names := {})
    for again in (lt.load("again.h5"), names["run"]):
        assert np.array_equal(again.u, lt.load("mine.h5").u)


def test_a_saved_run_replays_and_continues(use, tmp_path):
    u0 = 1 + 0.1 * np.sin(np.arange(30))
    run = lt.simulate(u0, 10, boundary="periodic", out=tmp_path / "a.h5")

    @use(session=Session(run, options_of(run.spec), tmp_path / "a.h5"))
    async def _(user):
        await user.sees("running")
        await user.press("f")
        await user.sees("done")
        await user.press("c")
        await user.sees("done    t =     20")
        assert np.array_equal(user.player.run.u[-1], lt.simulate(u0, 20, boundary="periodic").u[-1])
        await user.press("o", *"b.h5", "enter")
        await user.sees("cannot read b.h5")


@pytest.mark.slow
def test_help_palette_and_resize(use):
    @use()
    async def _(user):
        await user.press("?")
        await user.sees("Jump to the blow-up")
        await user.press("escape", ":", *"value or drift")
        await user.sees("Look; key d")
        await user.press("enter")
        await user.sees("M drift")
        for size in [(20, 6), (300, 80), (80, 24)]:
            await user.pilot.resize_terminal(*size)
        await user.sees("E drift")


def test_an_unstable_step_is_not_shown_as_blow_up(use):
    @use(u_minus="1", u_plus="0.5", dt="5")
    async def _(user):
        await user.press("space")
        await user.sees("unstable-step, not blow-up")
