"""What a program can rely on, as plain facts. Run as a script, it prints the record of the installed release."""

import contextlib
import dataclasses
import enum
import hashlib
import inspect
import io
import json
import re
import sys
import tempfile
import warnings

import numpy as np
import typer

import lattice_tui as lt
from lattice_tui import analysis, cli, figures, kernels

MODULES = {"lt": lt, "analysis": analysis, "figures": figures, "kernels": kernels}
JSON_COMMANDS = [
    "info",
    "run --preset dsw --t-end 400 --out dsw.h5 --check",  # unasked, it checks only on a quick machine
    "run --preset blow-up --check",
    "resume dsw.h5 --t-end 1000 --check",
    "info dsw.h5",
    "export dsw.h5 --out dsw.csv",
    "compare dsw.h5",
    "check dsw.h5",
    "predict --binary 1,0.5,0.7,0.4",
    "predict --u-minus -0.5 --u-plus 1 --center 0.1",
    *(f"predict --preset {name}" for name in ("rw", "dsw", "ss", "dsw-ss-rw", "tdsw", "us", "blow-up")),
    "wave periodic --mean 1 --amplitude 1 --wavenumber 1 --stability",
    "wave solitary --background 1 --speed 2.2 --branch speed --stop 2.3 --points 3",
    "wave front --u-minus 1 --u-plus -0.5",
    "sweep --u-minus 0.1,0.3 --u-plus 1 --bisect --tolerance 0.2 --workers 1",
    "reproduce --list",
]
_ROUGH = 1 + np.arange(41) * 7 % 11 / 40  # no sine, whose last bit depends on the C library
RUNS = {
    "infinite": (lt.Riemann(1, 0.5), 200, {}),
    "binary": (lt.Binary(1, 0.5, 0.9, 0.7), 50, {}),
    "ring": (lt.Riemann(1, -0.5), 200, {"boundary": "periodic", "sites": 5000}),
    "small ring": (_ROUGH[:40], 200, {"boundary": "periodic"}),
    "odd ring": (_ROUGH, 20, {"boundary": "periodic"}),
    "free": (_ROUGH, 5, {"boundary": "free"}),
    "fixed": (lt.Riemann(1, 0.5), 30, {"boundary": lt.Driven(1, 0.5), "sites": 100}),
    "driven": (_ROUGH, 50, {"boundary": lt.Driven(lambda t: 1 + t / 100, 1.125)}),
    "quartic": (lt.Riemann(1, 0.2), 50, {"model": "quartic"}),
    "hertz": (lt.Riemann(1, 0.3), 50, {"model": "power:1.5"}),
    "volterra": (lt.Riemann(1, 0.4), 50, {"model": "volterra"}),
    "blow-up": (lt.Riemann(1, -0.8), 1000, {}),
    "volterra, free": (_ROUGH, 5, {"boundary": "free", "model": "volterra"}),
    "volterra, odd ring": (_ROUGH, 5, {"boundary": "periodic", "model": "volterra"}),
    "volterra, blow-up": (lt.Riemann(1, -0.5), 2, {"model": "volterra"}),
    "polynomial": (lt.Riemann(0.7, 0), 50, {"model": "polynomial:0,.1,.2,.3"}),
    "typed polynomial": (lt.Riemann(1, -0.9), 600, {"model": "flux:u**2 + u**4/5"}),
    "cosh": (lt.Riemann(1, 0.2), 100, {"model": "flux:cosh(u)"}),
    "cosh, blow-up": ([-1, 1, 0] * 2, 5, {"boundary": "periodic", "model": "flux:cosh(u)"}),
    "inverse functions": (lt.Riemann(0.6, -0.3), 50, {"model": "flux:asinh(3*u) + atanh(u/2) + asin(u/2) - acos(u/3)"}),
    "roots": (lt.Riemann(1, 0.6), 50, {"model": "flux:sqrt(u) + u**1.3 + u*log(u) + acosh(2 + u)"}),
    "kink": (lt.Riemann(1, -0.2), 50, {"model": "flux:u*abs(u) + u"}),
    "rate": (lt.Riemann(1, 0.2), 30, {"model": "rate:-(left + u + right)*(right - left)/3"}),
    "rate, free": (_ROUGH, 5, {"boundary": "free", "model": "rate:left - 2*u + right + u*(1 - u)"}),
    "rate, blow-up": (_ROUGH[:8], 5, {"boundary": "periodic", "model": "rate:left - 2*u + right + u**2"}),
}
# Marked as internal by a comment, which cannot be read as a docstring can
INTERNAL = {"splits", "has_flux", "has_domain", "energy_note", "pacing_levels", "contents", "doubts"}


def is_public(cls, name):
    notes = (getattr(vars(base).get(name), "__doc__", None) or "" for base in cls.__mro__)
    return name[0] != "_" and name not in INTERNAL and not any(note.startswith("Internal") for note in notes)


