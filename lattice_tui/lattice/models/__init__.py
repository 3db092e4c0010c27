"""The lattices. Each answers for itself, so that the rest of the package need not know them by name."""

from collections.abc import Callable
from functools import lru_cache

from ...support.errors import InputError
from ..states import Levels
from .base import DEFAULT_MODEL, Model, Reduction
from .flux_lattices import QUADRATIC, QUARTIC, Polynomial, PowerLaw
from .rates import RateFormula
from .typed import FluxFormula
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


@lru_cache(256)
def _from_text(text: str) -> Model | None:
    family, _, rest = text.partition(":")
    make = next((make for form, make in _FAMILIES.items() if form.partition(":")[0] == family.strip()), None)
    try:
        return make(" ".join(rest.split())) if make else _NAMED.get(text)
    except InputError:
        raise
    except ValueError:
        return None
