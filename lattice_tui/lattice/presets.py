"""One step for each of the paper's seven regimes, and four classic experiments on chains."""

from typing import NamedTuple


class Preset(NamedTuple):
    title: str
    u_minus: float
    u_plus: float


PRESETS = {
    "rw": Preset("Rarefaction", 0.5, 1.0),
    "dsw": Preset("Dispersive shock", 1.0, 0.5),
    "ss": Preset("Stationary shock", -1.0, 1.0),
    "dsw-ss-rw": Preset("DSW + SS + RW", -0.5, 1.0),
    "tdsw": Preset("Traveling DSW", 1.0, -0.5),
    "us": Preset("Unsteady shock", 0.0, 1.0),
    "blow-up": Preset("Blow-up", 1.0, -0.8),
}


class ChainPreset(NamedTuple):
    title: str
    options: dict[str, str]  # as on the command line


CHAIN_PRESETS = {
    "toda-shock": ChainPreset("Toda shock", {"model": "toda", "v_minus": "1", "v_plus": "-1", "t_end": "300"}),
    "hertz-piston": ChainPreset("Hertz piston", {"model": "hertz:d=1", "piston": "1", "t_end": "500"}),
    "cradle": ChainPreset("Newton's cradle", {"model": "hertz", "impact": "1", "sites": "7", "t_end": "12"}),
    "recurrence": ChainPreset("FPUT recurrence", {"model": "fput:alpha=0.25", "mode": "1", "t_end": "10000"}),
}
