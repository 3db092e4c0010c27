"""Everything that theory says of a step, with no simulation."""

from lattice_tui.lattice.chain_data import ChainData
from lattice_tui.lattice.initial import Binary, InitialData, Riemann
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
    """The regime of a step, and its speeds, levels and wavenumbers in the limit of large t.

    In place of the two levels it takes a `Binary` step, or any data that is constant far away on each side.
    For a chain it takes a `ChainStep` or a `Piston`, and each quantity's `paper` is that of DSW fitting.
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
    report = Report(solution.regime, quantities, tuple(dict.fromkeys(notes)), other_theory=_other_theory(data))
    return Pattern(
        report,
        outlines,
        tuple(quantities[name] for name in speeds),
        0.0 if model.is_chain else (step.origin if step else 0) + 0.5,
    )


def _other_theory(data: InitialData) -> str:
    return "fitting" if isinstance(data, Binary | ChainData) else "paper"
