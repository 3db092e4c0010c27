"""The plots of a run."""

from collections.abc import Sequence
from functools import partial
from itertools import cycle

import numpy as np

from ..analysis.measurements import modes
from ..lattice.records import Probes
from ..runs.checking import ErrorEstimate
from ..runs.run import Run
from ..runs.series import field_in, field_series
from ..runs.spec import RunSpec
from ..runs.trajectory import History, Trajectory, recorded_series
from ..runs.windows import sites_in
from ..support.checks import Floats, max_abs
from .overlays import difference_map
from .panel import SERIES_ROLES, Curve, Map, Mark, Panel, Role, Span

_SUM_ROLES: tuple[Role, Role] = ("second", "third")
_LARGE_GROWTH = 3  # times the monitored field's initial size
_SERIES_LENGTH = 120  # in units of the inverse of the fastest frequency: about twenty periods


def spike_threshold(run: History) -> float:
    """The size of the monitored field beyond which a blow-up's spike flattens the rest of a plot."""
    before = run.monitor.max_abs[run.monitor.t <= (run.blow_up.onset if run.blow_up else 0)]
    return max(_LARGE_GROWTH * run.spec.scales.monitored_size, 1.5 * float(before.max()))


def last_frame_before_spike(run: History) -> int:
    """The final frame, or the last before a blow-up dwarfs the waves that led to it."""
    if run.blow_up is None:
        return len(run.t) - 1
    peaks = np.interp(run.t, run.monitor.t, run.monitor.max_abs)
    return int(np.flatnonzero(peaks <= spike_threshold(run)).max(initial=0))


def profile(run: Trajectory, frame: int, span: Span) -> Panel:
    shown, site = sites_in(run.n, span), run.blow_up.site if run.blow_up else None
    marks = () if site is None else (Mark("x", site, f"blow-up at $n$ = {site}", "alarm"),)
    curve = Curve(run.n[shown], run.frame(frame)[shown], style="sites")
    return Panel("$n$", f"${run.field.name}_n$", (curve,), f"$t$ = {run.t[frame]:.6g}", marks, xlim=span)


def value_range(run: Trajectory, stop: int | None, sites: slice = slice(None)) -> Span:
    """The field's lowest and highest value in the frames before `stop`."""
    extremes = np.array([(frame[sites].min(), frame[sites].max()) for _, frame in run.some_frames(101, stop)])
    return float(np.nanmin(extremes)), float(np.nanmax(extremes))


def spacetime(run: Trajectory, span: Span, limits: Span | None = None, *, minus: Trajectory | None = None) -> Panel:
    if minus is not None:
        chart = difference_map(run, minus, limits)
    else:
        chart = Map(run.n, run.t, run.frame, limits or _colour_limits(run), run.field.name)
    curves: tuple[Curve, ...] = ()
    if run.blow_up:
        curves = (Curve(np.array([run.blow_up.site]), np.array([run.blow_up.time]), "blow-up", "alarm", "circles"),)
    return Panel("$n$", "$t$", curves, xlim=span, ylim=(0, float(run.t[-1]) or run.spec.t_end), map=chart)


def peak(run: History) -> Panel:
    """The monitored field's size against time, on a log axis with the threshold once it has grown large."""
    monitor, spec = run.monitor, run.spec
    log = bool(monitor.max_abs.max() > _LARGE_GROWTH * spec.scales.monitored_size and spec.threshold < np.inf)
    marks = [Mark("y", spec.threshold, "threshold")] if log or run.blow_up else []
    if run.blow_up:
        marks.append(Mark("x", run.blow_up.onset, f"onset, $t$ = {float(f'{run.blow_up.onset:.3g}'):g}", "alarm"))
    label = rf"$\max|{spec.model.cell.monitored.name}_n|$"
    return Panel("$t$", label, (Curve(monitor.t, monitor.max_abs),), marks=tuple(marks), log=log)


def invariants(run: History, drift: bool = False) -> list[Panel]:
    """A panel for each of the two conserved sums, M and E, or for its drift."""
    panels = []
    for (name, label), role in zip(run.spec.model.cell.sums, _SUM_ROLES, strict=True):
        values = getattr(run.monitor, f"{name}_drift" if drift else name)
        curves = (Curve(run.monitor.t, values, role=role),)
        panels.append(Panel("$t$", label + " drift" * drift, curves, ylim=None if drift else _if_flat(values)))
    return panels


def drifts(run: History) -> Panel:
    t, sums = run.monitor.t, [getattr(run.monitor, f"{name}_drift") for name, _ in run.spec.model.cell.sums]
    curves = tuple(map(partial(Curve, t), map(_without_zeros, sums), ("$M$", "$E$"), _SUM_ROLES))
    if all(np.isnan(curve.y).all() for curve in curves):
        return Panel("$t$", "relative drift", (Curve(t, sums[0], "none", "second"),))
    return Panel("$t$", "relative drift", curves, log=True)


