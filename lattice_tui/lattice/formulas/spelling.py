"""A formula as MATLAB, Mathematica, NumPy or print would have it, respelled as Python."""

import re
import unicodedata
from collections.abc import Sequence

from ...support.errors import InputError

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_LOWERED = str.maketrans(_RAISED, "0123456789-")
_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "÷": "/", "≤": "<=", "≥": ">=", "≠": "!=", "π": "pi"}
)
_RESPELLINGS = {
    r"\.(?=[*/^])": "",  # MATLAB's elementwise operators
    r"\^": "**",
    r"\b(np|numpy|math|(scipy\.)?special)\.": "",
    r"√(?=\()": "sqrt",
    r"\[": "(",
    r"\]": ")",
    r"~=": "!=",
    r"&&?": " and ",  # which bind more loosely than a comparison, as they do in MATLAB
    r"\|\|?": " or ",
    r"\blambda\b": "lambda_",
}
_SITE = r"\bu ?(?:_?[\[({] ?([nijk]) ?(?:([+-]) ?(\d+))? ?[\])}]|_[nijk]\b)"  # u[n-1], u(n), u_{n+1}, u_n
_NEIGHBOURS = {"-": "left", "+": "right"}


def python_name(name: str) -> str:
    return as_python(name, ())


def as_python(formula: str, variables: Sequence[str]) -> str:
    source = re.sub(f"[{_RAISED}]+", lambda power: f"**({power[0].translate(_LOWERED)})", formula)
    source = " ".join(unicodedata.normalize("NFKC", source).translate(_SIGNS).split())
    if re.search(r"(^|[(*/+\-,^]) ?\|", source):
        raise InputError("write abs(x) for |x|")
    if "u" in variables:
        source = re.sub(_SITE, lambda site: _site_name(site, variables), source)
    for pattern, replacement in _RESPELLINGS.items():
        source = re.sub(pattern, replacement, source)
    if stray := re.search(r"[^\w .+\-*/%(),<>=!]|!(?!=)", source):
        raise InputError(
            f"{stray[0]!r} is not allowed; a formula has numbers, + - * / ** ( ), comparisons and functions like abs(x)"
        )
    return " ".join(source.split())


def _site_name(site: re.Match[str], variables: Sequence[str]) -> str:
    _, direction, distance = site.groups()
    if direction is None:
        return "u"
    if _NEIGHBOURS[direction] not in variables:
        raise InputError(f"{site[0]} has no place in a flux, which is a function of u alone; for du_n/dt write rate:")
    if distance != "1":
        raise InputError(f"{site[0]} is out of reach; a rate has only u[n-1], u[n] and u[n+1]")
    return _NEIGHBOURS[direction]
