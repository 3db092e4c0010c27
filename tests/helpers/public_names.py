"""What the reference covers: the public names, the classes that they return, and their methods."""

import inspect
import re
import sys
from functools import cache

import lattice_tui
from lattice_tui import analysis, figures, kernels
from lattice_tui.lattice import records

_BASES = ("TravelingWave", "Model", "RunSpec", "InitialData")  # no result is just one of these


@cache
def public_names():
    modules = (lattice_tui, analysis, figures, kernels)
    found = {module: {name: getattr(module, name) for name in module.__all__} for module in modules}
    return {module: {name: each for name, each in names.items() if callable(each)} for module, names in found.items()}


def public_methods(cls):
    methods = inspect.getmembers(cls, inspect.isfunction)
    return {
        name: method
        for name, method in methods
        if (name == "__call__" or not name.startswith("_")) and method.__module__.startswith("lattice_tui")
    }


@cache
def result_classes():
    """Those that public things return or hold, and that have no public name themselves."""
    named = [inspect.unwrap(each) for members in public_names().values() for each in members.values()]
    found, waiting = [], [*named, records.Monitor, records.ChainMonitor, records.Probes, records.ChainProbes]
    while waiting:
        item = waiting.pop()
        if item in found:
            continue
        found.append(item)
        if inspect.isclass(item):
            waiting += public_methods(item).values()
            types = " ".join(re.findall(r"^\w[\w, ]* : (.*)", inspect.getdoc(item) or "", re.MULTILINE))
        else:
            types = str(item.__annotations__.get("return", ""))
        waiting += [cls for word in re.findall(r"[A-Z]\w+", types) if (cls := _class_named(word, item))]
    return [each for each in found if inspect.isclass(each) and each not in named]


def _class_named(word, user):
    """As its user's module knows it, or that of a base class."""
    for owner in getattr(user, "__mro__", [user]):
        cls = getattr(sys.modules[owner.__module__], word, None)
        if inspect.isclass(cls) and cls.__module__.startswith("lattice_tui") and word not in _BASES:
            return cls
    return None
