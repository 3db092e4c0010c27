"""Theory laid over the plots of a run."""

from dataclasses import replace

import numpy as np

from ..analysis.patterns.forecasts import FITTING, HOPF
from ..analysis.reports.report import Pattern
from ..runs.spec import RunSpec
from ..support.checks import Floats
from ..support.errors import InputError
from .panel import Curve, Panel, labelled_once


def pattern_of(spec: RunSpec) -> Pattern:
    from ..analysis.reports.predictions import pattern  # the theories take a while to import

    try:
        found = pattern(spec.initial, spec.model, spec.boundary == "infinite")
    except InputError as error:
        raise InputError(str(error), "theory") from None
    if not found.outlines:
        raise InputError(f"there is no theory to draw: {'; '.join(found.report.notes) or 'nothing moves'}", "theory")
    return found


def with_outlines(profile: Panel, theory: Pattern, t: float | None, field: str) -> Panel:
    """The profile with the predicted outlines laid over it: at the time t, or against n/t if t is None."""
    curves = [
        _curve(line.xi if t is None else theory.origin + line.xi * t, line.u, line.theory, line.best)
        for line in theory.outlines
        if line.field == field
    ]
    return _with_curves(profile, curves)


def with_rays(spacetime: Panel, theory: Pattern) -> Panel:
    """A line from the step for each predicted speed."""
    assert spacetime.ylim
    t, curves = np.array(spacetime.ylim), []
    simpler = "the paper's edges" if theory.report.other_theory == "paper" else FITTING
    for row in theory.speeds:
        if row.predicted is not None:
            curves.append(_curve(theory.origin + row.predicted * t, t, "predicted edges", True))
            if row.paper not in (None, row.predicted):
                curves.append(_curve(theory.origin + (row.paper or 0) * t, t, simpler, False))
    return _with_curves(spacetime, curves)


def _curve(x: Floats, y: Floats, label: str, best: bool) -> Curve:
    solid = best and label != HOPF  # an envelope lies beside the data, but a smooth solution would hide it
    return Curve(x, y, label, "theory" if best else "paper", "line" if solid else "dashed")


def _with_curves(panel: Panel, curves: list[Curve]) -> Panel:
    """The panel with these curves added, the best theory on top and each label only once."""
    ordered = labelled_once(sorted(curves, key=lambda curve: curve.role == "theory"))
    return replace(panel, curves=(*panel.curves, *ordered))
