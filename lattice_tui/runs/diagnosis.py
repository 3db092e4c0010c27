"""Reasons why a finished run may not mean what it seems to."""

from collections.abc import Iterator

import numpy as np

from ..kernels.defaults import default_dt
from ..kernels.integrator import ONSET
from ..kernels.outcomes import Outcome
from ..kernels.trials import RESOLVED, ROUGH_METHOD, step_error
from ..lattice.boundaries import Driven, gap_warnings, truncation
from ..lattice.cells import listed
from ..lattice.formulas.parsing import doubts
from ..lattice.initial import GivenValues
from ..lattice.states import Interval
from .ends import end_effects, step_disturbed, stopped_at_walls
from .spec import RunSpec
from .spec.driving import missed_pulse
from .trajectory import History, Trajectory, on_sites, trajectory

_ROUGH_SIGNAL = 1e-4  # of the data's size
DRIFT_LIMIT = 1e-3  # also of the error of a time step that the user chose
_DEFAULT_LIMIT = 1e-5  # of the error of the default time step
_UNRESOLVED = 2 * RESOLVED  # so that a time step which has just passed its trial gets no warning
_ROUND_OFF_LIMIT = 1e-8
_SHARE_SEEN = 0.5  # the part of an error that a repeat with dt/2 shows, where the order has fallen to 1
_TRIED_FRAMES, _MOST_CORNERS = 2, 3
_CHECK_IT = "check it (--check, or estimate_error), and use a smaller dt"


def diagnose(run: History) -> Iterator[str]:
    monitored, limits = trajectory(run), run.spec.model.limits
    yield from run._contents.damage
    yield from run.spec.initial._warnings if isinstance(run.spec.initial, GivenValues) else ()
    yield from doubts(str(run.spec.model).partition(":")[2]) if run.spec.model.is_typed else ()
    corners = limits.corners_met(_range_reached(monitored)) if run.spec.model.nonlinearity.corners else []
    yield from _time_step(monitored, is_smooth=not corners)
    yield from _rough_signals(run)
    yield from _round_off(run)
    yield from end_effects(run) + step_disturbed(run) + stopped_at_walls(run.spec)
    for level in corners[:_MOST_CORNERS]:
        yield f"{limits.corner_warning.format(level=level)}; {_CHECK_IT}"


def _range_reached(run: Trajectory) -> Interval:
    ranges = np.array([(u.min(), u.max()) for _, u in run.some_frames(101)] + [run.spec.scales.data_range])
    growth, low, high = run.spec.scheme.growth, float(ranges.min()), float(ranges.max())
    # With no blow-up to look for, the kernel has noted whether a corner was met between the frames.
    if run.spec.threshold == growth.singular == np.inf and run._contents.checkpoint.clock[ONSET] >= 0:
        return min(low, growth.centre - growth.tall), max(high, growth.centre + growth.tall)
    return low, high


def _time_step(run: Trajectory, is_smooth: bool) -> Iterator[str]:
    spec, name, end = run.spec, run.field.name, run.t[-1]
    default = default_dt(spec.model, spec.method, spec.scheme.expected_range)
    drift = np.nanmax(np.abs(run.monitor.energy_drift), initial=0.0)
    if run.outcome == Outcome.UNSTABLE_STEP:
        yield (
            f"dt = {spec.dt:g} is unstable for {spec.method}, so the run stopped at t = {end:g}. This is not "
            f"blow-up; use a smaller dt (the default is {default:.3g})"
        )
    elif run.outcome == Outcome.STEP_UNDERFLOW:
        yield (
            f"at t = {end:g}, with max|{name}| = {run.monitor.max_abs[-1]:.3g}, the growth became too fast for double "
            "precision to follow; use a lower threshold"
            if spec.scheme.growth.singular < np.inf or not spec.scheme.growth.checked_speed
            else f"at t = {end:g} a spring came nearer to a wall of its potential than double precision can follow. "
            "This is not blow-up; use less energy, or a wall that rises as a power"
        )
    elif run.outcome == Outcome.OUT_OF_DOMAIN:
        u, n = run.frame(-1), run.n
        edge = min(spec.model.nonlinearity.breakpoints, key=lambda level: np.abs(u - level).min(), default=None)
        place = "" if edge is None else f", which ends at {name} = {edge:g}, near n = {n[np.argmin(np.abs(u - edge))]}"
        yield (
            f"after t = {end:g} the run leaves the domain of the model {spec.model}{place}. Extend the formula (with "
            "abs, say), or try a smaller dt"
        )
    elif spec.accuracy and run._contents.repeat_error is not None:
        yield from _accuracy(spec, spec.accuracy, run._contents.repeat_error)
    elif drift > DRIFT_LIMIT:
        yield f"the energy drifted by {drift:.1e}, so the solution is inaccurate; use a smaller dt"
    elif spec.model.nonlinearity.has_fine_features and is_smooth:
        yield from _unresolved(on_sites(run), is_default=spec.dt <= default and spec.method != ROUGH_METHOD)


