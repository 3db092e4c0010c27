"""Run parameters as text, as the command line and the UI's form hold them."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..kernels.codes import METHODS
from ..lattice.cells import SCALAR_CELL
from ..lattice.initial import Binary, InitialData
from ..lattice.models import MODEL_FORMS, as_model, cell_named
from ..lattice.presets import CHAIN_PRESETS, PRESETS
from ..runs.spec import DEFAULT_FRAMES, DEFAULT_T_END, RunSpec, describe
from ..support.checks import one_of, whole
from ..support.errors import InputError
from ..waves.base import TravelingWave
from ..waves.names import parse_wave
from .formulas import from_formula
from .reading import initial_in, read_drive
from .starts import STARTS, start_in, starts_for


def parse_number(name: str, text: str) -> float:
    top, slash, bottom = text.replace("\u2212", "-").partition("/")
    try:
        return float(top) / float(bottom) if slash else float(top)
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{name} must be a number, not {text!r:.40}", name) from None


def parse_numbers(name: str, text: str) -> list[float]:
    """Parse a list "a,b,c", or "start:stop:count" for evenly spaced values."""
    if ":" not in text:
        return [parse_number(name, part) for part in text.rstrip(", ").split(",")]
    parts = [parse_number(name, part) for part in text.split(":")]
    if len(parts) != 3 or not np.isfinite(parts).all() or not parts[2].is_integer() or not 2 <= parts[2] <= 1e6:
        raise InputError(
            f"a range for {name} is start:stop:count, with 2 to a million values (and no step, as MATLAB has); "
            f"not {text!r:.40}",
            name,
        )
    values = np.linspace(parts[0], parts[1], int(parts[2]))
    # Rounded, so that -1:1:21 holds 0.3 and not 0.30000000000000004.
    digits = 14 - int(np.ceil(np.log10(np.abs(values).max() or 1.0)))
    return [round(value, digits) + 0.0 for value in values.tolist()]


def _times(name: str, text: str) -> int | list[float]:
    return whole(name, parse_number(name, text)) if text.isdecimal() else parse_numbers(name, text)


def range_warnings(texts: Mapping[str, str], t_end: float) -> list[str]:
    """A warning if --times, which is start:stop:count, may have been meant as MATLAB's start:step:stop."""
    if (text := texts.get("times", "")).count(":") == 2:
        start, stop, count = (parse_number("times", part) for part in text.split(":"))
        if stop < count <= t_end:
            return [
                f"--times {text} is start:stop:count, so it gives {count:g} frames from t = {start:g} to {stop:g}; "
                "it is not MATLAB's start:step:stop"
            ]
    return []


def _text(name: str, text: str) -> str:
    return text


class Option(NamedTuple):
    metavar: str
    help: str
    parse: Callable[[str, str], Any] = parse_number


DATA_OPTIONS = {
    "preset": Option(
        "NAME", f"A step from one of the regimes: {', '.join(PRESETS)}; or a chain: {', '.join(CHAIN_PRESETS)}.", _text
    ),
    "u_minus": Option("U", "The step's value for n <= 0."),
    "u_plus": Option("U", "The step's value for n > 0."),
    "center": Option("U", "A different value at n = 0."),
    "width": Option("SITES", "Smooth the step to a tanh of this width."),
    "binary": Option("A,B[,A+,B+]", "Binary oscillations: even and odd values, and others for n > 0.", parse_numbers),
    "initial": Option("FILE", "Initial data from text, NPY, MAT or a run file, with a column for each field.", _text),
    "formula": Option("FORMULA", "Initial data as a formula in n, like 0.5 + 0.4/cosh(n/3)**2.", _text),
    "wave": Option("WAVE", "A traveling wave, like periodic:mean=1,amplitude=1,wavenumber=1.", _text),
    "decimal": Option("MARK", "The decimal mark of a text file, comma or point, if it is ambiguous.", _text),
}
CHAIN_OPTIONS = {
    "r_minus": Option("R", "A chain's step: the strain for n < 0. Each of the four is 0 unless given."),
    "v_minus": Option("V", "The velocity for n <= 0."),
    "r_plus": Option("R", "The strain for n >= 0."),
    "v_plus": Option("V", "The velocity for n > 0."),
    "piston": Option("V", "Drive a chain's first particle at this speed; a negative one pulls."),
    "impact": Option("V", "Start a chain's first particle at this speed, at a free end."),
    "mode": Option("J", "Start a chain between fixed ends in this normal mode."),
    "amplitude": Option("X", "The mode's largest displacement. Default 1."),
    "springs": Option("N", "The mode's number of springs. Default 32."),
}
LATTICE_OPTIONS = {
    "t_end": Option("T", f"When to stop. Default {DEFAULT_T_END:g}."),
    "model": Option("NAME", f"{MODEL_FORMS}. Default quadratic.", _text),
    "boundary": Option("NAME", "infinite (default), periodic, free, or on a chain fixed.", _text),
    "drive": Option("FILE", "Drive the end sites by the columns t, left and right of this file.", _text),
    "sites": Option("N", "The size of a finite lattice, n = -N/2+1 .. N/2."),
    "method": Option("NAME", f"{', '.join(METHODS)}. Default split6; rk4 on an odd ring, tuned6 on a chain.", _text),
    "dt": Option("T", "The time step. By default it scales with the data."),
    "accuracy": Option("E", "The largest error wanted at t_end, over the data's size. It picks the method and dt."),
    "times": Option(
        "TIMES", f"Frames: a count (default {DEFAULT_FRAMES}), a list 10,20,50 or start:stop:count.", _times
    ),
    "probes": Option("N,N", "Sites at which to record every time step.", parse_numbers),
    "threshold": Option("SIZE", "The size that counts as blow-up. Default 1000 times the initial one, or more."),
    "threads": Option("N", "The most threads to use. The result does not depend on it."),
}
RUN_OPTIONS = DATA_OPTIONS | CHAIN_OPTIONS | LATTICE_OPTIONS
DATA_SOURCES = ("binary", "initial", "formula", "wave")  # each an alternative to a start
_SCALAR_SOURCES = ("binary", "formula")


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def as_text(value: Any) -> str:
    """The shortest text that parses back to exactly this value."""
    if isinstance(value, list | tuple):
        return ",".join(map(as_text, value))
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def preset_options(name: str) -> dict[str, str]:
    if (name := one_of("preset", name.lower(), [*PRESETS, *CHAIN_PRESETS])) in CHAIN_PRESETS:
        return dict(CHAIN_PRESETS[name].options)
    preset = PRESETS[name]
    return {"u_minus": as_text(preset.u_minus), "u_plus": as_text(preset.u_plus), "t_end": as_text(DEFAULT_T_END)}


