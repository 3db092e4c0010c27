"""Reference values were computed for this project by an independent prototype, by Fourier-Newton and Hill's method."""

from pathlib import Path

import pytest

import lattice_tui as lt


@pytest.mark.slow
def test_a_wave_is_redrawn_judged_exported_and_launched(use):
    @use()
    async def _(user):
        await user.press("w")
        await user.sees("stability  stable")
        await user.sees("1.740572251")
        await user.press("e")
        await user.type("1.2")
        await user.press("tab")
        await user.type("2.68")
        await user.sees("UNSTABLE at rate 0.0251")
        await user.type("4")
        await user.sees("between 0")
        await user.press("escape", "2")
        await user.sees("0.7187309749")
        await user.press("+")
        await user.until(lambda: user.app.screen.wave.speed == 1.55)
        await user.press("x")
        await user.type("wave.csv")
        await user.press("enter")
        await user.until(Path("wave.csv").exists)
        await user.press("space", "f")
        await user.sees("done")
        run = user.player.run
        assert run.u[-1] == pytest.approx(lt.solitary_wave(0.5, 1.55).at(run.n, run.t[-1]), abs=1e-6)
