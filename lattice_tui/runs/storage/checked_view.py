"""A run file's bytes as HDF5 is given them, less what would hang it or stop it from opening the rest.

HDF5 refuses the whole of a file that is cut short, and loops for ever on some damaged heaps. The layouts here are those
of the HDF5 File Format Specification, for the oldest superblock with addresses of 8 bytes, which h5py writes.
"""

import os
import struct

from ...support.transactions import FileView

_SUPERBLOCK = struct.Struct("<9s31xQ")  # its signature with the version, and the file's length
_OLDEST = b"\x89HDF\r\n\x1a\n\0"
_GLOBAL_HEAP = struct.Struct("<8sQ")  # its signature, and its size
_HEAP_OBJECT = struct.Struct("<H6xQ")  # its index, and its size. Index 0 is the free space, which counts this header
_LOCAL_HEAP = struct.Struct("<8sQQQ")  # its signature, its data's size, the first free block, and the data's address
_NO_FREE_BLOCK = (1, 2**64 - 1)


class CheckedView(FileView):
    """A file whose heaps are checked as they are read. `stated_length` is None for a later superblock (h5repack)."""

    def __init__(self, descriptor: int) -> None:
        super().__init__(descriptor)
        signature, length = _SUPERBLOCK.unpack(self.peek(0, _SUPERBLOCK.size))
        self.stated_length: int | None = length if signature == _OLDEST else None
        self._end = os.fstat(descriptor).st_size  # after the superblock, since a live file grows
        self.missing = max(0, (self.stated_length or 0) - self._end)
        self._size = self._end + self.missing

    def readinto(self, buffer: bytearray | memoryview) -> int:
        start = self.tell()
        if self.missing and start >= self._end:  # a blank chunk would pass HDF5's checksum
            raise OSError("it is cut short")
        count = super().readinto(buffer)
        signature = bytes(memoryview(buffer).cast("B")[:5])
        if signature == b"GCOL\1" and not self._global_heap_ends(start):
            raise OSError("a heap of its attributes is broken")
        if signature == b"HEAP\0" and not self._free_list_ends(start):
            raise OSError("a heap of its names is broken")
        return count

    def _global_heap_ends(self, start: int) -> bool:
        _, size = _GLOBAL_HEAP.unpack(self.peek(start, _GLOBAL_HEAP.size))
        if size > self._end:
            return False
        heap, at = self.peek(start, size), _GLOBAL_HEAP.size
        while at + _HEAP_OBJECT.size <= size:
            index, length = _HEAP_OBJECT.unpack_from(heap, at)
            step = _HEAP_OBJECT.size + -(-length // 8) * 8 if index else length
            if not _HEAP_OBJECT.size <= step <= size - at:
                return False
            at += step
        return True

    def _free_list_ends(self, start: int) -> bool:
        _, size, block, data = _LOCAL_HEAP.unpack(self.peek(start, _LOCAL_HEAP.size))
        seen = set()
        while block not in _NO_FREE_BLOCK:
            if block in seen or block >= size or data + size > self._size:
                return False
            seen.add(block)
            block = int.from_bytes(self.peek(data + block, 8), "little")
        return True
