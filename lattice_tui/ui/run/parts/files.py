"""Show the real figure, export, and open saved runs."""

from pathlib import Path

from ....inputs.recipes import options_of
from ....runs.run import Run
from ...graphics import show_figure
from ...keys import Command
from ...widgets.dialogs import OpenDialog
from ..check import Check
from ..session import Session
from .base import Part


class Files(Part):
    TOPIC = "Files"
    COMMANDS = [
        Command("x", "x", "export", "Export, or copy the command", "Export"),
        Command("i", "i", "picture", "The real figure, as a picture", "Picture", spare=1),
        Command("o", "o", "browse", "Open a run file", "Open", spare=4),
    ]

    def picture(self) -> None:
        self.bench.player.pause()
        scene = self.bench.scene
        show_figure(self.bench.screen.app, lambda: scene.figure(scene.view))

    def export(self) -> None:
        from ..export_dialog import ExportDialog

        self.bench.player.pause()
        self.bench.screen.app.push_screen(ExportDialog(self.bench.player.session, self.bench.scene))

    def browse(self) -> None:
        self.bench.screen.app.push_screen(OpenDialog(), lambda opened: self.show(*opened) if opened else None)

    def show(self, run: Run, path: Path, check: Check | None = None) -> None:
        session = Session(run, options_of(run.spec), path)
        session.check = check
        self.bench.begin(session, play=True)
