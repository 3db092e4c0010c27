"""The predictions for the run on the screen, beside what it measures."""

import asyncio
from contextlib import suppress

from rich.console import Group
from rich.measure import Measurement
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
from ..background import in_background
from ..drawing.axes import short
from ..drawing.look import Look
from ..widgets.labels import quantity_label

_REST_SECONDS = 0.7  # between measurements, which would otherwise take a core from the run
_LEAST_WIDTH, _WIDE_SCREEN = 28, 120


class TheoryTable(VerticalScroll, can_focus=False):
    """A table of theory and measurement. Its work is off the UI's thread, and only the latest request is served."""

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
        self._width = _LEAST_WIDTH

    def compose(self) -> ComposeResult:
        yield self._text

    def follow(self, run: Run, frame: int) -> Pattern | None:
        """Bring the table to this frame in a moment. Returns the run's pattern, once that is known."""
        subject = (run.spec.initial, run.spec.model, run.spec.boundary_name) if self.active else None
        if subject != self._subject:
            self.workers.cancel_node(self)
            self._subject, self._pattern, self._busy, self._width = subject, None, False, _LEAST_WIDTH
            self._text.update("Solving the modulation equations ...")
        self._wanted = (run, frame)
        if self.active and not self._busy:
            self._busy = True
            self.run_worker(self._keep_up())
        return self._pattern

    async def _keep_up(self) -> None:
        done = None
        while self._wanted and self._wanted != done:
            run, frame = done = self._wanted
            try:
                if self._pattern is None:
                    with suppress(LatticeError):  # the table says why there is nothing to draw
                        self._pattern = await in_background(pattern_of, run.spec)
                        self.post_message(self.Ready())
                self._show(await in_background(_compare_quickly, run, float(run.t[frame])))
            except LatticeError as error:
                self._text.update(f"There is no theory to show: {error}")
            await asyncio.sleep(_REST_SECONDS)
        self._busy = False

    def _show(self, report: Report) -> None:
        decimals = 5 if self.app.size.width >= _WIDE_SCREEN else 3
        table = Table.grid(padding=(0, 1))
        table.add_column(no_wrap=True)
        for role in ("paper", "theory", "data"):
            table.add_column(justify="right", style=self._look.style(role), no_wrap=True)
        table.add_row(f"t = {report.time:.5g}", report.other_theory, "theory", "run", style="bold")
        for name, row in report.quantities.items():
            values = (row.paper, row.predicted, row.measured)
            table.add_row(quantity_label(name), *("" if value is None else _cell(value, decimals) for value in values))
        seen = f"{report.observed} seen" if report.observed else "unclear"
        regimes = Text(f"{report.regime or 'other'} predicted, {seen}", "bold")
        notes = (Text(f"\n{note[0].upper()}{note[1:]}.", self._look.style("guide")) for note in report.notes)
        console = self.app.console
        self._width = max(self._width, Measurement.get(console, console.options, table).maximum)  # so it holds still
        self.styles.width = self._width + self.styles.gutter.width + 1  # for a scroll bar
        self._text.update(Group(regimes, table, *notes))


def _compare_quickly(run: Run, time: float) -> Report:
    from ...analysis.reports.comparisons import compare_quickly  # the theories take a while to import

    return compare_quickly(run, time)


def _cell(value: float, decimals: int) -> str:
    return f"{value:.{decimals}f}" if 0.01 <= abs(value) < 10 else short(value, 1 if abs(value) < 1e-4 else decimals)
