"""MAT files before version 7.3, which is HDF5."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..variables import Unusable, Variable, Variables, require_room, variable


def is_mat(head: bytes) -> bool:
    return (head.startswith(b"MATLAB") and head[126:128] in (b"IM", b"MI")) or _is_version_4(head)


def mat_variables(source: Path) -> Variables:
    from scipy.io import loadmat

    require_room(source.stat().st_size / 16)
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # of the class of its sparse matrices
        stored = loadmat(source)
    return dict(pair for name, value in stored.items() if not name.startswith("__") for pair in _fields(name, value))


def _fields(name: str, value: Any) -> Iterator[tuple[str, Variable | Unusable]]:
    if hasattr(value, "toarray"):
        require_room(value.shape[0] * value.shape[1])
        yield name, variable(value.toarray())
    elif type(value) is not np.ndarray:
        yield name, Unusable("a MATLAB object, such as a table; save its values as a plain array", may_be_the_data=True)
    elif value.dtype.names and value.size == 1:  # a struct
        for field in value.dtype.names:
            yield from _fields(f"{name}.{field}", value[field].item())
    else:
        yield name, variable(value)


def _is_version_4(head: bytes) -> bool:
    """Whether a file starts as MAT 4 does: five integers in either byte order, the last the length of a name."""
    for order in ("<i4", ">i4") if head[20:21].isalpha() else ():
        kind, _, _, is_complex, length = np.frombuffer(head[:20], order).tolist()
        if 0 <= kind < 1053 and is_complex in (0, 1) and head[20:].find(b"\0") == length - 1:
            return True
    return False
