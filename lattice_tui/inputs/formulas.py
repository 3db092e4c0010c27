"""Initial data as a formula in the site n."""

import numpy as np

from ..lattice.formulas.parsing import parse
from ..lattice.initial import Profile, centred
from ..support.checks import whole
from ..support.errors import InputError
from ..support.memory import require_memory

PREFIX = "formula:"  # of such a profile's source
_REACHES = (2**16, 2**20)
_SETTLED = 1e-12  # of the largest |u|


def from_formula(formula: str, sites: int | None = None) -> Profile:
    """Initial data such as "0.5 + 0.4/cosh(n/3)**2", on n = -N/2+1 .. N/2 for N `sites`.

    With no `sites` it is for the infinite lattice, so it must settle to a constant on each side.
    """
    if not isinstance(formula, str):
        raise InputError(f"a formula must be text, not {formula!r:.40}", "formula")
    expression, source = parse(formula, ["n"], "formula"), PREFIX + formula.strip()

    def values(first: int, count: int) -> np.ndarray:
        u = expression(n=first + np.arange(count))
        if not np.isfinite(u).all():
            site = first + np.flatnonzero(~np.isfinite(u))
            raise InputError(f"the formula has no finite value at n = {site[np.abs(site).argmin()]}", "formula")
        return u

    if sites is not None:
        count = whole("sites", sites, least=2)
        require_memory(8 * count, f"a lattice of {count:,} sites", "reduce sites", "sites")
        return Profile(values(centred(count), count), source=source)
    for reach in _REACHES:
        u = values(-reach, 2 * reach + 1)
        left, right = (np.flatnonzero(np.abs(u - level) > _SETTLED * np.abs(u).max()) for level in u[[0, -1]])
        if not len(left):
            return Profile(u[:2], 0, source=source)
        if left[0] > reach // 2 and right[-1] < 3 * reach // 2:
            return Profile([u[0], *u[left[0] : right[-1] + 1], u[-1]], int(left[0]) - 1 - reach, source=source)
    raise InputError(
        f"the formula does not settle to a constant on each side within |n| < {_REACHES[-1] // 2:,}, as the infinite "
        "lattice needs; give a periodic or free boundary, and sites",
        "formula",
    )
