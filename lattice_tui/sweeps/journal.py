"""A sweep's finished points, kept in its CSV file as they come so that it can be resumed."""

import io
import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from typing import Any, Self

from ..support.claims import Claim
from ..support.errors import InputError, StorageError, reason
from ..support.paths import OutputExistsError, Pathish, output_path
from ..support.tables import write_rows
from .grid import Point, input_files
from .point import FAILED, Results
from .provenance import file_digest
from .sheets import Entry, read_sheet
from .table import RESULTS, Row, Sweep, has_failed, make_row

Key = tuple[str, ...]


class Journal:
    """The finished points of a sweep. Inside a `with` block it holds the claim on its file.

    An existing file is taken up if it is a table of these parameters, and `recognise` finds each of its points among
    the sweep's. With `check`, a point counts as finished only once its error has been estimated.
    """

    def __init__(
        self,
        parameters: Sequence[str],
        out: Pathish | None,
        overwrite: bool,
        recognise: Callable[[Point], Point | None],
        check: bool = False,
    ) -> None:
        self._parameters, self._overwrite, self._recognise, self.check = parameters, overwrite, recognise, check
        self.target = None if out is None else output_path(out, True, (".csv",))
        self._claim = None if self.target is None else Claim(self.target)
        self._exits = ExitStack()
        self._rows: dict[Key, Row] = {}
        self._remarks: dict[Key, dict[str, str]] = {}
        self._own_columns: list[str] = []
        self._digest = cache(file_digest)
        self.resumed, self.written = 0, False

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            if self._claim:
                stack.enter_context(self._claim)
                if self._claim.target.exists() and not self._overwrite:
                    self._take_up(self._claim.target)
            self._exits = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._exits.close()

    @property
    def elsewhere(self) -> Path | None:
        """Where the table is, if it could not stay at its target."""
        return self._claim.location if self._claim and self._claim.location != self.target else None

    def row(self, point: Point) -> Row | None:
        return self._rows.get(self._key(point))

    def lacks(self, point: Point) -> bool:
        row = self.row(point)
        return row is None or (self.check and math.isnan(row["trusted_until"]) and not has_failed(row))

    def add(self, point: Point, results: Results) -> None:
        key = self._key(point)
        replaces = key in self._rows
        row = self._rows[key] = make_row(self._parameters, point, results)
        if self._claim is None:
            return
        if self.written and not replaces and self._claim.is_in_place:
            self._append(self._claim, key)
        elif self.written or not (has_failed(row) and self._overwrite and self._claim.target.exists()):
            self._rewrite(self._claim, self._rows)  # which also drops a line that a kill has torn

    def table(self, points: Sequence[Point]) -> Sweep:
        rows = [row for point in points if (row := self.row(point))]
        return Sweep(self._parameters, rows, len(rows) == len(points))

    def close(self, order: Iterable[Point]) -> None:
        """Put the file in this order, with any other points after."""
        if self._claim and self.written:
            ordered = dict.fromkeys(key for key in map(self._key, order) if key in self._rows)
            self._rewrite(self._claim, ordered | self._rows)

    def _key(self, point: Point) -> Key:
        return tuple(point.get(name, "") for name in self._parameters)

    def _cells(self, key: Key) -> list[Any]:
        return [*self._rows[key].values(), *(self._remarks.get(key, {}).get(name, "") for name in self._own_columns)]

    def _rewrite(self, claim: Claim, keys: Iterable[Key]) -> None:
        if self.written:
            claim.note_if_removed()
        with claim.replacing() as draft, draft.open("w", newline="", encoding="utf-8") as file:
            write_rows(file, [[*self._parameters, *RESULTS, *self._own_columns], *map(self._cells, keys)])
        self.written = True
        claim.report()

    def _append(self, claim: Claim, key: Key) -> None:
        assert claim.file
        write_rows(line := io.StringIO(), [self._cells(key)])
        try:
            claim.file.write(line.getvalue().encode(), claim.file.length)
            claim.file.sync()
        except OSError as error:
            raise StorageError(f"cannot write {claim.location}: {reason(error)}; the points in it are kept") from error

    def _take_up(self, path: Path) -> None:
        try:
            sheet = read_sheet(path, self._parameters)
        except InputError as error:
            raise InputError(f"{path} exists and {error}; mend it, or pick another name") from None
        except OSError as error:
            raise InputError(f"cannot read {path}: {reason(error)}") from None
        if sheet.parameters != list(self._parameters):
            theirs, ours = ", ".join(sheet.parameters), ", ".join(self._parameters)
            raise _conflict(path, f"is a sweep with the parameters {theirs}, and not {ours}")
        self._own_columns = sheet.own_columns
        for entry in sheet.entries:
            if (point := self._recognise(entry.point)) is None:
                raise _conflict(path, "holds points that are not in this sweep")
            self._remarks[self._key(point)] = entry.remarks
            if entry.results["outcome"] != FAILED:  # those get another try
                results = entry.results | {"inputs": self._unchanged_inputs(path, entry)}
                self._rows[self._key(point)] = make_row(self._parameters, point, results)
        self.resumed = len(self._rows)

    def _unchanged_inputs(self, path: Path, entry: Entry) -> str:
        """The digests of an entry's input files, which must not have changed. For format 1 their dates must do."""
        files = input_files(entry.point)
        digests = " ".join(map(self._digest, files))
        if entry.results["inputs"]:
            changed = entry.results["inputs"] != digests
        else:
            changed = any(Path(file).expanduser().stat().st_mtime > path.stat().st_mtime for file in files)
        if changed:
            raise _conflict(path, f"was computed from other contents of {' or '.join(files)}")
        return digests


def _conflict(path: Path, why: str) -> OutputExistsError:
    return OutputExistsError(f"{path} exists and {why}; pick another name, or use --force (overwrite=True in Python)")
