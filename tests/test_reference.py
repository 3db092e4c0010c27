"""Every public argument and field is described, and the docstrings' examples run."""

import dataclasses
import doctest
import enum
import inspect
import pydoc
import re

import pytest
from public_names import public_methods, public_names, result_classes

NAMED = {f"{module.__name__}.{name}": each for module, names in public_names().items() for name, each in names.items()}
ALL = NAMED | {each.__name__: each for each in result_classes()}


def described(item, section):
    """The names in that section of its docstring that have a description."""
    found = re.search(rf"^{section}\n-+\n(.*?)(?=\n\n|\Z)", inspect.getdoc(item) or "", re.MULTILINE | re.DOTALL)
    entries = re.findall(r"^(\S.*?)(?: : .*)?\n {4}\S", found[1], re.MULTILINE) if found else []
    return [name.strip(" *") for entry in entries for name in entry.split(",")]


@pytest.mark.parametrize("name", [name for name, each in ALL.items() if not inspect.isclass(each)])
def test_a_function_describes_its_arguments_and_its_result(name):
    function = ALL[name]
    assert described(function, "Parameters") == list(inspect.signature(function).parameters)
    assert described(function, "Returns")


@pytest.mark.parametrize("name", [name for name, each in ALL.items() if inspect.isclass(each)])
def test_a_class_describes_its_arguments_or_its_fields(name):
    cls, fields = ALL[name], described(ALL[name], "Attributes")
    assert cls.__doc__
    assert not cls.__doc__.startswith(f"{cls.__name__}(")  # as a dataclass with none has
    if issubclass(cls, enum.Enum):
        assert fields == list(cls.__members__)
    elif fields and dataclasses.is_dataclass(cls):
        assert {field.name for field in dataclasses.fields(cls) if field.name[0] != "_"} <= set(fields)
    elif not fields and inspect.isfunction(cls.__init__):
        assert described(cls, "Parameters") == list(inspect.signature(cls).parameters)
    for method in public_methods(cls).values():
        assert described(method, "Parameters") == list(inspect.signature(method).parameters)[1:], method


@pytest.mark.parametrize("name", NAMED)
def test_help_shows_no_expanded_alias(name):
    assert not re.search(r"_SupportsArray|_NestedSequence|numpy\.dtype\[", pydoc.render_doc(NAMED[name]))


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name, each in NAMED.items() if ">>>" in (each.__doc__ or "")])
def test_an_example(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(NAMED[name]), {}, name, None, 0)
    failed, tried = doctest.DocTestRunner().run(example)
    assert tried
    assert not failed
