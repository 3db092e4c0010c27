"""Initial data as a formula in the site n."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from ..lattice.formulas.expressions import Expression
from ..lattice.formulas.levels import landmarks
from ..lattice.formulas.limits import values_with_limits
from ..lattice.formulas.parsing import doubts, parse
from ..lattice.initial import Profile, centred
from ..support.checks import Floats, max_abs, whole
from ..support.errors import InputError
from ..support.memory import require_memory

PREFIX = "formula:"  # of such a profile's source
_REACHES = (2**16, 2**20)  # the data must have settled by half of one, and takes its end values there
_SETTLED = 1e-12  # of the largest |u|


def from_formula(formula: str, sites: int | None = None) -> Profile:
    """Initial data from a formula in n.

    Parameters
    ----------
    formula : str
        Such as `"0.5 + 0.4/cosh(n/3)**2"`.
    sites : int, optional
        N, at least 2, for n = -N/2+1 .. N/2. With none it is for the infinite lattice, so it must settle to a constant
        on each side.

    Returns
    -------
    Profile
        With the formula as its `source`.

    Raises
    ------
    InputError
        If the formula cannot be read, or is not finite at some site.

    Examples
    --------
    >>> import lattice_tui as lt
    >>> lt.from_formula("1 + n/10", sites=4).values.tolist()
    [0.9, 1.0, 1.1, 1.2]
    """
    if not isinstance(formula, str):
        raise InputError(f"a formula must be text, not {formula!r:.40}", "formula")
    expression, source = parse(formula, ["n"], "formula"), PREFIX + formula.strip()
    if sites is None:
        data = Profile(*_settled(expression), source=source)
    else:
        count = whole("sites", sites, least=2)
        require_memory(8 * count, f"a lattice of {count:,} sites", "reduce sites", "sites")
        data = Profile(_values(expression, centred(count), count), source=source)
    data._warnings = doubts(formula)
    return data


def _values(expression: Expression, first: int, count: int) -> Floats:
    n = first + np.arange(count, dtype=float)
    u = values_with_limits(expression, n)
    if not np.isfinite(u).all():
        site = min(n[~np.isfinite(u)], key=abs)
        raise InputError(f"the formula has no finite value at n = {site:.0f}", "formula")
    return u


@lru_cache(8)
def _settled(expression: Expression) -> tuple[Floats, int]:
    """A formula's values out to where they are constant, and their first site. Every site within reach is checked."""
    widest = _REACHES[-1]
    u = _values(expression, -widest, 2 * widest + 1)
    tolerance = _SETTLED * max_abs(u)
    far = np.round([site for site in landmarks(expression, "n") if abs(site) > widest])
    goes_on = np.any(np.abs(expression(n=far) - np.where(far < 0, u[0], u[-1])) > tolerance)
    for reach in () if goes_on else _REACHES:
        ends = u[[widest - reach, widest + reach]]
        left, right = (np.flatnonzero(np.abs(u - level) > tolerance) - widest for level in ends)
        if not len(left):
            return u[:2].copy(), 0
        if left[0] > -reach // 2 and right[-1] < reach // 2:
            return np.hstack([ends[0], u[widest + left[0] : widest + right[-1] + 1], ends[1]]), int(left[0]) - 1
    raise InputError(
        f"the formula does not settle to a constant on each side within |n| < {widest // 2:,}, as the infinite "
        "lattice needs; give a periodic or free boundary, and sites",
        "formula",
    )