def errors(estimate: ErrorEstimate, run: History) -> Panel:
    error = _without_zeros(np.where(np.isfinite(estimate.error), estimate.error, 0.0))
    trusted = float(f"{estimate.trusted_until:.2g}")
    lost = estimate.trusted_until < estimate.t[-1]
    marks = (Mark("x", estimate.trusted_until, f"trusted until $t$ = {trusted:g}", "alarm"),) if lost else ()
    log = bool(np.isfinite(error).any())
    curve = Curve(estimate.t, error if log else estimate.error, style="line" if len(error) > 10 else "circles")
    of = ", ".join(f"${field.name}_n$" for field in run.spec.model.cell.stored)
    return Panel("$t$", f"estimated error of {of}", (curve,), marks=marks, log=log)


def series_of(run: Trajectory, sites: Sequence[int] | None, time: float | None) -> Probes:
    """The run's own probes; or else about twenty periods up to the frame nearest `time`, at `sites` or at n = 0."""
    recorded = field_in(recorded_series(run), run.field)
    if sites is None and time is None and len(recorded.n):
        return recorded
    if sites is None:
        sites = recorded.n.tolist() or [int(np.clip(0, run.n[0], run.n[-1]))]
    frame = last_frame_before_spike(run) if time is None else run.frame_index(time)
    stop = max(float(run.t[frame]), min(run.spec.dt, run.spec.t_end))
    return field_series(run, sites, max(0.0, stop - series_length(run.spec)), stop)


def series_length(spec: RunSpec) -> float:
    return _SERIES_LENGTH * spec.scales.time_unit


def probe_series(probes: Probes, symbol: str) -> Panel:
    return Panel("$t$", f"${symbol}_n$", _by_site(probes, np.broadcast_to(probes.t[:, None], probes.u.shape), probes.u))


def phase_plane(probes: Probes, symbol: str) -> Panel:
    title = f"$t$ = {probes.t[0]:.5g} to {probes.t[-1]:.5g}"
    return Panel(f"${symbol}_n$", f"$d{symbol}_n/dt$", _by_site(probes, probes.u, probes.rate), title)


def fourier_amplitudes(values: Floats) -> tuple[Floats, Floats]:
    """Wavenumbers, and the amplitude of the cosine at each, seen through a Hann window."""
    window = np.hanning(len(values) + 2)[1:-1]
    size = max(len(values), 1024)
    transform = np.fft.rfft((values - np.average(values, weights=window)) * window, size)
    return 2 * np.pi * np.fft.rfftfreq(size), 2 * np.abs(transform) / window.sum()


def spectrum(run: Trajectory, frame: int, span: Span) -> Panel:
    shown = sites_in(run.n, span)
    k, amplitude = fourier_amplitudes(run.frame(frame)[shown])
    title = f"$t$ = {run.t[frame]:.6g}, $n$ = {run.n[shown][0]} to {run.n[shown][-1]}"
    log = bool(amplitude.max() > 0)
    ylim = (amplitude.max() * 1e-6, amplitude.max() * 2) if log else None
    label = rf"$|\hat {run.field.name}(k)|$"
    return Panel("$k$", label, (Curve(k, amplitude),), title, xlim=(0, np.pi), ylim=ylim, log=log)


def mode_energies(run: Run) -> Panel:
    """The energies, against time, of the few normal modes that hold the most on average."""
    energies = modes.mode_energies(run)
    shown = np.sort(np.argsort(-energies.mean(axis=0), kind="stable")[: len(SERIES_ROLES)])
    curves = (Curve(run.t, energies[:, j], f"$j$ = {j + 1}", SERIES_ROLES[k]) for k, j in enumerate(shown))
    return Panel("$t$", "mode energy $E_j$", tuple(curves), xlim=(0, float(run.t[-1]) or run.spec.t_end))


def heading(run: History) -> str:
    """The run's description and outcome. It is plain text, since it may hold the name of a file."""
    title = str(run.spec)
    if run.spec.model.cell.energy_note:
        title += f" ({run.spec.model.cell.energy_note})"
    if run.blow_up:
        title += f": blow-up near t = {float(f'{run.blow_up.time:.3g}'):g}"
    elif run.outcome != "completed":
        title += f": {run.outcome} at t = {run.t[-1]:.6g}"
    return title


def _colour_limits(run: Trajectory) -> Span:
    low, high = value_range(run, max(1, int(run.t.searchsorted(run.blow_up.onset))) if run.blow_up else None)
    return (low, high) if high > low else (low - 1, high + 1)


def _by_site(probes: Probes, x: Floats, y: Floats) -> tuple[Curve, ...]:
    roles = cycle(SERIES_ROLES)
    return tuple(Curve(x[:, k], y[:, k], f"$n$ = {site}", next(roles)) for k, site in enumerate(probes.n))


def _without_zeros(values: Floats) -> Floats:
    return np.where(values == 0, np.nan, np.abs(values))


def _if_flat(values: Floats) -> Span | None:
    """Limits under which a conserved quantity looks constant; else its round-off would fill the plot."""
    size = max_abs(values)
    if not np.isfinite(size) or np.ptp(values) > 1e-4 * size:
        return None
    return values[0] - (0.05 * size or 1), values[0] + (0.05 * size or 1)
