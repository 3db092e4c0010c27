"""A file that is held open for writing, whatever becomes of its name.

HDF5 takes `flock` on a file: shared to read it, exclusive to write it. Holding the shared lock therefore refuses a
program that opens the file to change it, and lets readers in. No lock can stop one that truncates the file first, as
h5py's mode "w" does. Our own writers tell one another from readers by a second lock, on one byte.
"""

import fcntl
import os
import struct
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from .errors import BusyError

_MARK = 2**62  # the byte that a writer locks: beyond any file's end
_RANGE = struct.Struct("hhqqi4x")  # Linux's struct flock: the type, whence, start, length and process
_UNLINKED_PREFIXES = (".nfs", ".fuse_hidden")  # how network file systems name an open file that was removed


class OverwrittenError(OSError):
    """Another program has written in a held file, as `cp` does in spite of any lock."""


class HeldFile:
    """A file open and locked for writing. `guard` is called before each change, and raises if it is not ours."""

    def __init__(self, path: Path, guard: Callable[["HeldFile"], None]) -> None:
        self.descriptor, self._guard = os.open(path, os.O_RDWR), guard
        try:
            _lock(self.descriptor)
        except BusyError:
            os.close(self.descriptor)
            raise
        self.length = os.fstat(self.descriptor).st_size  # as this job has left it

    def close(self) -> None:
        """Unlock the file and close it. Closing alone is not enough: a reader or a fork may share the descriptor."""
        with suppress(OSError):
            fcntl.flock(self.descriptor, fcntl.LOCK_UN)
        _on_mark(self.descriptor, "F_OFD_SETLK", fcntl.F_UNLCK)
        os.close(self.descriptor)

    def confirm(self) -> None:
        self._guard(self)
        if not self.is_untouched:
            raise OverwrittenError("another program has overwritten it")

    def write(self, data: bytes | memoryview, offset: int) -> None:
        view = memoryview(data)
        while len(view):
            self.confirm()
            done = os.pwrite(self.descriptor, view, offset)
            view, offset = view[done:], offset + done
            self.length = max(self.length, offset)

    def truncate(self, length: int) -> None:
        self.confirm()
        os.ftruncate(self.descriptor, length)
        self.length = length

    def sync(self) -> None:
        os.fsync(self.descriptor)

    @property
    def is_untouched(self) -> bool:
        """Whether no other program has written in the file, judged by its length: a mere `touch` changes its dates."""
        return os.fstat(self.descriptor).st_size == self.length

    @property
    def has_name(self) -> bool:
        return os.fstat(self.descriptor).st_nlink > 0

    def is_at(self, path: Path) -> bool:
        with suppress(OSError):
            return os.path.samestat(os.fstat(self.descriptor), path.stat())
        return False

    def whereabouts(self) -> Path | None:
        """The file's present path, if it has one and the system reports it."""
        with suppress(OSError):
            path = Path(f"/proc/self/fd/{self.descriptor}").readlink()
            if self.is_at(path) and not path.name.startswith(_UNLINKED_PREFIXES):
                return path
        return None


def is_held(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return _is_marked_by_another(file.fileno(), own=0)
    return False


def _lock(descriptor: int) -> None:
    """Lock an open file against other writers. Where the file system has no locks, the lock on its name must do."""
    try:
        fcntl.flock(descriptor, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except BlockingIOError:
        raise BusyError(None) from None
    except OSError:
        pass
    _on_mark(descriptor, "F_OFD_SETLK", fcntl.F_RDLCK)  # shared too, since on NFS `flock` is a lock on all the bytes
    if _is_marked_by_another(descriptor, own=1):
        raise BusyError("a job that is still alive has it open, perhaps under another name or suspended")


def _is_marked_by_another(descriptor: int, own: int) -> bool:
    """Whether the file has more writers' marks than the caller's own."""
    if (answer := _on_mark(descriptor, "F_OFD_GETLK", fcntl.F_WRLCK)) is None:
        return False
    kind, _, start, *_ = _RANGE.unpack(answer)
    if kind == fcntl.F_UNLCK or start == _MARK:
        return kind != fcntl.F_UNLCK
    # The answer is any one of the locks in the way, so this reader's lock on all the bytes may hide a mark.
    with suppress(OSError):
        return Path("/proc/locks").read_text().count(f":{os.fstat(descriptor).st_ino} {_MARK} ") > own
    return True


def _on_mark(descriptor: int, command: str, kind: int) -> bytes | None:
    """Set or query the lock on the writer's byte. It belongs to the open file, not the process; only on Linux."""
    with suppress(OSError, AttributeError):
        return fcntl.fcntl(descriptor, getattr(fcntl, command), _RANGE.pack(kind, os.SEEK_SET, _MARK, 1, 0))
    return None
