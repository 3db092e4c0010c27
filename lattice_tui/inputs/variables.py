"""Named arrays from a user's file, and which of them hold the data."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..support.checks import Floats, finite_array
from ..support.errors import InputError
from ..support.memory import require_memory
from .columns import Table, role_in, role_of, roles_of


class Variable(NamedTuple):
    """An array from a file, decoded as its writer describes it. A missing value is NaN."""

    values: Any
    axes: tuple[str, ...] = ()  # the names of its dimensions, if the file gives them


class Unusable(NamedTuple):
    """An entry that is no array of real numbers. It is refused only if it is wanted, as "NAME is `what`"."""

    what: str
    may_be_the_data: bool = False  # so that no other array is taken for the only one


Variables = Mapping[str, Variable | Unusable]
Roles = dict[str, str | None]


def variable(values: Any, axes: Sequence[str] = ()) -> Variable | Unusable:
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        kind = {"c": "complex", "S": "text", "U": "text"}.get(array.dtype.kind, "not an array of numbers")
        return Unusable(kind, may_be_the_data=kind == "complex")
    return Variable(array * 1 if array.dtype == bool else array, tuple(axes)) if array.size else Unusable("empty")


def require_room(values: float) -> None:
    require_memory(3 * values, "reading it", "save only the values that are needed")


def evenly_spaced(base: float, limit: float, increment: float) -> Floats:
    """Octave's base:increment:limit."""
    count = max(0, int((limit - base) / increment * (1 + 1e-15) + 1e-10 + 1))
    require_room(count)
    return base + increment * np.arange(count)


def from_sparse(shape: tuple[int, int], rows: Any, columns: Any, values: Any) -> Floats:
    require_room(shape[0] * shape[1])
    array = np.zeros(shape)
    array[np.ravel(rows).astype(int), np.ravel(columns).astype(int)] = np.ravel(values)
    return array


def vector_names(variables: Variables) -> list[str]:
    """The names, without their struct or group, of what may be columns. A lone n is a count."""
    return [_own(name) for name, found in variables.items() if role_of(_own(name)) != "n" or _size(found) > 1]


def table_of(variables: Variables, wanted: Sequence[str]) -> Table:
    """The arrays that have the wanted names, in a struct or not; or else the only one."""
    roles = dict(zip(variables, roles_of([*map(_own, variables)], wanted), strict=True))
    if "n" in wanted:
        roles = _with_sites(variables, roles, wanted[-1])
    chosen = [name for name in variables if roles[name] in wanted]
    chosen = [name for name in chosen if _size(variables[name]) != 1 or roles[name] not in ("t", "left")]
    if not any(roles[name] == wanted[-1] for name in chosen):
        chosen += _others(variables, chosen, wanted)
    columns = [_last_frame(name, variables, "n" in wanted) for name in chosen]
    columns = [_complete(name, column, roles[name] == "r") for name, column in zip(chosen, columns, strict=True)]
    if len(columns) == 1 and columns[0].ndim == 2:
        return Table(columns[0], [])
    rows = max(column.size for column in columns)
    filled = [  # the last particle of a chain with ends has no spring
        np.append(column, np.nan) if roles[name] == "r" and column.shape == (rows - 1,) else column
        for name, column in zip(chosen, columns, strict=True)
    ]
    if any(column.shape != (rows,) for column in filled):
        shapes = " and ".join(f"{name} has shape {column.shape}" for name, column in zip(chosen, columns, strict=True))
        raise InputError(f"{shapes}; give vectors of one length")
    return Table(np.column_stack(filled), ["n" if roles[name] == "n" else _own(name) for name in chosen])


