from pathlib import Path

import pytest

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
