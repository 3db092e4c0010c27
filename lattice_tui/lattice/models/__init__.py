"""The lattices. Each answers for itself, so that the rest of the package need not know them by name."""

from collections.abc import Callable
from functools import lru_cache

from ...support.errors import InputError
from ..states import Levels
from .base import DEFAULT_MODEL, Model, Reduction
from .flux_lattices import QUADRATIC, QUARTIC, Polynomial, PowerLaw
from .rates import RateFormula
from .typed import FluxFormula, Typed
from .volterra import Volterra

__all__ = [
    "DEFAULT_MODEL",
    "MODEL_FORMS",
    "QUADRATIC",
    "Levels",
    "Model",
    "Polynomial",
    "PowerLaw",
    "Reduction",
    "as_model",
    "formula_in",
]

_NAMED = {str(model): model for model in (QUADRATIC, QUARTIC, Volterra())}
# Each is made from the text after its colon. A ValueError means that the text has not the family's form.
_FAMILIES: dict[str, Callable[[str], Model]] = {
    "polynomial:c0,c1,...": lambda text: Polynomial([float(part) for part in text.split(",")]),
    "power:p": lambda text: PowerLaw(float(text)),
    "flux:FORMULA": FluxFormula,
    "rate:FORMULA": RateFormula,
}
MODEL_FORMS = " or ".join(", ".join([*_NAMED, *_FAMILIES]).rsplit(", ", 1))


def as_model(model: str | Model) -> Model:
    found = _from_text(model) if isinstance(model, str) else model
    if not isinstance(found, Model):
        raise InputError(f"model must be {MODEL_FORMS}; not {model!r:.40}", "model")
    return found


def formula_in(text: str) -> tuple[str, tuple[str, ...]] | None:
    """The formula in a model's text and its variables, if it has one."""
    make, rest = _family_of(text)
    return (rest, make.variables) if isinstance(make, type) and issubclass(make, Typed) else None


def _family_of(text: str) -> tuple[Callable[[str], Model] | None, str]:
    family, _, rest = text.partition(":")
    return next((make for form, make in _FAMILIES.items() if form.partition(":")[0] == family.strip()), None), rest


@lru_cache(256)
def _from_text(text: str) -> Model | None:
    make, rest = _family_of(text)
    try:
        return make(" ".join(rest.split())) if make else _NAMED.get(text)
    except InputError:
        raise
    except ValueError:
        return None
