"""Values for the named parameters of a run's formulas, given apart from their text."""

import re
from collections.abc import Iterable, Mapping

from ..lattice.formulas.parameters import with_parameters
from ..lattice.formulas.parsing import names_used
from ..lattice.formulas.spelling import python_name
from ..lattice.models import parameters_in, with_model_parameters
from ..support.errors import InputError

_NEXT_ASSIGNMENT = re.compile(r",\s*(?=\w+\s*=)")


def assignments(texts: Iterable[str]) -> list[tuple[str, str]]:
    """Names and values, from texts like "a=0.2" or "a=0,0.1,b=2"."""
    pairs = []
    for text in (piece for given in texts for piece in _NEXT_ASSIGNMENT.split(given)):
        name, _, value = map(str.strip, text.partition("="))
        if not (name.isidentifier() and value):
            raise InputError(f"--set takes name=value, as in a=0.2; not {text!r:.40}", "set")
        pairs.append((name, value))
    return pairs


def options_using(name: str, options: Mapping[str, str]) -> list[str]:
    """The options, of model and formula, whose text has a parameter of this name."""
    used = {"model": parameters_in(options.get("model", "")), "formula": names_used(options.get("formula", ""), ("n",))}
    return [option for option, names in used.items() if python_name(name) in names]


def with_values(options: Mapping[str, str], values: Mapping[str, str | None]) -> dict[str, str]:
    """The options with each value written into the formulas that use it. None removes the value that is there."""
    texts = dict(options)
    for name, value in values.items():
        for option in options_using(name, options):
            put = with_model_parameters if option == "model" else with_parameters
            texts[option] = put(texts[option], {name: value})
    return texts


def with_assignments(options: Mapping[str, str], texts: Iterable[str]) -> dict[str, str]:
    """The options with the values of --set written in. This is for one run, so each name takes one value."""
    values: dict[str, str] = {}
    for name, value in assignments(texts):
        if name in values or ":" in value or re.fullmatch(r"[^()]*,.*", value):
            raise InputError(f"--set gives {name} several values, which only a sweep takes", "set")
        if not options_using(name, options):
            raise InputError(
                f"--set gives {name} a value, but neither --model nor --formula has such a parameter", "set"
            )
        values[name] = value
    return with_values(options, values)