def parse_options(texts: Mapping[str, str | None]) -> dict[str, Any]:
    """Parse each option's text, leaving out those that are blank."""
    given = {name: text.strip() for name, text in texts.items() if text and text.strip()}
    return {name: RUN_OPTIONS[name].parse(name, text) for name, text in given.items()}


def with_preset(options: Mapping[str, Any]) -> dict[str, Any]:
    return (parse_options(preset_options(options["preset"])) if "preset" in options else {}) | dict(options)


def spec_from_options(options: Mapping[str, Any]) -> RunSpec:
    values = with_preset(options)
    if "drive" in values:
        if values.get("boundary", "driven") != "driven":
            raise InputError(f"drive sets the ends, so it cannot go with boundary {values['boundary']}", "drive")
        values["boundary"] = _from_file("drive", read_drive, values)
    lattice = {name: values[name] for name in LATTICE_OPTIONS if name in values and name not in ("drive", "t_end")}
    return describe(initial_data(values), values.get("t_end", DEFAULT_T_END), **lattice)


def initial_data(values: Mapping[str, Any]) -> InitialData | TravelingWave:
    groups = [*(start.options for start in STARTS), *zip(DATA_SOURCES)]
    sources = [given[0] for group in groups if (given := [name for name in group if name in values])]
    if len(sources) > 1:
        raise InputError(f"{sources[0]} and {sources[1]} both set the initial data; give one", sources[1])
    if "initial" in values:
        return _from_file("initial", initial_in, values)
    if "formula" in values:
        finite = values.get("boundary", "infinite") != "infinite"
        if finite and "sites" not in values:
            raise InputError("a finite lattice needs its number of sites", "sites")
        return from_formula(values["formula"], values["sites"] if finite else None)
    if "wave" in values:
        try:
            return parse_wave(values["wave"], as_model(values.get("model", "quadratic")))
        except InputError as error:
            raise InputError(str(error), "model" if error.field == "model" else "wave") from None
    if "binary" in values:
        if len(values["binary"]) not in (2, 4):
            raise InputError("binary takes two values, alpha,beta, or four for a step", "binary")
        return Binary(*values["binary"])
    if start := start_in(values):
        return start.kind(**start.arguments(values))
    examples = [[*start.example] for start in starts_for(values.get("model", "")).values()]
    choices = "".join(f"{' and '.join(map(flag, names))}, " for names in examples)
    raise InputError(f"there is no initial data: give {choices}a --preset, or --initial FILE", examples[0][0])


def foreign_options(model: str) -> set[str]:
    """The options for initial data that this model's text has no use for."""
    own = {name for start in starts_for(model).values() for name in start.options}
    sources = () if cell_named(model) is SCALAR_CELL else _SCALAR_SOURCES
    return {*(name for start in STARTS for name in start.options), *sources} - own


def _from_file(name: str, read: Callable[..., Any], values: Mapping[str, Any]) -> Any:
    try:
        return read(values[name], decimal=values.get("decimal"))
    except InputError as error:
        raise InputError(str(error), name) from None
