"""The figures of a run.

`time` picks the nearest stored frame, by default the last. `window` is the lowest and highest site to show, by
default those that the waves have reached. `theory` lays the predictions for a step over the data. `check` adds
the estimated error, for which the run is repeated unless `estimate_error` has already done so.
"""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from ..plots import runs as plots
from ..plots.overlays import by_parity, overlay
from ..plots.panel import Panel, Span
from ..plots.theory import pattern_of, with_outlines, with_rays
from ..runs.checking import estimate_error
from ..runs.run import Run
from ..runs.windows import checked_span
from ..support.errors import InputError
from .drawing import compose


def profile(
    run: Run | Sequence[Run],
    *,
    time: float | Sequence[float] | None = None,
    window: Sequence[float] | None = None,
    theory: bool = False,
    difference: bool = False,
    similarity: bool = False,
    parity: bool = False,
) -> Figure:
    """u_n against n. Several runs or times are drawn over each other, with the theory of the last.

    `difference` subtracts the first run from the others, `similarity` plots against n/t, and `parity` draws even and
    odd sites apart.
    """
    runs = list(run) if isinstance(run, Sequence) else [run]
    times = [None] if time is None else np.ravel(time).tolist()
    if not (runs and times and all(isinstance(each, Run) for each in runs)):
        raise InputError("a profile needs a run or a list of runs, and at least one time")
    if (theory and difference) or (parity and similarity):
        raise InputError("theory cannot go with a difference, nor parity with similarity")
    frames = list(dict.fromkeys((each, each.frame_index(moment)) for each in runs for moment in times))
    lows, highs = zip(*(checked_span(each, window, frame) for each, frame in frames), strict=True)
    (last, frame), span = frames[-1], (min(lows), max(highs))
    if len(frames) == 1 and not (difference or similarity):
        panel = _profile(last, frame, span, theory)
    else:
        panel = overlay(frames, span, difference=difference, similarity=similarity)
        panel = with_outlines(panel, pattern_of(last.spec), None if similarity else last.t[frame]) if theory else panel
    heading = plots.heading(last) if len(runs) == 1 else f"less {runs[0].spec}" * difference
    return compose([[by_parity(panel) if parity else panel]], heading)


def spacetime(run: Run, *, window: Sequence[float] | None = None, theory: bool = False) -> Figure:
    """u_n(t) as colours, a row for each stored frame."""
    return compose([[_spacetime(run, checked_span(run, window), theory)]], plots.heading(run))


def monitors(run: Run, *, check: bool = False) -> Figure:
    """max|u_n|, M, E and their drifts."""
    return compose(_monitor_rows(run, check), plots.heading(run))


def probes(run: Run, *, sites: Sequence[int] | None = None, time: float | None = None) -> Figure:
    """Time series at the run's probes; or at any `sites`, over about twenty periods up to `time`."""
    series = plots.series_of(run, sites, None if time is None else run.frame_index(time))
    return compose([[plots.probe_series(series)]], plots.heading(run))


def phase_plane(run: Run, *, sites: Sequence[int] | None = None, time: float | None = None) -> Figure:
    """du_n/dt against u_n, for the series that `probes` shows."""
    series = plots.series_of(run, sites, None if time is None else run.frame_index(time))
    return compose([[plots.phase_plane(series)]], plots.heading(run))


def spectrum(run: Run, *, time: float | None = None, window: Sequence[float] | None = None) -> Figure:
    """The spatial Fourier amplitudes of the window."""
    frame = run.frame_index(time)
    return compose([[plots.spectrum(run, frame, checked_span(run, window, frame))]], plots.heading(run))


def overview(
    run: Run,
    *,
    time: float | None = None,
    window: Sequence[float] | None = None,
    theory: bool = False,
    check: bool = False,
) -> Figure:
    """One page: the profile, the space-time map and the monitors. A blow-up is shown as it begins."""
    frame = plots.last_tame_frame(run) if time is None else run.frame_index(time)
    span = checked_span(run, window)
    rows = [[_profile(run, frame, span, theory)], [_spacetime(run, span, theory)], *_monitor_rows(run, check)]
    return compose(rows, plots.heading(run))


def _monitor_rows(run: Run, check: bool) -> list[list[Panel]]:
    first = [plots.peak(run), plots.drifts(run.monitor), *([plots.errors(estimate_error(run))] if check else [])]
    return [first, [plots.invariant(run.monitor, "mass"), plots.invariant(run.monitor, "energy")]]


def _profile(run: Run, frame: int, span: Span, theory: bool) -> Panel:
    panel = plots.run_profile(run, frame, span)
    return with_outlines(panel, pattern_of(run.spec), run.t[frame]) if theory else panel


def _spacetime(run: Run, span: Span, theory: bool) -> Panel:
    panel = plots.spacetime(run, span)
    return with_rays(panel, pattern_of(run.spec)) if theory else panel
