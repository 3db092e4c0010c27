"""An open run file, which may be written, renamed or copied over while it is read."""

import os
import time
import weakref
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import h5py

from ...support.claims import is_claimed
from ...support.errors import InputError, LatticeError
from .checked_view import CheckedView

Result = TypeVar("Result")

# h5py has no class of its own, and a damaged number can fail any check that is made on it.
UNREADABLE = (OSError, LookupError, TypeError, AttributeError, ValueError, RuntimeError, ArithmeticError, MemoryError)
_TRIES = 40


class RefusalError(LatticeError):
    """The file is of a kind that cannot be read, so neither a retry nor leaving out damage will help."""


class Source:
    """An open file, which stays the same even if its name is given to another. It takes the descriptor over."""

    def __init__(self, path: Path, descriptor: int) -> None:
        self.path, self._descriptor = path, descriptor
        self.missing = 0  # bytes, if it is cut short
        self.require_same_run: Callable[[Any, Source], None] = lambda *_: None
        self._confirmed = self._stamp()
        self._open: list[Any] = []
        self.close = weakref.finalize(self, _close, self._open, descriptor)

    @property
    def is_hdf5(self) -> bool:
        return os.pread(self._descriptor, 4, 0) == b"\x89HDF"

    def read(self, reader: Callable[[Any], Result]) -> Result:
        """Call `reader` on the file, again if a commit may have changed it. Only a failure at rest is damage."""
        tries = 0
        while True:
            fresh, before = not self._open, self._stamp()
            try:
                if fresh:
                    view = CheckedView(self._descriptor)
                    self.missing = view.missing
                    self._open.append(h5py.File(view, "r", rdcc_nbytes=0))
                return reader(self._open[0])
            except UNREADABLE:
                tries, self._open[:] = tries + 1, []
                at_rest = fresh and before == self._stamp() and (tries > 4 or not is_claimed(self.path))
                if at_rest or tries > _TRIES:
                    raise
                time.sleep(0.002 * tries * fresh)

    def confirm(self) -> None:
        """Raise if the file has changed and no longer holds the run that was loaded, or a continuation of it."""
        if (stamp := self._stamp()) != self._confirmed:
            self._open.clear()
            try:
                self.read(lambda file: self.require_same_run(file, self))
            except (*UNREADABLE, RefusalError):
                raise InputError(f"{self.path} has changed since this run was loaded from it; load it again") from None
            self._confirmed = stamp

    def _stamp(self) -> tuple[int, int, int]:
        status = os.fstat(self._descriptor)
        return status.st_size, status.st_mtime_ns, status.st_ctime_ns


def _close(files: list[Any], descriptor: int) -> None:
    for file in files:
        file.close()
    os.close(descriptor)
