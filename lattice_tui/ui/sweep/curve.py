"""One measurement against the swept parameter, on the theory's curve."""

import math
from collections.abc import Sequence

import numpy as np

from ...analysis.reports.report import Report
from ...plots import sweeps as plots
from ...plots.panel import Curve, Mark, Panel
from ...sweeps.grid import Point, run_options
from ...sweeps.table import Row
from ..background import in_background
from ..drawing.axes import round_limits, short
from ..drawing.look import Look
from ..widgets.plot import Plot


class SweepCurve(Plot):
    def __init__(self, look: Look) -> None:
        super().__init__(look, id="curve")
        self._points: list[Point] = []
        self._axis, self._x = "", np.zeros(1)
        self._measured: dict[float, Row] = {}
        self._theory: dict[int, Report] = {}  # by the point's place, as far as it is solved
        self._picked: str | None = None
        self._cursor = 0

    @property
    def point(self) -> Point:
        return self._points[self._cursor]

    @property
    def columns(self) -> list[str]:
        """The measurements that there are, or that theory leads one to expect."""
        measured = {name for row in self._measured.values() for name in plots.MEASUREMENTS if math.isfinite(row[name])}
        expected = {name for report in self._theory.values() for name in report.quantities}
        return [name for name in plots.MEASUREMENTS if name in measured | expected] or [plots.MEASUREMENTS[0]]

    @property
    def column(self) -> str:
        return self._picked if self._picked in self.columns else self.columns[0]

    def lay_out(self, points: Sequence[Point], axis: str) -> None:
        self._points, self._axis = sorted(points, key=lambda point: float(point[axis])), axis
        self._x = np.array([float(point[axis]) for point in self._points])
        self._measured, self._theory, self._cursor = {}, {}, len(points) // 2
        self.run_worker(self._solve_theory(), exclusive=True)

    def paint(self, rows: Sequence[Row]) -> None:
        self._measured = {row[self._axis]: row for row in rows}
        self._draw()

    def next_column(self) -> None:
        columns = self.columns
        self._picked = columns[(columns.index(self.column) + 1) % len(columns)]
        self._draw()

    def move(self, right: int, up: int) -> None:
        self._cursor = int(np.clip(self._cursor + right + up, 0, len(self._points) - 1))
        self._draw()

    def move_to(self, x: float) -> None:
        self.move(int(np.argmin(np.abs(self._x - x))) - self._cursor, 0)

    async def _solve_theory(self) -> None:
        for place in plots.spread(len(self._points)):
            self._theory[place] = await in_background(plots.predicted, run_options(self._points[place]))
            self._draw()

    def _draw(self) -> None:
        column, solved = self.column, sorted(self._theory)
        measured = np.array([self._measured[x][column] if x in self._measured else np.nan for x in self._x.tolist()])
        theory = [self._theory[place] for place in solved]
        curves = plots.theory_curves(self._x[solved], theory, column)
        wanted = len(plots.spread(len(self._points)))
        panel = Panel(
            self._axis,
            column.replace("_", " "),
            (*curves, Curve(self._x, measured, "lattice", style="circles")),
            f"(theory {len(solved)} of {wanted})" * (len(solved) < wanted),
            (Mark("x", self._x[self._cursor]),),
            xlim=round_limits(self._x[0], self._x[-1]),
        )
        self.show(panel, self._reading(column, measured[self._cursor]))

    def _reading(self, column: str, measured: float) -> str:
        predicted = getattr(self._theory.get(self._cursor, plots.NO_THEORY).quantities.get(column), "predicted", None)
        absence = "none" if self._x[self._cursor] in self._measured else "not run"
        value = short(measured, 6) if math.isfinite(measured) else absence
        theory = "" if predicted is None else f", theory {short(predicted, 6)}"
        return f"at {short(self._x[self._cursor], 6)}: {value}{theory}"
