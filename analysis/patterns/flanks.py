"""The fan and the DSW on one side of a step whose parities differ: on a chain, or between binary oscillations."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from lattice_tui.lattice.models import Model, sound_speed
from lattice_tui.lattice.states import State
from lattice_tui.support.checks import Floats
from lattice_tui.support.errors import LatticeError
from lattice_tui.waves.chains import chain_solitary_wave

from ..asymptotics.two_component_fitting import fitted_edges
from ..nonlinear.paired_steps import Flank
from .forecasts import FITTING, HOPF, POINTS, WHITHAM, Forecast, Kind, Outline, Prediction, band
from .wave import Objection, Wave

_SLOWEST_DRAWN = 0.01  # of a fan's outer speed; towards a gap r may grow without bound


def fields_of(model: Model) -> tuple[str, str]:
    """What a user calls the even sites, and the odd ones."""
    return ("v", "r") if model.cell.size > 1 else ("u", "u")


@dataclass(frozen=True)
class FlankWave(Wave):
    """It is solved with the rest of its step."""

    flank: Flank

    def objection(self) -> Objection | None:
        return None

    @property
    def middle(self) -> State:
        return self.left if self.flank.direction > 0 else self.right

    def _speed(self, state: State) -> float:
        return self.flank.direction * sound_speed(self.lattice, state) / self.lattice.cell.size + 0.0


class FlankFan(FlankWave):
    """The speed of sound is n/t."""

    title = "fan"

    def predict(self) -> Forecast:
        inner, outer = self._speed(self.middle), self._speed(self.flank.outer)
        odd = self.flank.outer.odd + (self.middle.odd - self.flank.outer.odd) * np.linspace(0, 1, POINTS) ** 3
        even = self.flank.fan_even(odd)
        xi = np.array([self._speed(State(*state)) for state in zip(even, odd, strict=True)])
        drawn = xi / outer > _SLOWEST_DRAWN
        lines = (
            Outline(HOPF, True, xi[drawn], u[drawn], name)
            for name, u in zip(fields_of(self.lattice), (even, odd), strict=True)
        )
        rows = (
            Prediction("fan_inner_speed", Kind.SPEED, inner if abs(inner) > 1e-3 * abs(outer) else 0.0, HOPF),
            Prediction("fan_outer_speed", Kind.SPEED, outer, HOPF),
        )
        return Forecast(rows, tuple(lines))


@dataclass(frozen=True)
class FlankDSW(FlankWave):
    """By the full Whitham equations, if its flank has been solved; and by DSW fitting, from the fans' middle state."""

    title = "DSW"

    fitted_middle: State

    def predict(self) -> Forecast:
        fitted, dsw, spacing = self._fitted(), self.flank.dsw, self.lattice.cell.size
        full: dict[str, float | None] = {}
        if dsw:
            full = {"soliton_speed": dsw.soliton_speed / spacing, "soliton_amplitude": dsw.soliton_amplitude}
            if dsw.wake:
                lowest, highest = sorted(dsw.table[-1, -2:].tolist())
                full |= {"wake_speed": dsw.edge_speed / spacing, "wake_lowest_r": lowest, "wake_highest_r": highest}
            else:
                full |= {
                    "harmonic_speed": dsw.edge_speed / spacing,
                    "harmonic_wavenumber": dsw.edge_wavenumber * spacing,
                }
        rows = (
            Prediction(name, kind, (full or fitted)[name], WHITHAM if dsw else FITTING, fitted.get(name))
            for name, kind in _QUANTITIES.items()
            if (full or fitted).get(name) is not None
        )
        return Forecast(tuple(rows), (*self._envelopes(), *self._wedge(fitted)))

    def _fitted(self) -> dict[str, float | None]:
        direction, spacing = self.flank.direction, self.lattice.cell.size
        edges = fitted_edges(*(sound_speed(self.lattice, state) for state in (self.flank.outer, self.fitted_middle)))
        found: dict[str, float | None] = {"soliton_speed": direction * edges.soliton_speed / spacing}
        if edges.harmonic_speed is not None and edges.harmonic_wavenumber is not None:
            found["harmonic_speed"] = direction * edges.harmonic_speed / spacing
            found["harmonic_wavenumber"] = edges.harmonic_wavenumber * spacing
        with suppress(LatticeError):
            if self.lattice.cell.size > 1:
                lead = chain_solitary_wave(self.lattice, self.flank.outer.odd, edges.soliton_speed / spacing)
                found["soliton_amplitude"] = lead.amplitude
        return found

    def _envelopes(self) -> list[Outline]:
        if (dsw := self.flank.dsw) is None:
            return []
        table: Floats = dsw.envelope(POINTS)
        if dsw.wake:  # which reaches back to the piston
            table = np.column_stack([table, np.append(0, table[1:, -1])])
        xi, *bounds = table
        return [
            band(WHITHAM, True, xi / self.lattice.cell.size, *bounds[2 * parity : 2 * parity + 2])._replace(field=name)
            for parity, name in enumerate(fields_of(self.lattice))
        ]

    def _wedge(self, fitted: dict[str, float | None]) -> list[Outline]:
        edges, height = [fitted.get("harmonic_speed"), fitted["soliton_speed"]], fitted.get("soliton_amplitude")
        if height is None or None in edges:
            return []
        behind, ahead = self.fitted_middle.odd, self.flank.outer.odd
        wedge = band(FITTING, self.flank.dsw is None, np.array(edges), [behind, ahead], [behind, ahead + height])
        return [wedge._replace(field="r")]


_QUANTITIES = {
    "harmonic_speed": Kind.SPEED,
    "harmonic_wavenumber": Kind.INVARIANT,
    "soliton_speed": Kind.SPEED,
    "soliton_amplitude": Kind.RISE,
    "wake_speed": Kind.SPEED,
    "wake_lowest_r": Kind.LEVEL,
    "wake_highest_r": Kind.LEVEL,
}
