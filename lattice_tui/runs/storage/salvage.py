"""What is left of a run whose file has lost frames or its checkpoint."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ...kernels.outcomes import Outcome
from ...support.errors import InputError
from ..contents import CLOCK_SIZE, MONITOR_COLUMNS, Checkpoint, Contents, Tables
from ..frames import Block, Frames
from .stored_frames import StoredRows

_MOST_LISTED = 4


def in_memory(contents: Contents, path: Path) -> Contents:
    """The run with its frames read into memory, and any damaged ones left out."""
    found, good = [], []
    for first, rows in contents.tables.frames.blocks:
        assert isinstance(rows, StoredRows)
        whole = rows.intact(0, len(rows))
        pieces = [rows.intact(k, k + 1) for k in range(len(rows))] if whole is None else [whole]
        good += [piece is not None for piece in pieces] if whole is None else [True] * len(rows)
        found += [Block(first, piece) for piece in pieces if piece is not None and len(piece)]
    return _with_only(contents, found, good, path)


def without_lost_end(contents: Contents, path: Path) -> Contents:
    """The run up to its last intact frame. The frames stay in the file."""
    found = list(contents.tables.frames.blocks)
    while found:
        first, rows = found.pop()
        assert isinstance(rows, StoredRows)
        count = next((k + 1 for k in reversed(range(len(rows))) if rows.intact(k, k + 1) is not None), 0)
        if count:
            found.append(Block(first, replace(rows, times=rows.times[:count])))
            break
    kept = sum(len(block.rows) for block in found)
    return _with_only(contents, found, [k < kept for k in range(len(contents.tables.times))], path)


def lost_checkpoint(width: int) -> Checkpoint:
    return Checkpoint(np.zeros(width), np.full(CLOCK_SIZE, np.nan), np.full(len(MONITOR_COLUMNS), np.nan))


def ending_at_last_frame(contents: Contents, path: Path) -> Contents:
    """A run that has lost its checkpoint, with its last frame standing in for its state."""
    times, frames, monitor, series = contents.tables
    if not len(times):
        raise InputError(f"{path} is damaged: none of its frames can be read")
    u = frames[len(times) - 1]
    monitor, series = (table[table[:, 0] <= times[-1]] for table in (monitor, series))
    if not len(monitor):
        monitor = np.full((1, len(MONITOR_COLUMNS)), np.nan)
        monitor[0, 0] = times[-1]
    checkpoint = contents.checkpoint._replace(u=u, monitor=np.append(times[-1], monitor[-1, 1:]))
    tables = Tables(times, frames, monitor, series)
    return contents._replace(outcome=Outcome.INTERRUPTED, tables=tables, checkpoint=checkpoint)


def _with_only(contents: Contents, found: list[Block], good: list[bool], path: Path) -> Contents:
    times, frames = contents.tables[:2]
    damage, lost = contents.damage, times[~np.array(good, dtype=bool)]
    if len(lost) == len(times) > 0:
        raise InputError(f"{path} is damaged: none of its frames can be read")
    if len(lost):
        listed = ", ".join(f"{t:g}" for t in lost[:_MOST_LISTED])
        listed += f" and {len(lost) - _MOST_LISTED} more" * (len(lost) > _MOST_LISTED)
        damage += (f"{path} is damaged: its frames at t = {listed} are lost, and are left out",)
    kept = Frames(found, frames.window, contents.spec.initial)
    tables = contents.tables._replace(times=np.setdiff1d(times, lost), frames=kept)
    return contents._replace(tables=tables, damage=damage)
