"""Sweep one parameter or two, watch a curve or a phase diagram fill in, and open any of its runs."""

import asyncio
import math
import threading
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from contextlib import closing

from rich.console import Group
from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, VerticalScroll
from textual.widgets import Static

from ...analysis.regimes import Regime
from ...inputs.options import as_text
from ...support.errors import LatticeError
from ...sweeps.grid import Point, run_options
from ...sweeps.journal import Journal
from ...sweeps.running import fill, journal_for
from ...sweeps.table import RESULTS, TEXT_RESULTS, Sweep, verdict
from ...sweeps.workers import Workers
from .. import history
from ..background import Task
from ..drawing.axes import short
from ..drawing.look import Look
from ..graphics import show_figure
from ..keys import Command, bindings
from ..widgets.bars import Timeline
from ..widgets.labels import quantity_label
from ..widgets.plot import Plot
from ..widgets.screens import ModelScreen
from .curve import SweepCurve
from .diagram import SweepMap
from .export_dialog import SweepDialog, figure_of
from .form import Plan, SweepForm

_UNLISTED = ("max_abs", "energy_drift", "frequency_jump", "mass_flux_jump", "energy_flux_jump")
_REFRESH_SECONDS = 0.25

SWEEP_COMMANDS = {
    "Sweep": [
        Command("space", "space", "start_or_stop", "Start, stop or carry on", "Run"),
        Command("e", "e", "edit", "Edit the ranges and the model", "Edit"),
        Command("v", "v", "measurement", "The next measurement", "Measurement", when="curve"),
        Command("x", "x", "export", "Export, or copy the command", "Export"),
        Command("i", "i", "picture", "The real figure, as a picture", "Picture", spare=1),
    ],
    "Points": [
        Command("left", "←", "move(-1, 0)", "The point to the left"),
        Command("right", "→", "move(1, 0)", "To the right", "Point"),
        Command("down", "↓", "move(0, -1)", "Below"),
        Command("up", "↑", "move(0, 1)", "Above"),
        Command("enter", "enter", "open", "Open this point's run", "Open"),
    ],
}


class _Stage(Horizontal, can_focus=True):
    """The plots' container, which holds the focus while the form does not."""


