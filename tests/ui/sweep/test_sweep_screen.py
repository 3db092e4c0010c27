import shlex
from pathlib import Path

import numpy as np
import pytest

import lattice_tui as lt
from lattice_tui.ui.rescue import keep_sweep


@pytest.mark.slow
def test_the_diagram_fills_in_exports_and_opens_a_run(use, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))

    @use(glyphs="ascii")
    async def _(user):
        await user.press("s", "e")
        await user.type("0.5,1")
        await user.press("tab")
        await user.type("-0.2:0.6")
        await user.sees("start:stop:count")
        await user.press(*":3", "enter")
        await user.sees("done       6 of 6")
        assert all(letter * 5 in user.text for letter in "rdt")
        await user.press("x")
        await user.type("plane.csv")
        await user.press("enter")
        await user.until(Path("plane.csv").exists)
        assert Path("plane.csv").read_text().count("TDSW,TDSW") == 2
        await user.press("down", "down", "enter")
        await user.sees("regime    TDSW")
        assert str(user.player.run.spec.initial) == "step (1, -0.2)"
        await user.press("s")
        await user.click("#main", offset=(6, 1))
        await user.sees("regime    RW")
        assert "last-sweep.csv" in keep_sweep(user.app.sweep_screen.table)
        assert Path("lattice-tui/last-sweep.csv").read_text() == Path("plane.csv").read_text()


@pytest.mark.slow
def test_a_models_parameter_is_swept_onto_the_theorys_curve(use, cli):
    @use(u_minus="1", u_plus="0.5", model="flux:a*u**2, a=1")
    async def _(user):
        await user.press("s", "e", "1", "tab", *"0.5", *["tab"] * 5, *"1:2:3", "enter")
        await user.sees("done       3 of 3")
        await user.until(lambda: "(theory" not in user.text)
        *_, theory, lattice = user.app.screen.query_one("#curve").panel.curves
        assert "soliton speed" in user.text
        # Computed for this project by an independent prototype of the full Whitham equations
        assert theory.y == pytest.approx(1.62611 * np.array([1, 1.5, 2]), rel=1e-5)  # a only rescales time
        assert lattice.y == pytest.approx(theory.y, rel=1e-3)
        await user.press("v", "x")
        assert "soliton amplitude" in user.app.sweep_screen.query_one("#curve").panel.ylabel
        Path("command").write_text(user.app.screen._recipes["command"])
        exec(user.app.screen._recipes["Python"], names := {"lt": lt})
        assert np.array_equal(names["table"]["soliton_speed"], lattice.y)
        await user.press(*"a.svg", "enter")
        await user.sees("Wrote")
        assert "soliton amplitude" in Path("a.svg").read_text()
        await user.press("e", *"0.9", "enter", "space", "h", "enter")
        await user.sees("3 of 3")
        await user.press("right", "enter")
        assert str(user.player.run.spec.model) == "flux:a*u**2, a=2"

    assert cli(shlex.split(Path("command").read_text())[1:]).status == 0
