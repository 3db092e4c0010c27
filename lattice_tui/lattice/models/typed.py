"""What the lattices that users type have in common."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from ...support.errors import InputError
from ..fluxes.typed import TypedFlux
from ..formulas.expressions import Expression
from ..formulas.parsing import parse
from ..formulas.polynomials import degree
from .base import Model
from .flux_lattices import FluxLattice


@dataclass(frozen=True)
class Typed(Model):
    text: str
    family: ClassVar[str]
    variables: ClassVar[tuple[str, ...]]
    is_typed = True

    def __post_init__(self) -> None:
        if self.expression.operation == "number":
            needed = " or ".join(self.variables)
            raise InputError(f"the formula {self.text!r:.40} is a constant; it needs {needed}", "model")
        self._encoding()

    @cached_property
    def expression(self) -> Expression:
        return parse(self.text, self.variables, "model")

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.text,)

    def __str__(self) -> str:
        return f"{self.family}:{self.text}"


class FluxFormula(Typed, FluxLattice):
    """A lattice with a typed flux F(u), as in "flux:cosh(u) - 1"."""

    family, variables = "flux", ("u",)

    @cached_property
    def nonlinearity(self) -> TypedFlux:
        return TypedFlux(self.expression, has_fine_features=degree(self.expression) is None)
