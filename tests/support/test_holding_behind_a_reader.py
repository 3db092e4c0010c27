"""A reader's lock on all of a file must neither hide a writer nor pass for one."""

import fcntl
import subprocess
import sys

import pytest

from lattice_tui.support.errors import BusyError
from lattice_tui.support.holding import HeldFile, is_held

READER = f"import fcntl, sys; fcntl.lockf(file := open(sys.argv[1]), {fcntl.LOCK_SH}); print(flush=True); input()"


@pytest.mark.skipif(sys.platform != "linux", reason="a writer's mark needs Linux's locks")
def test_a_second_writer_is_refused_behind_a_readers_lock(tmp_path):
    (path := tmp_path / "run.h5").write_bytes(b"data")
    with subprocess.Popen(
        [sys.executable, "-c", READER, path], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as reader:
        reader.stdout.readline()
        assert not is_held(path)
        first = HeldFile(path, lambda _: None)
        assert is_held(path)
        with pytest.raises(BusyError):
            HeldFile(path, lambda _: None)
        first.close()
        reader.communicate(b"\n")
