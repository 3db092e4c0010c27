"""A time step's error, measured on small pieces of a state. A formula may have features that no frequency shows."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..lattice.models import splits
from ..support.checks import Floats, max_abs
from .codes import Status
from .integrator import HALVINGS, Integrator, Scheme

_COMPARED = 24  # sites to each side of a piece's middle
_INTERVAL, _MOST_STEPS = 8, 64  # the length of one comparison, in time units and in steps
_INTERVALS = 4  # by then a shock's crests have most of their height
_GROWN = 3  # times the piece's first range; beyond it a blow-up magnifies any error
_ROUND_OFF = 2e-14  # of max|u|, in an interval
_MOST_HALVINGS = 7
_AGREES = 2e-6  # of the change in the monitored field
_OWN_RANGE = 30  # the margin for a field's error over its own range, within which released runs keep their step
_WORTHWHILE = 1.5  # the least gain from halving the step; round-off gives none

ROUGH_METHOD = "split2"  # whoever picks it expects errors of 1e-3
# Errors in a unit of time, over the range of u. The default step gives about 1e-9 where it suits the lattice.
RESOLVED = 1e-7
RESOLVED_ACROSS_CORNERS = 1e-4  # where the method loses its order, and a warning says so


def step_error(scheme: Scheme, u: Floats, first_site: int, intervals: int = _INTERVALS) -> float:
    """What the steps add to the error in a unit of time, over the range of u, where this state varies most."""
    size = _range(scheme, u)
    steps = int(np.clip(round(_INTERVAL / scheme.frequency / scheme.dt), 1, _MOST_STEPS))
    length = steps * scheme.dt * scheme.frequency
    reach = _COMPARED + 8 + 2 * math.ceil(min(length, _INTERVAL) * intervals)  # so that a piece's ends are not felt
    pieces = _pieces(u, reach, is_ring=scheme.boundary == "periodic")
    worst = max(_on_a_piece(scheme, piece, first_site + start, [steps] * intervals, size) for start, piece in pieces)
    return worst / length


def resolving_dt(scheme: Scheme, u: Floats, first_site: int, tolerance: float | None = None) -> float:
    """The scheme's dt, halved until the `step_error` stops falling or is within the tolerance (default `RESOLVED`)."""
    if tolerance is None:
        if not scheme.model.nonlinearity.has_fine_features or scheme.method == ROUGH_METHOD:
            return scheme.dt
        low, high = scheme.expected_range
        may_cross_a_corner = any(low <= corner <= high for corner in scheme.model.nonlinearity.corners)
        tolerance = RESOLVED_ACROSS_CORNERS if may_cross_a_corner else RESOLVED
    # The kernel's own check of collisions is for rare ones, so it must not hide a step that is too long throughout.
    scheme, best, least = replace(scheme, growth=scheme.growth._replace(checked_speed=0.0)), scheme.dt, np.inf
    for dt in scheme.dt * 0.5 ** np.arange(_MOST_HALVINGS + 1):
        error = step_error(replace(scheme, dt=float(dt)), u, first_site)
        if error * _WORTHWHILE ** np.log2(best / dt) <= least:
            best, least = float(dt), error
        if error <= tolerance or best > 8 * dt:
            break
    return best


def agree(scheme: Scheme, reference: Scheme, u: Floats, first_site: int, t_end: float) -> bool:
    """Whether two schemes take a state to the same monitored field, as nearly as a default step should."""
    found = []
    for each in (scheme, reference):
        integrator = Integrator(each, u.copy(), first_site, threads=1)
        goal = integrator.position_of(t_end)
        if integrator.try_for(goal) != Status.REACHED:
            return False
        found.append(integrator.monitored(integrator.look_ahead(goal)[0]))
    return max_abs(found[0] - found[1]) <= _AGREES * max_abs(found[1] - integrator.monitored(u))


def _range(scheme: Scheme, u: Floats) -> float:
    """The width of the range that all the motion so far has covered."""
    low, high = scheme.expected_range
    return max(max(float(u.max()), high) - min(float(u.min()), low), scheme.growth.swing)


def _pieces(u: Floats, reach: int, *, is_ring: bool) -> Iterator[tuple[int, Floats]]:
    """The pieces around the steepest, the highest and the lowest site, each with the index at which it starts."""
    middles: list[int] = []
    for middle in (int(np.argmax(np.abs(np.diff(u)))), int(u.argmax()), int(u.argmin())):
        if all(abs(middle - other) > _COMPARED for other in middles):
            middles.append(middle)
            sites = middle + np.arange(-reach, reach)
            if not is_ring:  # continued with period two
                sites = np.where(sites < 0, sites % 2, np.minimum(sites, len(u) - 1 - (sites - len(u) + 1) % 2))
            yield middle - reach, u.take(sites, mode="wrap")


def _on_a_piece(scheme: Scheme, u: Floats, first_site: int, intervals: list[int], size: float) -> float:
    """The largest difference between dt and dt/2. Each interval starts both from one state, ahead of any chaos."""
    coarse = replace(scheme, boundary=scheme.model.ends.of_a_piece, signals=None)
    middle, worst = slice(len(u) // 2 - _COMPARED, len(u) // 2 + _COMPARED), 0.0
    monitored = scheme.model.cell.monitored_in(u, first_site)
    growth = scheme.model.limits.max_frequency((float(monitored.min()), float(monitored.max()))) / scheme.frequency
    halvings = int(math.log2(growth)) if 1 < growth < math.inf else 0  # as the run itself has made by then
    if splits(scheme.model) and np.array_equal(u[2:], u[:-2]):
        return 0.0
    for steps in intervals:
        result = _stepped(coarse, u, first_site, steps, halvings)
        fine = _stepped(replace(coarse, dt=scheme.dt / 2), u, first_site, 2 * steps, halvings)
        if result is None or fine is None or _range(scheme, fine) > _GROWN * size:
            break
        worst, u = max(worst, _relative_error(scheme, (result - fine)[middle], fine, first_site, size)), fine
    return worst


def _relative_error(scheme: Scheme, errors: Floats, u: Floats, first_site: int, size: float) -> float:
    """The error in the middle of a piece over the size of all its fields, or over that of the monitored one alone.

    The first alone would depend on the units of a chain's r and v, and on its rest length.
    """
    own, own_errors = (scheme.model.cell.monitored_in(x, first_site + (len(u) - len(x)) // 2) for x in (u, errors))
    swept = _OWN_RANGE * (np.ptp([own.min(), own.max(), *scheme.expected_range]) or math.inf)
    of_all = (max_abs(errors) - _ROUND_OFF * max_abs(u)) / (size or math.inf)
    return max(of_all, (max_abs(own_errors) - _ROUND_OFF * max_abs(own)) / swept)


def _stepped(scheme: Scheme, u: Floats, first_site: int, steps: int, halvings: int) -> Floats | None:
    """The state after some steps; None if the run ends early, or its time step shrinks as it does near a blow-up."""
    integrator = Integrator(scheme, u.copy(), first_site, threads=1)
    integrator.clock[HALVINGS] = halvings
    return integrator.u if integrator.try_for(steps) == Status.REACHED else None
