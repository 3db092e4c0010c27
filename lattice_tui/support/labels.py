"""The index of a pandas Series, or the coordinate of an xarray DataArray. Neither library is imported."""

from typing import Any, NamedTuple

import numpy as np

from .checks import Floats, vector


class Labelled(NamedTuple):
    """Values in the order of their sites."""

    values: Floats
    first_site: int | None = None  # if their index gives it
    warnings: tuple[str, ...] = ()


def index_of(values: Any) -> Any:
    """What a one-dimensional Series or DataArray is indexed by. It is None for anything else."""
    if getattr(values, "ndim", None) != 1:
        return None
    return values.indexes.get(values.dims[0]) if hasattr(values, "indexes") else getattr(values, "index", None)


def along_sites(name: str, given: Any, least: int = 1) -> Labelled:
    """A vector, with its index obeyed if that is a run of whole numbers in any order."""
    values, index = vector(name, given, least), index_of(given)
    if index is None or _is_default(index):
        return Labelled(values)
    labels = np.asarray(index)
    if labels.dtype.kind in "iuf":
        order = np.argsort(labels)
        if np.array_equal(labels[order], np.round(labels[order[0]]) + np.arange(len(labels))):
            return Labelled(values[order], int(labels[order[0]]))
    unused = f"the index of {name} is no run of whole numbers n, so it is not used: the values are taken in their order"
    return Labelled(values, None, (unused,))


def _is_default(index: Any) -> bool:
    """Whether it is the unnamed 0, 1, 2, ... that pandas gives to values with no index."""
    return index.name is None and (getattr(index, "start", None), getattr(index, "step", None)) == (0, 1)
