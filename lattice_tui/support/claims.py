"""One writer for each file, by a lock that needs no `flock` and that a killed job does not leave stuck.

A writer makes an empty file beside its target, with a name that says who it is, and then looks for others. If it
finds a live one it withdraws. No two writers share a name, so removing a dead one's files is always safe.
"""

import hashlib
import os
import random
import re
import secrets
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Self

from .errors import InputError, StorageError, reason

_LOCK = re.compile(r"\.(?P<stem>.+)\.(?P<host>[0-9a-f]{8})-(?P<pid>\d+)-(?P<start>\d+)-[0-9a-f]{8}\.lock", re.DOTALL)
_HEARTBEAT_SECONDS = 3.0
_SILENT_SECONDS = 45.0  # after which a writer on another machine counts as dead
_TRIES = 5


class Claim:
    """The right to write `target`, held inside a `with` block. `draft` is a place for its next contents."""

    def __init__(self, target: Path) -> None:
        self.target, self._real, self._pid = target, target.resolve(), os.getpid()
        self._stem = _stem(self._real.name)
        owner = f"{_host()}-{self._pid}-{_start_time(self._pid)}-{secrets.token_hex(4)}"
        self._lock = self._real.with_name(f".{self._stem}.{owner}.lock")
        self.draft = self._lock.with_suffix(".part")
        self._released = threading.Event()

    def __enter__(self) -> Self:
        try:
            for attempt in range(_TRIES):
                time.sleep(random.SystemRandom().uniform(0, 0.03 * attempt))  # two that met try again apart
                self._lock.touch()
                if (rival := self._live_rival()) is None:
                    threading.Thread(target=self._beat, daemon=True).start()
                    return self
                self._lock.unlink()
        except OSError as error:
            raise InputError(f"cannot write {self.target}: {reason(error)}") from None
        raise InputError(f"another run is writing {self.target} ({rival})")

    def __exit__(self, *_: object) -> None:
        self._released.set()
        for path in (self.draft, self._lock) if os.getpid() == self._pid else ():
            with suppress(OSError):
                path.unlink()

    def confirm(self) -> None:
        """A job that was suspended for long may have lost its claim."""
        if not self._lock.exists():
            raise StorageError(f"cannot write {self.target}: this job's lock on it was removed")

    def publish(self) -> None:
        """Put the draft in the target's place."""
        self.confirm()
        if self._real.exists():
            self.draft.chmod(self._real.stat().st_mode)
        _sync(self.draft)
        self.draft.replace(self._real)
        with suppress(OSError):  # not every file system can sync a folder
            _sync(self._real.parent)

    @contextmanager
    def replacing(self) -> Iterator[Path]:
        """Yields the draft, which is published once it is whole."""
        try:
            yield self.draft
            self.publish()
        except StorageError:
            raise
        except OSError as error:
            raise StorageError(f"cannot write {self.target}: {reason(error)}") from error

    def _live_rival(self) -> str | None:
        """Who else claims the target. On the way it removes what dead writers left in the folder."""
        now, rival, leftovers = self._lock.stat().st_mtime, None, []  # the file server's clock, not ours
        for name in os.listdir(self._real.parent):  # noqa: PTH208 (no object for each of many files)
            if re.fullmatch(rf"\.{re.escape(self._real.name[:40])}\.[0-9a-f]{{8}}\.part", name):
                leftovers.append(self._real.with_name(name))  # as version 0.1 named its drafts
            if (found := _LOCK.fullmatch(name)) is None or name == self._lock.name:
                continue
            lock, ours = self._real.with_name(name), found["stem"] == self._stem
            if not _is_alive(lock, found, now):
                leftovers += [lock.with_suffix(".part"), lock] if ours or found["host"] == _host() else []
            elif ours and found["host"] == _host():
                rival = f"process {found['pid']}"
            elif ours:
                rival = f"on another machine; if that job is dead, try again in {_SILENT_SECONDS:g} s"
        for path in leftovers:
            with suppress(OSError):
                path.unlink()
        return rival

    def _beat(self) -> None:
        while not self._released.wait(_HEARTBEAT_SECONDS):
            with suppress(OSError):
                os.utime(self._lock)


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yields a temporary path, which takes the place of `target` once it is whole."""
    with Claim(target) as claim, claim.replacing() as draft:
        yield draft


def is_claimed(target: Path) -> bool:
    """Whether a job is writing it now."""
    real = target.resolve()
    locks = ((lock, _LOCK.fullmatch(lock.name)) for lock in real.parent.glob(".*.lock"))
    return any(
        found and found["stem"] == _stem(real.name) and _is_alive(lock, found, time.time()) for lock, found in locks
    )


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
    """The same for processes that can see one another: one boot of one machine, in one container."""
    identity = socket.gethostname()
    with suppress(OSError):
        identity = Path("/proc/sys/kernel/random/boot_id").read_text() + str(Path("/proc/self/ns/pid").readlink())
    return hashlib.sha256(identity.encode()).hexdigest()[:8]


def _start_time(pid: int) -> int:
    """It tells a process from a later one of the same number. 0 if it is unknown, and -1 for a zombie."""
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


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
