"""What theory says of each kind of wave in a step's pattern: its numbers, and its outline against n/t."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lattice_tui.lattice.initial import Binary
from lattice_tui.lattice.models import QUADRATIC, Model, Reduction
from lattice_tui.support.errors import LatticeError

from ..asymptotics.binary_steps import binary_riemann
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
WHITHAM = "full Whitham"
POINTS = 200


class Waveform(NamedTuple):
    kind: str
    quantities: tuple[Quantity, ...] = ()
    outlines: tuple[Outline, ...] = ()
    notes: tuple[str, ...] = ()


def remark(*notes: str) -> Waveform:
    return Waveform("", notes=notes)


def fan(left: float, right: float, model: Model = QUADRATIC) -> Waveform:
    inner, outer = sorted(model.speed([left, right]).tolist(), key=abs)
    xi = np.linspace(inner, outer, POINTS)
    u = xi / 2 if model == QUADRATIC else rarefaction(left, right, xi, model=model)
    edges = (_papers("fan_inner_speed", inner, HOPF), _papers("fan_outer_speed", outer, HOPF))
    return Waveform("fan", edges, (Outline(HOPF, True, xi, u),))


def dsw(left: float, right: float, model: Model = QUADRATIC) -> Waveform:
    """Either theory may refuse where the other holds."""
    behind, ahead, *_ = map(float, dsw_step(left, right, model))
    full, fitted, outlines, notes = None, None, [], []
    try:
        full = dsw_modulation(left, right, model=model)
        xi = np.linspace(full.harmonic_speed, full.soliton_speed, POINTS)
        xi[-1] *= 1 - 1e-12
        outlines.append(band(WHITHAM, True, xi, *full.envelope(xi)))
    except LatticeError as error:
        notes.append(f"no full Whitham solution: {error}")
    try:
        fitted = dsw_fitting(left, right, model=model)
        crest = ahead + np.sign(behind - ahead) * fitted.soliton_amplitude
        edges = [fitted.harmonic_speed, fitted.soliton_speed]
        outlines.append(band("DSW fitting", full is None, edges, [behind, ahead], [behind, crest]))
    except LatticeError as error:
        notes.append(str(error))
    best, theory = (full, WHITHAM) if full else (fitted, "DSW fitting")
    quantities = [
        Quantity(name, getattr(best, name), theory, getattr(fitted, name, None)) for name in DSW_NAMES if best
    ]
    return Waveform("DSW", tuple(quantities), tuple(outlines), tuple(notes))


def tdsw(left: float, right: float, model: Model = QUADRATIC) -> Waveform:
    """The paper's weakly nonlinear theory is for its own lattice only."""
    weak, notes = weak_tdsw(left, right) if model == QUADRATIC else None, []
    theories: list[tuple[str, WeakTDSW | TDSWModulation]] = [("weakly nonlinear", weak)] if weak else []
    try:
        theories.insert(0, (WHITHAM, tdsw_modulation(left, right, model=model)))
    except LatticeError as error:
        if not theories:
            raise
        notes.append(f"no full Whitham solution: {error}")
    outlines: list[Outline] = []
    for theory, shock in theories:
        xi = np.append(np.linspace(shock.harmonic_speed, shock.plateau_speed, POINTS), shock.front_speed * (1 - 1e-9))
        outlines.append(band(theory, not outlines, xi, *shock.envelope(xi)))
    theory, best = theories[0]
    names = TDSW_NAMES | {name: name for name in _TDSW_FAN}
    quantities = [Quantity(name, getattr(best, key), theory, getattr(weak, key, None)) for name, key in names.items()]
    return Waveform("TDSW", tuple(quantities), tuple(outlines), tuple(notes))


def plateau(level: float, left_edge: float, right_edge: float, plain_step: bool) -> Waveform:
    """The paper has the level for the plain step only."""
    quantity = Quantity("plateau", level, "alternating sum", level if plain_step else None)
    shape = Outline(HOPF, True, np.array([left_edge, 0, 0, right_edge]), level * np.array([-1, -1, 1, 1]))
    return Waveform("plateau", (quantity,), (shape,))


def binary_step(data: Binary, model: Model) -> Waveform:
    if not model.mapped():
        return remark("a step of binary oscillations has a theory on the quadratic lattice only; a run is measured")
    change = model.reduced(data.alpha)
    try:
        step = binary_riemann(*change.to_v(np.array([data.alpha, data.beta, data.alpha_plus, data.beta_plus])))
    except LatticeError as error:
        return remark(f"no theory here covers this step: {error}")
    theory, edges = "binary modulation", dict[str, float]()
    sides = (("left", step.left_wave, step.left_edges[::-1]), ("right", step.right_wave, step.right_edges))
    for side, kind, (inner, outer) in sides:
        if kind != "none":
            fan_edges = {f"{side}_fan_inner_speed": inner, f"{side}_fan_outer_speed": outer}
            edges |= fan_edges if kind == "fan" else {f"{side}_shock_speed": inner}
    values = dict(zip(("middle_even", "middle_odd"), step.middle, strict=True)) | edges
    xi = 1.15 * np.linspace(step.left_edges[0], step.right_edges[1], 5 * POINTS)
    outlines = tuple(Outline(HOPF, True, xi, u) for u in step.hopf_solution(xi))
    kinds = [f"a {kind}" if kind != "none" else "no wave" for _, kind, _ in sides]
    notes = [f"there is {kinds[0]} on the left, and {kinds[1]} on the right"]
    notes += ["a DSW is given as the sharp shock that it spreads around"] * ("a DSW" in kinds)
    rows = tuple(Quantity(name, value, theory) for name, value in values.items())
    return in_disguise(Waveform("binary", rows, outlines, tuple(notes)), model, change)


def in_disguise(wave: Waveform, model: Model, change: Reduction) -> Waveform:
    """From the quadratic lattice in v to the same lattice in u. Speeds, wavenumbers and frequencies stay."""

    def converted(name: str, value: float | None) -> float | None:
        if value is None:
            return None
        if name.endswith(("_mean", "_even", "_odd")):
            return float(change.to_u(value))
        if name == "mass_flux":
            return float(model.flux(change.offset)) + change.scale * value
        return value * abs(change.scale) if name.endswith(("_amplitude", "plateau")) else value

    rows = tuple(
        replace(row, predicted=converted(row.name, row.predicted), paper=converted(row.name, row.paper))
        for row in wave.quantities
    )
    return wave._replace(
        quantities=rows, outlines=tuple(line._replace(u=change.to_u(line.u)) for line in wave.outlines)
    )


def sharp_shock(left: float, right: float, best: bool, note: str) -> Waveform:
    """The dispersionless shock, of speed u_minus + u_plus."""
    xi = left + right + 2 * (max(abs(left), abs(right)) or 1.0) * np.array([-1, 0, 0, 1])
    return Waveform("shock", (), (Outline(HOPF, best, xi, np.repeat([left, right], 2)),), (note,))


def tail(behind: float, model: Model) -> Waveform:
    return Waveform("tail", (_papers("tail_speed", -float(model.speed(behind)), "linear"),))


def _papers(name: str, value: float, theory: str) -> Quantity:
    """A quantity for which the paper's theory is the best there is."""
    return Quantity(name, value, theory, value)


def band(theory: str, best: bool, xi: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> Outline:
    """Out along one side of an envelope, and back along the other."""
    return Outline(theory, best, np.append(xi, np.flip(xi)), np.append(lower, np.flip(upper)))
