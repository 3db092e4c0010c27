"""Write named arrays as CSV, NPZ or MAT."""

import csv
import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from .claims import replacing
from .errors import InputError

DATA_SUFFIXES = (".csv", ".npz", ".mat")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_csv(target: Path, columns: Mapping[str, Iterable[Any]]) -> None:
    with replacing(target) as temporary, temporary.open("w", newline="", encoding="utf-8") as file:
        write_rows(file, [list(columns)])
        write_rows(file, zip(*columns.values(), strict=True))


def write_rows(file: TextIO, rows: Iterable[Iterable[Any]]) -> None:
    csv.writer(file, lineterminator="\n").writerows(map(_cell, row) for row in rows)


def write_arrays(target: Path, arrays: Mapping[str, Any]) -> None:
    is_mat = target.suffix.lower() == ".mat"
    if is_mat and max(np.asarray(array).nbytes for array in arrays.values()) >= 2**31:
        raise InputError("a MAT file holds at most 2 GB in one array; use NPZ, or open the run file with h5read")
    with replacing(target) as temporary, temporary.open("wb") as file:
        if is_mat:
            from scipy.io import savemat

            # As doubles, since MATLAB's arithmetic on integers rounds.
            savemat(file, {name: a * 1.0 if np.asarray(a).dtype.kind == "i" else a for name, a in arrays.items()})
        else:
            np.savez(file, **arrays)


def read_cell(text: str) -> str:
    """A cell's text, without the quote that keeps a spreadsheet from running it as a formula."""
    return text[1:] if text.startswith("'") and text[1:].startswith(_FORMULA_STARTS) else text


def _cell(value: Any) -> Any:
    """A value for a CSV cell: a number in full, and text with a quote in front if a spreadsheet would run it."""
    if isinstance(value, str):
        return "'" + value if value.startswith(_FORMULA_STARTS) else value
    if isinstance(value, np.generic):
        value = value.item()
    return "" if isinstance(value, float) and math.isnan(value) else value
