"""The fan and the DSW on one side of a step of two components: on a chain, or between binary oscillations."""

from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from lattice_tui.lattice.models import Chain, sound_speed
from lattice_tui.lattice.states import State
from lattice_tui.support.errors import LatticeError
from lattice_tui.waves.chains import chain_solitary_wave

from ..asymptotics.two_component_fitting import fitted_edges
from ..measurements.fronts import LeadingEdge
from ..measurements.two_component import (
    HalfLine,
    measure_side_edge,
    measure_side_fan,
    measure_side_soliton,
    measure_wake,
)
from ..nonlinear.shooting import Shooting
from ..regimes import Regime
from .curves import Middle
from .forecasts import (
    FITTING,
    HARMONIC_EDGE,
    HOPF,
    POINTS,
    WHITHAM,
    Forecast,
    Kind,
    Outline,
    Prediction,
    band,
    speed_rows,
)
from .wave import Measure, Wave

_SLOWEST_DRAWN = 0.01  # of a fan's outer speed; towards a gap r may grow without bound
_WAKE = {"wake_speed": Kind.SPEED, "wake_lowest_r": Kind.LEVEL, "wake_highest_r": Kind.LEVEL}
_QUANTITIES = HARMONIC_EDGE | {"soliton_speed": Kind.SPEED, "soliton_amplitude": Kind.RISE} | _WAKE


@dataclass(frozen=True)
class SideWave(Wave):
    """A wave between the middle state and an outer one. It is solved with the rest of its step."""

    shooting: Shooting
    middle: Middle

    @property
    def _half(self) -> HalfLine:
        return HalfLine(self.shooting.outer, self.shooting.direction)

    @property
    def _fields(self) -> list[str]:
        """The names of the fields on the even sites and on the odd ones."""
        cell = self.lattice.cell
        return [field.name for parity in (0, 1) for field in cell.stored if field.offset == parity % cell.size]

    def _speed(self, state: State) -> float:
        return self.shooting.direction * sound_speed(self.lattice, state) / self.lattice.cell.size + 0.0


class SideFan(SideWave):
    """A fan, in which the speed of sound is n/t."""

    title = "fan"

    def measurements(self) -> dict[str, Measure]:
        inner = 0.0 if self.middle.regime is Regime.GAP else sound_speed(self.lattice, self.middle.state)
        is_plain = self.middle.regime is not Regime.INFLECTION and inner < sound_speed(self.lattice, self._half.outer)
        return {self.title: partial(measure_side_fan, side=self._half, inner=inner)} if is_plain else {}

    def predict(self) -> Forecast:
        inner, outer = self._speed(self.middle.state), self._speed(self.shooting.outer)
        ahead = self._half.outer.odd
        odd = ahead + (self.middle.state.odd - ahead) * np.linspace(0, 1, POINTS) ** 3
        even = self.shooting.fan_even(odd)
        xi = np.array([self._speed(State(*state)) for state in zip(even, odd, strict=True)])
        drawn = xi / outer > _SLOWEST_DRAWN
        fields = zip(self._fields, (even, odd), strict=True)
        lines = tuple(Outline(HOPF, True, xi[drawn], u[drawn], name) for name, u in fields)
        inner = inner if abs(inner) > 1e-3 * abs(outer) else 0.0
        return Forecast(speed_rows(HOPF, fan_inner_speed=inner, fan_outer_speed=outer), lines)


class SideDSW(SideWave):
    """A DSW by the full Whitham equations, if those have been solved; and by DSW fitting."""

    title = "DSW"

    def measurements(self) -> dict[str, Measure]:
        (outer, direction), middle, regime = self._half, self.middle.state, self.middle.regime
        fast, slow = (sound_speed(self.lattice, state) for state in (middle, outer))
        front = LeadingEdge(middle.odd, outer.odd, direction, fast, slow, stride=2)
        parts: dict[str, Measure] = {"lead soliton": partial(measure_side_soliton, front=front)}
        if regime is Regime.WAKE:
            parts["wake"] = measure_wake
        elif regime is not Regime.INFLECTION:
            parts["harmonic edge"] = partial(measure_side_edge, front=front)
        return parts

    def predict(self) -> Forecast:
        fitted, dsw, spacing = self._fitted(), self.shooting.dsw, self.lattice.cell.size
        full: dict[str, float | None] = {}
        if dsw:
            full = {"soliton_speed": dsw.soliton_speed / spacing, "soliton_amplitude": dsw.soliton_amplitude}
            if dsw.wake:
                lowest, highest = sorted(dsw.table[-1, -2:].tolist())
                full |= {"wake_speed": dsw.edge_speed / spacing, "wake_lowest_r": lowest, "wake_highest_r": highest}
            else:
                full["harmonic_speed"] = dsw.edge_speed / spacing
                full["harmonic_wavenumber"] = dsw.edge_wavenumber * spacing
        rows = (
            Prediction(name, kind, (full or fitted)[name], WHITHAM if dsw else FITTING, fitted.get(name))
            for name, kind in _QUANTITIES.items()
            if (full or fitted).get(name) is not None
        )
        return Forecast(tuple(rows), (*self._envelopes(), *self._wedge(fitted)))

    def _fitted(self) -> dict[str, float | None]:
        direction, spacing = self.shooting.direction, self.lattice.cell.size
        edges = fitted_edges(*(sound_speed(self.lattice, state) for state in (self.shooting.outer, self.middle.fitted)))
        found: dict[str, float | None] = {"soliton_speed": direction * edges.soliton_speed / spacing}
        if edges.harmonic_speed is not None and edges.harmonic_wavenumber is not None:
            found["harmonic_speed"] = direction * edges.harmonic_speed / spacing
            found["harmonic_wavenumber"] = edges.harmonic_wavenumber * spacing
        with suppress(LatticeError):
            if isinstance(self.lattice, Chain):
                lead = chain_solitary_wave(self.lattice, self.shooting.outer.odd, edges.soliton_speed / spacing)
                found["soliton_amplitude"] = lead.amplitude
        return found

    def _envelopes(self) -> list[Outline]:
        if (dsw := self.shooting.dsw) is None:
            return []
        table = dsw.envelope(POINTS)
        if dsw.wake:  # which reaches back to the piston
            table = np.column_stack([table, np.append(0, table[1:, -1])])
        xi, *bounds = table
        return [
            band(WHITHAM, True, xi / self.lattice.cell.size, *bounds[2 * parity : 2 * parity + 2])._replace(field=name)
            for parity, name in enumerate(self._fields)
        ]

    def _wedge(self, fitted: dict[str, float | None]) -> list[Outline]:
        edges, height = [fitted.get("harmonic_speed"), fitted["soliton_speed"]], fitted.get("soliton_amplitude")
        if height is None or None in edges:
            return []
        behind, ahead = self.middle.fitted.odd, self.shooting.outer.odd
        wedge = band(FITTING, self.shooting.dsw is None, np.array(edges), [behind, ahead], [behind, ahead + height])
        return [wedge._replace(field=self._fields[1])]
