"""The UI in a real pseudo-terminal, with an emulated screen to read. The tests use it too."""

import fcntl
import os
import select
import struct
import subprocess
import sys
import termios
import time
from contextlib import suppress
from pathlib import Path
from typing import Self

import pyte


class Terminal:
    def __init__(self, arguments: str, folder: Path, size: tuple[int, int] = (80, 24), **variables: str) -> None:
        self.received = b""
        self.screen = pyte.Screen(*size)
        self._stream = pyte.ByteStream(self.screen)
        self._fed = 0
        self._master, slave = os.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", size[1], size[0], 0, 0))
        ignored = ("COLUMNS", "LINES", "NO_COLOR", "LC_ALL", "LC_CTYPE")
        environment = {name: value for name, value in os.environ.items() if name not in ignored}
        environment |= {"TERM": "xterm-256color", "COLORTERM": "truecolor", "LANG": "C.UTF-8"}
        self.process = subprocess.Popen(
            [sys.executable, "-m", "lattice_tui", *arguments.split()],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            cwd=folder,
            env=environment | {"XDG_STATE_HOME": str(folder), **variables},
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )
        os.close(slave)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()
        self.hang_up()

    def hang_up(self) -> None:
        if self._master >= 0:
            os.close(self._master)
            self._master = -1

    def type(self, keys: str) -> None:
        os.write(self._master, keys.encode())

    def listen(self, seconds: float) -> int:
        """Take in output for so long, and count its bytes."""
        before, deadline = len(self.received), time.perf_counter() + seconds
        while (left := deadline - time.perf_counter()) > 0 and select.select([self._master], [], [], left)[0]:
            with suppress(OSError):
                self.received += os.read(self._master, 1 << 16)
        return len(self.received) - before

    @property
    def text(self) -> str:
        self._stream.feed(self.received[self._fed :])
        self._fed = len(self.received)
        return "\n".join(self.screen.display)

    def wait_for(self, words: str, seconds: float = 60) -> None:
        deadline = time.perf_counter() + seconds
        while words not in self.text:
            if time.perf_counter() > deadline:
                raise TimeoutError(f"{words!r} never appeared on:\n{self.text}")
            self.listen(0.02)

    def seconds_until(self, raw: str) -> float:
        """The wait for these bytes, without the cost of emulating the screen."""
        start, started = len(self.received), time.perf_counter()
        while raw.encode() not in self.received[start:]:
            if time.perf_counter() > started + 120:
                raise TimeoutError(f"{raw!r} never appeared on:\n{self.text}")
            self.listen(0.002)
        return time.perf_counter() - started

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def megabytes(self) -> float:
        return int(Path(f"/proc/{self.process.pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6
