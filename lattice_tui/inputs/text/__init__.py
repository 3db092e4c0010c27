"""Numbers in text, as programs and spreadsheets save them.

One rule holds throughout: each line is read as data, recognised as a header, title or comment, or refused with its
number. What may be data is never dropped, and an ambiguity is an error or a warning, never a silent guess.
"""

import re
import unicodedata

from ...support.checks import Floats
from ...support.decoding import decode
from ...support.errors import InputError
from ..columns import Table
from .lines import split_lines
from .lists import bracketed_lists
from .octave import is_octave_file, octave_variables
from .plain import plain_table
from .tables import parse_table

_MOST_SLOW_BYTES = 2**26  # for text that has to be read line by line


def parse_text(raw: bytes, decimal: str | None) -> Table | dict[str, Floats]:
    """A table, or arrays by name. `decimal` is "comma" or "point", or None to work it out."""
    if (table := plain_table(raw, decimal)) is not None:
        return table
    if len(raw) > _MOST_SLOW_BYTES:
        raise InputError(f"above {_MOST_SLOW_BYTES >> 20} MB, text must be plain columns of numbers; or save it as NPY")
    text = _cleaned(decode(raw))
    if is_octave_file(text):
        return octave_variables(text)
    lines = split_lines(text)
    return bracketed_lists(lines, decimal) or parse_table(lines, decimal)


def _cleaned(text: str) -> str:
    text = text.rstrip("\x1a")
    if re.search(r"[\x00-\x08\x0e-\x1f]", text):
        raise InputError("it is neither text, NPY, NPZ, MAT nor HDF5")
    if text.isascii():
        return text
    text = re.sub("[\ufeff\u200b]", "", text.replace("\u2212", "-"))
    return re.sub("[\u00a0\u202f\u3000]", " ", unicodedata.normalize("NFC", text))
