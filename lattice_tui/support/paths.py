"""Checks on paths, and writes that never leave half a file."""

import os
import secrets
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

from .errors import InputError, StorageError

Pathish: TypeAlias = str | os.PathLike[str]

FIGURE_SUFFIXES = (".png", ".pdf", ".svg")


class OutputExistsError(InputError):
    """Its own class, so that the UI can ask where the command line refuses."""


def input_path(path: Pathish) -> Path:
    source = _as_path(path)
    try:
        with source.open("rb"):
            return source
    except OSError as error:
        raise InputError(f"cannot read {source}: {reason(error)}") from None


def output_path(path: Pathish, overwrite: bool, suffixes: Collection[str] = ()) -> Path:
    """Fail now if writing there would fail later."""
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
        trial = _beside(target)
        trial.touch()
        trial.unlink()
    except OSError as error:
        raise InputError(f"cannot write {target}: {reason(error)}") from None
    return target


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yields a temporary path, which takes the place of `target` once it is whole."""
    temporary = _beside(target)
    try:
        yield temporary
        if target.exists():
            temporary.chmod(target.stat().st_mode)
        temporary.replace(target.resolve())
    except OSError as error:
        raise StorageError(f"cannot write {target}: {reason(error)}") from error
    finally:
        temporary.unlink(missing_ok=True)


def reason(error: OSError) -> str:
    return (os.strerror(error.errno) if error.errno else str(error)).lower()


def _as_path(path: Pathish) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"expected the path of a file, not {path!r:.40}")
    return Path(os.path.expanduser(path))  # noqa: PTH111 (Path.expanduser raises for an unknown user)


def _beside(target: Path) -> Path:
    return target.resolve().with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.part")
