"""The predictions for the run on the screen, beside what it measures."""

import asyncio
from contextlib import suppress

from rich.console import Group
from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.message import Message
from textual.widgets import Static

from ...analysis.reports.report import Pattern, Report
from ...plots.theory import pattern_of
from ...runs.run import Run
from ...support.errors import LatticeError
from ..drawing.axes import short
from ..drawing.look import Look
from ..widgets.labels import quantity_label

_REST_SECONDS = 0.7  # between measurements, which would otherwise take a core from the run
_ROOMY = 45


class TheoryTable(VerticalScroll, can_focus=False):
    """All its work is off the UI's thread, and only the latest request is served."""

    class Ready(Message):
        """There is a new pattern to draw."""

    def __init__(self, look: Look) -> None:
        super().__init__()
        self._look, self._text = look, Static(markup=False)
        self.active = False
        self._subject: object = None
        self._pattern: Pattern | None = None
        self._wanted: tuple[Run, int] | None = None
        self._busy = False
        self._shown: Report | None = None

    def compose(self) -> ComposeResult:
        yield self._text

    def follow(self, run: Run, frame: int) -> Pattern | None:
        """Bring the table to this frame in a moment. Returns the run's pattern, once that is known."""
        if not self.active:
            return None
        if (subject := (run.spec.initial, run.spec.model)) != self._subject:
            self._subject, self._pattern, self._shown = subject, None, None
            self._text.update("Solving the modulation equations ...")
        self._wanted = (run, frame)
        if not self._busy:
            self._busy = True
            self.run_worker(self._keep_up())
        return self._pattern

    async def _keep_up(self) -> None:
        done = None
        while self._wanted and self._wanted != done:
            (run, frame), subject = self._wanted, self._subject
            done = self._wanted
            try:
                if self._pattern is None:
                    with suppress(LatticeError):  # the table says why there is nothing to draw
                        pattern = await asyncio.to_thread(pattern_of, run.spec)
                        if subject == self._subject:
                            self._pattern = pattern
                            self.post_message(self.Ready())
                report = await asyncio.to_thread(_glance, run, float(run.t[frame]))
                if subject == self._subject:
                    self._shown = report
                    self.on_resize()
            except LatticeError as error:
                self._text.update(f"There is no theory to show: {error}")
            await asyncio.sleep(_REST_SECONDS)
        self._busy = False

    def on_resize(self) -> None:
        if (report := self._shown) is None:
            return
        roomy = self.size.width >= _ROOMY
        table = Table.grid(padding=(0, 1), expand=True)
        table.add_column(no_wrap=True, ratio=1)
        for role in ("paper", "theory", "data"):
            table.add_column(justify="right", style=self._look.style(role), no_wrap=True)
        table.add_row(f"t = {report.time:.5g}", report.other_theory, "theory", "run", style="bold")
        for name, row in report.quantities.items():
            values = (row.paper, row.predicted, row.measured)
            table.add_row(
                quantity_label(name, roomy),
                *("" if value is None else _cell(value, 5 if roomy else 3) for value in values),
            )
        regimes = Text(
            f"{report.regime or 'other'} predicted, {f'{report.observed} seen' if report.observed else 'unclear'}",
            "bold",
        )
        notes = (Text(f"\n{note[0].upper()}{note[1:]}.", self._look.style("guide")) for note in report.notes)
        self._text.update(Group(regimes, table, *notes))


def _glance(run: Run, time: float) -> Report:
    from ...analysis.reports.comparisons import glance  # the theories take a while to import

    return glance(run, time)


def _cell(value: float, decimals: int) -> str:
    return f"{value:.{decimals}f}" if 0.01 <= abs(value) < 10 else short(value, 1 if abs(value) < 1e-4 else decimals)
