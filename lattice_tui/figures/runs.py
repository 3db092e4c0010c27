"""The figures of a run.

`time` picks the nearest stored frame, by default the last. `window` is the lowest and highest site to show, by
default those that the waves have reached. `theory` lays the predictions for a step over the data. `check` adds
the estimated error, for which the run is repeated unless `estimate_error` has already done so.
"""

from collections.abc import Sequence

from matplotlib.figure import Figure

from ..plots import runs as plots
from ..plots.panel import Panel, Span
from ..plots.theory import pattern_of, with_outlines, with_rays
from ..runs.checking import estimate_error
from ..runs.run import Run
from ..runs.windows import checked_span
from .drawing import compose


def profile(
    run: Run, *, time: float | None = None, window: Sequence[float] | None = None, theory: bool = False
) -> Figure:
    """u_n against n."""
    frame = run.frame_index(time)
    return compose([[_profile(run, frame, checked_span(run, window, frame), theory)]], plots.heading(run))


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
