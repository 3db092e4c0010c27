"""What a worker must have in common with its sweep: the same code, and the same input files."""

import hashlib
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable

from ..support.errors import InputError
from ..support.paths import input_path

# Its name as given, its full path, and its digest. A plain tuple, which a worker of any version can unpickle.
InputFile = tuple[str, str, str]


def file_digest(name: str) -> str:
    """A digest of a file's contents. It starts with letters, so that a spreadsheet leaves it as text."""
    with input_path(name).open("rb") as file:
        return f"sha256:{hashlib.file_digest(file, 'sha256').hexdigest()[:16]}"


def located(name: str) -> InputFile:
    return name, str(input_path(name).absolute()), file_digest(name)


def own_copy(file: InputFile) -> str:
    """Where this worker has the file: under its name as given, or else at its full path."""
    *paths, digest = file
    for path in paths:
        with suppress(InputError):
            if file_digest(path) == digest:
                return path
    raise InputError(f"its worker has no {paths[0]} with the contents that {paths[1]} had when the sweep began")


@cache
def code_digest() -> str:
    """A digest of the package's Python source, since installs from two commits may have one version number."""
    digest = hashlib.sha256()
    for source in _sources(files("lattice_tui")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def _sources(folder: Traversable) -> Iterator[Traversable]:
    for item in sorted(folder.iterdir(), key=lambda each: each.name):
        if item.name.endswith(".py"):
            yield item
        elif item.is_dir() and item.name.isidentifier() and item.name != "__pycache__":
            yield from _sources(item)
