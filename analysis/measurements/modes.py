"""The energy in each normal mode of a finite chain."""

from __future__ import annotations

import numpy as np

from lattice_tui.lattice.cells import STRAIN
from lattice_tui.lattice.models.springs import slack
from lattice_tui.runs.run import Run
from lattice_tui.runs.spec import RunSpec
from lattice_tui.support.checks import Floats
from lattice_tui.support.errors import InputError


def mode_energies(run: Run) -> Floats:
    """The energy of each normal mode of a finite chain. They sum to the harmonic part of its energy only.

    Between fixed ends, with N springs and the stiffness K = V'' at the mean r,

        E_j = ((sum v_n sin(pi j n/N))^2 + K (sum r_n cos(pi j (n + 1/2)/N))^2)/N.

    With free ends r and v change places, and r counts from where a spring is slack. On a ring, mode j holds the two
    waves of wavenumber 2 pi j/N.

    Parameters
    ----------
    run : Run
        Of a chain that is a ring, or has two fixed or two free ends.

    Returns
    -------
    ndarray
        Frames x modes, with mode 1 in column 0.

    Raises
    ------
    InputError
        If the run has no normal modes.
    """
    if not isinstance(run, Run):
        raise InputError(f"mode energies need a chain's run, not {run!s:.60}")
    stiffness, r, v = require_modes(run.spec), run.r, run.v
    if run.spec.boundary == "periodic":
        size = v.shape[1]
        energies = (np.abs(np.fft.rfft(v)) ** 2 + stiffness * np.abs(np.fft.rfft(r)) ** 2)[:, 1:] / size
        energies[:, -1] /= 2 - size % 2
        return energies
    import scipy.fft  # which takes a while

    rest = slack(run.spec.model, float(r[0].mean())) if run.spec.boundary == "free" else None
    scaled_r = np.sqrt(stiffness) * (r - (rest or 0.0))
    by_sines, by_cosines = (v[:, 1:-1], scaled_r) if run.spec.boundary == "fixed" else (scaled_r, v)
    return (scipy.fft.dst(by_sines, 1) ** 2 + scipy.fft.dct(by_cosines, 2)[:, 1:] ** 2) / (4 * by_cosines.shape[1])


def require_modes(spec: RunSpec) -> float:
    """The stiffness at the chain's mean r. It raises if the run has no normal modes."""
    has_equal_ends = spec.initial._left_end in (None, spec.boundary)
    if not (STRAIN in spec.model.cell.fields and has_equal_ends and spec.boundary in ("periodic", "fixed", "free")):
        raise InputError("normal modes need a chain on a ring, or with two fixed or two free ends", "kind")
    r = spec.initial_state(*spec.window)[spec.ends.columns(STRAIN, spec.window[0])]
    if not (stiffness := float(spec.model.potential(r.mean(), 2))) > 0:
        raise InputError(f"this chain has no normal modes, since P' = {stiffness + 0:g} at its mean r", "kind")
    return stiffness


def has_modes(spec: RunSpec) -> bool:
    try:
        return bool(require_modes(spec))
    except InputError:
        return False
