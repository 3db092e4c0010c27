"""A traveling wave or a branch as numbers and files."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..support.errors import InputError
from ..support.paths import FIGURE_SUFFIXES
from ..support.tables import DATA_SUFFIXES, write_arrays, write_csv
from ..waves.base import TravelingWave
from ..waves.branches import Branch

if TYPE_CHECKING:
    from ..analysis.nonlinear.stability import Spectrum

WAVE_SUFFIXES = (*FIGURE_SUFFIXES, *DATA_SUFFIXES)


def wave_properties(wave: TravelingWave) -> dict[str, Any]:
    return {name: getattr(wave, name) for name in wave.properties} | asdict(wave.convergence)


def branch_table(branch: Branch) -> dict[str, list[Any]]:
    rows = [wave_properties(wave) for wave in branch.waves]
    return {name: [row[name] for row in rows] for name in rows[0]}


def export_wave(subject: TravelingWave | Branch, target: Path, spectrum: "Spectrum | None" = None) -> Path:
    """Write a figure, a CSV of the profile or branch, or an NPZ or MAT that holds the properties and spectrum too."""
    if not isinstance(subject, TravelingWave | Branch):
        raise InputError(f"expected a run, a traveling wave or a branch, not {subject!r:.40}")
    if target.suffix.lower() in FIGURE_SUFFIXES:
        from .. import figures
        from ..figures.drawing import save

        save(figures.branch(subject) if isinstance(subject, Branch) else figures.wave(subject, spectrum), target)
        return target
    if isinstance(subject, Branch):
        table: dict[str, Any] = branch_table(subject)
        extras: dict[str, Any] = {"reason": subject.reason, "model": str(subject.waves[0].model)}
    else:
        x = np.linspace(*subject._extent(), 1201)
        table, extras = {"x": x, **subject._fields(x)}, {"model": str(subject.model), **wave_properties(subject)}
        extras |= vars(spectrum) if spectrum else {}
    if target.suffix.lower() == ".csv":
        write_csv(target, table)
    else:
        write_arrays(target, {name: np.asarray(values) for name, values in (table | extras).items()})
    return target
