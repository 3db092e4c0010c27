"""The mass M, the energy E and their drifts, from the kernel's sums."""

import numpy as np

from ..lattice.initial import backgrounds
from ..support.checks import Floats
from .spec import RunSpec

# Columns of driver.f90's monitor_row
_POSITION, PEAK, _FIRST, _LAST = 0, 3, 8, 9
_INFLOW, _SUMS, _SIZES, _ENDS = slice(1, 3), slice(4, 6), slice(6, 8), slice(10, 12)


class Ledger:
    """Turns the kernel's monitor rows into a table with the columns of `Monitor`.

    The kernel sums only the disturbed part of an infinite lattice. The background is added here, measured from
    n = 0, so that the drifts do not depend on how many sites happen to be stored.
    """

    def __init__(self, spec: RunSpec, opening_row: Floats, first_site: int) -> None:
        self._spec = spec
        self._background = np.zeros((2, 2, 2))  # (side, quantity, parity of the site)
        level = np.array(spec.scheme.expected_range[1])
        self._inflow_rate = 0 * spec.model.bond_fluxes(level, level)  # NaN for what is not conserved
        for side in np.flatnonzero(spec.ends.open):
            far = np.array(backgrounds(spec.initial)[side])
            self._background[side] = spec.model.densities(far, parity=[0, 1])
            self._inflow_rate = self._inflow_rate + (1 - 2 * side) * spec.model.bond_fluxes(*far)
        self._opening = self._totals(opening_row[None], first_site)

    def entries(self, rows: Floats, first_site: int, window: tuple[int, int]) -> Floats:
        """The monitor table for these rows of the kernel, whose array starts at `first_site`."""
        t = rows[:, _POSITION] * self._spec.dt
        totals = self._totals(rows, first_site)
        sizes = rows[:, _SIZES]
        with np.errstate(invalid="ignore"):
            change = totals - self._opening - rows[:, _INFLOW] - t[:, None] * self._inflow_rate
            drifts = change / np.where(sizes > 0, sizes, 1.0)
            table = np.column_stack([t, rows[:, PEAK], totals + rows[:, _ENDS] + self.background_in(window), drifts])
        return np.where(np.isfinite(table), table, np.nan)

    def background_in(self, window: tuple[int, int]) -> Floats:
        """The background's part of M and E on a window of sites."""
        first, count = window
        return (self._from_origin(1, np.array([first + count])) - self._from_origin(0, np.array([first])))[0]

    def _totals(self, rows: Floats, first_site: int) -> Floats:
        left = self._from_origin(0, first_site + rows[:, _FIRST])
        right = self._from_origin(1, first_site + rows[:, _LAST] + 1)
        return rows[:, _SUMS] + left - right

    def _from_origin(self, side: int, stop: Floats) -> Floats:
        """One side's background summed over 0 <= n < stop; negative for a stop below zero."""
        even, odd = self._background[side].T
        return ((stop + 1) // 2)[:, None] * even + (stop // 2)[:, None] * odd
