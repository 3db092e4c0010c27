"""What theory says of each kind of wave in a step's pattern: its numbers, and its outline against n/t."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lattice_tui.lattice.models import QUADRATIC, Model
from lattice_tui.support.errors import LatticeError

from ..asymptotics.dsw_fitting import dsw_fitting, dsw_step
from ..asymptotics.rarefactions import rarefaction
from ..asymptotics.weak_tdsw import WeakTDSW, weak_tdsw
from ..nonlinear.whitham_shocks import TDSWModulation, dsw_modulation, tdsw_modulation
from .report import HOPF, Outline, Quantity

DSW_NAMES = ("harmonic_speed", "harmonic_wavenumber", "soliton_speed", "soliton_amplitude")
# Each quantity's name in a report, and its attribute in the theories and the measurement.
TDSW_NAMES = {"front_speed": "front_speed"} | {
    f"wave_{name}": name for name in ("mean", "amplitude", "wavenumber", "frequency")
}
_TDSW_FAN = ("plateau_speed", "harmonic_speed", "harmonic_wavenumber")
_WHITHAM = "full Whitham"
_POINTS = 200


class Waveform(NamedTuple):
    kind: str
    quantities: tuple[Quantity, ...] = ()
    outlines: tuple[Outline, ...] = ()
    notes: tuple[str, ...] = ()


def fan(left: float, right: float, model: Model = QUADRATIC) -> Waveform:
    inner, outer = sorted(model.speed([left, right]).tolist(), key=abs)
    xi = np.linspace(inner, outer, _POINTS)
    u = xi / 2 if model == QUADRATIC else rarefaction(left, right, xi, model=model)
    edges = (_papers("fan_inner_speed", inner, HOPF), _papers("fan_outer_speed", outer, HOPF))
    return Waveform("fan", edges, (Outline(HOPF, True, xi, u),))


def dsw(left: float, right: float, model: Model = QUADRATIC) -> Waveform:
    """Either theory may refuse where the other holds."""
    behind, ahead, *_ = map(float, dsw_step(left, right, model))
    full, fitted, outlines, notes = None, None, [], []
    try:
        if model == QUADRATIC:
            full = dsw_modulation(left, right)
            xi = np.linspace(full.harmonic_speed, full.soliton_speed, _POINTS)
            xi[-1] *= 1 - 1e-12
            outlines.append(_band(_WHITHAM, True, xi, *full.envelope(xi)))
    except LatticeError as error:
        notes.append(f"no full Whitham solution: {error}")
    try:
        fitted = dsw_fitting(left, right, model=model)
        crest = ahead + np.sign(behind - ahead) * fitted.soliton_amplitude
        edges = [fitted.harmonic_speed, fitted.soliton_speed]
        outlines.append(_band("DSW fitting", full is None, edges, [behind, ahead], [behind, crest]))
    except LatticeError as error:
        notes.append(str(error))
    best, theory = (full, _WHITHAM) if full else (fitted, "DSW fitting")
    quantities = [
        Quantity(name, getattr(best, name), theory, getattr(fitted, name, None)) for name in DSW_NAMES if best
    ]
    return Waveform("DSW", tuple(quantities), tuple(outlines), tuple(notes))


def tdsw(left: float, right: float) -> Waveform:
    weak, notes = weak_tdsw(left, right), []
    theories: list[tuple[str, WeakTDSW | TDSWModulation]] = [("weakly nonlinear", weak)]
    try:
        theories.insert(0, (_WHITHAM, tdsw_modulation(left, right)))
    except LatticeError as error:
        notes.append(f"no full Whitham solution: {error}")
    outlines: list[Outline] = []
    for theory, shock in theories:
        xi = np.append(np.linspace(shock.harmonic_speed, shock.plateau_speed, _POINTS), shock.front_speed * (1 - 1e-9))
        outlines.append(_band(theory, not outlines, xi, *shock.envelope(xi)))
    theory, best = theories[0]
    names = TDSW_NAMES | {name: name for name in _TDSW_FAN}
    quantities = [Quantity(name, getattr(best, key), theory, getattr(weak, key)) for name, key in names.items()]
    return Waveform("TDSW", tuple(quantities), tuple(outlines), tuple(notes))


def plateau(level: float, left_edge: float, right_edge: float, plain_step: bool) -> Waveform:
    """The paper has the level for the plain step only."""
    quantity = Quantity("plateau", level, "alternating sum", level if plain_step else None)
    shape = Outline(HOPF, True, np.array([left_edge, 0, 0, right_edge]), level * np.array([-1, -1, 1, 1]))
    return Waveform("plateau", (quantity,), (shape,))


def unsteady(left: float, right: float) -> Waveform:
    mu = (right - left) / 2
    quantities = [_papers(f"{name}_jump", 0.0, "jump condition") for name in ("mass_flux", "energy_flux", "frequency")]
    if left * right <= 0:
        quantities.append(Quantity("mass_flux", mu**2, "plateau squared"))
    outer = fan(mu, right) if left + right > 0 else fan(left, -mu)
    note = "no closed form is known for the waves of an unsteady shock; analysis.unsteady_shock computes the orbit"
    return Waveform("US", (*quantities, outer.quantities[1]), outer.outlines, (note,))


def sharp_shock(left: float, right: float, best: bool, note: str) -> Waveform:
    """The dispersionless shock, of speed u_minus + u_plus."""
    xi = left + right + 2 * (max(abs(left), abs(right)) or 1.0) * np.array([-1, 0, 0, 1])
    return Waveform("shock", (), (Outline(HOPF, best, xi, np.repeat([left, right], 2)),), (note,))


def tail(behind: float, model: Model) -> Waveform:
    return Waveform("tail", (_papers("tail_speed", -float(model.speed(behind)), "linear"),))


def _papers(name: str, value: float, theory: str) -> Quantity:
    """A quantity for which the paper's theory is the best there is."""
    return Quantity(name, value, theory, value)


def _band(theory: str, best: bool, xi: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> Outline:
    """Out along one side of an envelope, and back along the other."""
    return Outline(theory, best, np.append(xi, np.flip(xi)), np.append(lower, np.flip(upper)))
