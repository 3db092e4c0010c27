"""What a lattice's ends, or a ring's seam, may have done to a run."""

from collections.abc import Iterator

import numpy as np

from ..lattice.initial import Profile
from ..support.checks import Floats, max_abs
from .spec import RunSpec, step_of
from .trajectory import History, Trajectory, on_sites

_VISIBLE = 1e-6  # of the data's size
_FLAT_SITES = 16  # an array that is flat for so long at an end stands for a lattice that goes on
_SIDES = (("left", 1), ("right", -1))  # with the direction in which the sites run from that end
_REMEDY = "use more sites, or the infinite boundary"


def end_effects(run: History) -> list[str]:
    """Warnings that the ends have changed a run which was meant to stand for the infinite lattice."""
    if run.spec.model.ends.are_physical:
        return []
    effects = {"free": _free_ends, "driven": _driven_ends, "periodic": _seam, "infinite": _cut_ends}
    return list(effects[run.spec.boundary_name](on_sites(run)))


def step_disturbed(run: History) -> list[str]:
    """A warning if a chain's ends may have changed the waves of a step or piston, which should be free of them."""
    if not (run.spec.model.ends.are_physical and run.spec.initial._is_step) or run.t[-1] <= undisturbed_until(run):
        return []
    since = f"from about t = {undisturbed_until(run):.3g}"
    return [f"{since} the chain's ends may have changed its waves; for no ends, leave out sites"]


def stopped_at_walls(spec: RunSpec) -> list[str]:
    """A warning for each particle that the data has moving, but that a fixed end holds still."""
    if spec.boundary != "fixed":
        return []
    (first, count), least = spec.window, _VISIBLE * spec.scales.signal_size
    ends = {"left": first, "right": first + count - 1} if spec.initial._left_end is None else {}
    return [
        f"the fixed {side} end is held at v = 0, and the data there is {v:g}, so that particle's motion is lost; if it "
        "is to move, use a free end, or add a particle for the wall"
        for side, site in ends.items()
        if abs(v := spec.initial.sample(site, 1)[0]) > least
    ]


def undisturbed_until(run: History) -> float:
    """The time at which a step's waves may first meet a free end, or the waves from a driven end or a ring's seam."""
    spec = run.spec
    if spec.boundary == "infinite":
        return np.inf
    step, (start, count) = step_of(spec), spec.window
    first, last = step.origin + step.n[[1, -2]] if step else spec.initial.core
    left, right = first - start + 1, start + count - last
    if spec.initial._left_end is not None:
        return float(right * spec.scales.time_unit)
    # Any end but the kernel's own free one sends out waves from the start, which come to meet the step's.
    return float(max(0, min(left, right)) / (1 if spec.ends.kind == "free" else 2) * spec.scales.time_unit)


def _free_ends(run: Trajectory) -> Iterator[str]:
    for side, inward in _SIDES:
        if (t := _first_moved(run, inward, slice(0, 1))) is not None:
            yield f"waves reached the free {side} end by t = {t:g}, and reflect from it; {_REMEDY}"


def _driven_ends(run: Trajectory) -> Iterator[str]:
    """Warn of driven ends that only cut the lattice off: those held still, or under a step. Others are intended."""
    spec, start = run.spec, run.start()
    assert spec.scheme.signals is not None
    for (side, inward), signal in zip(_SIDES, spec.scheme.signals[..., 0].T, strict=True):
        near = start[::inward][:_FLAT_SITES]
        held = max_abs(signal - near[0]) <= _VISIBLE * spec.scale
        is_step = not isinstance(spec.initial, Profile)
        moved = _first_moved(run, inward, slice(1, 3))
        if moved is None:
            continue
        if held and (is_step or (len(start) > 2 * _FLAT_SITES and _is_flat(run, near))):
            yield f"waves reached the fixed {side} end by t = {moved:g}, and reflect from it; {_REMEDY}"
        elif is_step and np.ptp(signal) == 0:
            yield (
                f"the {side} end is held at {signal[0]:g}, and the data there is {near[0]:g}, so that end is a second "
                "step and sends out waves of its own"
            )
        elif run.blow_up and _can_reach(run, int(run.n[::inward][0])):
            yield (
                f"the blow-up at n = {run.blow_up.site} is within reach of the driven {side} end, which reflects the "
                "waves that meet it and may have caused it"
            )


def _seam(run: Trajectory) -> Iterator[str]:
    """Warn of waves that cross a ring's seam, or come from it: a step on a ring has a second step there."""
    start, is_array = run.start(), isinstance(run.spec.initial, Profile)
    jump = max_abs(start[:2] - start[[-2, -1] if len(start) % 2 == 0 else [-1, -2]])
    roughness = max(max_abs(np.diff(start[::inward][:_FLAT_SITES])) for _, inward in _SIDES)
    if is_array and (len(start) <= 2 * _FLAT_SITES or jump <= max(10 * roughness, _VISIBLE * run.spec.scale)):
        return
    if not is_array and np.array_equal(start[:2], start[-2:]):
        if (t := _first_moved(run, 1, slice(0, 2))) is not None:
            yield f"waves crossed the ring's seam by t = {t:g}, and meet those from the other side; {_REMEDY}"
        return
    # Undisturbed sites on both sides of the data's own features show that the seam's waves are still apart.
    features = np.flatnonzero(np.abs(start[2:] - start[:-2]) > _VISIBLE * run.spec.scale) + 1
    low, high = features[[0, -1]] if len(features) else [len(start) // 2] * 2
    undisturbed = np.abs(run.frame(-1) - start) <= _VISIBLE * run.spec.scale
    undisturbed = undisturbed[:-2] & undisturbed[1:-1] & undisturbed[2:]
    left, right = np.flatnonzero(undisturbed[:low]), np.flatnonzero(undisturbed[high:]) + high
    if not (len(left) and len(right)):
        yield f"waves from the ring's seam, where the ends form a second step, have met the data's own; {_REMEDY}"
    elif run.blow_up and not left[0] < run.blow_up.site - run.n[0] < right[-1]:
        yield (
            f"the blow-up at n = {run.blow_up.site} comes from the ring's seam, where the ends form a second step, "
            "and not from the data inside; use the infinite boundary"
        )


def _cut_ends(run: Trajectory) -> Iterator[str]:
    """Warn of a blow-up near an end of an array, where the infinite lattice cuts off any oscillation."""
    data = run.spec.initial
    if not (run.blow_up and isinstance(data, Profile)):
        return
    for (side, inward), site in zip(_SIDES, data.core, strict=True):
        if len(data.values) > 4 and not _is_flat(run, data.values[::inward][:2]) and _can_reach(run, site):
            yield (
                f"the data is not flat at its {side} end, n = {site}, beyond which its last value continues; that cut "
                "may have caused the blow-up. For data that repeats, use the periodic boundary"
            )


def _is_flat(run: Trajectory, values: Floats) -> bool:
    return bool(np.ptp(values) <= _VISIBLE * run.spec.scale)


def _first_moved(run: Trajectory, inward: int, sites: slice) -> float | None:
    """A time by which these sites, counted from one end, had moved."""
    start = run.start()[::inward][sites]
    moved = (t for t, u in run.some_frames() if max_abs(u[::inward][sites] - start) > _VISIBLE * run.spec.scale)
    return next(moved, None)


def _can_reach(run: Trajectory, site: int) -> bool:
    """Whether a wave from this site can have reached the blow-up. Tall waves outrun the initial ones."""
    assert run.blow_up
    return abs(run.blow_up.site - site) <= 2 * run.blow_up.time / run.spec.scales.time_unit + _FLAT_SITES
