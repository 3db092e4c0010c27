"""Everything that theory says of a step, with no simulation."""

from lattice_tui.lattice.initial import InitialData, Riemann
from lattice_tui.lattice.models import Model, as_model
from lattice_tui.lattice.steps import as_step
from lattice_tui.support.errors import InputError

from ..patterns.forecasts import Kind
from ..patterns.steps import solution_of
from .report import Pattern, Quantity, Report


def predict(
    u_minus: float | InitialData,
    u_plus: float | None = None,
    *,
    center: float | None = None,
    width: float | None = None,
    model: str | Model = "quadratic",
) -> Report:
    """The regime of a step or a piston, and its speeds, levels and wavenumbers in the limit of large t.

    Parameters
    ----------
    u_minus : float or initial data
        The level for n <= 0. Or, alone: a `Binary` step, any data that is constant far away on each side, or for a
        chain a `ChainStep` or a `Piston`.
    u_plus : float, optional
        The level for n > 0.
    center : float, optional
        As for `Riemann`.
    width : float, optional
        As for `Riemann`.
    model : str or model
        Any that `simulate` takes.

    Returns
    -------
    Report
        Where there is no theory, its notes say why. On a chain each quantity's `paper` is that of DSW fitting.

    Raises
    ------
    InputError
        If the data is no step, or does not suit the model.

    References
    ----------
    Sprenger et al., arXiv:2404.16750, section 4. The full Whitham solutions are this project's.

    Examples
    --------
    >>> import lattice_tui as lt
    >>> from lattice_tui import analysis
    >>> report = analysis.predict(u_minus=1, u_plus=0.1)
    >>> print(report.regime, f"{report['soliton_speed'].predicted:.4f}")
    DSW 1.2666
    >>> print(analysis.predict(lt.Piston(1), model="toda").regime)
    DSW
    """
    if isinstance(u_minus, InitialData):
        if (u_plus, center, width) != (None, None, None):
            raise InputError("give initial data, or the levels of a step, but not both")
        return pattern(u_minus, as_model(model)).report
    if u_plus is None:
        raise InputError("give u_plus too", "u_plus")
    return pattern(Riemann(u_minus, u_plus, center, width), as_model(model)).report


def pattern(data: InitialData, model: Model, infinite: bool = True) -> Pattern:
    solution, step = solution_of(data, model, infinite), as_step(data, model, infinite)
    predictions, outlines, notes = solution.forecast
    quantities: dict[str, Quantity] = {}
    for row in predictions:  # a minor wave may repeat what a major one has said
        quantities.setdefault(row.name, Quantity(row.name, row.value, row.theory, row.paper))
    speeds = dict.fromkeys(row.name for row in predictions if row.kind is Kind.SPEED)
    other_theory = "paper" if step else "fitting"
    report = Report(solution.regime, quantities, tuple(dict.fromkeys(notes)), other_theory=other_theory)
    origin = (step.origin if step else 0) + (1 - (model.cell.monitored.offset or 0)) / 2
    return Pattern(report, outlines, tuple(quantities[name] for name in speeds), origin)
