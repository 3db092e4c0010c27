"""Keep the run and the sweep when the UI ends, however it ends."""

import os
import shlex
import time
from contextlib import suppress

from ..support.errors import LatticeError
from ..sweeps.table import Sweep
from .history import state_folder
from .run.session import Session


def keep(session: Session, mishap: str) -> str:
    """Save a run that is not yet in a file, and say where. It enters the history too.

    A quit replaces the last quit's file. After a `mishap`, such as a hang-up, the file gets a name of its own, and the
    message waits for the next start, since nobody may be there to read it now.
    """
    session.enter_history()
    if not session.unsaved:
        return ""
    run = session.run
    path = state_folder() / (f"rescued-{time.strftime('%Y%m%d-%H%M%S')}-{os.getpid()}.h5" if mishap else "last-run.h5")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        run.save(path, overwrite=True)
        message = f"The run was saved at t = {run.t[-1]:.6g}. Open it with: lattice-tui view {shlex.quote(str(path))}"
        if mishap:
            with (state_folder() / "notice").open("a", encoding="utf-8", errors="replace") as notice:
                print(f"The last session {mishap}. {message}", file=notice)
    except (LatticeError, OSError) as error:
        return f"The run could not be saved: {error}"
    return message


def keep_sweep(table: Sweep) -> str:
    if not len(table):
        return ""
    path = state_folder() / "last-sweep.csv"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        table.save(path, overwrite=True)
    except (LatticeError, OSError) as error:
        return f"The sweep could not be saved: {error}"
    return f"The sweep's table was saved in {path}"


def take_notice() -> str:
    """Read and delete the message that earlier sessions left."""
    notice, text = state_folder() / "notice", ""
    with suppress(OSError):
        text = notice.read_text(encoding="utf-8").strip()
        notice.unlink()
    return text
