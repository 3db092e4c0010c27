"""The parts of a run file that are written once, when a job starts."""

from typing import Any

import h5py
import numpy as np

from ...kernels.outcomes import Outcome
from ...support.version import __version__
from ..spec import RunSpec
from . import blocks
from .layout import FORMAT, FORMAT_VERSION, Commit, names_for
from .parameters import ATTRIBUTES, array_parameters, scalar_parameters

_OWN_MEMBERS = {"t", "n", "spring", "u", "r", "v", "frames", "background", "monitor", "probes", "setup", "checkpoint"}


def lay_out(file: Any, spec: RunSpec) -> None:
    """Create a run file's datasets. Those that every frame needs come first, so that a file cut short keeps them."""
    names = names_for(spec.model)
    file.attrs.create("outcome", np.bytes_(Outcome.INTERRUPTED), dtype="S16")  # of fixed size, to change in place
    write_parameters(file, spec)
    file["checkpoint/commit"] = np.zeros(len(Commit._fields), dtype=np.int64)
    file.create_dataset("checkpoint/blocks", (0,), h5py.ref_dtype, maxshape=(None,), chunks=(128,))
    file.create_group("background")
    blocks.add_rows(file, "checkpoint/frame_checksums", None)
    blocks.add_table(file, [], None)
    blocks.add_table(file.create_group("monitor"), names.monitor[1:], None)
    if spec.probes:
        blocks.add_table(file.create_group("probes"), names.series, np.array(spec.probes))


def write_parameters(file: Any, spec: RunSpec) -> None:
    """Write the parameters that have changed, so that the rest stay at the file's start."""
    scalars = {"format": FORMAT, "format_version": FORMAT_VERSION, "version": __version__} | scalar_parameters(spec)
    for name in ATTRIBUTES.intersection(file.attrs) - scalars.keys():
        del file.attrs[name]
    for name, given in scalars.items():
        value = given.encode(errors="replace").decode() if isinstance(given, str) else given
        if file.attrs.get(name) != value:
            file.attrs[name] = value
    for name, array in array_parameters(spec).items():
        if f"setup/{name}" not in file or not np.array_equal(file[f"setup/{name}"], array):
            file.pop(f"setup/{name}", None)
            file.create_dataset(f"setup/{name}", data=array, fletcher32=True)


def copy_additions(old: Any, new: Any) -> None:
    """Copy the attributes and datasets that a user has added to a file which is being written anew."""
    for name in set(old.attrs) - set(new.attrs) - ATTRIBUTES:
        new.attrs[name] = old.attrs[name]
    for name in set(old) - _OWN_MEMBERS:
        old.copy(name, new)
