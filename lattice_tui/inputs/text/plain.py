"""Long files, read quickly: the head line by line, and the rest by NumPy if it is nothing but numbers."""

import io
import re
from collections.abc import Callable

import numpy as np

from ...support.errors import InputError
from ..columns import Table
from .lines import split_lines
from .preamble import first_data_line
from .tables import FirstValueWarning, first_value_warnings

HEAD_BYTES = 2**14
_PLAIN = b"0123456789+-.eE \t\r\n,;"


def plain_table(raw: bytes, decimal: str | None, parse: Callable[[str], object]) -> Table | None:
    """The table in long UTF-8 text, with its head read by `parse`; None if the text is short or needs more care."""
    cut = raw.rfind(b"\n", 0, HEAD_BYTES)
    if len(raw) < 2 * HEAD_BYTES or decimal == "comma":
        return None
    try:
        if cut < 0 or raw.count(b"\n", 0, HEAD_BYTES) < 50:  # data along rows
            return _checked(Table(np.empty((0, 0)), []), raw, 1) if raw.count(b"\n") < 3 else None
        if not isinstance(head := parse(text := raw[:cut].decode()), Table):
            return None
        lines = split_lines(text)
        first = lines[first_data_line(lines)].number
        return _checked(head, raw.split(b"\n", first - 1)[-1], first)
    except (InputError, ValueError):
        return None


def _checked(head: Table, body: bytes, first_line: int) -> Table | None:
    """The whole table as NumPy reads it, or None if that differs from the head that was read line by line."""
    if body.translate(None, _PLAIN):
        return None
    start = body[:HEAD_BYTES]
    delimiter = next((mark for mark in ";," if mark.encode() in start), None)
    if not head.values.size and (b"." not in start or (delimiter and b"," in start and b";" in start)):
        return None
    if delimiter == ";" and b"," in start and b"." not in body:
        body = body.replace(b",", b".")
    values = np.loadtxt(io.BytesIO(body), delimiter=delimiter, ndmin=2, comments=None)
    if not np.isfinite(values).all() or len(values) != body.count(b"\n", 0, len(body) - _trailing(body)) + 1:
        return None
    if head.values.size and not np.array_equal(values[: len(head.values)], head.values):
        return None
    warnings = head.warnings
    if 1 in values.shape:
        texts = re.split(r"[\s,;]+", start.decode().strip())[:-1]
        warnings = tuple(note for note in warnings if not isinstance(note, FirstValueWarning))
        warnings += first_value_warnings(first_line, texts[:200], values.size)
    return head._replace(values=values, warnings=warnings)


def _trailing(body: bytes) -> int:
    tail = body[-HEAD_BYTES:]
    return len(tail) - len(tail.rstrip())
