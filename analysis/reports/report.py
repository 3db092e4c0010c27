"""Predictions and measurements of a step, side by side."""

import textwrap
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from lattice_tui.support.digits import plus_minus

from ..patterns.forecasts import Outline
from ..regimes import Regime

_WIDTH = 100


@dataclass(frozen=True)
class Quantity:
    """One number of a pattern, as predicted and as measured. Any of the values may be None.

    Attributes
    ----------
    name : str
        Such as "soliton_speed".
    predicted : float
        By the best theory that there is here.
    theory : str
        That theory's name.
    paper : float
        By the paper's theory, or on a chain by DSW fitting.
    measured : float
        In the run.
    uncertainty : float
        That of `measured`, from the run's length and its time step. A larger difference is a real one.
    difference : float
        Measured less predicted.
    """

    name: str
    predicted: float | None = None
    theory: str = ""
    paper: float | None = None
    measured: float | None = None
    uncertainty: float | None = None

    @property
    def difference(self) -> float | None:
        return None if self.measured is None or self.predicted is None else self.measured - self.predicted


@dataclass(frozen=True, repr=False)
class Report:
    """The result of `predict` or `compare`. `report["soliton_speed"]` is a `Quantity`, and `print(report)` a table.

    Attributes
    ----------
    regime : Regime or None
        As predicted; None if theory cannot tell.
    quantities : mapping
        Each `Quantity`, by its name.
    notes : tuple of str
        What is missing, and why.
    observed : Regime or None
        As seen in the run.
    time : float or None
        Of the measurements, if there are any.
    other_theory : str
        Whose values each quantity's `paper` holds.
    """

    regime: Regime | None
    quantities: Mapping[str, Quantity]
    notes: tuple[str, ...]
    observed: Regime | None = None
    time: float | None = None
    other_theory: str = "paper"

    def __getitem__(self, name: str) -> Quantity:
        return self.quantities[name]

    def as_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        quantities = {
            name: {key: value for key, value in asdict(row).items() if key != "name"} | {"difference": row.difference}
            for name, row in self.quantities.items()
        }
        return {**vars(self), "quantities": quantities, "notes": list(self.notes)}

    def __repr__(self) -> str:
        regime = f"regime: {self.regime or 'none'} predicted"
        if self.time is not None:
            regime += f", {f'{self.observed} observed' if self.observed else 'unclear'} at t = {self.time:.6g}"
        rows = [("", "predicted", "measured", "difference", self.other_theory, "predicted by")]
        for name, row in self.quantities.items():
            numbers = (_shown(row.predicted), _measurement(row), _shown(row.difference, "+.1e"), _shown(row.paper))
            rows.append((name.replace("_", " "), *numbers, row.theory))
        columns = [column for column in zip(*rows, strict=True) if any(column[1:])]
        padded = ([cell.ljust(max(map(len, column))) for cell in column] for column in columns)
        table = "\n".join("  ".join(cells).rstrip() for cells in zip(*padded, strict=True))
        notes = "\n".join(textwrap.fill(f"note: {note}", _WIDTH, subsequent_indent="      ") for note in self.notes)
        return "\n\n".join(filter(None, (regime, table, notes)))


class Pattern(NamedTuple):
    report: Report
    outlines: tuple[Outline, ...]
    speeds: tuple[Quantity, ...]
    origin: float  # where the rays start: between n = 0 and 1 for a plain step, and at spring 0 on a chain


def _shown(value: float | None, style: str = " .6g") -> str:
    return "" if value is None else format(value + 0.0, style)


def _measurement(row: Quantity) -> str:
    if row.measured is None or row.uncertainty is None:
        return _shown(row.measured, " .4g")
    return " " * (row.measured >= 0) + plus_minus(row.measured, row.uncertainty)
