"""Arrays by name from binary files, which are told apart by their contents."""

import zipfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from ...support.errors import InputError
from ..variables import Variables, require_room, variable
from .hdf5 import hdf5_variables, is_hdf5
from .matlab import is_mat, mat_variables
from .netcdf import classic_variables

_HEAD_BYTES = 520
# By their first bytes: what they are, and the remedy.
_NOT_READ = {
    (b"Octave-1-L", b"Octave-1-B"): "it is in Octave's -binary format; save it with -text, -v7 or -hdf5",
    (b"CDF\x05",): "it is netCDF with 64-bit data (CDF-5); convert it with nccopy -k nc4",
    (b"RDX2\n", b"RDX3\n", b"X\n\0\0\0"): "it is an R data file; save the values with write.csv",
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): "it is a pickle, which could run code; save it with np.save",
    (b"PAR1\x15", b"ARROW1\0"): "it is a Parquet or Arrow table; save it as CSV",
    (b"\xd0\xcf\x11\xe0",): "it is an Excel workbook; save the sheet as CSV",
    (b"TDSm",): "it is LabVIEW's TDMS; export the channel as CSV",
}


def binary_variables(source: Path) -> Variables | None:
    """The arrays in a binary file, by name; or None if it is in no binary format that we know."""
    with source.open("rb") as file:
        reader = hdf5_variables if is_hdf5(source) else _reader_for(file.read(_HEAD_BYTES))
    try:
        return reader(source) if reader else None
    except InputError:
        raise
    except Exception as error:  # each library has many classes of its own for this
        raise InputError(f"it is damaged, or holds more than arrays of numbers ({error})") from error


def _reader_for(head: bytes) -> Callable[[Path], Variables] | None:
    for starts, refusal in _NOT_READ.items():
        if head.startswith(starts):
            raise InputError(refusal)
    if head.startswith((b"\x93NUMPY", b"PK\x03\x04")):
        return _numpy_variables
    if head.startswith((b"CDF\x01", b"CDF\x02")):
        return classic_variables
    return mat_variables if is_mat(head) else None


def _numpy_variables(source: Path) -> Variables:
    if not zipfile.is_zipfile(source):
        array = np.load(source, allow_pickle=False, mmap_mode="r")
        require_room(array.size)
        arrays = {name: array[name] for name in array.dtype.names} if array.dtype.names else {"the array": array}
        return {name: variable(values) for name, values in arrays.items()}
    with np.load(source, allow_pickle=False) as archive:
        if not all(name.endswith(".npy") for name in archive.zip.namelist()):
            raise InputError("it is a workbook or an archive; save the sheet as CSV")
        require_room(sum(member.file_size for member in archive.zip.infolist()) / 16)
        return {name: variable(values) for name, values in archive.items()}
