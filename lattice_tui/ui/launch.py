"""Run the app on the terminal, and see that it ends promptly and keeps its run."""

import os
import select
import signal
import sys
import threading
import warnings
from contextlib import suppress

from ..support.errors import LatticeWarning
from ..support.interrupts import deferred
from .app import LatticeApp
from .background import abandon_all
from .rescue import keep, keep_sweep, take_notice
from .run.session import Session
from .widgets.exporting import unfinished_exports

_GRACE_SECONDS = 2.0
_INTERRUPTED = 130
_CUT_OFF = "was cut off"


def launch(session: Session, glyphs: str | None, fps: float) -> int:
    """Run the UI until it ends, and return the exit status."""
    notice = take_notice()
    app = LatticeApp(session, fps, glyphs, notice)
    lock = threading.Lock()
    messages: list[str] = []

    def keep_once(mishap: str) -> None:
        with lock:
            if not messages:
                messages.append(keep(app.run_screen.bench.player.session, mishap))
                if app.sweep_screen is not None:
                    app.sweep_screen.keep()
                    messages.append(keep_sweep(app.sweep_screen.table))

    def show_warning(message: Warning | str, category: type[Warning], *_: object, **__: object) -> None:
        if issubclass(category, LatticeWarning):
            app.notify(str(message), severity="warning", timeout=10, markup=False)

    with deferred(signal.SIGHUP, signal.SIGTERM, signal.SIGINT) as cut_off:

        def rescue() -> None:
            """Save the run after a hang-up. This has its own thread: the UI may be stuck on a dead connection."""
            cut_off.wait()
            app.run_screen.bench.player.playing = False
            keep_once(_CUT_OFF)
            threading.Timer(_GRACE_SECONDS, os._exit, [_INTERRUPTED]).start()
            with suppress(RuntimeError):
                app.call_from_thread(app.exit)

        def watch_terminal() -> None:
            """Notice a terminal that goes away with no SIGHUP, as under nohup."""
            poll = select.poll()
            poll.register(sys.stdin.fileno(), select.POLLHUP)
            if any(event & select.POLLHUP for _, event in poll.poll()):
                cut_off.set()

        for watcher in (rescue, watch_terminal):
            threading.Thread(target=watcher, daemon=True).start()
        try:
            with warnings.catch_warnings():
                warnings.showwarning = show_warning
                app.run()
            if writing := unfinished_exports():
                print(f"Finishing {', '.join(map(str, writing))} ...", file=sys.stderr)
        finally:
            abandon_all()
            keep_once(_CUT_OFF if cut_off.is_set() else "ended in an error" * bool(app.return_code))
    with suppress(OSError):
        for message in filter(None, [notice, *messages]):  # here it can be copied at leisure
            print(message, file=sys.stderr)
    return _INTERRUPTED if cut_off.is_set() else app.return_code or 0