def python_facts():
    """Public names and arguments, and the attributes of every class that they lead to."""
    facts, seen = set(), set()
    classes = {cls.__name__: cls for cls in _package_classes()}

    def follow(annotation):
        for word in re.findall(r"\w+", str(annotation)):
            if word in classes and word not in seen:
                seen.add(word)
                add_class(word, classes[word])

    def add_function(name, function):
        signature = inspect.signature(function)
        for place, parameter in enumerate(signature.parameters.values()):
            facts.add(f"{name}({parameter.name})")
            if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
                facts.add(f"{name}({parameter.name}) at {place}")
            if parameter.default is parameter.empty and parameter.kind is not parameter.VAR_KEYWORD:
                facts.add(f"{name}({parameter.name}) required")
        follow(signature.return_annotation)

    def add_class(name, cls):
        facts.update(f"{name} is a {base.__name__}" for base in cls.__mro__[1:] if issubclass(base, Exception))
        if issubclass(cls, enum.Enum):
            facts.update(f"{name}.{member.name} = {member.value}" for member in cls)
            return
        for field in dataclasses.fields(cls) if dataclasses.is_dataclass(cls) else ():
            if is_public(cls, field.name):
                facts.add(f"{name}.{field.name}")
                follow(field.type)
        for key in dir(cls):
            if is_public(cls, key) and not hasattr(Exception, key) and not hasattr(tuple, key):
                facts.add(f"{name}.{key}")
                member = getattr(cls, key)
                if inspect.isfunction(member):
                    add_function(f"{name}.{key}", member)
                elif getter := getattr(member, "fget", None) or getattr(member, "func", None):
                    follow(inspect.signature(getter).return_annotation)

    for prefix, module in MODULES.items():
        for name in module.__all__:
            facts.add(f"{prefix}.{name}")
            member = getattr(module, name)
            if inspect.isclass(member):
                follow(name)
            if inspect.isfunction(inspect.unwrap(member)) or member in _BUILT_BY_USERS:
                add_function(f"{prefix}.{name}", member)
    run = lt.simulate([-1, 1, 0], 1, boundary="periodic")
    for thing in (run, run.spec, run.monitor, lt.Profile([1, 2]), lt.Sweep([], [], True)):
        name = type(thing).__name__
        facts.update(f"{name}.{key}" for key in vars(thing) if is_public(type(thing), key) and key != "scheme")
    return facts


_BUILT_BY_USERS = (lt.Binary, lt.Driven, lt.Polynomial, lt.PowerLaw, lt.Profile, lt.Riemann)


_NO_RESULTS = ("lattice_tui.ui", "lattice_tui.cli", "lattice_tui.analysis.patterns")  # whose class names may clash


def _package_classes():
    for module in MODULES.values():
        for name in module.__all__:
            getattr(module, name)  # some load on first use
    for name, module in list(sys.modules.items()):
        if name.startswith("lattice_tui") and not name.startswith(_NO_RESULTS):
            yield from (cls for cls in vars(module).values() if inspect.isclass(cls) and cls.__module__ == name)


def flag_facts():
    root = typer.main.get_command(cli.app)
    commands = {"lattice-tui": root, **root.commands}
    return {f"{name} {flag}" for name, command in commands.items() for p in command.params for flag in p.opts}


def json_facts():
    def paths(value, path):
        if isinstance(value, dict):
            for key, item in value.items():
                yield f"{path}.{key}"
                yield from paths(item, f"{path}.{key}")
        elif isinstance(value, list) and value:
            yield from paths(value[0], f"{path}[]")

    facts = set()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for command in JSON_COMMANDS:
            with contextlib.redirect_stdout(io.StringIO()) as out:
                cli.app([*command.split(), "--json"], standalone_mode=False)
            facts.update(paths(json.loads(out.getvalue()), f"{command}: "))
    return facts


def bit_facts():
    facts = set()
    for name, (data, t_end, options) in RUNS.items():
        with warnings.catch_warnings(action="ignore"):
            run = lt.simulate(data, t_end, times=7, **options)
        u = run.u.round(9) if name == "driven" else run.u  # a signal's polynomials rest on this machine's LAPACK
        digest = hashlib.sha256(run.n.tobytes() + run.t.tobytes() + u.tobytes()).hexdigest()[:20]
        facts.add(f"{name}: {run.spec.method}, dt = {run.spec.dt!r}, {digest}")
        if run.blow_up:
            facts.add(f"{name}: onset {run.blow_up.onset!r}, time {run.blow_up.time!r}, site {run.blow_up.site}")
    return facts


KINDS = {"python": python_facts, "flags": flag_facts, "json": json_facts, "bits": bit_facts}

if __name__ == "__main__":
    print(json.dumps({kind: sorted(facts()) for kind, facts in KINDS.items()}, indent=0))
