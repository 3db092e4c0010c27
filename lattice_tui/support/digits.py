"""Numbers with only the digits that hold."""

import math
import operator
from collections.abc import Iterable
from functools import reduce


def rounded(value: float, error: float, most: int = 8) -> str:
    """Format a value to the place of its error's first digit, with at most `most` digits."""
    if not (math.isfinite(value) and math.isfinite(error)):
        return f"{value:.2g}"
    size = _place(value)
    last = min(max(_place(error), size - most + 1), max(size, 0))
    value = round(value, -last) + 0.0
    return f"{value:.{max(0, -last)}f}" if -5 < size < 9 else f"{value:.{max(0, size - last)}e}" if value else "0"


def plus_minus(value: float, error: float, most: int = 7) -> str:
    """Format a value with its error, as in 859 +- 7."""
    if not math.isfinite(error):
        return f"{rounded(value, error)} +- ?"
    error = max(error, 10.0 ** (_place(value) - most + 1)) if value else error
    return f"{rounded(value, error, most)} +- {float(f'{error:.1g}'):g}"


def _place(number: float) -> int:
    return math.floor(math.log10(abs(number))) if number else -300


def rounded_up(value: float) -> float:
    """Round up to three digits, so that no machine's last bit changes what is made from the value."""
    if not 1e-200 < value < math.inf:
        return value
    unit = 10.0 ** (math.floor(math.log10(value)) - 2)
    return float(f"{math.ceil(value / unit * (1 - 1e-12)) * unit:.3g}")


def plain_sum(terms: Iterable[float]) -> float:
    """Add from left to right. The built-in `sum` is compensated from Python 3.12, which changes its last bit."""
    return reduce(operator.add, terms, 0.0)
