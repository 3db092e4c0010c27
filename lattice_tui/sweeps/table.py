"""The results of a sweep: a row for each point."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..kernels.outcomes import Outcome
from ..support.errors import InputError
from ..support.paths import Pathish, output_path
from ..support.tables import write_csv
from .grid import Point, in_order, is_numeric
from .point import Results

TEXT_RESULTS = ("outcome", "regime", "predicted_regime", "note", "inputs")
_OF_A_SIDE = (
    *("harmonic_speed", "harmonic_wavenumber", "soliton_speed", "soliton_amplitude"),
    *("fan_inner_speed", "fan_outer_speed", "kink_speed"),
)
RESULTS = (
    *("outcome", "t", "regime", "predicted_regime", "blow_up_onset", "blow_up_time", "blow_up_site"),
    *("harmonic_speed", "harmonic_wavenumber", "soliton_speed", "soliton_amplitude"),
    *("plateau", "fan_inner_speed", "fan_outer_speed"),
    *("front_speed", "wave_mean", "wave_amplitude", "wave_wavenumber", "wave_frequency"),
    *("frequency", "mass_flux", "energy_flux", "frequency_jump", "mass_flux_jump", "energy_flux_jump"),
    *("left_mean", "left_amplitude", "left_wavenumber", "right_mean", "right_amplitude", "right_wavenumber"),
    *("max_abs", "energy_drift", "note"),
    # Added in format 2. Only ever append, since scripts may count columns.
    *("error", "trusted_until", "onset_error", "inputs", "middle_even", "middle_odd"),
    # Added in format 4.
    *("middle_r", "middle_v", "gap_rate", "wake_speed", "wake_lowest_r", "wake_highest_r"),
    *(f"{side}_{name}" for side in ("left", "right") for name in _OF_A_SIDE),
)
FIRST_RESULTS = RESULTS[: RESULTS.index("note") + 1]  # those that every table has

Row = dict[str, Any]


def parameter_names(points: Iterable[Point]) -> tuple[str, ...]:
    given = {name for point in points for name in point}
    for name in given.intersection(RESULTS):
        raise InputError(f"{name} is a column of a sweep's results, so give the parameter another name", name)
    return in_order(given)


def make_row(parameters: Sequence[str], point: Point, results: Results) -> Row:
    """A point's row of the table, with NaN for missing numbers and "" for missing text."""
    row: Row = {name: float(point.get(name, "nan")) if is_numeric(name) else point.get(name, "") for name in parameters}
    for name in RESULTS:
        text = name in TEXT_RESULTS
        row[name] = " ".join(results.get(name, "").split()) if text else float(results.get(name, math.nan))
    return row


def has_failed(row: Row) -> bool:
    return row["outcome"] not in (Outcome.COMPLETED, Outcome.BLOW_UP)


def verdict(row: Row) -> str:
    """One word for a point: its regime, or else why it has none."""
    return row["regime"] or ("unclear" if row["outcome"] == Outcome.COMPLETED else row["outcome"])


class Sweep:
    """The results of `sweep`, with a row for each point. `sweep["regime"]` is a column.

    Attributes
    ----------
    parameters : tuple of str
        The names of the options that were given.
    columns : tuple of str
        The parameters, and then the results.
    rows : list of dict
        One for each point, as `pandas.DataFrame` takes them.
    failed : list of dict
        The rows of the points that could not be run.
    complete : bool
        False if it was interrupted; it then holds the points that were finished.
    """

    def __init__(self, parameters: Sequence[str], rows: Iterable[Mapping[str, Any]], complete: bool) -> None:
        self.parameters = tuple(parameters)
        self.rows: list[Row] = [dict(row) for row in rows]
        self.complete = complete

    @property
    def columns(self) -> tuple[str, ...]:
        return (*self.parameters, *RESULTS)

    @property
    def failed(self) -> list[Row]:
        """The rows of the points that could not be run, or whose dt was unstable; each one's note says why."""
        return [row for row in self.rows if has_failed(row)]

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, column: str) -> NDArray[Any]:
        if column not in self.columns:
            raise InputError(f"a sweep has no column {column!r:.40}; it has {', '.join(self.columns)}")
        return np.array([row[column] for row in self.rows])

    def save(self, path: Pathish, *, overwrite: bool = False) -> None:
        """Write the table as CSV.

        Parameters
        ----------
        path : path
            The file to write.
        overwrite : bool
            Whether an existing file may be replaced.
        """
        write_csv(output_path(path, overwrite, (".csv",)), {name: self[name].tolist() for name in self.columns})

    def __repr__(self) -> str:
        return f"<Sweep: {len(self)} points{'' if self.complete else ', interrupted'}; {', '.join(self.parameters)}>"
