import re
from pathlib import Path

import numpy as np
import pytest

import lattice_tui as lt
from lattice_tui.ui.run.session import Session
from lattice_tui.ui.widgets.forms import FormField


def shown(user):
    return user.app.screen.query_one("#main").panel


def fields(user):
    return [field.name for field in user.app.screen.query(FormField) if field.display]


@pytest.mark.slow
def test_the_form_shows_only_what_applies(use):
    @use(u_minus="1", u_plus="0.5", t_end="5")
    async def _(user):
        await user.press("e", "down", "down", *"toda")
        assert fields(user) == ["start", "piston", "t_end", "model"]
        await user.press("up", "up", "up", "pagedown")
        assert fields(user) == ["start", "r_minus", "v_minus", "r_plus", "v_plus", "t_end", "model"]
        await user.press("enter")
        await user.until(lambda: user.player.run.spec.initial == lt.ChainStep(0, 1, 0, 0))
        await user.press("1")
        assert fields(user) == ["u_minus", "u_plus", "t_end", "model"]


def test_a_chain_from_python_is_shown_with_no_word_of_u(use):
    run = lt.simulate(lt.ChainState([0.1, 0, -0.1], [0, 0.2, 0]), 5, model="toda", boundary="periodic")

    @use((160, 48), session=Session(run, None))
    async def _(user):
        assert fields(user) == ["start", "t_end", "model"]
        for keys in ("e", "escape v", "v", "v j", "escape ?", "escape x", "escape w", "s"):
            await user.press(*keys.split())
            assert not re.search(r"\bu(\b|_)", user.text), user.text


def test_m_shows_modes_r_and_v_and_the_export_follows(use):
    @use(model="fput:alpha=0.25", mode="1", t_end="30")
    async def _(user):
        await user.press("f", "space")
        await user.sees("done")
        run = user.player.run
        assert np.array_equal(shown(user).curves[0].y, lt.analysis.mode_energies(run)[:, 0])
        for values in (run.r, run.v):
            await user.press("m")
            assert np.array_equal(shown(user).curves[0].y, values[-1])
        runs, choices = user.bench.scene.as_export("profile", ".csv")
        lt.export(runs, "a.csv", **choices)
        assert Path("a.csv").read_text().startswith("n,v\n0,0.0\n")


@pytest.mark.slow
def test_every_preset_takes_every_view(use):
    @use(u_minus="1", u_plus="0.5", t_end="5")
    async def _(user):
        await user.press("p", "f")
        for data in (lt.ChainStep(0, 1, 0, -1), lt.Piston(1), lt.Impact(1), lt.Mode(1)):
            await user.press("8")
            await user.until(lambda: user.player.at_end)
            assert user.player.run.spec.initial == data
            await user.press(*"vmvmvm", "right", "+", "a", "a", "y", "y", "D", "D", "P", "p", "x", "escape")


@pytest.mark.slow
def test_theory_waves_and_sweeps_follow_the_chain(use):
    @use(model="toda", piston="1", t_end="100")
    async def _(user):
        await user.press("f", "space", "t")
        await user.sees("fitting")
        assert "full Whitham" in [curve.label for curve in shown(user).curves]
        await user.press("w", "2")
        await user.until(lambda: user.app.screen.wave and user.app.screen.wave.kind == "solitary")
        assert user.app.screen.wave.speed == lt.solitary_wave(0, amplitude=-0.5, model="toda").speed
        await user.press("s", "e")
        for text in ("0,1", "1", "150"):
            await user.type(text)
            await user.press("down")
        await user.press("enter")
        await user.sees("2 of 2")
        assert user.app.screen.table["regime"].tolist() == ["DSW+DSW", "DSW+DSW"]


def test_an_impact_opens_on_its_velocities(use):
    @use(model="toda", impact="1", t_end="2")
    async def _(user):
        assert shown(user).ylabel == "$v_n$"
