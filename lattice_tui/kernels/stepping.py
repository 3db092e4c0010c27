"""The integrator on the caller's own array, with no frames, monitors or files."""

from __future__ import annotations

from dataclasses import dataclass, replace

from numpy.typing import ArrayLike

from ..lattice.models import Model, as_lattice
from ..lattice.models.limits import usable_scale
from ..support.checks import Floats, max_abs, one_of, positive, vector, whole
from .codes import Status
from .defaults import check_steps, default_dt, default_method
from .integrator import Integrator, Scheme
from .onset import settle_onset
from .outcomes import FINAL_STATUSES, BlowUp, Outcome, blow_up_at
from .trials import resolving_dt


@dataclass(frozen=True, eq=False)
class Integration:
    """The result of `integrate`.

    Attributes
    ----------
    u : ndarray
        The state at `t`.
    t : float
        t_end, unless the outcome says otherwise.
    outcome : Outcome
        How it ended.
    blow_up : BlowUp or None
        Its site is an index into `u`.
    """

    u: Floats
    t: float
    outcome: Outcome
    blow_up: BlowUp | None


def integrate(
    u: ArrayLike,
    t_end: float,
    *,
    model: str | Model = "quadratic",
    boundary: str = "periodic",
    method: str | None = None,
    dt: float | None = None,
    threshold: float | None = None,
    threads: int | None = None,
) -> Integration:
    """Step a copy of `u` to t_end under the blow-up detector, with no frames, monitors or files.

    Parameters
    ----------
    u : array_like
        The sites from n = 0: at least 2 on a ring, and 4 with free ends.
    t_end : float
        The time at which the run ends; positive.
    model : str or model
        Any lattice that `simulate` takes, but no chain.
    boundary : {"periodic", "free"}
        A ring, or two ends.
    method : str, optional
        As for `simulate`.
    dt : float, optional
        The time step, positive; by default it scales with the data.
    threshold : float, optional
        As for `simulate`.
    threads : int, optional
        The most threads to use, at least 1. The result does not depend on it.

    Returns
    -------
    Integration
        The last state, its time, and how the run ended.

    Examples
    --------
    >>> import lattice_tui as lt
    >>> from lattice_tui import kernels
    >>> result = kernels.integrate([-1.0, 1.0, 0.0], t_end=3)
    >>> print(result.outcome, f"{result.t:.3f}")
    blow-up 1.998
    """
    boundary = one_of("boundary", boundary, ("periodic", "free"))
    state = vector("u", u, least=2 if boundary == "periodic" else 4)
    lattice, data = as_lattice(model), (float(state.min()), float(state.max()))
    sizes = lattice.limits.sizes_of(data, usable_scale(max_abs(state)))
    threshold = lattice.limits.threshold(sizes, threshold)
    method = default_method(lattice, method, odd_ring=boundary == "periodic" and len(state) % 2 == 1)
    step = default_dt(lattice, method, sizes.expected_range) if dt is None else positive("dt", dt)
    threads = None if threads is None else whole("threads", threads, least=1)
    growth = lattice.limits.growth_of(data, sizes, threshold)
    scheme = Scheme(lattice, method, boundary, step, sizes.expected_range, threshold, growth)
    if dt is None:
        scheme = replace(scheme, dt=resolving_dt(scheme, state, 0))
    check_steps(positive("t_end", t_end), scheme.dt)
    integrator = Integrator(scheme, state, 0, threads=threads)
    goal = integrator.position_of(t_end)
    while (status := integrator.advance(goal).status) == Status.PAUSED:
        pass
    if status == Status.REACHED:
        status = integrator.ending_by(goal)
    if status == Status.REACHED:
        return Integration(integrator.look_ahead(goal)[0], float(t_end), Outcome.COMPLETED, None)
    blow_up = None
    if status == Status.BLOWN_UP:
        settle_onset(integrator)
        blow_up = blow_up_at(integrator.u, 0, integrator.clock, scheme.dt, lattice)
    return Integration(integrator.u, integrator.t, FINAL_STATUSES[status], blow_up)
