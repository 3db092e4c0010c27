"""Ranges of sites: the one that the waves have reached, or one that the user asks for."""

from collections.abc import Sequence

import numpy as np

from ..lattice.initial import GivenValues
from ..support.checks import Ints, finite
from ..support.errors import InputError
from .trajectory import Trajectory

Span = tuple[float, float]


def wave_span(run: Trajectory, frame: int = -1) -> Span:
    """The sites worth showing: where the waves are, with a margin."""
    first, last = int(run.n[0]), int(run.n[-1])
    change = np.abs(run.frame(frame) - run.start())
    moved = np.flatnonzero(change > 1e-4 * min(change.max(), run.spec.scale)) + first
    low, high = (site // run.spec.model.cell.size for site in run.spec.initial.core)
    if run.spec.boundary != "infinite" or (len(moved) == 0 and isinstance(run.spec.initial, GivenValues)):
        return first, last
    if len(moved):
        low, high = min(low, moved[0]), max(high, moved[-1])
    margin = max(20, (high - low) // 20)
    return max(first, low - margin), min(last, high + margin)


def checked_span(run: Trajectory, span: Sequence[float] | None, frame: int = -1) -> Span:
    if span is None:
        return wave_span(run, frame)
    if np.shape(span) != (2,) or not finite("window", span[0]) < finite("window", span[1]):
        raise InputError("window must be two sites, the lower first", "window")
    low, high = max(span[0], run.n[0]), min(span[1], run.n[-1])
    if high - low < 1:
        raise InputError(f"window must overlap the lattice, n = {run.n[0]} .. {run.n[-1]}", "window")
    return float(low), float(high)


def common_span(frames: Sequence[tuple[Trajectory, int]], span: Sequence[float] | None) -> Span:
    """The range of sites that covers the waves of several runs, or `span` if it overlaps one run at least."""
    found, errors = [], []
    for run, frame in frames:
        try:
            found.append(checked_span(run, span, frame))
        except InputError as error:
            errors.append(error)
    if not found:
        raise errors[-1]
    return min(low for low, _ in found), max(high for _, high in found)


def sites_in(n: Ints, span: Span) -> slice:
    return slice(max(0, int(np.ceil(span[0])) - int(n[0])), max(0, int(span[1] // 1) - int(n[0]) + 1))
