"""A lock on a file's name, which needs no `flock` and which a killed job does not leave stuck.

A writer makes an empty file beside its target, with a name that says who it is, and then looks for others. If it
finds a live one it withdraws. No two writers share a name, so removing a dead one's files is always safe.
"""

import hashlib
import os
import random
import re
import secrets
import socket
import tempfile
import threading
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

from .errors import BusyError

_LOCK = re.compile(r"\.(?P<stem>.+)\.(?P<host>[0-9a-f]{8})-(?P<pid>\d+)-(?P<start>\d+)-[0-9a-f]{8}\.lock", re.DOTALL)
_HEARTBEAT_SECONDS = 3.0
_SILENT_SECONDS = 45.0  # after which a writer on another machine counts as dead
_TRIES = 5


class NameLock:
    """A lock on the resolved path `target`. It keeps its folder open, so it holds if the folder is moved."""

    def __init__(self, target: Path) -> None:
        self._target, self._stem, pid = target, _stem(target.name), os.getpid()
        self._path = target.with_name(f".{self._stem}.{_host()}-{pid}-{_start_time(pid)}-{secrets.token_hex(4)}.lock")
        self.draft_name = self._path.with_suffix(".part").name
        self.took_over = False  # from a job on another machine that was silent, and so may yet wake
        self._leftovers: list[Path] = []
        self._released = threading.Event()

    def acquire(self) -> None:
        for attempt in range(_TRIES):
            time.sleep(random.SystemRandom().uniform(0, 0.03 * attempt))  # two that met try again apart
            self._path.touch()
            if (rival := self._live_rival()) is None:
                self._folder = os.open(self._path.parent, os.O_RDONLY)
                threading.Thread(target=self._beat, daemon=True).start()
                return
            self._path.unlink()
        raise BusyError(rival)

    def release(self) -> None:
        self._released.set()
        for name in (self.draft_name, self._path.name):
            with suppress(OSError):
                os.unlink(name, dir_fd=self._folder)
        os.close(self._folder)

    def clear_leftovers(self) -> None:
        """Remove the locks and drafts of dead writers."""
        for path in self._leftovers:
            with suppress(OSError):
                path.unlink()

    @property
    def stands(self) -> bool:
        return self._has(self._path.name)

    @property
    def name_is_taken(self) -> bool:
        return self._has(self._target.name)

    def _has(self, name: str) -> bool:
        return os.access(name, os.F_OK, dir_fd=self._folder)

    def _live_rival(self) -> str | None:
        now, rival, self._leftovers = self._path.stat().st_mtime, None, []  # the file server's clock, not ours
        for name in os.listdir(self._path.parent):  # noqa: PTH208 (no object for each of many files)
            if re.fullmatch(rf"\.{re.escape(self._target.name[:40])}\.[0-9a-f]{{8}}\.part", name):
                self._leftovers.append(self._path.with_name(name))  # as version 0.1 named its drafts
            if (found := _LOCK.fullmatch(name)) is None or name == self._path.name:
                continue
            lock, ours, is_local = self._path.with_name(name), found["stem"] == self._stem, found["host"] == _host()
            if not (ours or is_local):
                continue  # it may only be suspended, and it blocks nobody
            if not _is_alive(lock, found, now):
                self._leftovers += [lock.with_suffix(".part"), lock]
                self.took_over |= not is_local
            elif ours and is_local:
                rival = f"process {found['pid']}"
            elif ours:
                rival = f"on another machine; if that job is dead, try again in {_SILENT_SECONDS:g} s"
        return rival

    def _beat(self) -> None:
        while not self._released.wait(_HEARTBEAT_SECONDS):
            with suppress(OSError):
                os.utime(self._path.name, dir_fd=self._folder)


def is_locked(target: Path) -> bool:
    real = target.resolve()
    for lock in real.parent.glob(".*.lock"):
        if (owner := _LOCK.fullmatch(lock.name)) and owner["stem"] == _stem(real.name):
            now = time.time() if owner["host"] == _host() else _server_time(real.parent)
            if _is_alive(lock, owner, now):
                return True
    return False


def _server_time(folder: Path) -> float:
    """The time by the clock of a folder's file server; or by this machine's, if the folder is read-only."""
    with suppress(OSError), tempfile.TemporaryFile(dir=folder) as file:
        return os.fstat(file.fileno()).st_mtime
    return time.time()


def _is_alive(lock: Path, owner: re.Match[str], now: float) -> bool:
    if owner["host"] == _host():
        return _is_running(int(owner["pid"]), int(owner["start"]))
    try:
        with lock.open("rb") as file:  # opening makes NFS ask the server
            return now - os.fstat(file.fileno()).st_mtime < _SILENT_SECONDS
    except OSError as error:
        return not isinstance(error, FileNotFoundError)


def _stem(name: str) -> str:
    return name if len(name) <= 40 else f"{name[:31]}~{hashlib.sha256(os.fsencode(name)).hexdigest()[:8]}"


@cache
def _host() -> str:
    """A name shared by the processes that can see one another: one boot of one machine, in one container."""
    identity = socket.gethostname()
    with suppress(OSError):
        identity = Path("/proc/sys/kernel/random/boot_id").read_text() + str(Path("/proc/self/ns/pid").readlink())
    return hashlib.sha256(identity.encode()).hexdigest()[:8]


def _start_time(pid: int) -> int:
    """A process's start time, which tells it from a later one of its number: 0 if unknown, and -1 for a zombie."""
    try:
        fields = Path(f"/proc/{pid}/stat").read_bytes().rpartition(b")")[2].split()
        return -1 if fields[0] == b"Z" else int(fields[19])
    except (OSError, IndexError):
        return 0


def _is_running(pid: int, start: int) -> bool:
    try:
        os.kill(pid, 0)
    except PermissionError:  # another user's
        pass
    except (ProcessLookupError, OverflowError):
        return False
    return _start_time(pid) in (0, start)
