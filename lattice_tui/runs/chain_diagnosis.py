"""Reasons why a chain's run may not mean what it seems to."""

from collections.abc import Iterator

import numpy as np

from ..lattice.chain_data import ChainState, ChainStep, Piston
from .diagnosis import doubts_of_the_method
from .ends import undisturbed_until
from .trajectory import Trajectory


def diagnose_chain(strains: Trajectory, sites: Trajectory) -> Iterator[str]:
    """From the run's r, and from all the kernels' sites."""
    spec = sites.spec
    yield from sites.contents.damage
    yield from spec.initial.doubts if isinstance(spec.initial, ChainState) else ()
    crossed = _kinks_reached(strains)
    yield from doubts_of_the_method(sites, strains, is_smooth=not crossed)
    if isinstance(spec.initial, ChainStep | Piston) and sites.t[-1] > (until := undisturbed_until(sites)):
        yield f"from about t = {until:.3g} the chain's ends may have changed its waves; for no ends, leave out sites"
    for level in crossed:
        yield (
            f"r passes {level:g}, where the force is not smooth, as when contacts open or close. So the method loses "
            "its order, and the error may be 1e-5 or more; check it (--check, or estimate_error), and use a smaller dt"
        )


def _kinks_reached(strains: Trajectory) -> list[float]:
    """Springs that rest on a kink and then leave it lose the order too."""
    if not (corners := strains.spec.model.nonlinearity.corners):
        return []
    ranges = np.array([(r.min(), r.max()) for _, r in strains.some_frames(101)])
    return [level for level in corners if ranges.min() <= level <= ranges.max() and np.ptp(ranges) > 0][:1]
