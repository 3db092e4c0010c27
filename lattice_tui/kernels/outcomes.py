"""How time stepping can end."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from ..lattice.models import Model
from ..support.checks import Floats
from .codes import Status
from .integrator import ONSET, POSITION


class Outcome(StrEnum):
    """How a run ended. Each member equals its text, such as "blow-up".

    Attributes
    ----------
    COMPLETED : str
        It reached t_end.
    BLOW_UP : str
        The size of the monitored field crossed the threshold.
    INTERRUPTED : str
        It was stopped, or is still going.
    UNSTABLE_STEP : str
        dt is too large: the growth belongs to the method, not the lattice.
    STEP_UNDERFLOW : str
        The growth is too fast for double precision to follow up to the threshold.
    OUT_OF_DOMAIN : str
        The solution left the domain of the model's formula.
    """

    COMPLETED = "completed"
    BLOW_UP = "blow-up"
    INTERRUPTED = "interrupted"
    UNSTABLE_STEP = "unstable-step"
    STEP_UNDERFLOW = "step-underflow"
    OUT_OF_DOMAIN = "out-of-domain"


FINAL_STATUSES = {
    Status.BLOWN_UP: Outcome.BLOW_UP,
    Status.UNSTABLE_STEP: Outcome.UNSTABLE_STEP,
    Status.STEP_UNDERFLOW: Outcome.STEP_UNDERFLOW,
    Status.OUT_OF_DOMAIN: Outcome.OUT_OF_DOMAIN,
}


@dataclass(frozen=True)
class BlowUp:
    """When and where a run blew up.

    The growth is often chaotic, so all three may change with dt. `estimate_error` says by how much.

    Attributes
    ----------
    time : float
        When the size of the monitored field crossed the threshold.
    site : int
        Where; on a chain, the spring.
    onset : float
        When the growth that ends in the blow-up got twice as far from the level F' = 0 as the data.
    """

    time: float
    site: int
    onset: float


def blow_up_at(u: Floats, first_site: int, clock: Floats, dt: float, model: Model) -> BlowUp:
    time, onset = float(clock[POSITION] * dt), float(clock[ONSET] * dt)
    site = first_site // model.cell.size + int(np.argmax(np.abs(model.cell.monitored_in(u, first_site))))
    return BlowUp(time, site, min(onset, time) if clock[ONSET] >= 0 else time)
