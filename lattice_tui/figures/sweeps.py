"""The figures of a sweep."""

from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ..analysis.regimes import Regime
from ..lattice.models import DEFAULT_MODEL, as_model, known_of
from ..lattice.models.known import Boundaries
from ..plots import sweeps as plots
from ..support.errors import InputError
from ..sweeps.point import FAILED
from ..sweeps.table import Sweep, has_failed
from .drawing import compose, new_figure

# Paul Tol's light scheme, which colour-blind readers can tell apart.
_COLOURS = {
    Regime.RW: "#44BB99",
    Regime.DSW: "#77AADD",
    Regime.TDSW: "#99DDFF",
    Regime.BLOW_UP: "#EE8866",
    Regime.US: "#EEDD88",
    Regime.DSW_SS_RW: "#FFAABB",
    Regime.INFLECTION: "#BBCC33",
    Regime.BINARY: "#AA88CC",
    # A chain's regimes never share a diagram with the TDSW, the US or DSW+SS+RW.
    Regime.RW_RW: "#44BB99",
    Regime.RW_DSW: "#99DDFF",
    Regime.DSW_RW: "#FFAABB",
    Regime.DSW_DSW: "#77AADD",
    Regime.GAP: "#EEDD88",
    Regime.WAKE: "#AAAA00",
    Regime.SS: "#555555",
    Regime.CONSTANT: "#AAAAAA",
    "unclear": "#EEEEEE",
    FAILED: "#000000",
}


def sweep(table: Sweep, *, kind: str | None = None) -> Figure:
    """A sweep's regimes over two parameters, or its measurements against one, beside theory.

    Parameters
    ----------
    table : Sweep
        With at least one finished point.
    kind : str, optional
        "phase-diagram", "blow-up", "speeds", or a measured column like "soliton_amplitude". By default, whichever suits
        the sweep.

    Returns
    -------
    Figure
        It is not attached to pyplot; call its `savefig`.

    Raises
    ------
    InputError
        If the sweep has nothing of that kind to draw.
    """
    if not isinstance(table, Sweep) or len(table.failed) == len(table):
        raise InputError("expected a sweep with some finished points")
    plane = plots.checked_kind(plots.varied(table.rows, table.parameters), kind)
    if kind == "phase-diagram" or (kind is None and plane and len(set(table["regime"])) > 1):
        return phase_diagram(table)
    if kind in plots.MEASUREMENTS:
        return compose([[plots.measurement(table, str(kind))]], plots.heading(table))
    if kind == "blow-up" or (kind is None and np.isfinite(table["blow_up_time"]).any()):
        return compose([[plots.blow_up_times(table)]], plots.heading(table))
    return compose([plots.edge_speeds(table)], plots.heading(table))


def phase_diagram(table: Sweep, *, axes: Axes | None = None) -> Figure:
    """The observed regimes over two parameters, in a figure of its own or in your `axes`.

    Parameters
    ----------
    table : Sweep
        With at least one finished point.
    axes : matplotlib.axes.Axes, optional
        Where to draw it.

    Returns
    -------
    Figure
        It is not attached to pyplot; call its `savefig`.

    Raises
    ------
    InputError
        Unless exactly two numbers vary.
    """
    plots.checked_kind(plots.varied(table.rows, table.parameters), "phase-diagram")
    if axes is None:
        figure = new_figure(5.6, plots.heading(table))
        figure.set_layout_engine("compressed")
        axes = figure.subplots()
    across, up = plots.varied(table.rows, table.parameters)
    (x, columns), (y, rows) = (np.unique(table[name], return_inverse=True) for name in (across, up))
    names = [row["regime"] or (FAILED if has_failed(row) else "unclear") for row in table.rows]
    cells = np.full((len(y), len(x)), np.nan)
    cells[rows, columns] = [list(_COLOURS).index(name) for name in names]
    palette = ListedColormap(list(_COLOURS.values()))
    axes.pcolormesh(x, y, cells, cmap=palette, vmin=-0.5, vmax=len(_COLOURS) - 0.5, rasterized=True)
    axes.set(xlim=axes.dataLim.intervalx, ylim=axes.dataLim.intervaly)
    keys: list[Patch | Line2D] = [Patch(color=colour, label=name) for name, colour in _COLOURS.items() if name in names]
    if (across, up) == ("u_minus", "u_plus"):
        axes.set_aspect("equal" if 0.5 < np.ptp(x) / np.ptp(y) < 2 else "auto")
        if any(table["predicted_regime"]) and (boundaries := _boundaries(table)):
            keys.append(_draw_boundaries(axes, boundaries, 2 * max(np.abs(x).max(), np.abs(y).max())))
    axes.set_xlabel(plots.label(across), fontsize=9)
    axes.set_ylabel(plots.label(up), fontsize=9)
    axes.tick_params(labelsize=8)
    axes.locator_params(nbins=5)
    axes.legend(handles=keys, fontsize=8, frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    return cast(Figure, axes.get_figure(root=True))


def _boundaries(table: Sweep) -> Boundaries | None:
    finished = (row for row in table.rows if not has_failed(row))
    models = {plots.options_of(row, table.parameters).get("model", DEFAULT_MODEL) for row in finished}
    return known_of(as_model(models.pop())).boundaries if len(models) == 1 else None


def _draw_boundaries(axes: Axes, boundaries: Boundaries, length: float) -> Line2D:
    rising = [(boundaries.fan_to_unsteady, 1.0), (boundaries.unsteady_to_detached, 1.0)]
    for left, right in (*rising, (1, 0), (1, boundaries.blow_up)):
        x, y = length * np.array([[left, 0, -right], [right, 0, -left]])
        (line,) = axes.plot(x, y, color="black", linewidth=0.6, label="predicted\nboundaries")
    return line
