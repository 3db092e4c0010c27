"""How time stepping can end."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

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
    site: int  # where
    onset: float  # when the growth that ends in the blow-up got twice as far from the level F' = 0 as the data


def blow_up_at(u: Floats, first_site: int, clock: Floats, dt: float) -> BlowUp:
    time = time_of(clock, dt)
    onset = onset_of(clock, dt)
    return BlowUp(time, first_site + int(np.argmax(np.abs(u))), time if onset is None else min(onset, time))
