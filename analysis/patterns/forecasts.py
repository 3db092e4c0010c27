"""What theory says of a wave: its numbers, and its outline against n/t."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lattice_tui.lattice.models import Model, Reduction
from lattice_tui.support.checks import Floats

HOPF = "Hopf"  # the dispersionless equation u_t + F(u)_x = 0
WHITHAM = "full Whitham"
FITTING = "DSW fitting"
POINTS = 200  # on an outline


class Kind(Enum):
    """How a quantity changes with the variable u, and in the mirror u_n -> -u_{1-n}."""

    LEVEL = auto()  # a value of u
    HEIGHT = auto()  # the size of a difference of two
    RISE = auto()  # such a difference, with its sign
    SPEED = auto()
    FLOW = auto()  # a value of F
    INVARIANT = auto()  # a wavenumber, a frequency, a growth rate or a zero


WAVE_SHAPE = {"mean": Kind.LEVEL, "amplitude": Kind.HEIGHT, "wavenumber": Kind.INVARIANT}
HARMONIC_EDGE = {"harmonic_speed": Kind.SPEED, "harmonic_wavenumber": Kind.INVARIANT}


class Side(Enum):
    LEFT = "left"
    RIGHT = "right"

    @property
    def other(self) -> "Side":
        return Side.LEFT if self is Side.RIGHT else Side.RIGHT


class Prediction(NamedTuple):
    """One predicted quantity. `value` comes from the best `theory` that we have, and `paper` from the paper's."""

    quantity: str
    kind: Kind
    value: float | None
    theory: str
    paper: float | None = None
    side: Side | None = None

    @classmethod
    def papers(cls, quantity: str, kind: Kind, value: float, theory: str) -> "Prediction":
        """A prediction for which the paper's theory is the best there is."""
        return cls(quantity, kind, value, theory, value)

    @property
    def name(self) -> str:
        return f"{self.side.value}_{self.quantity}" if self.side else self.quantity

    def mirrored(self) -> "Prediction":
        sign = -1 if self.kind in (Kind.LEVEL, Kind.RISE, Kind.SPEED) else 1
        return self._mapped(sign, 0.0)._replace(side=self.side and self.side.other)

    def in_u(self, model: Model, change: Reduction) -> "Prediction":
        """The prediction in u, from the variable v of a reduced lattice. Time and space are the same in both."""
        match self.kind:
            case Kind.LEVEL:
                return self._mapped(change.scale, change.offset)
            case Kind.HEIGHT:
                return self._mapped(abs(change.scale), 0.0)
            case Kind.RISE:
                return self._mapped(change.scale, 0.0)
            case Kind.FLOW:
                return self._mapped(change.scale, float(model.flux(change.offset)))
        return self

    def _mapped(self, factor: float, offset: float) -> "Prediction":
        value, paper = (None if each is None else factor * each + offset for each in (self.value, self.paper))
        return self._replace(value=value, paper=paper)


class Outline(NamedTuple):
    """A curve u(xi). `best` is False for the paper's approximation beside a better theory."""

    theory: str
    best: bool
    xi: Floats
    u: Floats
    field: str = "u"  # on a chain, r or v

    def mirrored(self) -> "Outline":
        return self._replace(xi=-self.xi, u=-self.u)


class Forecast(NamedTuple):
    predictions: tuple[Prediction, ...] = ()
    outlines: tuple[Outline, ...] = ()
    notes: tuple[str, ...] = ()

    @classmethod
    def joined(cls, *parts: "Forecast") -> "Forecast":
        return cls(*(tuple(item for field in fields for item in field) for fields in zip(*parts, strict=True)))

    def mirrored(self) -> "Forecast":
        rows, lines = (row.mirrored() for row in self.predictions), (line.mirrored() for line in self.outlines)
        return Forecast(tuple(rows), tuple(lines), self.notes)

    def in_u(self, model: Model, change: Reduction) -> "Forecast":
        rows = (row.in_u(model, change) for row in self.predictions)
        lines = (line._replace(u=change.to_u(line.u)) for line in self.outlines)
        return Forecast(tuple(rows), tuple(lines), self.notes)

    def on_side(self, side: Side) -> "Forecast":
        return self._replace(predictions=tuple(row._replace(side=side) for row in self.predictions))


def speed_rows(theory: str, **named: float) -> tuple[Prediction, ...]:
    return tuple(Prediction(name, Kind.SPEED, speed, theory) for name, speed in named.items())


def band(theory: str, best: bool, xi: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> Outline:
    """An envelope's outline: out along its lower side, and back along its upper."""
    return Outline(theory, best, np.append(xi, np.flip(xi)), np.append(lower, np.flip(upper)))


def sharp_shock(left: float, right: float, speed: float, reach: float, best: bool) -> Outline:
    """The dispersionless shock, with its two levels for `reach` to each side."""
    return Outline(HOPF, best, speed + reach * np.array([-1, 0, 0, 1]), np.repeat([left, right], 2))
