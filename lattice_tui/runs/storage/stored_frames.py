"""Frames that stay in their file until they are wanted, and the checks that they must pass."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...support.checks import Floats
from ...support.errors import LatticeWarning
from ..frames import Window
from ..spec import RunSpec
from .layout import frame_checksum
from .source import UNREADABLE, Source

# Whether these frames, the first of which has this index in the run, are as they were written. HDF5's own checksums
# pass a blank chunk, or another frame's.
Check = Callable[[int, Floats], bool]

_ROUNDING = 1e-9  # of a sum, against the sizes of its terms


@dataclass(frozen=True)
class StoredRows:
    """A block of frames that are read on demand. A damaged one comes back as NaN, with a warning."""

    source: Source
    dataset: Callable[[Any], Any]  # finds it in the open file
    width: int
    start: int  # the index of its first frame in the run
    times: Floats
    check: Check

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, index: int) -> Floats:
        if (u := self.intact(index, index + 1)) is not None:
            return u[0]
        message = f"{self.source.path} is damaged: its frame at t = {self.times[index]:g} is lost, and reads as NaN"
        warnings.warn(message, LatticeWarning, stacklevel=2)
        return np.full(self.width, np.nan)

    def __reduce__(self) -> tuple[Any, ...]:
        return np.asarray, (np.array([self[index] for index in range(len(self))]).reshape(-1, self.width),)

    def intact(self, low: int, high: int) -> Floats | None:
        def read(file: Any) -> Floats:
            u = self.dataset(file)[low:high]
            if not (u.shape == (high - low, self.width) and np.isfinite(u).all() and self.check(self.start + low, u)):
                raise ValueError("a frame is not as it was written")
            return u

        try:
            return self.source.read(read)
        except UNREADABLE:
            return None
        finally:
            self.source.confirm()


def by_checksum(checksums: Floats, first_site: int) -> Check:
    def check(start: int, frames: Floats) -> bool:
        return all(frame_checksum(k, first_site, u) == checksums[k] for k, u in enumerate(frames, start))

    return check


def checked_sum(spec: RunSpec) -> int:
    """Which sum checks a frame: 0 for the mass; or on a chain 1 for the energy, since zeros often have its momentum."""
    return int(spec.model.cell.sums[0].name != "mass")


def by_sum(recorded: Floats, spec: RunSpec, own: Window, window: Window) -> Check:
    """A check for a file with no checksums. `recorded` is each frame's `checked_sum` on the whole `window`."""

    def summed(u: Floats, first_site: int) -> Floats:
        terms = spec.model.densities(u, first_site + np.arange(u.shape[-1]))[checked_sum(spec)]
        if checked_sum(spec) and spec.ends.drive:  # the sites of walls and slack springs hold no energy
            terms[..., [0] if spec.ends.open[1] else [0, -1]] = 0
        return terms

    whole, part = (summed(spec.initial.sample(*each), each[0]).sum() for each in (window, own))

    def check(start: int, frames: Floats) -> bool:
        with np.errstate(all="ignore"):
            terms = summed(frames, own[0])
            errors = np.abs(terms.sum(axis=1) + (whole - part) - recorded[start : start + len(frames)])
            return not np.any(errors > _ROUNDING * (np.abs(terms).sum(axis=1) + spec.scale * window[1]))

    return check
