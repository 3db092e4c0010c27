"""A run of a few milliseconds, for what happens before any pattern has formed."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lattice_tui.kernels.codes import Status
from lattice_tui.kernels.integrator import MARGIN, Integrator
from lattice_tui.lattice.initial import InitialData
from lattice_tui.lattice.models import Chain, Model, splits
from lattice_tui.runs.spec import describe
from lattice_tui.support.checks import Floats
from lattice_tui.support.errors import InputError

_LENGTH = 200  # time units; among 149 hard steps, the latest exit from a domain was at 43
_ROOM = 2 * _LENGTH + MARGIN  # sites to each side
_MOST_SITES = 10**5


class Ending(NamedTuple):
    status: Status  # REACHED if the run goes on, but with a spring that has left its stable range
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
    if status not in (Status.REACHED, Status.NEEDS_ROOM):
        return Ending(status, integrator.t)
    has_given_way = isinstance(model, Chain) and _is_unstable_within(model, integrator.monitored(integrator.u))
    return Ending(Status.REACHED, integrator.t) if has_given_way else None


def _is_unstable_within(chain: Chain, r: Floats) -> bool:
    """Whether P' < 0 anywhere between these strains. A spring that only swung past P' = 0 has come back by now."""
    return bool(np.any(chain.potential(chain.nonlinearity.resolving_levels((r.min(), r.max()), 257), 2) < 0))
