"""Run the app on the terminal, and see that it ends promptly and keeps its run."""

import os
import select
import signal
import sys
import threading
from contextlib import suppress

from ..support.interrupts import deferred
from .app import LatticeApp
from .rescue import keep, keep_sweep, take_notice
from .run.session import Session
from .widgets.exporting import unfinished_exports

_GRACE_SECONDS = 2.0
_INTERRUPTED = 130


def launch(session: Session, glyphs: str | None, fps: float) -> int:
    """Returns the exit status."""
    notice = take_notice()
    app = LatticeApp(session, fps, glyphs, notice)
    lock = threading.Lock()
    messages: list[str] = []

    def keep_once(unexpected: bool) -> None:
        with lock:
            if not messages:
                messages.append(keep(app.run_screen.player.session, unexpected=unexpected))
                if app.sweep_screen is not None:
                    app.sweep_screen.keep()
                    messages.append(keep_sweep(app.sweep_screen.table))

    with deferred(signal.SIGHUP, signal.SIGTERM, signal.SIGINT) as cut_off:

        def rescue() -> None:
            """On a thread of its own, since the UI may be stuck writing to a dead connection."""
            cut_off.wait()
            app.run_screen.player.playing = False
            keep_once(True)
            threading.Timer(_GRACE_SECONDS, os._exit, [_INTERRUPTED]).start()
            with suppress(RuntimeError):
                app.call_from_thread(app.exit)

        def watch_terminal() -> None:
            """A terminal can go away with no SIGHUP, as under nohup."""
            poll = select.poll()
            poll.register(sys.stdin.fileno(), select.POLLHUP)
            if any(event & select.POLLHUP for _, event in poll.poll()):
                cut_off.set()

        for watcher in (rescue, watch_terminal):
            threading.Thread(target=watcher, daemon=True).start()
        try:
            app.run()
            if writing := unfinished_exports():
                print(f"Finishing {', '.join(map(str, writing))} ...", file=sys.stderr)
        finally:
            keep_once(cut_off.is_set() or bool(app.return_code))
    with suppress(OSError):
        for message in filter(None, [notice, *messages]):  # here it can be copied at leisure
            print(message, file=sys.stderr)
    return _INTERRUPTED if cut_off.is_set() else app.return_code or 0
