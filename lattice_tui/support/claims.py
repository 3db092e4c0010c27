"""One writer for each file. It changes or replaces only the file that it holds, and keeps its result somewhere."""

import itertools
import os
import shutil
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Self

from .errors import BusyError, InputError, LatticeWarning, StorageError, reason
from .holding import HeldFile, is_held
from .name_locks import NameLock, is_locked


class LostClaimError(OSError):
    """Another job may have taken the file over, as after this one was suspended."""


class Claim:
    """The right to write `target`, held inside a `with` block. `draft` is a place for its next contents.

    `file` is the one that is held, if there is one yet. `location` is where the result is: the target, unless that was
    moved or replaced meanwhile.
    """

    def __init__(self, target: Path) -> None:
        self.target = self.location = target
        self._real, self._pid = target.resolve(), os.getpid()
        self._lock = NameLock(self._real)
        self.file: HeldFile | None = None
        self._draft_file: HeldFile | None = None
        self._stands_alone = False
        self._notes: list[str] = []

    def __enter__(self) -> Self:
        try:
            with ExitStack() as stack:
                self._lock.acquire()
                stack.callback(self._lock.release)
                with suppress(FileNotFoundError):
                    self.file = HeldFile(self._real, self._confirm)
                self._lock.clear_leftovers()  # only now: a job that seemed dead may still hold the file
                stack.pop_all()
        except BusyError as error:
            if error.rival is None:
                raise InputError(f"another program has {self.target} open for writing; close it there first") from None
            raise InputError(f"another run is writing {self.target} ({error.rival})") from None
        except OSError as error:
            raise InputError(f"cannot write {self.target}: {reason(error)}") from None
        return self

    def __exit__(self, *_: object) -> None:
        if os.getpid() == self._pid:
            for file in filter(None, (self.file, self._draft_file)):
                file.close()
            self.file = self._draft_file = None
            with suppress(OSError):
                self.draft.unlink()
            self._lock.release()

    @property
    def draft(self) -> Path:
        return self._real.with_name(self._lock.draft_name)

    @property
    def is_exclusive(self) -> bool:
        """Whether the file's last writer is known to be gone. If not, only a new file is safe from it."""
        return not self._lock.took_over

    @property
    def is_in_place(self) -> bool:
        """Whether the held file is where, and as, this job left it."""
        return self.file is not None and self.file.is_at(self._real) and self.file.is_untouched

    def hold_draft(self) -> HeldFile:
        if self._draft_file is None:
            self.draft.touch()
            self._draft_file = HeldFile(self.draft, self._confirm)
        return self._draft_file

    def publish(self) -> None:
        """Put the draft in the held file's place. If another file has taken that, it goes beside it."""
        draft, drafted = self.hold_draft(), self.draft
        self._confirm(self.file or draft)
        if not draft.is_at(drafted):
            self._draft_file = None
            with closing(draft):
                self._publish_copy(draft)
            return
        if self.is_in_place:
            drafted.chmod(self._real.stat().st_mode)
        elif os.path.lexists(self._real):
            self._move_to(_reserved_beside(self._real), "was replaced by another file")
        draft.sync()
        drafted.replace(self._real)
        if self.file:
            self.file.close()
        self.file, self._draft_file = draft, None
        with suppress(OSError):  # not every file system can sync a folder
            _sync(self._real.parent)

    @contextmanager
    def replacing(self) -> Iterator[Path]:
        """Yields the draft, which is published once it is whole."""
        try:
            if not self._real.parent.is_dir():
                self._move_to(_free_name(_fallback_folder() / self._real.name), "has lost its folder")
            yield self.draft
            self.publish()
        except StorageError:
            raise
        except OSError as error:
            raise StorageError(f"cannot write {self.location}: {reason(error)}") from error

    def follow(self) -> None:
        """See that the held file has a known name: its new one if it was moved, or else that of a copy."""
        assert self.file
        if self.file.is_at(self._real):
            return
        if moved := self.file.whereabouts():
            self._move_to(moved, "was moved")
        else:
            self.note_if_removed()
            self._publish_copy(self.file)

    def note_if_removed(self) -> None:
        if self._real.parent.is_dir() and not os.path.lexists(self._real):
            self._notes.append(f"{self.location} went missing while this job was writing it, so it is written anew")

    def report(self) -> None:
        """Warn of what has happened to the file."""
        while self._notes:
            warnings.warn(self._notes.pop(0), LatticeWarning, stacklevel=2)

    def _confirm(self, file: HeldFile) -> None:
        """Raise if this job has lost its lock, unless the file went with it (as by `rm -r`) and none can be harmed."""
        self._stands_alone |= not (self._lock.stands or self._lock.name_is_taken or file.has_name)
        if not (self._stands_alone or self._lock.stands):
            raise LostClaimError("this job's lock on it was removed, so it leaves the file alone")

    def _publish_copy(self, file: HeldFile) -> None:
        with self.replacing() as draft, draft.open("wb") as copy, open(file.descriptor, "rb", closefd=False) as source:
            source.seek(0)
            shutil.copyfileobj(source, copy)

    def _move_to(self, path: Path, event: str) -> None:
        self._notes.append(f"{self.location} {event} while this job was writing it; the job's result is in {path}")
        self._real = self.location = path


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yields a temporary path, which takes the place of `target` once it is whole."""
    with Claim(target) as claim, claim.replacing() as draft:
        yield draft
    claim.report()


def is_claimed(target: Path) -> bool:
    """Whether a job is writing this file now."""
    return is_held(target) or is_locked(target)


def _free_name(path: Path) -> Path:
    names = (path.with_name(f"{path.stem}.kept-{number}{path.suffix}") for number in itertools.count(1))
    return next(name for name in names if not os.path.lexists(name))


def _reserved_beside(path: Path) -> Path:
    while True:
        with suppress(FileExistsError):
            (free := _free_name(path)).touch(exist_ok=False)
            return free


def _fallback_folder() -> Path:
    with suppress(OSError):
        if os.access(folder := Path.cwd(), os.W_OK):
            return folder
    return Path.home()


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
