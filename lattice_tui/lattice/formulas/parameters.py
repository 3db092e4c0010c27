"""Named parameters. They are part of a formula's text, as in "u**2 + a*u**4, a=0.2", and so go wherever that goes."""

from collections.abc import Mapping

from ...support.errors import InputError


def split_parameters(text: str) -> tuple[str, dict[str, str]]:
    """The formula itself, and each parameter's value as text."""
    formula, *items = _outside_brackets(text)
    values: dict[str, str] = {}
    for item in filter(str.strip, items):
        name, _, value = map(str.strip, item.partition("="))
        if not (name.isidentifier() and value):
            shown = f"{item.strip()!r:.30}"
            raise InputError(f"{shown} follows a comma, so it must be name=value; a decimal mark is a point")
        if name in values:
            raise InputError(f"{name} is given two values")
        values[name] = value
    return formula.strip(), values


def with_parameters(text: str, values: Mapping[str, str | None]) -> str:
    """The text with these values in place of any that it has; None leaves a parameter with no value."""
    formula, given = split_parameters(text)
    return ", ".join([formula, *(f"{name}={value}" for name, value in {**given, **values}.items() if value)])


def _outside_brackets(text: str) -> list[str]:
    pieces, depth = [""], 0
    for character in text:
        depth += (character in "([{") - (character in ")]}")
        if character == "," and depth <= 0:
            pieces.append("")
        else:
            pieces[-1] += character
    return pieces
