"""Which column of a user's file is which. A header is always obeyed."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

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
    "n": {"n", "site", "sites", "particle", "particles", "bead", "beads", "atom", "atoms"},
}
_MOST_WORDS = 5
# The headings of a chain's file, where r is no end. Alone, v or x could be a name for u.
_CHAIN_ROLES = {"r": r"r(_?[n0])?", "v": r"v(_?[n0])?", "x": r"[xq](_?[n0])?", "mass": r"m(_?n)?|mass(es)?"}
_CHAIN_WORDS = {
    "v": {"v", "velocity", "velocities"},
    "r": {"r", "strain", "strains"},
    "x": {"x", "position", "positions", "displacement", "displacements"},
    "mass": {"mass", "masses"},
}
_MOMENTUM = re.compile(r"p(_?[n0])?")  # which is v, at unit mass; P is the force
_NO_VELOCITY = re.compile(r"[xqf]|disp(lacement)?|pos(ition)?|force|load|acc(el(eration)?)?")
_NO_VELOCITYS_UNIT = re.compile(r"[(\[]\s*([nuµμmck]?m|[mk]?N|[mc]?m/s(\^?2|²))\s*[)\]]")
_INDEX = re.compile(r"|index|unnamed: 0|row", re.IGNORECASE)
_COUNTER = re.compile(r"[ijk]|idx|id", re.IGNORECASE)

PROFILE, STRAINS, POSITIONS, SIGNALS = ("n", "u"), ("n", "r", "v"), ("n", "x", "v"), ("t", "left", "right")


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


def _chain_role(heading: str) -> tuple[str | None, str | None]:
    """The role that a heading has in a chain's file by its name, and the one that its words suggest."""
    exact = next((role for role, pattern in _CHAIN_ROLES.items() if re.fullmatch(pattern, _plain(heading))), None)
    words = _words(re.sub(r"\(.*?\)|\[.*?\]|/.*", " ", heading))
    is_momentum = _MOMENTUM.fullmatch(heading.strip()) or {"momentum", "momenta"}.intersection(words)
    guesses = (role for role, known in _CHAIN_WORDS.items() if known.intersection(words))
    guess = "v" if is_momentum else next(guesses, None)
    return exact or (None if guess else role_of(heading)), exact or guess or role_in(heading)


def roles_of(names: Sequence[str], wanted: Sequence[str]) -> list[str | None]:
    """Each column's role. A heading's words count only if no other column has that role: u beats u_error."""
    found = [_chain_role(name) if "v" in wanted else (role_of(name), role_in(name)) for name in names]
    exact, by_words = [role for role, _ in found], [guess for _, guess in found]
    counted = {*wanted, "t", "mass"} - set(exact)
    roles = [role or (guess if guess in counted and by_words.count(guess) == 1 else None) for role, guess in found]
    counters = [k for k, name in enumerate(names) if _COUNTER.fullmatch(name.strip())]
    if "n" in wanted and "n" not in roles and len(counters) == 1:
        roles[counters[0]] = "n"
    return roles


def wanted_from(names: Sequence[str]) -> tuple[str, ...]:
    """The columns of initial data that these headings hold: a chain's if they name both its fields, and else u."""
    kinds = (kind for kind in (STRAINS, POSITIONS) if {*kind[1:]} <= {*roles_of(names, kind)})
    return PROFILE if "u" in map(role_of, names) else next(kinds, PROFILE)


def is_header(names: Sequence[str]) -> bool:
    return any(map(role_in, names)) or wanted_from(names) != PROFILE


def is_no_velocity(heading: str) -> bool:
    """Whether a signal's heading says that it is a displacement, a force or an acceleration."""
    words = set(_words(heading))
    is_other = any(map(_NO_VELOCITY.fullmatch, words)) or bool(_NO_VELOCITYS_UNIT.search(heading))
    return is_other and not words & _CHAIN_WORDS["v"]


def _plain(name: str) -> str:
    """A heading in lower case, without its unit or the marks of TeX."""
    bare = re.sub(r"\s+\((?!left|right).*\)$|\s*\[(?!left|right).*\]$|\((n|t)\)$|[${}]", "", name.strip().lower())
    return bare.replace(" ", "_")


def pick(table: Table, wanted: Sequence[str], optional: str | None = None) -> dict[str, int]:
    """The places of the wanted columns. Any that the header does not name are taken in order from the rest."""
    count = table.values.shape[1]
    names = table.names or ["?"] * count
    roles = roles_of(names, wanted)
    for role in wanted:
        if roles.count(role) > 1:
            raise InputError(f"its header names the column {role} twice")
    places = {role: roles.index(role) for role in wanted if role in roles}
    missing = [role for role in wanted if role not in places]
    spare = [k for k in range(count) if roles[k] is None]
    if missing == [optional] and len(places) > 1:  # a column after several fields is more likely another result
        spare = [k for k in spare if k < max(places.values()) or np.all(table.values[:, k] % 1 == 0)]
    if optional is None or optional in places or len(spare) > len(missing):  # else an index may be the sites
        spare = [k for k in spare if not _INDEX.fullmatch(names[k])]
    if optional in missing and len(spare) == len(missing) - 1 and not {*roles} & {*_ROLES} - {*wanted}:
        missing.remove(optional)
    if missing and len(spare) != len(missing):
        raise InputError(_why_not(table, wanted, missing[-1]))
    places |= dict(zip(missing, spare, strict=False))
    for place in places.values():
        lacks_a_spring = roles[place] == "r" and not np.isnan(table.values[:-1, place]).any()  # the last particle's
        if place in table.faults and not lacks_a_spring:
            raise InputError(table.faults[place])
    return places


def warnings_about_masses(names: Sequence[str]) -> tuple[str, ...]:
    masses = (name for name, role in zip(names, roles_of(names, STRAINS), strict=True) if role == "mass")
    return tuple(f"the column {name!r:.40} is not used: every mass is 1" for name in masses)


def warnings_about_ends(table: Table, places: Mapping[str, int]) -> list[str]:
    """A warning if the two ends' columns were taken by position, though the file has words about them."""
    if table.names:
        roles = roles_of(table.names, list(places))
        guessed = [end for end in ("left", "right") if roles[places[end]] != end]
        taken = " and ".join(f"{table.names[places[end]]!r:.40} as the {end} end" for end in guessed)
        return [f"the header does not name both ends, so by position it took {taken}"] * bool(guessed)
    mentioned = [word for word in _words(table.preamble) if word in ("left", "right")]
    taken = "by position it took column 2 as the left end and column 3 as the right end"
    is_reversed = mentioned[:1] == ["right"] and "left" in mentioned
    return [f"the text above the data has right before left, but is no header; so {taken}"] * is_reversed


def _why_not(table: Table, wanted: Sequence[str], missing: str) -> str:
    needed = f"{', '.join(wanted[:-1])} and {wanted[-1]}"
    if any(map(role_in, table.names)):
        listed = ", ".join(name or "an index" for name in table.names)
        if wanted == PROFILE and {*roles_of(table.names, STRAINS)} & {"r", "v"}:
            return f"its header has {listed:.80}; a chain needs the columns r and v, or x and v, and a scalar lattice u"
        return f"it has no column {missing}; its header has {listed:.80}, and the columns wanted are {needed}"
    rows, columns = table.values.shape
    simpler = "one column, one row, or " * (len(wanted) == 2)
    return f"it is a table of {rows} x {columns}; give {simpler}the columns {needed}"
