"""From a run back to the options, the command and the Python call that repeat it bit for bit."""

import shlex
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ..lattice.initial import Binary, GivenValues
from ..runs.spec import RunSpec
from ..support.errors import InputError
from ..waves.names import WAVE_KINDS, names_a_wave
from .formulas import PREFIX
from .options import LATTICE_OPTIONS, as_text, flag, parse_options, spec_from_options
from .starts import start_in, start_of


def options_of(spec: RunSpec) -> dict[str, str] | None:
    """The fewest options that describe this run, or None if it rests on data that no file now holds."""
    data = spec.initial
    values: dict[str, Any] = {"t_end": spec.t_end, "sites": spec.sites, "probes": spec.probes or None}
    if start := start_of(data):
        values |= start.values(data) | {"sites": None if data._span.length else spec.sites}
    elif isinstance(data, Binary):
        values["binary"] = (data.alpha, data.beta, data.alpha_plus, data.beta_plus)
    elif not isinstance(data, GivenValues):
        return None
    elif names_a_wave(data.source):
        values["wave"] = data.source
    elif data.source.startswith(PREFIX):
        values["formula"] = data.source.removeprefix(PREFIX)
    elif data.source:
        values |= {"initial": data.source, "sites": None}
    else:
        return None
    texts = {name: as_text(value) for name, value in values.items() if value is not None}
    settings = {"model": spec.model, "boundary": spec.boundary_name, "method": spec.method, "dt": spec.dt}
    settings |= {"threshold": spec.threshold, "times": spec.times}
    texts |= {name: as_text(value) + ("," if value == (spec.t_end,) else "") for name, value in settings.items()}
    if spec.threshold == np.inf:
        del texts["threshold"]
    if spec.boundary_name == "driven":  # only a wave's own ends can be had from options alone
        del texts["boundary"]
    if "wave" in texts and _describes(fewer := {name: text for name, text in texts.items() if name != "sites"}, spec):
        texts = fewer
    if not _describes(texts, spec):
        return None
    for name in settings:
        if _describes(fewer := {other: text for other, text in texts.items() if other != name}, spec):
            texts = fewer
    return texts


def options_after_lengthening(texts: Mapping[str, str], spec: RunSpec) -> dict[str, str] | None:
    """The options that repeat a lengthened run. They spell out any defaults, or dt, that depended on t_end."""
    options = {name: text for name, text in texts.items() if name != "accuracy"} | {"t_end": as_text(spec.t_end)}
    step = {"method": spec.method, "dt": as_text(spec.dt)}
    options |= step if "accuracy" in texts else {}
    times = {"times": as_text(spec.times)}
    for more in ({}, times, step, step | times, step | times | {"threshold": as_text(spec.threshold)}):
        if _describes(options | more, spec):
            return options | more
    return None


def command_line(texts: Mapping[str, str]) -> str:
    ordered = sorted(texts, key=lambda name: name in LATTICE_OPTIONS)
    return shell_command(["run"], {name: texts[name] for name in ordered})


def shell_command(words: Sequence[str], texts: Mapping[str, str]) -> str:
    return shlex.join(["lattice-tui", *words, *(word for name, text in texts.items() for word in (flag(name), text))])


def python_call(texts: Mapping[str, str]) -> str:
    values = parse_options(texts)
    decimal = f", decimal={values['decimal']!r}" if "decimal" in values else ""
    if "initial" in values:
        data = f"lt.read_initial({values['initial']!r}{decimal})"
    elif "formula" in values:
        finite = "drive" in values or values.get("boundary", "infinite") != "infinite"
        sites = f", sites={as_text(values['sites'])}" if finite else ""
        data = f"lt.from_formula({values['formula']!r}{sites})"
    elif "wave" in values:
        data = wave_call(values["wave"], values.get("model"))
    elif "binary" in values:
        data = f"lt.Binary({', '.join(map(as_text, values['binary']))})"
    else:
        start = start_in(values)
        assert start
        arguments = ", ".join(f"{name}={as_text(value)}" for name, value in start.arguments(values).items())
        data = f"lt.{start.kind.__name__}({arguments})"
    keywords = {name: _literal(values[name]) for name in LATTICE_OPTIONS if name in values and name != "drive"}
    if "drive" in values:
        keywords["boundary"] = f"lt.read_drive({values['drive']!r}{decimal})"
    return f"import lattice_tui as lt; run = lt.simulate({data}, {', '.join(f'{k}={v}' for k, v in keywords.items())})"


def wave_call(name: str, model: str | None) -> str:
    kind, _, arguments = name.partition(":")
    arguments = arguments.replace(",", ", ") + (f", model={model!r}" if model else "")
    return f"lt.{WAVE_KINDS[kind.strip()][1].__name__}({arguments})"


def _literal(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(as_text, value))}]"
    return repr(value) if isinstance(value, str) else as_text(value)


def _describes(texts: Mapping[str, str], spec: RunSpec) -> bool:
    with suppress(InputError):
        other = spec_from_options(parse_options(texts))
        settings = ("model", "boundary_name", "method", "dt", "threshold")
        same = all(getattr(other, name) == getattr(spec, name) for name in settings)
        first, last = spec.initial.core
        size = last - first + 1
        if isinstance(spec.initial, GivenValues):  # whose file may have changed
            same &= other.initial.core == (first, last)
            same &= np.array_equal(spec.initial.sample(first, size), other.initial.sample(first, size))
        same &= np.array_equal(np.asarray(other.scheme.signals), np.asarray(spec.scheme.signals))
        return same and np.array_equal(other.frame_times, spec.frame_times)
    return False
