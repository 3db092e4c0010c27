"""A run of a few milliseconds, for what happens before any pattern has formed."""

from dataclasses import replace
from typing import NamedTuple

from lattice_tui.kernels.codes import Status
from lattice_tui.kernels.integrator import MARGIN, Integrator
from lattice_tui.lattice.initial import InitialData
from lattice_tui.lattice.models import Model, splits
from lattice_tui.runs.spec import describe
from lattice_tui.support.errors import InputError

_LENGTH = 200  # time units; among 149 hard steps, the latest exit from a domain was at 43
_ROOM = 2 * _LENGTH + MARGIN  # sites to each side
_MOST_SITES = 10**5


class Ending(NamedTuple):
    status: Status
    t: float


def early_ending(data: InitialData, model: Model) -> Ending | None:
    first, last = data.core
    if last - first > _MOST_SITES or not splits(model):  # a rate gets no regime in any case
        return None
    try:
        spec = describe(data, 1 / (model.limits.max_frequency(data._range) or 1), model=model, times=2)
    except InputError:  # nothing moves
        return None
    spec = replace(spec, t_end=_LENGTH / spec.scheme.frequency)
    start = first - _ROOM if spec.ends.open[0] else spec.window[0]
    integrator = Integrator(spec.scheme, spec.initial_state(start, last + _ROOM - start), start, threads=1)
    status = integrator.try_for(round(_LENGTH / spec.scheme.frequency / spec.dt))
    return None if status in (Status.REACHED, Status.NEEDS_ROOM) else Ending(status, integrator.t)
