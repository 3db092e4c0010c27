"""Whether HDF5 can open every part of a file. Damage in some parts crashes it, so another process tries."""

import subprocess
import sys

_TIMEOUT_SECONDS = 30
_SCRIPT = """
import os, sys, h5py
def inspect(_, item):
    dict(item.attrs)
    assert not getattr(item, "chunks", None) or item.nbytes <= os.fstat(0).st_size
with h5py.File(sys.stdin.buffer, "r") as file:
    file.visititems(inspect)
"""


def opens_fully(descriptor: int) -> bool:
    try:
        command = [sys.executable, "-P", "-c", _SCRIPT]
        subprocess.run(command, stdin=descriptor, capture_output=True, timeout=_TIMEOUT_SECONDS, check=True)
    except (OSError, subprocess.SubprocessError):
        return False
    return True
