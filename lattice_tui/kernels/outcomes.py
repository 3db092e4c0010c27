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


FINAL_STATUSES = {
    Status.BLOWN_UP: Outcome.BLOW_UP,
    Status.UNSTABLE_STEP: Outcome.UNSTABLE_STEP,
    Status.STEP_UNDERFLOW: Outcome.STEP_UNDERFLOW,
}


@dataclass(frozen=True)
class BlowUp:
    """The onset is reproducible. The growth after it is often chaotic, so time and site change with dt."""

    time: float  # when max|u| crossed the threshold
    site: int  # where
    onset: float  # when max|u| first passed twice its initial value


def blow_up_at(u: Floats, first_site: int, clock: Floats, dt: float) -> BlowUp:
    time = time_of(clock, dt)
    onset = onset_of(clock, dt)
    return BlowUp(time, first_site + int(np.argmax(np.abs(u))), time if onset is None else onset)
