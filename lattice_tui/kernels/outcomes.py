"""How time stepping can end."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from ..lattice.models import Model
from ..support.checks import Floats
from .codes import Status
from .integrator import onset_of, time_of


class Outcome(StrEnum):
    COMPLETED = "completed"
    BLOW_UP = "blow-up"
    INTERRUPTED = "interrupted"
    UNSTABLE_STEP = "unstable-step"  # dt is too large: the growth belongs to the method, not the lattice
    STEP_UNDERFLOW = "step-underflow"  # growth too fast for double precision to follow up to the threshold
    OUT_OF_DOMAIN = "out-of-domain"  # u left the domain of the model's formula


FINAL_STATUSES = {
    Status.BLOWN_UP: Outcome.BLOW_UP,
    Status.UNSTABLE_STEP: Outcome.UNSTABLE_STEP,
    Status.STEP_UNDERFLOW: Outcome.STEP_UNDERFLOW,
    Status.OUT_OF_DOMAIN: Outcome.OUT_OF_DOMAIN,
}


@dataclass(frozen=True)
class BlowUp:
    """The growth is often chaotic, so all three may change with dt. `estimate_error` says by how much."""

    time: float  # when max|u| crossed the threshold
    site: int  # where; on a chain, the spring
    onset: float  # when the growth that ends in the blow-up got twice as far from the level F' = 0 as the data


def blow_up_at(u: Floats, first_site: int, clock: Floats, dt: float, model: Model) -> BlowUp:
    time, onset = time_of(clock, dt), onset_of(clock, dt)
    site = first_site // model.spacing + int(np.argmax(np.abs(model.watched(u, first_site))))
    return BlowUp(time, site, time if onset is None else min(onset, time))