def _with_sites(variables: Variables, roles: Roles, field: str) -> Roles:
    """Settle which array is n. Under any other name it must be whole numbers, one for each value of the data."""
    data = [found for name, found in variables.items() if roles[name] == field and isinstance(found, Variable)]
    axes = {axis for found in data for axis in found.axes if role_in(axis) != "t"}
    lengths = {length for found in data for length in np.shape(found.values) if length > 1}
    named = [name for name, found in variables.items() if role_of(_own(name)) == "n" and _size(found) != 1]
    others = [
        name
        for name, found in variables.items()
        if (roles[name] == "n" or _own(name) in {*axes, "index"}) and _size(found) in lengths
        if isinstance(found, Variable) and np.all(found.values % 1 == 0)
    ]
    without = {name: None if role == "n" else role for name, role in roles.items()}
    return without | dict.fromkeys(named or others[:1], "n")


def _others(variables: Variables, chosen: Sequence[str], wanted: Sequence[str]) -> list[str]:
    """The one array that may be the data, though it lacks its name."""
    axes = {axis for found in variables.values() if isinstance(found, Variable) for axis in found.axes}
    others = [
        name
        for name, found in variables.items()
        if name not in chosen and _own(name) not in axes
        if (found.may_be_the_data if isinstance(found, Unusable) else _size(found) > 1)
    ]
    if "n" in wanted and any(role_of(_own(name)) == "n" for name in chosen):
        others = [name for name in others if role_of(_own(name)) != "t"]  # the times of its frames
    if len(others) > 1:
        listed = ", ".join([*chosen, *others])
        raise InputError(f"it holds several arrays ({listed:.80}); save just one, or name them {' and '.join(wanted)}")
    if not (others or chosen):
        faults = [f" ({name} is {found.what})" for name, found in variables.items() if isinstance(found, Unusable)]
        raise InputError(f"it holds no array of two or more real numbers{''.join(faults[:1])}")
    return others


def _last_frame(name: str, variables: Variables, is_profile: bool = True) -> Any:
    """A variable's values without axes of length 1; or, if it is a profile's history, its latest frame."""
    found = variables[name]
    if isinstance(found, Unusable):
        raise InputError(f"{name} is {found.what}")
    values = np.squeeze(found.values)
    axes = [axis for axis, length in zip(found.axes, np.shape(found.values), strict=False) if length > 1]
    roles = [role_in(axis) for axis in axes]
    if not is_profile or values.ndim > 2:
        return values
    if roles == ["t"]:
        raise InputError(f"{name} lies along {axes[0]}, so it is a history and not a profile over the sites")
    if values.ndim < 2:
        return values
    times, sites = (_with_role(variables, role) for role in "tn")
    if roles.count("t") == 1:
        axis = roles.index("t")
    elif "n" in roles:
        raise InputError(f"{name} has the axes {' and '.join(axes)}, of which neither is t; save just one profile")
    elif "monitor_t" in variables:  # our own export of a whole run
        axis = 0
    elif times is None or sites is None or sorted(values.shape) != sorted((len(times), len(sites))):
        return values
    elif len(times) == len(sites):
        raise InputError(f"{name} is {len(times)} x {len(sites)}, so either axis may be t or n; save just one frame")
    else:
        axis = values.shape.index(len(times))
    is_backwards = times is not None and len(times) == values.shape[axis] and times[-1] < times[0]
    return np.take(values, 0 if is_backwards else -1, axis)


def _complete(name: str, values: Any, may_lack_its_last: bool) -> Floats:
    values = np.atleast_1d(values)
    values = values[:-1] if may_lack_its_last and values.ndim == 1 and np.isnan(values[-1]) else values
    if np.isnan(values).any():
        place = int(np.argmax(np.isnan(values))) + 1
        raise InputError(f"value {place} of {name} is missing: it is NaN, or the file's mark for a gap")
    return finite_array(name, values)


def _with_role(variables: Variables, role: str) -> Any:
    found = (each for name, each in variables.items() if role_of(_own(name)) == role)
    return next((np.ravel(each.values) for each in found if isinstance(each, Variable)), None)


def _size(found: Variable | Unusable) -> int:
    return int(np.size(found.values)) if isinstance(found, Variable) else 0


def _own(name: str) -> str:
    """A variable's name without its struct or group."""
    return name.rpartition(".")[2]
