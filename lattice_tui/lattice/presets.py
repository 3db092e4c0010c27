"""One step for each of the paper's seven regimes."""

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
