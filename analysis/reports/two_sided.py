"""Shocks with a periodic wave on each side, and the fans that join those to the levels."""

from dataclasses import replace

import numpy as np

from lattice_tui.lattice.models import QUADRATIC, Reduction
from lattice_tui.support.errors import LatticeError
from lattice_tui.waves.periodic import PeriodicWave, periodic_wave

from ..nonlinear.orbit_family import RATIOS, WaveShock, member_for
from ..nonlinear.simple_waves import Fan, fan_from, tabulate
from ..nonlinear.stability import growth_rate
from ..nonlinear.two_wave_fronts import two_wave_front
from ..nonlinear.unsteady_shocks import instability
from ..nonlinear.whitham_shocks import TDSW_RATIO, dsw_modulation, tdsw_modulation
from ..regimes import upright
from .report import Quantity
from .waveforms import POINTS, WHITHAM, Waveform, band, fan, remark

LEAST_RATIO = RATIOS[0]
_ORBIT = "periodic orbit"


def unsteady(u_minus: float, u_plus: float) -> Waveform:
    low, high, sign = map(float, upright(u_minus, u_plus))
    try:
        parts = _upright(low, high)
    except LatticeError as error:
        outer = fan((high - low) / 2, high)
        parts = [outer._replace(quantities=outer.quantities[1:], notes=(f"its waves are not predicted: {error}",))]
    jumps = [Quantity(f"{name}_jump", 0.0, "jump condition", 0.0) for name in ("mass_flux", "energy_flux", "frequency")]
    return _joined([*parts, Waveform("jumps", tuple(jumps))], sign)


def two_waves(u_minus: float, u_plus: float) -> Waveform:
    """The shock that comes before blow-up."""
    behind, ahead, sign = map(float, upright(u_minus, u_plus))
    try:
        front = two_wave_front(ahead / behind)
    except LatticeError as error:
        return remark(f"a shock of two waves comes first, which compare measures; {error}")
    scale = behind / front.left.behind
    values, lines = {"front_speed": scale * front.speed, "mass_flux_jump": 0.0, "energy_flux_jump": 0.0}, []
    for side, fading, size in (("left", front.left, scale), ("right", front.right, -scale)):
        wave = fading.last
        values |= {f"{side}_mean": size * wave.mean, f"{side}_amplitude": scale * wave.amplitude}
        values |= {f"{side}_wavenumber": wave.wavenumber, f"{side}_speed": scale * front.speed}
        values |= {f"{side}_growth_rate": scale * growth_rate(wave), f"{side}_plateau_speed": size * fading.last_speed}
        values[f"{side}_harmonic_speed"] = size * fading.harmonic_speed
        xi = np.append(np.linspace(fading.harmonic_speed, fading.last_speed, POINTS), np.sign(size) * front.speed)
        _, _, lower, upper = tabulate(fading, Reduction(QUADRATIC))(xi)
        lines.append(band(WHITHAM, True, size * xi, size * lower, size * upper))
    rows = tuple(Quantity(name, value, "exact front") for name, value in values.items())
    return _joined(
        [Waveform("shock", rows, tuple(lines), ("this shock of two waves holds only before the onset",))], sign
    )


def _joined(parts: list[Waveform], sign: float) -> Waveform:
    rows = tuple(row if sign > 0 else _mirrored(row) for part in parts for row in part.quantities)
    lines = tuple(line._replace(xi=sign * line.xi, u=sign * line.u) for part in parts for line in part.outlines)
    return Waveform("shock", rows, lines, tuple(note for part in parts for note in part.notes))


def _upright(low: float, high: float) -> list[Waveform]:
    member = member_for(low / high)
    scale = high / member.u_plus
    left, right = (periodic_wave(scale * mean, scale * size, k) for mean, size, k, _ in member.orbit.ends)
    values = {"frequency": scale * member.orbit.frequency, "mass_flux": scale**2}
    for side, wave in (("left", left), ("right", right)):
        values |= {f"{side}_{name}": getattr(wave, name) for name in ("mean", "amplitude", "wavenumber")}
    rows = tuple(Quantity(name, value, _ORBIT) for name, value in values.items())
    orbit = Waveform("orbit", rows, notes=tuple(filter(None, [instability(left)])))
    slow = _shocked_side(left, member.shock, scale) if member.shock else _slow_side(member.fan, scale, low)
    return [orbit, slow, *_fast_side(right, high)]


def _shocked_side(wave: PeriodicWave, shock: WaveShock, scale: float) -> Waveform:
    jump = -scale * shock.speed
    front = -scale * shock.wave.speed if shock.wave else jump
    outer = [-scale * shock.wave.maximum, -scale * shock.wave.minimum] if shock.wave else [wave.minimum, wave.maximum]
    xi, note = [0, jump, jump, front], "its larger wave ends in a shock, so the frequency is good to about 2e-4 only"
    lower, upper = np.repeat([[wave.minimum, outer[0]], [wave.maximum, outer[1]]], 2, axis=1)
    edges = (
        Quantity("left_plateau_speed", jump, "jump conditions"),
        Quantity("left_front_speed", front, "jump conditions"),
    )
    return Waveform("shock", edges, (band(WHITHAM, True, xi, lower, upper),), (note,))


def _slow_side(unscaled: Fan, scale: float, level: float) -> Waveform:
    """Seen in a mirror, it is the outer part of a DSW or a traveling DSW."""
    behind, start = scale * unscaled.behind, scale * unscaled.last_speed
    if -level / behind > TDSW_RATIO:
        dsw = dsw_modulation(behind, max(-level, 0.0))
        front, envelope = dsw.soliton_speed, dsw.envelope
    else:
        tdsw = tdsw_modulation(behind, -level)
        front, envelope = tdsw.front_speed, tdsw.envelope
        start = (start + min(start, tdsw.plateau_speed)) / 2  # a weak shock, if they have crossed
    xi = np.linspace(0, front * (1 - 1e-9), POINTS)
    lower, upper = envelope(np.maximum(xi, start))
    edges = Quantity("left_plateau_speed", -start, WHITHAM), Quantity("left_front_speed", -front, WHITHAM)
    return Waveform("fan", edges, (band(WHITHAM, True, -xi, -lower, -upper),))


def _fast_side(wave: PeriodicWave, level: float) -> list[Waveform]:
    """The wave fades in a fan of the slowest field, and a rarefaction follows."""
    fading = fan_from(wave, family=0)
    xi = np.append(np.linspace(0, fading.harmonic_speed, POINTS), 2 * fading.behind)
    _, _, lower, upper = tabulate(fading, Reduction(QUADRATIC))(xi)
    edges = {"right_plateau_speed": fading.last_speed, "right_harmonic_speed": fading.harmonic_speed}
    rows = tuple(Quantity(name, speed, WHITHAM) for name, speed in edges.items())
    return [Waveform("fan", rows, (band(WHITHAM, True, xi, lower, upper),)), fan(fading.behind, level)]


def _mirrored(row: Quantity) -> Quantity:
    side, _, rest = row.name.partition("_")
    name = {"left": f"right_{rest}", "right": f"left_{rest}"}.get(side, row.name)
    sign = -1 if name.endswith(("_speed", "_mean")) else 1
    return replace(
        row, name=name, predicted=row.predicted and sign * row.predicted, paper=row.paper and sign * row.paper
    )
