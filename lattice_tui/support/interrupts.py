"""Turn signals into a flag, so that work stops between steps and nothing is left half done."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)  # for a command; a library call takes only Ctrl-C


@contextmanager
def deferred(*signals: signal.Signals) -> Iterator[threading.Event]:
    """Yields an event that the signals set. Signals that are ignored, as under nohup, stay so."""
    received = threading.Event()
    previous = {}
    if threading.current_thread() is threading.main_thread():
        for number in signals:
            if signal.getsignal(number) not in (signal.SIG_IGN, None):
                previous[number] = signal.signal(number, lambda *_: received.set())
    try:
        yield received
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
