"""Go to a time or a site, and set the range of the field shown."""

from typing import NamedTuple

from textual.app import ComposeResult
from textual.containers import VerticalGroup
from textual.screen import ModalScreen

from ...inputs.options import parse_number, parse_numbers
from ...plots.panel import Span
from ...runs.trajectory import Trajectory
from ...support.checks import finite, whole
from ...support.errors import InputError, LatticeError
from ..widgets.forms import Form, FormField


class Place(NamedTuple):
    frame: int | None
    site: int | None
    value_range: Span | None


class GoToDialog(ModalScreen[Place | None]):
    BINDINGS = [("escape", "dismiss")]

    def __init__(self, run: Trajectory, value_range: Span | None) -> None:
        super().__init__()
        self._run = run
        limits = f"{value_range[0]:g},{value_range[1]:g}" if value_range else ""
        self._form = Form(
            FormField("time", hint=f"0 to {run.t[-1]:.6g}"),
            FormField("site", hint=f"{run.n[0]} to {run.n[-1]}"),
            FormField("range", limits, f"of {run.field.name}, like -1,2; blank follows the data"),
        )

    def compose(self) -> ComposeResult:
        with VerticalGroup(classes="dialog") as box:
            box.border_title, box.border_subtitle = "Go to", "Enter goes, Tab moves, Esc closes"
            yield self._form

    def on_input_submitted(self) -> None:
        try:
            self.dismiss(self._place(self._form.texts()))
        except LatticeError as error:
            self._form.blame(error)

    def _place(self, texts: dict[str, str]) -> Place:
        run, value_range = self._run, None
        site = whole("site", parse_number("site", texts["site"])) if "site" in texts else None
        if site is not None and not run.n[0] <= site <= run.n[-1]:
            raise InputError(f"the {run.spec.model.cell.whole} has n = {run.n[0]} to {run.n[-1]}", "site")
        if "range" in texts:
            ends = [finite("range", end) for end in parse_numbers("range", texts["range"])]
            if len(ends) != 2 or not ends[0] < ends[1]:
                raise InputError(f"the range is the lowest and the highest {run.field.name}, like -1,2", "range")
            value_range = ends[0], ends[1]
        frame = run.frame_index(parse_number("time", texts["time"])) if "time" in texts else None
        return Place(frame, site, value_range)
