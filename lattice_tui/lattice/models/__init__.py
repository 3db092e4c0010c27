"""The lattices. Each answers for itself, so that the rest of the package need not know them by name."""

from ...support.errors import InputError
from .base import Encoding, Levels, Model, Reduction
from .fluxes import QUADRATIC, QUARTIC, Polynomial, PowerLaw
from .formulas import formula_model
from .volterra import Volterra

__all__ = ["MODEL_FORMS", "QUADRATIC", "Encoding", "Levels", "Model", "Polynomial", "PowerLaw", "Reduction", "as_model"]

_NAMED = {str(model): model for model in (QUADRATIC, QUARTIC, Volterra())}
MODEL_FORMS = "quadratic, quartic, volterra, polynomial:c0,c1,..., power:p, flux:FORMULA or rate:FORMULA"


def as_model(model: str | Model) -> Model:
    if isinstance(model, Model):
        return model
    if isinstance(model, str):
        if model in _NAMED:
            return _NAMED[model]
        family, _, listed = model.partition(":")
        if family.strip() in ("flux", "rate"):
            return formula_model(family.strip(), listed)
        try:
            numbers = [float(part) for part in listed.split(",")]
        except ValueError:
            numbers = []
        if family == "polynomial" and numbers:
            return Polynomial(numbers)
        if family == "power" and len(numbers) == 1:
            return PowerLaw(numbers[0])
    raise InputError(f"model must be {MODEL_FORMS}; not {model!r:.40}", "model")
