"""netCDF's description of a variable, as its Users Guide gives the attributes; and its classic files."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..variables import Unusable, Variable, Variables, require_room, variable

# What a value that was never written reads as, from netcdf.h. Bytes have no such mark.
_DEFAULT_FILLS = {"i2": -32767, "u2": 65535, "i4": -2147483647, "u4": 4294967295}
_DEFAULT_FILLS |= {"i8": -9223372036854775806, "u8": 18446744073709551614}
_REAL_FILL = 9.9692099683868690e36
_AS_STORED = ("_FillValue", "missing_value", "valid_range", "valid_min", "valid_max")
ATTRIBUTES = (*_AS_STORED, "scale_factor", "add_offset", "_Unsigned")


def classic_variables(source: Path) -> Variables:
    from scipy.io import netcdf_file

    require_room(source.stat().st_size / 2)
    variables = {}
    with netcdf_file(source, mmap=False) as file:
        for name, stored in file.variables.items():
            attributes = {key: getattr(stored, key) for key in ATTRIBUTES if hasattr(stored, key)}
            variables[name] = decoded(stored.data, attributes, stored.dimensions)
    return variables


def decoded(
    stored: Any, attributes: Mapping[str, Any], axes: Sequence[str], *, is_netcdf: bool = True
) -> Variable | Unusable:
    """A variable with its scale and offset applied, and with NaN for its missing values."""
    found = variable(stored, axes)
    if isinstance(found, Unusable):
        return found
    values = found.values
    is_unsigned = attributes.get("_Unsigned") in ("true", b"true") and values.dtype.kind == "i"
    given = {name: numbers for name in attributes if (numbers := _numbers(attributes[name]))}
    if is_unsigned:  # and so are its marks and its range
        values, wrap = values.view(values.dtype.str.replace("i", "u")), 256**values.itemsize
        given |= {name: [each + wrap * (each < 0) for each in given[name]] for name in _AS_STORED if name in given}
    marks = [*given.get("missing_value", ()), *given.get("_FillValue", ())]
    if is_netcdf and not is_unsigned and "_FillValue" not in attributes:
        marks += [_REAL_FILL] if values.dtype.kind == "f" else [_DEFAULT_FILLS.get(values.dtype.str[1:], np.nan)]
    gaps = np.zeros(values.shape, dtype=bool)
    for mark in marks:
        gaps |= values == (values.dtype.type(mark) if values.dtype.kind == "f" else mark)
    low, high = given.get("valid_range", (-np.inf, np.inf))
    gaps |= (values < given.get("valid_min", [low])[0]) | (values > given.get("valid_max", [high])[0])
    if "scale_factor" in attributes or "add_offset" in attributes:
        values = values.astype(float) * given.get("scale_factor", [1])[0] + given.get("add_offset", [0])[0]
    return found._replace(values=np.where(gaps, np.nan, values) if gaps.any() else values)


def _numbers(attribute: Any) -> list[float]:
    """An attribute's numbers. Some writers give them as text, and other text says nothing about the values."""
    values = np.ravel(attribute)
    try:
        return list((values if values.dtype.kind in "iuf" else values.astype(float)).tolist())
    except ValueError:
        return []
