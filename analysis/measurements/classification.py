"""Name a run's regime from what it did, with no use of the known boundaries."""

import numpy as np

from lattice_tui.runs.ends import end_effects, undisturbed_until
from lattice_tui.runs.run import Run
from lattice_tui.runs.spec import step_of
from lattice_tui.support.checks import max_abs
from lattice_tui.support.errors import InputError

from ..ranges import Rightward, is_convex, is_steady, rightward
from ..regimes import Regime
from .fronts import LeadingEdge, is_steady_front, passage
from .origin import measure_plateaus
from .sampling import SAFE_SHARE, RunTooShortError, centred, checked_step, measurable_time, profile_at
from .two_component import classify_two_components

_SHORTEST = 500  # in time units
# What is left over from the start fades as t^(-1/2) or faster; a wave that belongs to the pattern keeps its size.
# These are ratios of a size at t to the size at t/2.
_FADING, _LASTING = 0.82, 0.94
_SINKING = 0.65  # a DSW's first trough nears the level ahead as 1/t
_UNMOVED = 1e-9  # of the jump: round-off in the levels moves a stationary shock by less
_LEAST_THRESHOLD = 4  # times max|u|
_NEGLIGIBLE = 2e-3  # of the jump; or of max|F'|/F'', which is max|u| on the quadratic lattice


def classify(run: Run, *, time: float | None = None) -> Regime:
    """The regime of a run from a step, from its data alone.

    Falling steps are told apart by the trough behind the front: a DSW's sinks to the level ahead, and a traveling
    DSW's stays above it. Rising steps are told apart at the origin: it keeps oscillating, keeps a jump, or neither.
    A step across an inflection of the flux, or of binary oscillations, is named from its initial data.
    A chain's waves are named by whether the speed of sound is higher in the middle than outside.

    Parameters
    ----------
    run : Run
        The run to measure.
    time : float, optional
        From 0 to the run's end, which is the default.

    Returns
    -------
    Regime
        As it is by `time`.

    Raises
    ------
    RunTooShortError
        If that is not yet clear.
    InputError
        If the data is no step, or a blow-up may not be the step's own.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, section 4.

    Examples
    --------
    >>> import lattice_tui as lt
    >>> from lattice_tui import analysis
    >>> print(analysis.classify(lt.simulate(lt.Riemann(1, -0.5), t_end=1000)))
    TDSW
    """
    if isinstance(run, Run) and run.blow_up and (time is None or measurable_time(run, time) >= run.blow_up.onset):
        if effects := end_effects(run):
            raise InputError(f"this blow-up may not be the step's own: {'; '.join(effects)}")
        if run.spec.threshold < _LEAST_THRESHOLD * run.spec.scales.monitored_size:
            raise InputError(f"a threshold of {run.spec.threshold:g} is too low to tell blow-up from a tall wave")
        return Regime.BLOW_UP
    run = centred(run)
    t = min(measurable_time(run, time), SAFE_SHARE * undisturbed_until(run))
    if run.spec.initial._is_step and not step_of(run.spec):
        return classify_two_components(run, t)
    step = checked_step(run, t)
    if step.u_minus == step.u_plus and step.is_plain:
        return Regime.CONSTANT
    n, u = profile_at(run, t)
    moved = max_abs(u - run.spec.initial.sample(int(n[0]), len(n)))
    if t > 0 and moved <= _UNMOVED * np.ptp(step.values) * min(1.0, t / run.spec.scales.time_unit):
        if run.spec.scales.round_off and not is_steady(step.u_minus, step.u_plus, run.spec.model):
            raise InputError("nothing has moved, but only because round-off hides the flux's changes at this size")
        return Regime.SS
    if not is_convex(step.u_minus, step.u_plus, run.spec.model):
        return Regime.INFLECTION
    if t < (shortest := _SHORTEST * run.spec.scales.time_unit):
        raise RunTooShortError(f"the run is too short to tell: it needs t = {shortest:.3g} at the least")
    oriented = rightward(step.u_minus, step.u_plus, run.spec.model)
    if oriented.speed_behind == oriented.speed_ahead:
        raise InputError("this pattern is none of the regimes of a step: the two levels are the same")
    if oriented.speed_behind > oriented.speed_ahead:
        return _falling(run, t, oriented)
    return _rising(run, t, step.u_minus, step.u_plus)


def _falling(run: Run, t: float, step: Rightward) -> Regime:
    behind, ahead, fast, slow, sign = map(float, step)
    jump = abs(behind - ahead)
    try:
        early, late = (passage(run, moment, LeadingEdge.between(run, behind, ahead, sign)) for moment in (t / 2, t))
    except RunTooShortError as error:
        raise RunTooShortError(f"the run is too short to tell: {error}") from None
    n, u = profile_at(run, t)
    beyond = (sign * (n - late.site) > 40) & (sign * (n - late.site) <= 80)
    if np.abs(u[beyond] - ahead).max(initial=0) > 0.03 * jump:
        raise RunTooShortError(
            f"the run is too short to tell: at t = {t:.5g} waves run ahead of the front too, as they do before blow-up"
        )
    if late.trough < _NEGLIGIBLE * jump or (late.trough < _SINKING * early.trough and late.crest > 1.5 * jump):
        return Regime.DSW
    if is_steady_front(early, late, t, fast, slow):
        return Regime.TDSW
    raise RunTooShortError(f"the run is too short to tell: the front is still changing at t = {t:.5g}")


def _rising(run: Run, t: float, u_minus: float, u_plus: float) -> Regime:
    early, late = (measure_plateaus(run, time=moment) for moment in (t / 2, t))
    slope = np.ptp(run.spec.model.speed([u_minus, u_plus])) / abs(u_plus - u_minus)
    small = _NEGLIGIBLE / (run.spec.scales.time_unit * slope)
    if late.swing > small and late.swing > _FADING * early.swing:
        if _LASTING < late.swing / early.swing < 1 / _LASTING:
            return Regime.US
        raise RunTooShortError(f"the run is too short to tell: the origin is still changing at t = {t:.5g}")
    left, right, far_left, far_right = run.spec.model.speed([late.left, late.right, u_minus, u_plus])
    if not (left < 0 < right and abs(late.right - late.left) > _FADING * abs(early.right - early.left)):
        return Regime.RW
    if (left < far_left) == (right > far_right):
        raise InputError(
            "this pattern is none of the regimes of a plain step: a stationary shock between two waves of one kind"
        )
    return Regime.DSW_SS_RW
