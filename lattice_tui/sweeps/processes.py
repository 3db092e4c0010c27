"""Worker processes on this machine, which run functions of this package and import nothing of the user's.

The pools of `multiprocessing` and loky will not do. They import from the current folder as they start, cannot start
inside another pool, and break as a whole when one worker dies. These need no `__main__` guard.
"""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TypeVar

Result = TypeVar("Result")

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_LOST_CONTACT = (OSError, EOFError, pickle.UnpicklingError)
_READY = b"the worker is ready\n"
_TRIES = 2  # a worker may be killed for no fault of its task


class WorkerDiedError(Exception):
    """A task's worker died each time that the task was tried."""


class ProcessPool:
    """A pool of worker processes. Each is served by a thread, so a death is known to belong to its own task."""

    def __init__(self, count: int) -> None:
        self._threads = ThreadPoolExecutor(count, thread_name_prefix="sweep")
        self._workers: dict[int, _Worker] = {}  # by thread
        self._starting, self._is_closed = threading.Lock(), False

    def submit(self, function: Callable[..., Result], /, *arguments: object) -> Future[Result]:
        return self._threads.submit(self._run, partial(function, *arguments))

    def close(self) -> None:
        with self._starting:
            self._is_closed = True
            for worker in self._workers.values():
                worker.process.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers.values():
            worker.end()

    def _run(self, task: Callable[[], Result]) -> Result:
        for _ in range(_TRIES):
            worker = self._own_worker()
            with suppress(*_LOST_CONTACT):
                return worker.call(task)
            with self._starting:
                del self._workers[threading.get_ident()]
            cause = worker.end()
        raise WorkerDiedError(f"its worker {cause}") if worker.has_started else BrokenExecutor(f"a new one {cause}")

    def _own_worker(self) -> "_Worker":
        with self._starting:
            if self._is_closed:
                raise BrokenExecutor("the sweep is over")
            if threading.get_ident() not in self._workers:
                try:
                    self._workers[threading.get_ident()] = _Worker()
                except OSError as error:
                    raise BrokenExecutor(f"none could be started: {error}") from None
            return self._workers[threading.get_ident()]


class _Worker:
    def __init__(self) -> None:
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (`end` closes it)
        self.has_started = False
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve({os.getpid()})"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(_import_path())},
            process_group=0,  # Ctrl-C is the parent's to handle
        )

    def call(self, task: Callable[[], Result]) -> Result:
        assert self.process.stdin
        assert self.process.stdout
        while not self.has_started:  # its imports may have printed
            if not (line := self.process.stdout.readline()):
                raise EOFError
            self.has_started = line.endswith(_READY)
        pickle.dump(task, self.process.stdin)
        self.process.stdin.flush()
        return pickle.load(self.process.stdout)

    def end(self) -> str:
        """End the process, and say how it ended."""
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(5)
        self.process.kill()
        with self._log, suppress(OSError), self.process:
            self._log.seek(0)
            last_line = self._log.read().decode(errors="replace").strip().rpartition("\n")[2]
        if (status := self.process.wait()) == -signal.SIGKILL:
            return "was killed, perhaps for lack of memory"
        ending = f"died ({signal.strsignal(-status)})" if status < 0 else f"ended with the status {status}"
        return f"{ending}: {last_line:.200}" if last_line else ending


def _import_path() -> list[str]:
    """This process's import path without the current folder, unless the package itself is there."""
    home, found = Path(__file__).resolve().parents[2], []
    for entry in sys.path:
        with suppress(OSError):
            folder = Path(entry).resolve()
            if folder == home or not folder.samefile("."):
                found.append(str(folder))
    return found


def serve(parent: int) -> None:
    """Be a worker: take tasks on standard input, and answer on standard output."""

    def leave_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=leave_with_parent, daemon=True).start()
    with os.fdopen(os.dup(1), "wb") as answers, suppress(EOFError):
        os.dup2(2, 1)  # so that nothing printed can pass for an answer
        answers.write(_READY)
        while True:
            answers.flush()
            pickle.dump(pickle.load(sys.stdin.buffer)(), answers)
