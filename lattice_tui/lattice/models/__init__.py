"""The lattices. Each answers for itself, so that the rest of the package need not know them by name."""

from collections.abc import Callable, Mapping
from dataclasses import asdict
from functools import lru_cache

from ...support.errors import InputError
from ..cells import CHAIN_CELL, SCALAR_CELL, Cell
from ..formulas.parameters import split_parameters, with_parameters
from ..formulas.parsing import names_used
from ..states import Interval
from .base import DEFAULT_MODEL, Model, model_option, splits
from .chains import FPUT, Chain, ChainFormula, Hertz, NamedChain, Toda
from .flux_lattices import QUADRATIC, QUARTIC, Polynomial, PowerLaw
from .known import known_of
from .rates import RateFormula
from .reductions import Reduction, flux_form, has_flux, normal_form, parity_fluxes, sound_speed
from .scalar import ScalarLattice
from .typed import FluxFormula, Typed
from .volterra import Volterra

__all__ = [
    "DEFAULT_MODEL",
    "MODEL_FORMS",
    "QUADRATIC",
    "Chain",
    "Interval",
    "Model",
    "Polynomial",
    "PowerLaw",
    "Reduction",
    "as_lattice",
    "as_model",
    "cell_named",
    "flux_form",
    "has_flux",
    "known_of",
    "model_option",
    "normal_form",
    "parameter_defaults",
    "parameter_values",
    "parameters_in",
    "parity_fluxes",
    "sound_speed",
    "splits",
    "with_model_parameters",
]

_NAMED = {str(model): model for model in (QUADRATIC, QUARTIC, Volterra())}
# Each is made from the text after its colon. A ValueError means that the text has not the family's form.
_FAMILIES: dict[str, Callable[[str], Model]] = {
    "polynomial:c0,c1,...": lambda text: Polynomial([float(part) for part in text.split(",")]),
    "power:p": lambda text: PowerLaw(float(text)),
    "flux:FORMULA": FluxFormula,
    "rate:FORMULA": RateFormula,
    "fput:alpha=A,beta=B": FPUT.from_text,
    "toda": Toda.from_text,
    "hertz:d=D,p=P": Hertz.from_text,
    "chain:FORMULA": ChainFormula,
}
_CHAINS: dict[str, type[NamedChain]] = {chain.family: chain for chain in (FPUT, Toda, Hertz)}
MODEL_FORMS = " or ".join(", ".join([*_NAMED, *_FAMILIES]).rsplit(", ", 1))


def as_model(model: str | Model) -> Model:
    found = _from_text(model) if isinstance(model, str) else model
    if not isinstance(found, Model):
        raise InputError(f"model must be {MODEL_FORMS}; not {model!r:.40}", "model")
    return found


def as_lattice(model: str | Model) -> ScalarLattice:
    """The model as a scalar lattice, for callers that have no meaning on a chain."""
    if not isinstance(found := as_model(model), ScalarLattice):
        raise InputError(f"this is for lattices with one value at each site, and {found} is a chain", "model")
    return found


def cell_named(text: str) -> Cell:
    """The cell of the model that this text names, even if the rest of the text is still wrong."""
    return CHAIN_CELL if text.partition(":")[0].strip() in (*_CHAINS, ChainFormula.family) else SCALAR_CELL


def parameter_defaults(text: str) -> dict[str, float]:
    chain = _CHAINS.get(text.partition(":")[0].strip())
    return asdict(chain()) if chain else {}


def parameters_in(text: str) -> list[str]:
    """The names of the parameters that a model's text takes, whether or not it gives them values."""
    make, rest = _family_of(text)
    if chain := _CHAINS.get(text.partition(":")[0].strip()):
        return chain.parameter_names()
    return names_used(rest, make.variables) if isinstance(make, type) and issubclass(make, Typed) else []


def parameter_values(text: str) -> dict[str, str]:
    """The values, as text, that a model's text gives to its parameters."""
    family, _, rest = text.partition(":")
    return split_parameters(f",{rest}" if family.strip() in _CHAINS else rest)[1] if parameters_in(text) else {}


def with_model_parameters(text: str, values: Mapping[str, str | None]) -> str:
    family, _, rest = text.partition(":")
    if family.strip() not in _CHAINS:
        return with_parameters(text, values)
    return f"{family}:{with_parameters(f',{rest}', values).lstrip(', ').replace(', ', ',')}".removesuffix(":")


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