class SweepScreen(ModelScreen):
    COMMANDS_BY_TOPIC = SWEEP_COMMANDS
    ADVICE = (
        "A range is start:stop:count. One range draws a measurement against it, and two draw a map of regimes. "
        "A model's parameters have fields of their own. A click on the map opens that run."
    )
    OWN_KEY = "s"
    BINDINGS = bindings(SWEEP_COMMANDS)

    def __init__(self, look: Look, launch: Callable[[Mapping[str, str]], None]) -> None:
        super().__init__(look)
        self._launch, self._form, self._facts = launch, SweepForm(), Static()
        self._map, self._curve, self._timeline = SweepMap(look), SweepCurve(look), Timeline(look)
        self._stop = threading.Event()
        self._busy = False
        self._plan = Plan({}, [], ())
        self._kept = 0  # points of this table that the history has
        self._journal = journal_for([], None, False)

    @property
    def table(self) -> Sweep:
        return self._journal.table(self._plan.points)

    def compose(self) -> ComposeResult:
        yield Static(" Sweep   one range, like 0.1:0.9:9, draws a curve; two draw a map of regimes", id="title")
        facts = VerticalScroll(self._facts, id="point", can_focus=False)
        yield Horizontal(self._form, _Stage(self._map, self._curve, id="main"), facts, id="top")
        yield self._timeline
        yield self.key_bar

    def states(self) -> Collection[str]:
        return ["curve"] * self._is_curve

    def on_mount(self) -> None:
        if plan := self._form.plan():
            self._lay_out(plan)
        self.take_up_model()

    def on_unmount(self) -> None:
        self._stop.set()

    def take_up_model(self) -> None:
        """Give the form the run screen's model. A sweep that has begun stays on the screen until another starts."""
        self._form.set_model(self.run_model)
        if (plan := self._form.plan()) and not (self._busy or self.table.rows):
            self._lay_out(plan)

    def keep(self) -> None:
        if len(table := self.table) > self._kept:
            history.add_sweep(table, self._plan.texts)
            self._kept = len(table)

    def reopen(self, entry: history.Entry) -> None:
        self._stop.set()
        self._form.restore(entry.options)
        if not (plan := self._form.plan(entry.options)):
            return
        self._lay_out(plan)
        try:
            with journal_for(plan.points, entry.path, False) as stored:
                for point in plan.points:
                    if row := stored.row(point):
                        self._journal.add(point, row)
        except LatticeError as error:
            self.notify(str(error), severity="error", markup=False)
        self._kept = len(self.table)
        self._show()

    def action_edit(self) -> None:
        self._form.edit()

    def on_input_changed(self) -> None:
        self._form.plan()

    def on_input_submitted(self) -> None:
        if plan := self._form.plan():
            self.leave_form()
            self._start(plan)

    def action_start_or_stop(self) -> None:
        if self._busy:
            self._stop.set()
        else:
            self.on_input_submitted()

    def action_measurement(self) -> None:
        if self._is_curve:
            self._curve.next_column()
        else:
            self.notify("A measurement is drawn against one parameter; give the others one value each.")

    def action_move(self, right: int, up: int) -> None:
        (self._curve if self._is_curve else self._map).move(right, up)
        self._describe_point()

    def on_plot_pointed(self, event: Plot.Pointed) -> None:
        self._curve.move_to(event.x)
        self._describe_point()

    def on_sweep_map_chosen(self) -> None:
        self._describe_point()
        self.action_open()

    def action_open(self) -> None:
        point = self._chosen()
        row = self._journal.row(point)
        extended = {"t_end": as_text(row["t"])} if row and row["outcome"] == "completed" else {}
        if row and row["outcome"] == "blow-up":
            extended = {"t_end": point.get("t_max", point["t_end"])} if row["t"] > row["t_end"] else {}
        self._launch(run_options(point) | extended)

    def action_export(self) -> None:
        if self._has_points():
            self.app.push_screen(SweepDialog(self.table, self._plan.texts, self._kind))

    def action_picture(self) -> None:
        if self._has_points():
            show_figure(self.app, lambda: figure_of(self.table, self._kind))

    @property
    def _is_curve(self) -> bool:
        return len(self._plan.axes) == 1

    @property
    def _kind(self) -> str:
        return self._curve.column if self._is_curve else "phase-diagram"

    def _has_points(self) -> bool:
        if not self.table.rows:
            self.notify("No point has been run yet; space starts the sweep.")
        return bool(self.table.rows)

    def _lay_out(self, plan: Plan) -> None:
        self.keep()
        self._plan, self._kept = plan, 0
        self._journal = journal_for(plan.points, None, False)
        self.set_class(self._is_curve, "-curve")
        if self._is_curve:
            self._curve.lay_out(plan.points, plan.axes[0])
        else:
            self.workers.cancel_node(self._curve)
            self._map.lay_out(plan.points, plan.axes)
        self.show_keys()
        self._show()

    def _start(self, plan: Plan) -> None:
        self._stop.set()
        self._stop = threading.Event()
        if plan.points != self._plan.points:
            self._lay_out(plan)
        self._busy = True
        self.run_worker(self._sweep(self._plan.points, self._journal, self._stop))

    async def _sweep(self, points: list[Point], journal: Journal, stop: threading.Event) -> None:
        def work() -> None:
            with closing(Workers()) as workers:
                fill(points, journal, workers, stop, lambda _: None)

        task = asyncio.wrap_future(Task(work).future)
        try:
            while not task.done():
                self._show()
                await asyncio.wait([task], timeout=_REFRESH_SECONDS)
        finally:
            stop.set()
        if error := task.exception():
            self.notify(str(error), title="The sweep stopped", severity="error", markup=False)
        self._busy &= stop is not self._stop
        self._show()

    def _show(self) -> None:
        rows, total = self.table.rows, len(self._plan.points)
        (self._curve if self._is_curve else self._map).paint(rows)
        done = len(rows) / total
        state = "running" if self._busy else "done" if done == 1 else "stopped" if rows else "ready"
        hint = "space stops" if self._busy else "x exports" if done == 1 else "space starts"
        self._timeline.show(f"{state:7} {len(rows):4} of {total} points", hint, done, done)
        counts = Counter(row["regime"] for row in rows)
        keys = [self._key(name, counts[name]) for name in (*Regime, "") if counts[name]]
        self._form.legend.update(Text("\n").join(keys))
        self._describe_point()

    def _key(self, name: Regime | str, count: int) -> Text:
        swatch = "" if self._is_curve else "██ " if self.look.paints else f"{self.look.regime_letter(name)} "
        return Text.assemble((swatch, self.look.regime_colour(name)), f"{name or 'unclear':10}{count:5}")

    def _chosen(self) -> Point:
        if self._is_curve:
            return self._curve.point
        assert self._map.point
        return self._plan.points[0] | dict(zip(self._plan.axes, map(as_text, self._map.point), strict=True))

    def _describe_point(self) -> None:
        point = self._chosen()
        row = self._journal.row(point)
        table = Table.grid(padding=(0, 1), expand=True)
        table.add_column(no_wrap=True)
        table.add_column(justify="right", no_wrap=True)
        for name in RESULTS:
            if row and name not in (*_UNLISTED, *TEXT_RESULTS) and not math.isnan(row[name]):
                table.add_row(quantity_label(name), short(row[name]))
        name = verdict(row) if row else "not run yet"
        heading = Text(f"({', '.join(point[axis] for axis in self._plan.axes)}) {name}", "bold")
        self._facts.update(Group(heading, table, Text(f"\n{row['note']}" if row else "", self.look.style("guide"))))
