"""A file whose changes take effect all at once, or not at all. HDF5 reads and writes through it.

Bytes beyond the committed end go straight to disk, since nothing points at them yet. Changes to older bytes wait in
memory. A commit first writes those as a journal at the file's end, then in their places, and then cuts the journal off.
Whoever finds a whole journal lays it over what they read, so a kill at any moment leaves the old state or the new.
"""

import os
import struct
import zlib
from contextlib import suppress

from .holding import HeldFile

_MAGIC = b"ltjournl"
_FOOTER = struct.Struct("<QI8s")  # the journal's length, its CRC, and the magic
_ENTRY = struct.Struct("<QQ")  # an offset, and the length of the bytes that follow


class FileView:
    """A reader of the committed state of an open file."""

    def __init__(self, descriptor: int) -> None:
        self._descriptor, self._position = descriptor, 0
        self._size = os.fstat(descriptor).st_size
        self._changes = self._journal()

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self._size)[whence]
        return self._position

    def tell(self) -> int:
        return self._position

    def read(self, count: int) -> bytes:
        self.readinto(buffer := bytearray(count))
        return bytes(buffer)

    def readinto(self, buffer: bytearray | memoryview) -> int:
        view = memoryview(buffer).cast("B")
        self._fill(view, self._position)
        self._position += len(view)
        return len(view)

    def peek(self, start: int, count: int) -> bytes:
        self._fill(memoryview(buffer := bytearray(count)), start)
        return bytes(buffer)

    def _fill(self, view: memoryview, start: int) -> None:
        done = 0
        while done < len(view) and (count := os.preadv(self._descriptor, [view[done:]], start + done)):
            done += count
        view[done:] = bytes(len(view) - done)
        for offset, data in self._changes:
            low, high = max(offset, start), min(offset + len(data), start + len(view))
            if low < high:
                view[low - start : high - start] = data[low - offset : high - offset]

    def _journal(self) -> list[tuple[int, bytes]]:
        footer = os.pread(self._descriptor, _FOOTER.size, max(0, self._size - _FOOTER.size))
        if len(footer) < _FOOTER.size or not footer.endswith(_MAGIC):
            return []
        length, checksum, _ = _FOOTER.unpack(footer)
        start = self._size - _FOOTER.size - length
        if start < 0 or zlib.crc32(body := os.pread(self._descriptor, length, start)) != checksum:
            return []
        changes, at = [], 0
        while at < len(body):
            offset, count = _ENTRY.unpack_from(body, at)
            at += _ENTRY.size + count
            changes.append((offset, body[at - count : at]))
        return changes


class TransactionalFile(FileView):
    """A file written in transactions. HDF5 copes badly with a failed write, so only `commit` raises one."""

    def __init__(self, file: HeldFile) -> None:
        super().__init__(file.descriptor)
        self.file, self._committed = file, self._size
        self.failure: OSError | None = None

    def move_to(self, copy: HeldFile) -> None:
        """Go on in a copy of the committed file."""
        self.file, self._descriptor = copy, copy.descriptor

    def recover(self, end: int) -> None:
        """Finish a commit that a kill cut short, and drop whatever lies beyond `end`."""
        self._size = end
        self._apply()

    def write(self, data: bytes | memoryview) -> int:
        view = memoryview(data).cast("B")
        old = len(view) if self.failure else min(max(self._committed - self._position, 0), len(view))
        try:
            self.file.write(view[old:], self._position + old)
        except OSError as error:
            self.failure, old = error, len(view)
        if old:
            self._changes.append((self._position, bytes(view[:old])))
        self._position += len(view)
        self._size = max(self._size, self._position)
        return len(view)

    def truncate(self, size: int) -> int:
        self._size = max(self._size, size)  # never shorter: the committed state may still need those bytes
        return size

    def flush(self) -> None:
        pass

    def commit(self) -> None:
        if self.failure:
            raise self.failure
        body = b"".join(part for at, data in self._changes for part in (_ENTRY.pack(at, len(data)), data))
        try:
            self.file.sync()
            self.file.write(body + _FOOTER.pack(len(body), zlib.crc32(body), _MAGIC), self._size)
            self.file.sync()
            self._committed = self._size + len(body) + _FOOTER.size  # from here on it cannot be undone
            self._apply()
        except OSError as error:
            self.failure = error
            raise

    def roll_back(self) -> None:
        with suppress(OSError):
            self.file.truncate(self._committed)

    def _apply(self) -> None:
        for offset, data in self._changes:
            self.file.write(data, offset)
        self.file.sync()
        self.file.truncate(self._size)
        self._changes, self._committed = [], self._size
