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
from pathlib import Path

import h5py
import numpy as np
import typer
from cases import CHAIN_RUNS, JSON_COMMANDS, LATTICE_RUNS, STEPS, STORED_RUNS

import lattice_tui as lt
from lattice_tui import analysis, cli, figures, kernels

MODULES = {"lt": lt, "analysis": analysis, "figures": figures, "kernels": kernels}
PARTS = {"cell", "nonlinearity", "ends", "limits", "scheme", "scales"}  # of a model or a spec; see docs/python.md
UNEXPORTED = {"family", "from_text", "parameter_names"}  # these belong to the classes of chains, which have no name


def is_public(name):
    return name[0] != "_" and name not in PARTS | UNEXPORTED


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
            if is_public(field.name):
                facts.add(f"{name}.{field.name}")
                follow(field.type)
        for key in dir(cls):
            if is_public(key) and not hasattr(Exception, key) and not hasattr(tuple, key):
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
    for name, thing in _results().items():
        keys = (key for key in dir(thing) if is_public(key) and not hasattr(tuple, key))
        facts.update(f"{name}.{key}" for key in keys if hasattr(thing, key))
    return facts


def _results():
    """Things whose attributes no annotation leads to, named for what they are and not by their classes."""
    run = lt.simulate([-1, 1, 0], 1, boundary="periodic")
    chain = lt.simulate(lt.Piston(1), 1, model="toda")
    return {
        "Run": run,
        "RunSpec": run.spec,
        "Monitor": run.monitor,
        "Probes": run.probes,
        "Profile": lt.Profile([1, 2]),
        "Sweep": lt.Sweep([], [], True),
        "ChainState": lt.ChainState([0], [0, 1]),
        "a chain's run": chain,
        "a chain's spec": chain.spec,
        "a chain's model": chain.spec.model,
        "a chain's monitor": chain.monitor,
        "a chain's probes": chain.probes,
        "a chain's frame": chain.frame(-1),
        "a chain's time series": lt.time_series(chain, [1], 0, 1),
        "a chain's periodic wave": lt.periodic_wave(0, -1, 1, model="toda"),
        "a chain's solitary wave": lt.solitary_wave(0, amplitude=-1, model="toda"),
    }


_BUILT_BY_USERS = (
    *(lt.Binary, lt.Driven, lt.Polynomial, lt.PowerLaw, lt.Profile, lt.Riemann),
    *(lt.ChainState, lt.ChainStep, lt.Impact, lt.Mode, lt.Piston),
)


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
            with contextlib.redirect_stdout(io.StringIO()) as out, warnings.catch_warnings(action="ignore"):
                cli.app([*command.split(), "--json"], standalone_mode=False)
            facts.update(paths(json.loads(out.getvalue()), f"{command}: "))
    return facts


def _run(name, **more):
    data, t_end, options = (LATTICE_RUNS | CHAIN_RUNS)[name]
    with warnings.catch_warnings(action="ignore"):
        return lt.simulate(data, t_end, times=7, **options, **more)


def _digest(*arrays):
    return hashlib.sha256(b"".join(array.tobytes() for array in arrays)).hexdigest()[:20]


def bit_facts():
    facts = set()
    for name in LATTICE_RUNS | CHAIN_RUNS:
        run = _run(name)
        fields = [run.u] if name in LATTICE_RUNS else [run.r, run.v, run.x, run.probes.r, run.probes.v]
        if name.endswith("driven"):  # a signal's polynomials rest on this machine's LAPACK
            fields = [values.round(9) for values in fields]
        facts.add(f"{name}: {run.spec.method}, dt = {run.spec.dt!r}, {_digest(run.n, run.t, *fields)}")
        if run.blow_up:
            facts.add(f"{name}: onset {run.blow_up.onset!r}, time {run.blow_up.time!r}, site {run.blow_up.site}")
    return facts


def file_facts():
    """What another program finds in a run file, in NPZ and in each CSV. Sums have no promised bits, only names."""
    facts = set()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name in STORED_RUNS:
            run = _run(name, out="run.h5", overwrite=True)
            with h5py.File("run.h5") as file:
                members = []
                file.visit(members.append)
                shapes = {key: file[key].shape for key in members if isinstance(file[key], h5py.Dataset)}
                facts.update(f"{name}: h5 {key} {shape}" for key, shape in shapes.items())
                facts.update(f"{name}: h5 {key} = {value}" for key, value in file.attrs.items() if key != "version")
                facts.update(f"{name}: h5 {key} is {_digest(file[key][:])}" for key in ("u", "r", "v") if key in file)
            with np.load(lt.export(run, "run.npz", overwrite=True)) as arrays:
                facts.update(f"{name}: npz {key} {arrays[key].shape}" for key in arrays)
            for kind in ("profile", "spacetime", "monitors", "probes", "spectrum", "modes"):
                with contextlib.suppress(lt.InputError):  # it has no modes
                    header, *rows = Path(lt.export(run, "run.csv", kind=kind, overwrite=True)).read_text().splitlines()
                    facts.add(f"{name}: {kind}.csv has {len(rows)} rows of {header}")
    return facts


def prediction_facts():
    """To five digits, since they rest on LAPACK."""
    facts = set()
    for name, (data, model) in STEPS.items():
        report = analysis.predict(data, model=model)
        facts.add(f"{name}: {report.regime}")
        rows = (row for row in report.quantities.values() if row.predicted is not None)
        facts.update(f"{name}: {row.name} = {round(row.predicted, 5) + 0} by {row.theory}" for row in rows)
    return facts


KINDS = {
    "python": python_facts,
    "flags": flag_facts,
    "json": json_facts,
    "bits": bit_facts,
    "files": file_facts,
    "predictions": prediction_facts,
}

if __name__ == "__main__":
    print(json.dumps({kind: sorted(facts()) for kind, facts in KINDS.items()}, indent=0))
