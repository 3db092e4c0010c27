"""Waves by name, as in "periodic:mean=1,amplitude=1,wavenumber=1", which is also their `str`."""

from collections.abc import Callable, Mapping

from ..lattice.models import Model
from ..support.checks import one_of
from ..support.errors import InputError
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


def make_wave(kind: str, values: Mapping[str, float], model: str | Model) -> TravelingWave:
    wave_type, solve = WAVE_KINDS[one_of("wave", kind, WAVE_KINDS)]
    for name in values:
        if name not in wave_type.parameters:
            raise InputError(f"a {kind} wave takes {', '.join(wave_type.parameters)}; not {name}", name)
    for name in wave_type.parameters[: 1 if wave_type is SolitaryWave else None]:
        if name not in values:
            raise InputError(f"a {kind} wave needs its {name}", name)
    return solve(**values, model=model)


def names_a_wave(text: str) -> bool:
    return text.partition(":")[0] in WAVE_KINDS and "=" in text


def parse_wave(text: str, model: str | Model) -> TravelingWave:
    kind, _, listed = text.partition(":")
    try:
        values = {name.strip(): float(value) for name, value in (pair.split("=") for pair in listed.split(","))}
    except ValueError:
        raise InputError(
            f"wave must be like periodic:mean=1,amplitude=1,wavenumber=1; not {text!r:.60}", "wave"
        ) from None
    return make_wave(kind.strip(), values, model)
