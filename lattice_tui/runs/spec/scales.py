"""The sizes and rates of a run, which its tolerances and its windows of time are measured in."""

import math
from functools import cached_property

from ...kernels.integrator import Scheme
from ...lattice.models.limits import Sizes
from ...lattice.states import Interval

_CANCELLATION = 1e-13  # of the data's size: a thousand times the round-off of the data itself


class Scales:
    def __init__(self, scheme: Scheme, data: Interval, scale: float, has_signals: bool) -> None:
        self._scheme, self._sizes, self._has_signals = scheme, Sizes(scale, scheme.expected_range), has_signals
        self._data = data

    @cached_property
    def data_range(self) -> Interval:
        """The range of the monitored field in the initial data, and in any signals that drive it."""
        cell, signals = self._scheme.model.cell, self._scheme.signals
        if signals is None or cell.driven != cell.monitored:
            return self._data
        return float(signals[..., 0].min(initial=self._data[0])), float(signals[..., 0].max(initial=self._data[1]))

    @cached_property
    def time_unit(self) -> float:
        """The inverse of the highest frequency of linear waves. A typical period is five to ten of these."""
        return self._scheme.model.limits.time_unit(self.data_range, self._sizes)

    @cached_property
    def round_off(self) -> float:
        """The error that evaluating the model adds in a unit of time; 0 unless cancellation makes it large."""
        noise = self._scheme.model.limits.round_off(self.data_range) / self._scheme.frequency
        return noise if noise > _CANCELLATION * self._sizes.scale else 0.0

    @property
    def series_dt(self) -> float:
        """The time step for a time series, which must resolve each oscillation though tuned6 need not."""
        dt, is_coarse = self._scheme.dt, self._scheme.method == "tuned6" and not self._has_signals
        return dt / max(1, math.ceil(2 * dt * self._scheme.frequency - 1e-9)) if is_coarse else dt
