"""Sweep a plane of steps, watch the phase diagram fill in, and open any of its runs."""

import asyncio
import math
import threading
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import closing
from pathlib import Path

from rich.console import Group
from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, VerticalScroll
from textual.widgets import Footer, Input, Static

from ...analysis.regimes import Regime
from ...inputs.options import CHAIN_OPTIONS, as_text
from ...inputs.recipes import shell_command
from ...lattice.models import names_a_chain
from ...support.errors import InputError, LatticeError
from ...support.paths import FIGURE_SUFFIXES
from ...sweeps.grid import SWEEP_OPTIONS, Point, grid, run_options, split_values
from ...sweeps.journal import Journal
from ...sweeps.running import fill, journal_for
from ...sweeps.table import RESULTS, TEXT_RESULTS, Sweep, verdict
from ...sweeps.workers import Workers
from .. import history
from ..drawing.axes import short
from ..drawing.look import Look
from ..keys import Command, ModelScreen, bindings
from ..widgets.bars import Timeline
from ..widgets.fields import MODEL_CHOICES, Field, Form
from ..widgets.labels import quantity_label
from ..widgets.regime_map import LETTERS
from ..widgets.save_dialog import SaveDialog
from .diagram import SweepMap

_RANGES = {"u_minus": "-1:1:21", "u_plus": "-1:1:21", "r_minus": "-1:1:9", "v_minus": "-1:1:9"}
_START = _RANGES | {"t_end": "1000", "t_max": "4000", "accuracy": "1e-3"}
_UNLISTED = ("max_abs", "energy_drift", "frequency_jump", "mass_flux_jump", "energy_flux_jump")
_AXES, _CHAIN_AXES = ("u_minus", "u_plus"), ("r_minus", "v_minus")
_MOST_POINTS = 20_000
_REFRESH_SECONDS = 0.25

SWEEP_COMMANDS = {
    "Sweep": [
        Command("space", "space", "start_or_stop", "Start, stop or carry on", "Run"),
        Command("e", "e", "edit", "Edit the ranges", "Edit"),
        Command("x", "x", "export", "Export, or copy the command", "Export"),
    ],
    "Points": [
        Command("enter", "enter", "open", "Open this point's run", "Open"),
        Command("left", "←", "move(-1, 0)", "Left on the map"),
        Command("right", "→", "move(1, 0)", "Right"),
        Command("down", "↓", "move(0, -1)", "Down"),
        Command("up", "↑", "move(0, 1)", "Up"),
    ],
}


class SweepDialog(SaveDialog):
    def __init__(self, table: Sweep, texts: Mapping[str, str]) -> None:
        values = {name: split_values(name, [text]) for name, text in texts.items()}
        keywords = ", ".join(f"{name}={each if name in _RANGES else each[0]!r}" for name, each in values.items())
        recipes = {
            "command": shell_command(["sweep"], texts),
            "Python": f"import lattice_tui as lt; table = lt.sweep({keywords})",
        }
        super().__init__("sweep", (*FIGURE_SUFFIXES, ".csv"), recipes)
        self._table = table

    def writer(self) -> Callable[[Path], object]:
        def write(target: Path) -> None:
            from ...figures import drawing, sweep

            if target.suffix.lower() == ".csv":
                self._table.save(target, overwrite=True)
            else:
                drawing.save(sweep(self._table), target)

        return write


