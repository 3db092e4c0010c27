"""What commands print, and how they exit."""

import json
import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from enum import IntEnum
from typing import Any

import numpy as np


class Exit(IntEnum):
    RESULT = 0  # blow-up is a result
    FAILURE = 1
    BAD_INPUT = 2
    INTERRUPTED = 130


def complain(message: str) -> None:
    with suppress(OSError):  # with nowhere to say it, the exit status must do
        print(message, file=sys.stderr)


def print_json(report: Mapping[str, Any]) -> None:
    print(json.dumps(_plain(report), indent=2))


def print_table(rows: Iterable[Sequence[str]]) -> None:
    table = [list(row) for row in rows]
    widths = [max(len(row[k]) for row in table if len(row) > k) for k in range(max(map(len, table), default=0))]
    for row in table:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=False)).rstrip())


def _plain(value: Any) -> Any:
    """The value in types that JSON has: lists for arrays, and None for a number that is not finite."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
