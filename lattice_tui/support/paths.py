"""Checks on paths."""

import os
import tempfile
from collections.abc import Collection
from pathlib import Path
from typing import TypeAlias

from .errors import InputError, reason

Pathish: TypeAlias = str | os.PathLike[str]

FIGURE_SUFFIXES = (".png", ".pdf", ".svg", ".eps")


class OutputExistsError(InputError):
    """The output file exists. The UI asks whether to replace it, where the command line refuses."""


def input_path(path: Pathish) -> Path:
    source = _as_path(path)
    try:
        with source.open("rb"):
            return source
    except OSError as error:
        raise InputError(f"cannot read {source}: {reason(error)}") from None


def output_path(path: Pathish, overwrite: bool, suffixes: Collection[str] = ()) -> Path:
    """The path of a file to write, checked now so that writing does not fail later."""
    target = _as_path(path)
    if suffixes and target.suffix.lower() not in suffixes:
        raise InputError(f"cannot tell the format of {target}: end its name in {', '.join(suffixes)}")
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"cannot write {target}: it is {'a folder' if target.is_dir() else 'not a regular file'}")
        if target.exists() and not overwrite:
            raise OutputExistsError(f"{target} exists; pick another name, or use --force (overwrite=True in Python)")
        if not target.parent.is_dir():
            raise InputError(f"cannot write {target}: there is no folder {target.parent}")
        if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
            raise InputError(f"cannot write {target}: it is read-only")
        tempfile.TemporaryFile(dir=target.resolve().parent).close()
    except OSError as error:
        raise InputError(f"cannot write {target}: {reason(error)}") from None
    return target


def _as_path(path: Pathish) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"expected the path of a file, not {path!r:.40}")
    return Path(os.path.expanduser(path))  # noqa: PTH111 (Path.expanduser raises for an unknown user)
