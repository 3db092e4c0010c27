"""Export a run as a figure, an animation, data or a run file, by the name of the file."""

from __future__ import annotations

import inspect
from collections.abc import Sequence
from pathlib import Path
from typing import Any, cast

import numpy as np

from ..runs.run import Run
from ..runs.trajectory import trajectory
from ..support.checks import one_of
from ..support.errors import InputError
from ..support.paths import FIGURE_SUFFIXES, Pathish, output_path
from ..support.tables import DATA_SUFFIXES, write_arrays, write_csv
from ..waves.base import TravelingWave
from ..waves.branches import Branch
from .tables import arrays, table
from .waves import WAVE_SUFFIXES, export_wave

KINDS = ("overview", "profile", "spacetime", "monitors", "probes", "phase-plane", "spectrum", "modes")
_ONLY_DRAWN = ("theory", "check", "parity")
RUN_SUFFIXES = (".h5", ".hdf5")
EXPORT_SUFFIXES = (*FIGURE_SUFFIXES, ".gif", *DATA_SUFFIXES, *RUN_SUFFIXES)


def export(
    run: Run | Sequence[Run] | TravelingWave | Branch,
    path: Pathish,
    *,
    kind: str | None = None,
    time: float | Sequence[float] | None = None,
    window: Sequence[float] | None = None,
    sites: Sequence[int] | None = None,
    theory: bool = False,
    check: bool = False,
    difference: bool = False,
    similarity: bool = False,
    parity: bool = False,
    field: str | None = None,
    overwrite: bool = False,
) -> Path:
    """Write a figure, an animation, data or a run file.

    NPZ, MAT and run files hold the whole run. A wave or a branch takes none of the keywords but `overwrite`.

    Parameters
    ----------
    run : Run, list of Run, wave or Branch
        Several runs go to a figure or a CSV of the profile.
    path : path
        Its suffix picks the format: png, pdf, svg, eps, gif, csv, npz, mat or h5.
    kind : str, optional
        "overview" (the default figure), "profile" (the default CSV), "spacetime", "monitors", "probes", "phase-plane",
        "spectrum" or "modes".
    time : float or sequence of float, optional
        The nearest stored frames are used; by default the last.
    window : (float, float), optional
        The lowest and highest site; by default those that the waves have reached.
    sites : sequence of int, optional
        For "probes" and "phase-plane".
    theory : bool
        Whether to lay the predictions for a step or a piston over the data.
    check : bool
        Whether to add the estimated error. That repeats the run, unless `estimate_error` has done so.
    difference : bool
        Whether to subtract the first run from the others.
    similarity : bool
        Whether to use n/t in place of n.
    parity : bool
        Whether to draw even and odd sites apart.
    field : {"r", "v", "x"}, optional
        Which of a chain's fields to show; by default r.
    overwrite : bool
        Whether an existing file may be replaced.

    Returns
    -------
    Path
        The file that was written.

    Raises
    ------
    InputError
        If the file exists, or a keyword does not apply to its format.
    StorageError
        If it cannot be written.
    """
    switches = {"theory": theory, "check": check, "difference": difference, "similarity": similarity, "parity": parity}
    given: dict[str, Any] = {"time": time, "window": window, "sites": sites, "field": field}
    choices = {name: value for name, value in given.items() if value is not None}
    choices |= {name: on for name, on in switches.items() if on}
    if not isinstance(run, Run | list | tuple):
        if choices or kind is not None:
            raise InputError("kind, time, window, sites, field, theory and check apply only to runs")
        return export_wave(cast(TravelingWave | Branch, run), output_path(path, overwrite, WAVE_SUFFIXES))
    target = output_path(path, overwrite, EXPORT_SUFFIXES)
    suffix = target.suffix.lower()
    if not isinstance(run, Run) or isinstance(time, Sequence | np.ndarray) or difference or similarity or parity:
        kind = kind or "profile"
        is_mapped = kind == "spacetime" and difference
        if suffix not in (*FIGURE_SUFFIXES, ".csv") or not (kind == "profile" or is_mapped):
            raise InputError(
                "several runs or times, difference, similarity and parity are for a figure or a CSV of the profile"
            )
    kind = checked_kind(suffix, kind, list(choices))
    if suffix == ".csv":
        write_csv(target, table(run, kind, **choices))
    elif suffix in FIGURE_SUFFIXES or not isinstance(run, Run):
        from ..figures.drawing import save

        save(figure_function(kind)(run, **choices), target)
    elif suffix == ".gif":
        from ..figures.animation import animate

        animate(trajectory(run, field), target, window)
    elif suffix in RUN_SUFFIXES:
        run.save(target, overwrite=True)
    else:
        write_arrays(target, arrays(run))
    return target


def kinds_for(suffix: str) -> tuple[str, ...]:
    """The kinds of plot that a file of this type can hold, the default first."""
    if suffix in FIGURE_SUFFIXES:
        return KINDS
    return {".csv": KINDS[1:], ".gif": ("profile",)}.get(suffix, ("whole run",))


def choices_for(suffix: str, kind: str) -> list[str]:
    """The keywords of `export` that have an effect on this kind of plot in this type of file."""
    if kind == "whole run":
        return []
    names = ["window", "field"] if suffix == ".gif" else list(inspect.signature(figure_function(kind)).parameters)[1:]
    return [name for name in names if name not in _ONLY_DRAWN or suffix in FIGURE_SUFFIXES]


def checked_kind(suffix: str, kind: str | None, choices: Sequence[str] = ()) -> str:
    kind = kinds_for(suffix)[0] if kind is None else one_of(f"kind for a {suffix} file", kind, kinds_for(suffix))
    for name in choices:
        if name not in choices_for(suffix, kind):
            raise InputError(f"{name} does not apply to the {kind} in a {suffix} file", name)
    return kind


def figure_function(kind: str) -> Any:
    from .. import figures  # matplotlib takes a while to import

    return getattr(figures, kind.replace("-", "_"))
