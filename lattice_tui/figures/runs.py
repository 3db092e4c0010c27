"""The figures of a run."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from ..inputs.starts import start_of
from ..plots import runs as plots
from ..plots.comparisons import Frame, checked_runs, frames_of, full_names, mapped_runs
from ..plots.names import names_of
from ..plots.overlays import by_parity, overlay, traces
from ..plots.panel import Panel, Span
from ..plots.theory import pattern_of, with_outlines, with_rays
from ..runs.checking import estimate_error
from ..runs.run import Run
from ..runs.trajectory import Trajectory, trajectory
from ..runs.windows import checked_span, common_span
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
    field: str | None = None,
) -> Figure:
    """Draw the field against n. Several runs or times are drawn over each other, with the theory of the last.

    Parameters
    ----------
    run : Run or list of Run
        What to draw.
    time : float or sequence of float, optional
        The nearest stored frames are drawn; by default the last.
    window : (float, float), optional
        The lowest and highest site; by default those that the waves have reached.
    theory : bool
        Whether to lay the predictions for a step or a piston over the data.
    difference : bool
        Whether to subtract the first run from the others. Not with `theory`.
    similarity : bool
        Whether to plot against n/t, for times after 0.
    parity : bool
        Whether to draw even and odd sites apart. Not with `similarity`.
    field : {"r", "v", "x"}, optional
        Which of a chain's fields to show; by default both r and v.

    Returns
    -------
    Figure
        It is not attached to pyplot; call its `savefig`.

    Examples
    --------
    >>> import lattice_tui as lt
    >>> from lattice_tui import figures
    >>> run = lt.simulate(lt.Riemann(1, 0.5), t_end=100)
    >>> figures.profile(run, theory=True).savefig("dsw.png")
    """
    runs = checked_runs(run)
    if (theory and difference) or (parity and similarity):
        raise InputError("theory cannot go with a difference, nor parity with similarity")
    rows = []
    for name in _shown_fields(runs[0], field):
        panel = _profiles(frames_of(runs, time, name), window, theory, difference, similarity)
        rows.append([by_parity(panel) if parity else panel])
    return compose(rows, _heading(runs, difference))


def spacetime(
    run: Run | Sequence[Run],
    *,
    window: Sequence[float] | None = None,
    theory: bool = False,
    difference: bool = False,
    field: str | None = None,
) -> Figure:
    """Draw the field as colours over n and t, a row for each stored frame.

    Parameters
    ----------
    run : Run or list of Run
        One run; or with `difference`, two.
    window : (float, float), optional
        The lowest and highest site; by default those that the waves have reached.
    theory : bool
        Whether to lay the predictions for a step or a piston over the data.
    difference : bool
        Whether to show the second run minus the first.
    field : {"r", "v", "x"}, optional
        Which of a chain's fields to show; by default r.

    Returns
    -------
    Figure
        It is not attached to pyplot; call its `savefig`.
    """
    shown, first = mapped_runs(run, difference, field)
    span = common_span([(each, -1) for each in (first, shown) if each], window)
    return compose([[_spacetime(shown, span, theory, first)]], _heading(checked_runs(run), difference))


def monitors(run: Run, *, check: bool = False) -> Figure:
    """Draw the monitored field's size, the conserved sums M and E, and their drifts, against time.

    Parameters
    ----------
    run : Run
        The run to draw.
    check : bool
        Whether to add the estimated error. That repeats the run, unless `estimate_error` has done so.

    Returns
    -------
    Figure
        It is not attached to pyplot; call its `savefig`.
    """
    return compose(_monitor_rows(run, check), plots.heading(run))


def modes(run: Run) -> Figure:
    """Draw the energies of the four normal modes of a finite chain that hold the most on average, against time.

    Parameters
    ----------
    run : Run
        Of a chain that is a ring, or has two fixed or two free ends.

    Returns
    -------
    Figure
        It is not attached to pyplot; call its `savefig`.

    Raises
    ------
    InputError
        If the run has no normal modes.
    """
    return compose([[plots.mode_energies(run)]], plots.heading(run))


def probes(
    run: Run, *, sites: Sequence[int] | None = None, time: float | None = None, field: str | None = None
) -> Figure:
    """Draw the field against time, at a few sites.

    Parameters
    ----------
    run : Run
        The run to draw.
    sites : sequence of int, optional
        By default the run's probes, or else n = 0.
    time : float, optional
        Where about twenty periods end; by default at the last frame before any blow-up.
    field : {"r", "v", "x"}, optional
        Which of a chain's fields to show; by default r.

    Returns
    -------
    Figure
        It is not attached to pyplot; call its `savefig`.
    """
    view = trajectory(run, field)
    return compose([[plots.probe_series(plots.series_of(view, sites, time), view.field.name)]], plots.heading(run))


def phase_plane(
    run: Run, *, sites: Sequence[int] | None = None, time: float | None = None, field: str | None = None
) -> Figure:
    """Draw the field's rate of change against its value, for the series that `probes` shows.

    Parameters
    ----------
    run : Run
        The run to draw.
    sites : sequence of int, optional
        By default the run's probes, or else n = 0.
    time : float, optional
        Where about twenty periods end; by default at the last frame before any blow-up.
    field : {"r", "v", "x"}, optional
        Which of a chain's fields to show; by default r.

    Returns
    -------
    Figure
        It is not attached to pyplot; call its `savefig`.
    """
    view = trajectory(run, field)
    return compose([[plots.phase_plane(plots.series_of(view, sites, time), view.field.name)]], plots.heading(run))


def spectrum(
    run: Run, *, time: float | None = None, window: Sequence[float] | None = None, field: str | None = None
) -> Figure:
    """Draw the field's Fourier amplitudes over a window of sites, seen through a Hann window.

    Parameters
    ----------
    run : Run
        The run to draw.
    time : float, optional
        The nearest stored frame is drawn; by default the last.
    window : (float, float), optional
        The lowest and highest site; by default those that the waves have reached.
    field : {"r", "v", "x"}, optional
        Which of a chain's fields to show; by default r.

    Returns
    -------
    Figure
        It is not attached to pyplot; call its `savefig`.
    """
    view, frame = trajectory(run, field), run.frame_index(time)
    return compose([[plots.spectrum(view, frame, checked_span(view, window, frame))]], plots.heading(run))


def overview(
    run: Run,
    *,
    time: float | None = None,
    window: Sequence[float] | None = None,
    theory: bool = False,
    check: bool = False,
    field: str | None = None,
) -> Figure:
    """Draw the profile, the space-time map and the monitors on one page. A blow-up is shown as it begins.

    A chain that started in a `Mode` has its mode energies first, and no map.

    Parameters
    ----------
    run : Run
        The run to draw.
    time : float, optional
        The nearest stored frame is drawn; by default the last.
    window : (float, float), optional
        The lowest and highest site; by default those that the waves have reached.
    theory : bool
        Whether to lay the predictions for a step or a piston over the data.
    check : bool
        Whether to add the estimated error. That repeats the run, unless `estimate_error` has done so.
    field : {"r", "v", "x"}, optional
        Which of a chain's fields to show; by default r.

    Returns
    -------
    Figure
        It is not attached to pyplot; call its `savefig`.
    """
    frame = plots.last_frame_before_spike(run) if time is None else run.frame_index(time)
    views = [trajectory(run, name) for name in _shown_fields(run, field)]
    span = checked_span(views[-1], window)
    profiles = [_profile(each, frame, span, theory) for each in views]
    if (start := start_of(run.spec.initial)) and start.is_modal:
        rows = [[plots.mode_energies(run)], profiles]
    else:
        rows = [*([panel] for panel in profiles), [_spacetime(views[0], span, theory)]]
    return compose([*rows, *_monitor_rows(run, check)], plots.heading(run))


def _shown_fields(run: Run, field: str | None) -> list[str]:
    return [field] if field else [each.name for each in run.spec.model.cell.stored]


def _heading(runs: Sequence[Run], difference: bool) -> str:
    """The heading of a profile or a map. It is empty for several runs, which the legend names."""
    if not difference:
        return plots.heading(runs[0]) if len(runs) == 1 else ""
    first, *others = names_of(runs).full
    return f"{f'({others[0]})' if len(others) == 1 else 'each run'} minus ({first})"


def _monitor_rows(run: Run, check: bool) -> list[list[Panel]]:
    errors = [plots.errors(estimate_error(run), run)] if check else []
    return [[plots.peak(run), plots.drifts(run), *errors], plots.invariants(run)]


def _profiles(
    frames: Sequence[Frame], window: Sequence[float] | None, theory: bool, difference: bool, similarity: bool
) -> Panel:
    (last, frame), span = frames[-1], common_span(frames, window)
    if len(frames) == 1 and not (difference or similarity):
        return _profile(last, frame, span, theory)
    shown, names, t = traces(frames, span, difference=difference), full_names(frames), last.t[frame]
    panel = overlay(shown, [names[trace.run] for trace in shown], span, difference=difference, similarity=similarity)
    return with_outlines(panel, pattern_of(last.spec), None if similarity else t, last.field.name) if theory else panel


def _profile(run: Trajectory, frame: int, span: Span, theory: bool) -> Panel:
    panel = plots.profile(run, frame, span)
    return with_outlines(panel, pattern_of(run.spec), run.t[frame], run.field.name) if theory else panel


def _spacetime(run: Trajectory, span: Span, theory: bool, minus: Trajectory | None = None) -> Panel:
    panel = plots.spacetime(run, span, minus=minus)
    return with_rays(panel, pattern_of(run.spec)) if theory else panel
