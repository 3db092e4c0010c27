"""The initial data that is a few numbers, each with an option of its own. Commands and forms read this table."""

from collections.abc import Mapping
from dataclasses import MISSING, fields
from typing import Any, NamedTuple

from ..lattice.chain_data import ChainStep, Impact, Mode, Piston
from ..lattice.initial import InitialData, Riemann
from ..lattice.models import cell_named
from ..support.errors import InputError


class Start(NamedTuple):
    """A kind of initial data. Its options are its class's arguments, in order."""

    name: str
    kind: Any
    options: tuple[str, ...]
    example: Mapping[str, str]  # something to run; its last option is the one most often changed
    swept: Mapping[str, str] = {}  # ranges for a sweep to begin with, if it has a regime to find
    default: float | None = None  # for each option that is not given
    field: str | None = None  # the one that shows it best, if that is not the monitored one
    is_modal: bool = False  # whether mode energies show it best

    def arguments(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """The arguments of its class, from the values of options."""
        given = {}
        for option, argument in zip(self.options, fields(self.kind), strict=True):
            if (value := values.get(option, self.default)) is not None:
                given[argument.name] = value
            elif argument.default is MISSING:
                wanted = f"{option} too" if option == argument.name else f"--{option}, so give its {argument.name} too"
                raise InputError(f"a {self.name} needs {wanted}", option)
        return given

    def values(self, data: InitialData) -> dict[str, Any]:
        """The values of its options that give this data."""
        return {option: getattr(data, each.name) for option, each in zip(self.options, fields(self.kind), strict=True)}


STARTS = (
    Start(
        "step",
        Riemann,
        ("u_minus", "u_plus", "center", "width"),
        example={"u_minus": "1", "u_plus": "0.5"},
        swept={"u_minus": "-1:1:21", "u_plus": "-1:1:21"},
    ),
    Start("piston", Piston, ("piston",), example={"piston": "1"}, swept={"piston": "0.2:1.8:9"}),
    Start(
        "step",
        ChainStep,
        ("r_minus", "v_minus", "r_plus", "v_plus"),
        example={"v_minus": "1"},
        swept={"r_minus": "-1:1:9", "v_minus": "-1:1:9"},
        default=0.0,
    ),
    Start("impact", Impact, ("impact",), example={"impact": "1"}, field="v"),
    Start("mode", Mode, ("mode", "amplitude", "springs"), example={"mode": "1"}, is_modal=True),
)


def start_of(data: InitialData) -> Start | None:
    return next((start for start in STARTS if isinstance(data, start.kind)), None)


def start_in(values: Mapping[str, Any]) -> Start | None:
    """The start that some of these options belong to."""
    return next((start for start in STARTS if values.keys() & start.options), None)


def starts_for(model: str) -> dict[str, Start]:
    """The starts that suit a model's text, by name. The first is the one to offer."""
    return {start.name: start for start in STARTS if start.kind._cell is cell_named(model)}
