"""The points of a sweep. A point is run options as text, so that it is exact, small and easy to send."""

import itertools
import math
import os
from bisect import bisect_left
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..inputs.options import (
    CHAIN_OPTIONS,
    RUN_OPTIONS,
    Option,
    as_text,
    parse_number,
    parse_numbers,
    parse_options,
    spec_from_options,
)
from ..inputs.parameters import options_using, with_values
from ..lattice.models import Model
from ..runs.spec import DEFAULT_T_END, RunSpec
from ..support.checks import finite
from ..support.errors import InputError
from ..waves.base import TravelingWave

Point = dict[str, str]

# A sweep keeps no frames or probes, and runs each point on one thread. A chain's numbers are taken as named parameters
# are, since a formula may have one of the same name, and then the value is the formula's.
_LEFT_OUT = ("times", "probes", "threads", *CHAIN_OPTIONS)
SWEEP_OPTIONS = {name: option for name, option in RUN_OPTIONS.items() if name not in _LEFT_OUT}
SWEEP_OPTIONS["t_max"] = Option("T", "While a point's regime is unclear, double its t_end, up to this time.")
INPUT_OPTIONS = ("initial", "drive")
_WORDS = ("preset", "model", "boundary", "method")  # whose values hold no commas, unless they hold a colon too
_FORMULAS = ("model", "formula")
_MOST_POINTS = 1_000_000
_TRIALS = 2000
_FRAMES = 41


def is_numeric(name: str) -> bool:
    """Whether a parameter is one number. Any that is no option is: it belongs to a formula, or to a chain's data."""
    return name not in SWEEP_OPTIONS or SWEEP_OPTIONS[name].parse is parse_number


def in_order(names: Collection[str]) -> tuple[str, ...]:
    return (*(name for name in SWEEP_OPTIONS if name in names), *sorted(set(names) - SWEEP_OPTIONS.keys()))


def grid(parameters: Mapping[str, Any], listed: Iterable[Mapping[str, Any]] | None = None) -> list[Point]:
    """Each listed point with every combination of the parameters' values, the last varying fastest."""
    if isinstance(listed, Mapping | str) or not isinstance(listed, Iterable | None):
        raise InputError("points must be a list of dictionaries; for a grid give keywords, like u_plus=[0.1, 0.2]")
    grids: list[dict[str, list[str]]] = []
    for given in [{}] if listed is None else listed:
        if not isinstance(given, Mapping):
            raise InputError(f"each point must be a dictionary of run parameters, not {given!r:.40}")
        axes = _axes({name: values for name, values in {**parameters, **given}.items() if values is not None})
        axes.setdefault("t_end", [as_text(DEFAULT_T_END)])
        grids.append({name: axes[name] for name in in_order(axes)})
    sizes = [math.prod(map(len, axes.values())) for axes in grids]
    if sum(sizes) > _MOST_POINTS:
        raise InputError(f"that is {sum(sizes):,} points, and the limit is {_MOST_POINTS:,}")
    _require_one_to_run(point for axes, size in zip(grids, sizes, strict=True) for point in _trial_points(axes, size))
    rows = (tuple(zip(axes, row, strict=True)) for axes in grids for row in itertools.product(*axes.values()))
    return [dict(row) for row in dict.fromkeys(rows)]


def split_values(name: str, texts: Sequence[str]) -> list[Any]:
    """The values of an option on the command line, where it may be repeated, or hold a list or a range."""
    if is_numeric(name):
        return [number for text in texts for number in parse_numbers(name, text)]
    return [word for text in texts for word in (text.split(",") if name in _WORDS and ":" not in text else [text])]


def run_options(point: Point) -> Point:
    values = {name: text for name, text in point.items() if name not in SWEEP_OPTIONS}
    options = {name: text for name, text in point.items() if name in RUN_OPTIONS and name not in values}
    of_data = [name for name in values if name in CHAIN_OPTIONS and not options_using(name, options)]
    return with_values(options, values) | {name: values[name] for name in of_data}


