"""Round ticks, and limits that hold still. matplotlib's ticker would do, but takes too long to import."""

import math
import re

from ...plots.panel import Span


def round_step(least: float) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least * (1 - 1e-9))


def ticks(span: Span, most: int, *, log: bool = False, whole: bool = False) -> dict[float, str]:
    """Up to about `most` round values in the span, with their labels. On a log axis both hold exponents."""
    step = round_step(max((span[1] - span[0]) / max(most - 1, 1), 1.0 if log or whole else 0.0))
    values = [k * step for k in range(math.ceil(span[0] / step - 1e-9), math.floor(span[1] / step + 1e-9) + 1)]
    if len(values) < 2 and most < 8 and not (step == 1 and (log or whole)):
        return ticks(span, most + 1, log=log, whole=whole)
    if log:
        return {value: short(10.0**value, 1) for value in values}
    digits = math.floor(math.log10(max(abs(span[0]), abs(span[1]), step))) - math.floor(math.log10(step)) + 1
    if 1e-3 <= step < 1:
        return {value: f"{value + 0.0:.{-math.floor(math.log10(step) + 1e-9)}f}" for value in values}
    return {value: short(value, digits) for value in values}


def short(value: float, digits: int = 4) -> str:
    if not math.isfinite(value):
        return "undefined"
    rounded = float(f"{value:.{digits}g}") + 0.0
    if 1e-3 <= abs(rounded) < 1e6 or rounded == 0:
        return f"{rounded:.15g}"
    return re.sub(r"\.?0*e\+?(-?)0*", r"e\1", f"{value:.{digits - 1}e}")


def round_limits(low: float, high: float, margin: float = 0.05) -> Span:
    size = max(abs(low), abs(high))
    pad = margin * (high - low) if high - low > 1e-9 * size else 0.05 * size or 1.0
    step = round_step((high - low + 2 * pad) / 25)
    return math.floor((low - pad) / step) * step, math.ceil((high + pad) / step) * step


class SteadyLimits:
    """Limits that change only when the data leaves them, and then with room to spare."""

    def __init__(self) -> None:
        self.span: Span | None = None

    def around(self, low: float, high: float) -> Span:
        if self.span is None:
            self.span = round_limits(low, high)
        elif low < self.span[0] or high > self.span[1]:
            spare = 0.15 * (max(high, self.span[1]) - min(low, self.span[0]))
            low = low - spare if low < self.span[0] else self.span[0]
            high = high + spare if high > self.span[1] else self.span[1]
            self.span = round_limits(low, high, 0)
        return self.span
