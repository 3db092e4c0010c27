"""Waves by name, as in "periodic:mean=1,amplitude=1,wavenumber=1", which is also their `str`."""

from collections.abc import Callable, Mapping
from contextlib import suppress

from ..lattice.models import DEFAULT_MODEL, Chain, Model, as_model
from ..support.checks import one_of
from ..support.errors import InputError, LatticeError
from .base import TravelingWave
from .finding import periodic_wave, solitary_wave
from .front import Front, traveling_front
from .periodic import PeriodicWave
from .solitary import SolitaryWave

WAVE_KINDS: dict[str, tuple[type[TravelingWave], Callable[..., TravelingWave]]] = {
    "periodic": (PeriodicWave, periodic_wave),
    "solitary": (SolitaryWave, solitary_wave),
    "front": (Front, traveling_front),
}
_EXAMPLES = {
    "periodic": {"mean": "1", "amplitude": "1", "wavenumber": "1"},
    "solitary": {"background": "0.5", "speed": "1.5"},
    "front": {"background": "-0.5", "speed": "0.59"},
}


def make_wave(kind: str, values: Mapping[str, float], model: str | Model) -> TravelingWave:
    wave_type, solve = WAVE_KINDS[one_of("wave", kind, WAVE_KINDS)]
    for name in values:
        if name not in wave_type.parameters:
            raise InputError(f"a {kind} wave takes {', '.join(wave_type.parameters)}; not {name}", name)
    for name in wave_type.parameters[: 1 if wave_type is SolitaryWave else None]:
        if name not in values:
            raise InputError(f"a {kind} wave needs its {name}", name)
    return solve(**values, model=model)


def example_wave(kind: str, model: str) -> dict[str, str]:
    """The arguments, as text, of a wave of this kind that the model is likely to have."""
    with suppress(LatticeError):
        if isinstance(chain := as_model(model), Chain) and kind != "front":  # pointing where the springs stiffen
            squeezed, stretched = chain.speed([-0.25, 0.25])
            wave = {"mean": "0", "wavenumber": "1"} if kind == "periodic" else {"background": "0"}
            return wave | {"amplitude": "-0.5" if squeezed > stretched else "0.5"}
    is_speed_unknown = kind == "solitary" and model not in ("", DEFAULT_MODEL)
    return {"background": "0.5", "amplitude": "0.5"} if is_speed_unknown else _EXAMPLES[kind]


def names_a_wave(text: str) -> bool:
    return text.partition(":")[0] in WAVE_KINDS and "=" in text


def parse_wave(text: str, model: str | Model) -> TravelingWave:
    kind, _, listed = text.partition(":")
    try:
        values = {name.strip(): float(value) for name, value in (item.split("=") for item in listed.split(","))}
    except ValueError:
        example = "periodic:mean=1,amplitude=1,wavenumber=1"
        raise InputError(f"wave must be like {example}; not {text!r:.60}", "wave") from None
    return make_wave(kind.strip(), values, model)
