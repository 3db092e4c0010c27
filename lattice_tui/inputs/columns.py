"""Which column of a user's file is which. A header is always obeyed."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..support.checks import Floats
from ..support.errors import InputError

_ROLES = {
    "n": r"n|sites?|site_?n",
    "u": r"u|u_?[n0]|u_?n?\(0\)|u_?init(ial)?",
    "t": r"t|times?",
    "left": r"(u_?)?(left|l)|left_?end",
    "right": r"(u_?)?(right|r)|right_?end",
}
_CHAIN = _ROLES | {"r": r"r(_?[n0])?", "v": r"v(_?[n0])?"}  # alone, either could be a name for u
_INDEX = re.compile(r"|index|unnamed: 0|row", re.IGNORECASE)


class Table(NamedTuple):
    values: Floats  # rows x columns
    names: list[str]  # of the columns, if the file gives them
    doubts: tuple[str, ...] = ()
    faults: Mapping[int, str] = {}  # why a column holds no numbers


def role_of(name: str) -> str | None:
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, _plain(name))), None)


def chain_columns(names: Sequence[str]) -> dict[str, int]:
    """The places of r, v and perhaps n; or nothing, unless the names show that this is a chain's data."""
    found = [(role, k) for k, name in enumerate(names) for role in "nurv" if re.fullmatch(_CHAIN[role], _plain(name))]
    return dict(found) if sorted(role for role, _ in found) in (["r", "v"], ["n", "r", "v"]) else {}


def _plain(name: str) -> str:
    """Without a unit."""
    return re.sub(r"\s+(\(.*\)|\[.*\])$", "", name.strip()).lower().replace(" ", "_")


def pick(table: Table, wanted: Sequence[str], optional: str | None = None) -> dict[str, Floats]:
    """The columns by name. Any that the header does not name are taken in order from those that are left."""
    count = table.values.shape[1]
    names = table.names or ["?"] * count
    roles = [role_of(name) for name in names]
    for role in wanted:
        if roles.count(role) > 1:
            raise InputError(f"its header names the column {role} twice")
    places = {role: roles.index(role) for role in wanted if role in roles}
    missing = [role for role in wanted if role not in places]
    spare = [k for k in range(count) if roles[k] is None]
    if optional is None or optional in places or len(spare) > len(missing):  # else an index may be the sites
        spare = [k for k in spare if not _INDEX.fullmatch(names[k])]
    if optional in missing and len(spare) == len(missing) - 1 and set(roles) <= {None, *wanted}:
        missing.remove(optional)
    if missing and len(spare) != len(missing):
        raise InputError(_why_not(table, wanted, missing[-1]))
    places |= dict(zip(missing, spare, strict=False))
    for place in places.values():
        if place in table.faults:
            raise InputError(table.faults[place])
    return {role: table.values[:, place] for role, place in places.items()}


def _why_not(table: Table, wanted: Sequence[str], missing: str) -> str:
    needed = f"{', '.join(wanted[:-1])} and {wanted[-1]}"
    if any(map(role_of, table.names)):
        listed = ", ".join(name or "an index" for name in table.names)
        return f"it has no column {missing}; its header has {listed:.80}, and the columns wanted are {needed}"
    rows, columns = table.values.shape
    simpler = "one column, one row, or " * (len(wanted) == 2)
    return f"it is a table of {rows} x {columns}; give {simpler}the columns {needed}"
