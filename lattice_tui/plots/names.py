"""The shortest names that tell runs apart."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..lattice.models import model_option
from ..runs.spec import RunSpec
from ..runs.storage.parameters import scalar_parameters
from ..runs.trajectory import History

# Tried in this order if the data and the model are the same. Most follow from the data unless they were given.
_SETTINGS = ("t_end", "method", "dt", "sites", "threshold", "frames")
_DERIVED = (*_SETTINGS, "scale", "lowest", "highest")
_MOST_LISTED = 2


class Names(NamedTuple):
    full: list[str]
    brief: list[str]  # only the values, if the runs differ in one parameter
    parameter: str = ""  # that one


def names_of(runs: Sequence[History]) -> Names:
    """Names that tell these runs apart. They are plain text, since they may hold the name of a file."""
    if len(runs) == 1:
        return Names([""], [""])
    values = [scalar_parameters(run.spec) for run in runs]

    def differs(name: str) -> bool:
        return len({each.get(name) for each in values}) > 1

    def texts(keys: Sequence[str]) -> list[str]:
        return [", ".join(f"{key} = {_text(each.get(key))}" for key in keys) for each in values]

    listed = [name for name in {key: 0 for each in values for key in each} if name not in _DERIVED and differs(name)]
    if "initial" in listed or len(listed) > _MOST_LISTED:
        for describe in (short_name, str):
            if _are_distinct(names := [describe(run.spec) for run in runs]):
                return Names(names, names)
    for name in filter(differs, _SETTINGS):
        listed += [name] * (len(set(texts([*listed, name]))) > len(set(texts(listed))))
    if not _are_distinct(names := texts(listed)):
        names = [f"run {k}{', ' * bool(name)}{name}" for k, name in enumerate(names, 1)]
    elif len(listed) == 1:
        return Names(names, [_text(each.get(listed[0])) for each in values], listed[0])
    return Names(names, names)


def short_name(spec: RunSpec) -> str:
    return str(spec.initial) + (f", {spec.model}" if model_option(spec.model) else "")


def _are_distinct(names: Sequence[str]) -> bool:
    return len(set(names)) == len(names)


def _text(value: Any) -> str:
    return "none" if value is None else value if isinstance(value, str) else f"{value:.6g}"
