import asyncio
import os
import time
from pathlib import Path

import pytest

from lattice_tui.inputs.options import parse_options, preset_options, spec_from_options
from lattice_tui.ui.app import LatticeApp
from lattice_tui.ui.run.session import Session

SNAPSHOTS = Path(__file__).parent / "snapshots"


class User:
    """Presses real keys through Textual's pilot, and reads the screen."""

    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app
        self.click = pilot.click

    async def press(self, *keys):
        await self.pilot.press(*keys)
        while self.app.keys.busy:
            await asyncio.sleep(0.005)

    @property
    def player(self):
        return self.bench.player

    @property
    def bench(self):
        return self.app.run_screen.bench

    @property
    def text(self):
        return "\n".join(strip.text.rstrip() for strip in self.app.screen._compositor.render_strips()) + "\n"

    async def type(self, text):
        await self.press("ctrl+u", *text)

    async def sees(self, words):
        await self.until(lambda: words in self.text)

    async def until(self, condition):
        deadline = time.monotonic() + 30
        while not condition():
            assert time.monotonic() < deadline, self.text
            await asyncio.sleep(0.02)
        await self.pilot.pause()

    async def matches(self, name):
        """Compare the screen with a regression snapshot. Set UPDATE_SNAPSHOTS=1 to accept a change."""
        await self.pilot.pause(0.3)
        if os.environ.get("UPDATE_SNAPSHOTS"):
            (SNAPSHOTS / f"{name}.txt").write_text(self.text, encoding="utf-8")
        assert self.text == (SNAPSHOTS / f"{name}.txt").read_text(encoding="utf-8")


@pytest.fixture
def use(monkeypatch, tmp_path):
    """A decorator that runs an async function of a `User` at once."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    monkeypatch.setenv("COLORTERM", "truecolor")
    monkeypatch.delenv("NO_COLOR", raising=False)

    def starting_with(size=(80, 24), glyphs="braille", session=None, **options):
        async def drive(script):
            texts = options or preset_options("dsw")
            app = LatticeApp(session or Session(spec_from_options(parse_options(texts)), texts), 30, glyphs)
            async with app.run_test(size=size, notifications=True) as pilot:
                await script(User(pilot))

        return lambda script: asyncio.run(drive(script))

    return starting_with
