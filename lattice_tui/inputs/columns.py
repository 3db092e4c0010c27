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
# A longer heading is known by the words in it. An end comes first, since its heading may have u and t in it too.
_WORDS = {
    "left": {"left", "l", "ul", "uleft"},
    "right": {"right", "r", "ur", "uright"},
    "u": {"u", "un"},
    "t": {"t", "time", "times"},
    "n": {"n", "site", "sites"},
}
_MOST_WORDS = 5
_CHAIN = _ROLES | {"r": r"r(_?[n0])?", "v": r"v(_?[n0])?"}  # alone, either could be a name for u
_INDEX = re.compile(r"|index|unnamed: 0|row", re.IGNORECASE)


class Table(NamedTuple):
    values: Floats  # rows x columns
    names: list[str]  # of the columns, if the file gives them
    warnings: tuple[str, ...] = ()
    faults: Mapping[int, str] = {}  # why a column holds no numbers
    preamble: str = ""  # the titles and comments above it


def role_of(name: str) -> str | None:
    """The role (n, u, t, left or right) of a column that has one of the usual names for it."""
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, _plain(name))), None)


def role_in(heading: str) -> str | None:
    """The role (n, u, t, left or right) that a heading's words suggest, whatever its unit, argument or prefix."""
    if role := role_of(heading):
        return role
    bare = _words(re.sub(r"\(.*?\)|\[.*?\]|/.*", " ", heading))
    ends = {"left", "right"} & set(_words(heading))  # as in "u (left)"
    found = sorted(ends) or [role for role, words in _WORDS.items() if words.intersection(bare)]
    return found[0] if found and len(bare) <= _MOST_WORDS and found[:2] != ["left", "right"] else None


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower())


def chain_columns(names: Sequence[str]) -> dict[str, int]:
    """The places of the columns r, v and perhaps n; empty unless the names show that this is a chain's data."""
    found = [(role, k) for k, name in enumerate(names) for role in "nurv" if re.fullmatch(_CHAIN[role], _plain(name))]
    return dict(found) if sorted(role for role, _ in found) in (["r", "v"], ["n", "r", "v"]) else {}


def _plain(name: str) -> str:
    """A heading in lower case, without its unit or the marks of TeX."""
    bare = re.sub(r"\s+\((?!left|right).*\)$|\s*\[(?!left|right).*\]$|\((n|t)\)$|[${}]", "", name.strip().lower())
    return bare.replace(" ", "_")


def pick(table: Table, wanted: Sequence[str], optional: str | None = None) -> dict[str, int]:
    """The places of the wanted columns. Any that the header does not name are taken in order from the rest."""
    count = table.values.shape[1]
    names = table.names or ["?"] * count
    roles = _roles(names, wanted)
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
    return places


def warnings_about_ends(table: Table, places: Mapping[str, int]) -> list[str]:
    """A warning if the two ends' columns were taken by position, though the file has words about them."""
    if table.names:
        roles = _roles(table.names, list(places))
        guessed = [end for end in ("left", "right") if roles[places[end]] != end]
        taken = " and ".join(f"{table.names[places[end]]!r:.40} as the {end} end" for end in guessed)
        return [f"the header does not name both ends, so by position it took {taken}"] * bool(guessed)
    mentioned = [word for word in _words(table.preamble) if word in ("left", "right")]
    taken = "by position it took column 2 as the left end and column 3 as the right end"
    is_reversed = mentioned[:1] == ["right"] and "left" in mentioned
    return [f"the text above the data has right before left, but is no header; so {taken}"] * is_reversed


def _roles(names: Sequence[str], wanted: Sequence[str]) -> list[str | None]:
    """Each column's role. A heading's words count only if no other column has that role: u beats u_error."""
    exact, by_words = [role_of(name) for name in names], [role_in(name) for name in names]
    counted = {*wanted, "t"} - set(exact)
    return [
        role or (guess if guess in counted and by_words.count(guess) == 1 else None)
        for role, guess in zip(exact, by_words, strict=True)
    ]


def _why_not(table: Table, wanted: Sequence[str], missing: str) -> str:
    needed = f"{', '.join(wanted[:-1])} and {wanted[-1]}"
    if any(map(role_in, table.names)):
        listed = ", ".join(name or "an index" for name in table.names)
        return f"it has no column {missing}; its header has {listed:.80}, and the columns wanted are {needed}"
    rows, columns = table.values.shape
    simpler = "one column, one row, or " * (len(wanted) == 2)
    return f"it is a table of {rows} x {columns}; give {simpler}the columns {needed}"
