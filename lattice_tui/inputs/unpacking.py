"""Files that are compressed."""

import importlib
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..support.errors import InputError

MOST_BYTES = 2**29  # of text, and of anything once unpacked
_MODULES = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\0": "lzma"}  # by name, since a Python may lack one
_PIECE_BYTES = 2**22


@contextmanager
def unpacked(source: Path) -> Iterator[Path]:
    """Yield the file's own path or, if it is compressed, that of a temporary file with its contents."""
    with source.open("rb") as file:
        head = file.read(6)
    module = next((name for start, name in _MODULES.items() if head.startswith(start)), None)
    if module is None:
        yield source
        return
    with tempfile.NamedTemporaryFile() as plain:
        try:
            with importlib.import_module(module).open(source) as packed:
                while plain.tell() <= MOST_BYTES and (piece := packed.read(_PIECE_BYTES)):
                    plain.write(piece)
            plain.flush()
        except Exception as error:  # each module has classes of its own
            raise InputError(f"it is compressed, and cannot be unpacked ({error})") from None
        if plain.tell() > MOST_BYTES:
            raise InputError(f"it unpacks to more than the limit of {MOST_BYTES >> 20} MB; save it as plain NPY")
        yield Path(plain.name)
