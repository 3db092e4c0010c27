"""The sizes and rates of a run, which its tolerances and its windows of time are measured in."""

import math
from functools import cached_property

from ...kernels.integrator import Scheme
from ...lattice.cells import Field
from ...lattice.ends import Ends
from ...lattice.initial import InitialData
from ...lattice.models.limits import FieldScale, Sizes
from ...lattice.states import Interval

_CANCELLATION = 1e-13  # of the data's size: a thousand times the round-off of the data itself


class Scales:
    def __init__(self, scheme: Scheme, data: InitialData, ends: Ends, scale: float, has_signals: bool) -> None:
        self._scheme, self._sizes, self._has_signals = scheme, Sizes(scale, scheme.expected_range), has_signals
        self._data, self._ends = data, ends

    @cached_property
    def data_range(self) -> Interval:
        """The range of the monitored field in the initial data, and in any signals that drive it."""
        cell, signals = self._scheme.model.cell, self._scheme.signals
        low, high = self._data._range
        if signals is None or cell.driven != cell.monitored:
            return low, high
        return float(signals[..., 0].min(initial=low)), float(signals[..., 0].max(initial=high))

    @cached_property
    def of_fields(self) -> dict[Field, FieldScale]:
        """The scale of each stored field, in its own units. A chain's r and v are never set against each other."""
        model = self._scheme.model
        scales = model.limits.field_scales(self._data, self._ends, self._sizes, self.data_range)
        return dict(zip(model.cell.stored, scales, strict=True))

    @property
    def monitored_size(self) -> float:
        """The monitored field's own size: its largest at the start, or what the other fields will give it."""
        return max(*map(abs, self.data_range), self.of_fields[self._scheme.model.cell.monitored].size)

    @property
    def signal_size(self) -> float:
        """The size of the field that the ends' signals give."""
        return self.of_fields[self._scheme.model.cell.driven].size

    @cached_property
    def time_unit(self) -> float:
        """The inverse of the highest frequency of linear waves. A typical period is five to ten of these."""
        return self._scheme.model.limits.time_unit(self.data_range, self._sizes)

    @cached_property
    def round_off(self) -> float:
        """The relative error that evaluating the model adds in a unit of time; 0 unless cancellation makes it large."""
        noise = self._scheme.model.limits.round_off(self.data_range) / self._scheme.frequency
        return noise / self.signal_size if noise > _CANCELLATION * self.signal_size else 0.0

    @property
    def series_dt(self) -> float:
        """The time step for a time series, which must resolve each oscillation though tuned6 need not."""
        dt, is_coarse = self._scheme.dt, self._scheme.method == "tuned6" and not self._has_signals
        return dt / max(1, math.ceil(2 * dt * self._scheme.frequency - 1e-9)) if is_coarse else dt
