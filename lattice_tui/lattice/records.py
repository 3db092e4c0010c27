"""The records in which a run hands out its sums, its time series and its frames. Files use the same names."""

from dataclasses import dataclass
from typing import NamedTuple

from ..support.checks import Floats, Ints


@dataclass(frozen=True, eq=False)
class Monitor:
    """A run's size and conserved sums, at every frame and at several hundred times between.

    Attributes
    ----------
    t : ndarray
        The times.
    max_abs : ndarray
        max|u_n|.
    mass : ndarray
        M, the sum of u_n over `run.n`.
    energy : ndarray
        E, the sum of Phi(u_n), where Phi' = F.
    mass_drift, energy_drift : ndarray
        Each one's change since t = 0, less what came in through the ends, over the sum of its density's absolute value.
        That measures the integrator's error.
    """

    t: Floats
    max_abs: Floats
    mass: Floats
    energy: Floats
    mass_drift: Floats
    energy_drift: Floats


@dataclass(frozen=True, eq=False)
class Probes:
    """Dense time series at a few sites.

    Attributes
    ----------
    n : ndarray
        The sites.
    t : ndarray
        The times.
    u : ndarray
        Times x sites.
    rate : ndarray
        du/dt, likewise.
    """

    n: Ints
    t: Floats
    u: Floats
    rate: Floats


class ChainFrame(NamedTuple):
    r: Floats
    v: Floats
    x: Floats


@dataclass(frozen=True, eq=False)
class ChainMonitor:
    """A chain's size and conserved sums, at every frame and at several hundred times between.

    Attributes
    ----------
    t : ndarray
        The times.
    max_abs : ndarray
        max|r_n|.
    momentum, energy : ndarray
        Summed over `run.n`, less any particle that is a wall or is driven.
    momentum_drift, energy_drift : ndarray
        Each one's change since t = 0, less what came in through the ends, over the sum of its density's absolute value.
        That measures the integrator's error.
    """

    t: Floats
    max_abs: Floats
    momentum: Floats
    energy: Floats
    momentum_drift: Floats
    energy_drift: Floats


@dataclass(frozen=True, eq=False)
class ChainProbes:
    """Dense time series at a few particles.

    Attributes
    ----------
    n : ndarray
        The particles.
    t : ndarray
        The times.
    r : ndarray
        Times x particles: the strain of the spring to the right, or NaN if there is none.
    v : ndarray
        The velocities, likewise.
    r_rate, v_rate : ndarray
        Their derivatives in time.
    """

    n: Ints
    t: Floats
    r: Floats
    v: Floats
    r_rate: Floats
    v_rate: Floats