def input_files(point: Point) -> tuple[str, ...]:
    return tuple(point[name] for name in INPUT_OPTIONS if name in point)


def recogniser(points: Sequence[Point]) -> Callable[[Point], Point | None]:
    """A function that finds a stored point among these, though a spreadsheet may have rounded its numbers."""
    known = {tuple(point.items()) for point in points}
    numeric = filter(is_numeric, {name for point in points for name in point})
    axes = {name: sorted({float(point[name]) for point in points if name in point}) for name in numeric}

    def nearest(name: str, text: str) -> str:
        axis, value = axes.get(name, []), float(text) if is_numeric(name) else 0.0
        place = bisect_left(axis, value)
        near = [each for each in axis[max(0, place - 1) : place + 1] if math.isclose(each, value, rel_tol=1e-8)]
        return as_text(near[0]) if len(near) == 1 else text

    def recognise(stored: Point) -> Point | None:
        point = {name: nearest(name, text) for name, text in stored.items()}
        return point if tuple(point.items()) in known else None

    return recognise


def point_spec(point: Point) -> RunSpec:
    spec = spec_from_options(parse_options(run_options(point)) | {"times": _FRAMES, "threads": 1})
    if float(point.get("t_max", spec.t_end)) < spec.t_end:
        raise InputError(f"t_max must be at least t_end, {spec.t_end:g}", "t_max")
    return spec


def _axes(given: Mapping[str, Any]) -> dict[str, list[str]]:
    axes = {name: _axis(name, values) for name, values in given.items() if name in SWEEP_OPTIONS}
    formulas = [{option: text} for option in _FORMULAS for text in axes.get(option, ())]
    named = [name for name in given if name not in SWEEP_OPTIONS]
    for name in named:
        if name not in CHAIN_OPTIONS and not any(options_using(name, formula) for formula in formulas):
            taken = ", ".join([*SWEEP_OPTIONS, *CHAIN_OPTIONS])
            raise InputError(f"a sweep takes {taken}, and a formula's parameters; not {name}", name)
        axes[name] = _axis(name, given[name])
    for option in axes.keys() & _FORMULAS if named else ():  # a value in the text would only mislead in the table
        axes[option] = [with_values({option: text}, dict.fromkeys(named))[option] for text in axes[option]]
    return axes


def _axis(name: str, values: Any) -> list[str]:
    values = np.asarray(values).tolist() if hasattr(values, "ndim") else values
    many = isinstance(values, Iterable) and not isinstance(values, str)
    values = list(values) if many else [values]
    if name == "binary" and values and not isinstance(values[0], Iterable):
        values = [values]
    if not values:
        raise InputError(f"{name} has no values", name)
    return [_text(name, value) for value in values]


def _text(name: str, value: Any) -> str:
    if is_numeric(name):
        return as_text(finite(name, value) + 0.0)
    if name == "binary" and not isinstance(value, str):
        return as_text([finite(name, level) for level in np.atleast_1d(value).tolist()])
    if not isinstance(value, str | os.PathLike | Model | TravelingWave):
        raise InputError(f"in a sweep {name} must be text, as on the command line; not {value!r:.40}", name)
    return str(value).strip()


def _trial_points(axes: Mapping[str, list[str]], size: int) -> Iterator[Point]:
    """All the points of a small grid; of a large one, the first, the last, and a scatter."""
    scatter = np.random.default_rng(0).integers(size, size=_TRIALS).tolist()
    for index in range(size) if size <= _TRIALS else [0, size - 1, *scatter]:
        places = np.unravel_index(index, [len(values) for values in axes.values()])
        yield {name: values[place] for (name, values), place in zip(axes.items(), places, strict=True)}


def _require_one_to_run(points: Iterable[Point]) -> None:
    """Refuse a mistake that is common to all the points. A single bad point is only recorded and passed over."""
    first = None
    for point in points:
        try:
            point_spec(point)
        except InputError as error:
            first = first or error
        else:
            return
    raise first or InputError("there are no points")