class SweepScreen(ModelScreen):
    COMMANDS_BY_TOPIC = SWEEP_COMMANDS
    ADVICE = (
        "A range is start:stop:count. Each regime is observed in a run of its own; a click on the map opens that run."
    )
    BINDINGS = bindings(SWEEP_COMMANDS)

    def __init__(self, look: Look, launch: Callable[[Mapping[str, str]], None]) -> None:
        super().__init__()
        self._look, self._launch = look, launch
        fields = [Field(name, text, tip=(SWEEP_OPTIONS | CHAIN_OPTIONS)[name].help) for name, text in _START.items()]
        self._legend, self._facts = Static(classes="hint"), Static()
        model = Field("model", hint="quadratic", tip=SWEEP_OPTIONS["model"].help, choices=MODEL_CHOICES)
        self._form = Form(*fields, model, self._legend)
        self._map, self._timeline = SweepMap(look), Timeline(look)
        self._stop = threading.Event()
        self._busy = False
        self._points: list[Point] = []
        self._kept = 0  # points of this table that the history has
        self._journal = journal_for([], None, False)

    @property
    def table(self) -> Sweep:
        return self._journal.table(self._points)

    def compose(self) -> ComposeResult:
        yield Static(" Sweep   space starts, the arrows move, Enter opens a run, s goes back", id="title")
        yield Horizontal(self._form, self._map, VerticalScroll(self._facts, id="point", can_focus=False), id="top")
        yield self._timeline
        yield Footer(show_command_palette=False)

    def on_mount(self) -> None:
        self._lay_out(self._grid())
        self.take_up_model()

    def take_up_model(self) -> None:
        """A sweep that has begun stays on the map until another is started."""
        self.query_one("#model", Input).value = self.run_model
        if (points := self._grid()) and not (self._busy or self.table.rows):
            self._lay_out(points)

    @property
    def _axes(self) -> tuple[str, str]:
        return _CHAIN_AXES if names_a_chain(self.query_one("#model", Input).value) else _AXES

    def on_unmount(self) -> None:
        self._stop.set()

    def keep(self) -> None:
        if len(table := self.table) > self._kept:
            history.add_sweep(table, self._texts)
            self._kept = len(table)

    def reopen(self, entry: history.Entry) -> None:
        self._stop.set()
        self._form.fill(_RANGES | entry.options)
        if not (points := self._grid()):
            return
        self._lay_out(points)
        try:
            with journal_for(points, entry.path, False) as stored:
                for point in points:
                    if row := stored.row(point):
                        self._journal.add(point, row)
        except LatticeError as error:
            self.notify(str(error), severity="error", markup=False)
        self._kept = len(self.table)
        self._show()

    def action_edit(self) -> None:
        self.query_one(f"#{self._axes[0]}").focus()

    def on_input_changed(self) -> None:
        self._grid()

    def on_input_submitted(self) -> None:
        if points := self._grid():
            self.action_leave_form()
            self._start(points)

    def action_start_or_stop(self) -> None:
        if self._busy:
            self._stop.set()
        else:
            self.on_input_submitted()

    def action_move(self, right: int, up: int) -> None:
        self._map.move(right, up)
        self._describe_point()

    def action_open(self) -> None:
        point = self._chosen()
        row = self._journal.row(point)
        extended = {"t_end": as_text(row["t"])} if row and row["outcome"] == "completed" else {}
        if row and row["outcome"] == "blow-up":
            extended = {"t_end": point.get("t_max", point["t_end"])} if row["t"] > row["t_end"] else {}
        self._launch(run_options(point) | extended)

    def on_sweep_map_chosen(self) -> None:
        self._describe_point()
        self.action_open()

    def action_export(self) -> None:
        if len(table := self.table):
            self.app.push_screen(SweepDialog(table, self._texts))
        else:
            self.notify("There is nothing to export yet; space starts the sweep.")

    def _grid(self) -> list[Point]:
        """The points that the form describes; if there are none, the form says why."""
        for name in _RANGES:
            self.query_one(f"#field-{name}").display = name in self._axes
        try:
            values = {name: split_values(name, [text]) for name, text in self._form.texts().items()}
            for name, each in values.items():
                if len(each) > 1 and name not in _RANGES:
                    raise InputError(f"{name} takes one value here; `lattice-tui sweep` varies any", name)
            for name in set(self._axes) - values.keys():
                raise InputError(f"the map needs a value or a range for {name}", name)
            if math.prod(map(len, values.values())) > _MOST_POINTS:
                raise InputError(f"the map takes {_MOST_POINTS:,} points; `lattice-tui sweep` takes more")
            points = grid(values)
        except LatticeError as error:
            self._form.blame(error)
            return []
        self._form.blame(None)
        return points

    def _lay_out(self, points: list[Point]) -> None:
        self.keep()
        self._points, self._texts, self._kept = points, self._form.texts(), 0
        self._journal = journal_for(points, None, False)
        self._map.lay_out(points, self._axes)
        self._show()

    def _start(self, points: list[Point]) -> None:
        self._stop.set()
        self._stop = threading.Event()
        if points != self._points:
            self._lay_out(points)
        self._busy = True
        self.run_worker(self._sweep(self._points, self._journal, self._stop))

    async def _sweep(self, points: list[Point], journal: Journal, stop: threading.Event) -> None:
        def work() -> None:
            with closing(Workers()) as workers:
                fill(points, journal, workers, stop, lambda _: None)

        task = asyncio.ensure_future(asyncio.to_thread(work))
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
        rows = self.table.rows
        self._map.paint(rows)
        done = len(rows) / len(self._points)
        state = "running" if self._busy else "done" if done == 1 else "stopped" if rows else "ready"
        hint = "space stops" if self._busy else "x exports" if done == 1 else "space starts"
        self._timeline.show(f"{state:7} {len(rows):4} of {len(self._points)} points", hint, done, done)
        counts = Counter(row["regime"] for row in rows)
        keys = [self._key(name, counts[name]) for name in (*Regime, "") if counts[name]]
        self._legend.update(Text("\n").join(keys))
        self._describe_point()

    def _key(self, name: Regime | str, count: int) -> Text:
        return Text.assemble(
            ("██" if self._look.paints else LETTERS[name], self._look.regime_colour(name)),
            f" {name or 'unclear':10}{count:5}",
        )

    def _chosen(self) -> Point:
        assert self._map.point
        return self._points[0] | dict(zip(self._map.axes, map(as_text, self._map.point), strict=True))

    def _describe_point(self) -> None:
        point = self._chosen()
        row = self._journal.row(point)
        table = Table.grid(padding=(0, 1), expand=True)
        table.add_column(no_wrap=True)
        table.add_column(justify="right", no_wrap=True)
        for name in (name for name in RESULTS if name not in _UNLISTED) if row else ():
            if row and name not in TEXT_RESULTS and not math.isnan(row[name]):
                table.add_row(quantity_label(name, roomy=False), short(row[name]))
        name = verdict(row) if row else "not run yet"
        heading = Text(f"({', '.join(point[axis] for axis in self._map.axes)}) {name}", "bold")
        self._facts.update(Group(heading, table, Text(f"\n{row['note']}" if row else "", self._look.style("guide"))))
