"""Export the run on the screen."""

import shlex
from collections.abc import Callable
from pathlib import Path

from textual.app import ComposeResult
from textual.widgets import Select, Static

from ...exports.runs import EXPORT_SUFFIXES, KINDS, RUN_SUFFIXES, export, kinds_for
from ...inputs.options import as_text
from ...inputs.recipes import command_line, python_call
from ..graphics import show_figure
from ..widgets.forms import Picker
from ..widgets.save_dialog import SaveDialog
from .scene import Scene
from .session import Session


class ExportDialog(SaveDialog):
    """A dialog that exports the run. Its figures and tables hold what the scene shows."""

    BINDINGS = [("ctrl+r", "preview")]

    def __init__(self, session: Session, scene: Scene) -> None:
        recipes, run = {}, scene.whole
        if session.options is not None:
            recipes = {"command": command_line(session.options), "Python": python_call(session.options)}
        elif session.file is not None:
            file, t_end = str(session.file), as_text(run.spec.t_end)
            recipes = {
                "command": f"lattice-tui resume {shlex.quote(file)} --t-end {t_end}",
                "Python": f"import lattice_tui as lt; run = lt.resume(lt.load({file!r}), {t_end})",
            }
        subject = "The current run, without the pins" if scene.members[1:] else "The same result"
        super().__init__("run", EXPORT_SUFFIXES[:-1], recipes, subject)
        self._session, self._run, self._scene = session, run, scene
        self._kind = KINDS[0] if scene.is_plain else scene.view

    def compose_choices(self) -> ComposeResult:
        yield Picker("show", KINDS, self._kind)
        yield Static("Ctrl+R previews the figure, if the terminal can show pictures.", classes="caption")
        if not self._session.ended:
            progress = f"The run has reached t = {self._run.t[-1]:.5g}; the commands take it to t_end."
            yield Static(progress, classes="caption")

    def action_preview(self) -> None:
        kind = str(self.query_one("#show", Select).value)
        show_figure(self.app, lambda: self._scene.figure(kind if kind in KINDS else KINDS[0]))

    def suffix_changed(self) -> None:
        select, kinds = self.query_one("#show", Select), kinds_for(self.suffix)
        chosen = select.value
        select.set_options((kind, kind) for kind in kinds)
        select.value = chosen if chosen in kinds else kinds[0]

    def writer(self) -> Callable[[Path], object]:
        kind = str(self.query_one("#show", Select).value)
        runs, choices = self._scene.as_export(kind, self.suffix)

        def write(target: Path) -> None:
            export(runs, target, kind=kind, overwrite=True, **choices)
            if target.suffix.lower() in RUN_SUFFIXES:
                self._session.mark_saved(self._run, target)

        return write