def _accuracy(spec: RunSpec, accuracy: float, error: float) -> Iterator[str]:
    if error > _SHARE_SEEN * accuracy:
        found = f"differs by {error:.1e} of the data's size" if np.isfinite(error) else "does not even reach t_end"
        yield (
            f"the accuracy {accuracy:g} may not be met: a repeat with dt/2 {found}. Use a dt below "
            f"{spec.dt / 2:.2g}; if that does not help, the motion is chaotic or round-off is in the way"
        )


def _unresolved(run: Trajectory, is_default: bool) -> Iterator[str]:
    """Warn if the waves have met a finer feature of the formula than the initial data, on which dt was tested."""
    spec = run.spec
    before_onset = int(np.searchsorted(run.t, run.blow_up.onset)) if run.blow_up else None
    frames = run.some_frames(_TRIED_FRAMES, before_onset) if before_onset != 0 else ()
    error = max((step_error(spec.scheme, u, int(run.n[0]), intervals=1) for _, u in frames), default=0.0)
    total = error * spec.scheme.frequency * run.t[-1]
    if error > _UNRESOLVED and total > (_DEFAULT_LIMIT if is_default else DRIFT_LIMIT) and not spec.scales.round_off:
        yield (
            f"dt = {spec.dt:.3g} does not resolve this model, so the error may be {min(total, 1):.0e} of the range of "
            f"{listed(spec.model.cell.stored)}; {_CHECK_IT}"
        )


def _rough_signals(run: History) -> Iterator[str]:
    spec = run.spec
    if spec.scheme.signals is None:
        return
    yield from gap_warnings(spec.boundary, spec.t_end) if isinstance(spec.boundary, Driven) else ()
    missed = truncation(spec.scheme.signals) / spec.scales.signal_size
    if missed > _ROUGH_SIGNAL or missed_pulse(spec) > DRIFT_LIMIT * spec.scales.signal_size:
        yield f"an end signal changes too fast for dt = {spec.dt:g}; use a smaller dt or a smoother signal"
    elif spec.accuracy and missed > spec.accuracy:
        yield (
            f"an end signal has a corner or a jump, which costs the method its order, so the accuracy "
            f"{spec.accuracy:g} may not be met; smooth the signal, or use a smaller dt"
        )


def _round_off(run: History) -> Iterator[str]:
    spec, x = run.spec, run.spec.model.cell.monitored.name
    error = spec.scales.round_off * np.sqrt(spec.scheme.frequency * run.t[-1])
    if error > min(spec.accuracy or 1, _ROUND_OFF_LIMIT):
        yield (
            f"for data of this size the model {spec.model} loses its digits by cancellation, so the error may be "
            f"{min(error, 1):.0e} of that size, whatever dt is. Write it with no large constant part: cosh({x}) as "
            f"2*sinh({x}/2)**2, say, or exp({x}) as expm1({x})"
        )
