"""A sweep's finished points, kept in its CSV file as they come so that it can be resumed."""

import csv
import io
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from ..inputs.options import as_text
from ..support.errors import StorageError, reason
from ..support.paths import OutputExistsError, Pathish, output_path
from ..support.tables import read_cell, write_rows
from .grid import NUMERIC, Point
from .point import FAILED, Results
from .table import RESULTS, TEXT_RESULTS, Row, Sweep, make_row


class Journal:
    """An existing file is taken up if it is a table of these parameters and every point in it `belongs`."""

    def __init__(
        self, parameters: Sequence[str], out: Pathish | None, overwrite: bool, belongs: Callable[[Point], bool]
    ) -> None:
        self._parameters = parameters
        self._path = None if out is None else output_path(out, True, (".csv",))
        self._rows: dict[tuple[str, ...], Row] = {}
        if self._path and self._path.exists() and not overwrite:
            for point, results in self._read(self._path):
                if not belongs(point):
                    raise _in_the_way(self._path, "holds points that are not in this sweep")
                if results["outcome"] != FAILED:  # those get another try
                    self._rows[self._key(point)] = make_row(parameters, point, results)
        self.resumed = len(self._rows)
        self._started = False

    def row(self, point: Point) -> Row | None:
        return self._rows.get(self._key(point))

    def add(self, point: Point, results: Results) -> None:
        if self._path and not self._started:  # which also drops a line that a kill has torn
            Sweep(self._parameters, self._rows.values(), False).save(self._path, overwrite=True)
            self._started = True
        row = self._rows[self._key(point)] = make_row(self._parameters, point, results)
        if self._path:
            try:
                with self._path.open("a", newline="", encoding="utf-8") as file:
                    write_rows(file, [row.values()])
            except OSError as error:
                raise StorageError(f"cannot write {self._path}: {reason(error)}; the points in it are kept") from error

    def table(self, points: Sequence[Point]) -> Sweep:
        rows = [row for point in points if (row := self.row(point))]
        return Sweep(self._parameters, rows, len(rows) == len(points))

    def close(self, order: Iterable[Point]) -> None:
        """Put the file in this order, with any other points after."""
        if self._path and self._started:
            rows = {self._key(point): row for point in order if (row := self.row(point))} | self._rows
            Sweep(self._parameters, rows.values(), True).save(self._path, overwrite=True)

    def _key(self, point: Point) -> tuple[str, ...]:
        return tuple(point.get(name, "") for name in self._parameters)

    def _read(self, path: Path) -> list[tuple[Point, Results]]:
        try:
            data = path.read_bytes()
            whole_lines = data[: data.rfind(b"\n") + 1].decode("utf-8-sig")
            header, *lines = filter(None, csv.reader(io.StringIO(whole_lines, newline="")))
            if header == [*self._parameters, *RESULTS]:
                return [self._entry(dict(zip(header, map(read_cell, line), strict=True))) for line in lines]
        except (OSError, ValueError, csv.Error):
            header = []
        if tuple(header[-len(RESULTS) :]) == RESULTS:
            theirs, ours = ", ".join(header[: -len(RESULTS)]), ", ".join(self._parameters)
            raise _in_the_way(path, f"is a sweep with the parameters {theirs:.200}, and not {ours}")
        raise _in_the_way(path, "is not an intact table, as a sweep writes it")

    def _entry(self, cells: dict[str, str]) -> tuple[Point, Results]:
        point = {
            name: as_text(float(cells[name])) if name in NUMERIC else cells[name]
            for name in self._parameters
            if cells[name]
        }
        return point, {name: cells[name] if name in TEXT_RESULTS else float(cells[name] or "nan") for name in RESULTS}


def _in_the_way(path: Path, why: str) -> OutputExistsError:
    return OutputExistsError(f"{path} exists and {why}; pick another name, or use --force (overwrite=True in Python)")
