"""What bounds a model's time step, and what counts as its blow-up."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar, NamedTuple

import numpy as np

from ...support.checks import max_abs
from ...support.errors import InputError
from ..boundaries import Driven, Scan, sampled, scanned
from ..ends import Ends
from ..initial import InitialData
from ..states import Interval

THRESHOLD_FACTOR = 1000.0  # times the initial size of the monitored field
SINGULAR_FACTOR = 2000.0  # times the initial frequency
_SCALES = (1e-50, 1e50)
_COARSE_SAMPLES = 2003  # released runs took their scale from this many samples, and keep it if it is near enough
_NEAR_ENOUGH = 1.25


class Sizes(NamedTuple):
    scale: float  # the largest initial value, driven ends included
    expected_range: Interval  # of the monitored field; the time step is chosen for it
    stiffer_range: Interval | None = None  # one that the energy may reach, if that would need a far shorter step


class FieldScale(NamedTuple):
    """The sizes of one stored field, in its own units."""

    size: float  # what an accuracy, a signal or round-off is set against
    sweep: float  # the least range that the field is expected to cover


class Growth(NamedTuple):
    """What the blow-up detector takes for growth. It is `growth_t` in fortran/lattice/problems.f90."""

    centre: float  # a level that belongs to the model, so that a shift of u changes nothing
    tall: float  # the kernel notes when a value first gets this far from the centre, which may be the onset
    singular: float  # times the initial frequency: exp(u) blows up as a logarithm, and never reaches a threshold
    swing: float  # how far the data moves in a unit of time, which is the least that a step's error is set against
    lower_wall: float = -math.inf  # no energy takes a spring there, so a step that does was too long
    upper_wall: float = math.inf
    checked_speed: float = 0.0  # of a chain's springs, if steps near a core or a wall are to be checked by their energy


class Limits(ABC):
    """The rules by which a run of a model gets its time step and its threshold. Ranges are of the monitored field."""

    default_method: ClassVar[str]
    corner_warning: ClassVar[str]  # for a run that meets a corner of the nonlinearity at `level`

    @abstractmethod
    def max_frequency(self, span: Interval) -> float:
        """The highest frequency of linear waves, for data in this range."""

    @abstractmethod
    def round_off(self, span: Interval) -> float:
        """The error in the rates that comes from evaluating them, for data in this range."""

    @abstractmethod
    def check(self, span: Interval, threshold: float) -> None:
        """Refuse data on which the model cannot run."""

    @abstractmethod
    def sizes(self, data: InitialData, ends: Ends, t_end: float) -> Sizes: ...

    @abstractmethod
    def threshold(self, sizes: Sizes, given: float | None) -> float:
        """The size of the monitored field that counts as blow-up: the given one once checked, or else the default."""

    @abstractmethod
    def growth(self, data: InitialData, ends: Ends, sizes: Sizes, threshold: float) -> Growth: ...

    @abstractmethod
    def field_scales(self, data: InitialData, ends: Ends, sizes: Sizes, span: Interval) -> list[FieldScale]:
        """The scale of each stored field. `span` is the monitored one's range in the data and the signals."""

    @abstractmethod
    def time_unit(self, data: Interval, sizes: Sizes) -> float:
        """The inverse of the highest frequency in a run. A typical period is five to ten of these."""

    @abstractmethod
    def may_blow_up(self, data: InitialData, ends: Ends, sizes: Sizes) -> bool: ...

    @abstractmethod
    def corners_met(self, reached: Interval) -> list[float]:
        """The corners that cost a run its order, if it reached this range."""


def usable_scale(peak: float) -> float:
    """The size that dt and the threshold are scaled by. Zero data has none, and gets 1."""
    if peak and not _SCALES[0] <= peak <= _SCALES[1]:
        raise InputError(f"the data's size, {peak:g}, is outside {_SCALES[0]:g} to {_SCALES[1]:g}; rescale the data")
    return peak or 1.0


def scan_signals(drive: Driven, frequency: float, t_end: float) -> Scan:
    """Sample the signals four times in the lattice's unit of time, or in the user's own if that is shorter."""
    return scanned(drive, t_end, 0.25 / min(max(frequency, 1.0), 1e300))


def driven_scale(drive: Driven, data_peak: float, speed_bound: Callable[[float], float], t_end: float) -> float:
    """The largest size of the data and the signals. A larger signal shortens the time unit, so it is sampled again."""
    peak = max(data_peak, max_abs(sampled(drive, np.linspace(0, t_end, _COARSE_SAMPLES), t_end)))
    while (closer := max_abs(scan_signals(drive, speed_bound(peak), t_end).values)) > _NEAR_ENOUGH * peak:
        peak = closer
    return usable_scale(peak)


def held_range(ends: Ends, t_end: float, data: Interval) -> Interval:
    """The data's range of the driven field, widened by the signals of any walls and driven ends."""
    signals = scanned(ends.drive, t_end, 0.25).values[ends.held] if isinstance(ends.drive, Driven) else np.empty(0)
    return float(signals.min(initial=data[0])), float(signals.max(initial=data[1]))
