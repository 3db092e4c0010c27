"""Numbers in text, as programs and spreadsheets save them.

One rule holds throughout: each line is read as data, recognised as a header, title or comment, or else refused or
reported with its number. An ambiguity is an error or a warning, never a silent guess.
"""

import re
import unicodedata

from ...support.decoding import decode
from ...support.errors import InputError
from ..columns import Table
from ..variables import Variables, variable
from .dialects import as_plain_table, json_variables
from .lines import split_lines
from .lists import bracketed_lists
from .octave import is_octave_file, octave_variables
from .plain import HEAD_BYTES, plain_table
from .tables import parse_table

_MOST_SLOW_BYTES = 2**26  # for text that has to be read line by line


def parse_text(raw: bytes, decimal: str | None) -> Table | Variables:
    """Parse text as a table, or as arrays by name. `decimal` is "comma" or "point", or None to work it out."""
    raw = _as_clean_utf8(raw)
    if (table := plain_table(raw, decimal, lambda head: _parse(head, decimal))) is not None:
        return table
    if len(raw) > _MOST_SLOW_BYTES:
        raise InputError(f"above {_MOST_SLOW_BYTES >> 20} MB, text must be plain columns of numbers; or save it as NPY")
    return _parse(raw.decode(), decimal)


def _parse(text: str, decimal: str | None) -> Table | Variables:
    text = text.rstrip("\x1a")
    if re.search(r"[\x00-\x08\x0e-\x1f]", text):
        raise InputError("it is neither text, NPY, NPZ, MAT, netCDF nor HDF5; save the values as a column of text")
    if is_octave_file(text):
        return octave_variables(text)
    if (found := json_variables(text)) is not None:
        return found
    lines = as_plain_table(split_lines(text))
    if lists := bracketed_lists(lines, decimal):
        return {name: variable(values) for name, values in lists.items()}
    return parse_table(lines, decimal)


def _as_clean_utf8(raw: bytes) -> bytes:
    """The text as UTF-8 with plain spaces and minus signs, so that a long file and a short one are read alike."""
    cut = raw.find(b"\n", HEAD_BYTES)
    is_plain_after = cut > 0 and b"\0" not in raw[:cut] and raw[cut:].isascii()  # which needs no cleaning
    head, tail = (raw[:cut], raw[cut:]) if is_plain_after else (raw, b"")
    text = decode(head)
    if not text.isascii():
        text = re.sub("[\ufeff\u200b]", "", text.replace("\u2212", "-"))
        text = re.sub("[\u00a0\u202f\u3000]", " ", unicodedata.normalize("NFC", text))
    return text.encode() + tail
