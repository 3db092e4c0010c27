"""Options that several commands share."""

import functools
import inspect
from collections.abc import Callable, Collection, Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from ..inputs.options import RUN_OPTIONS, Option, flag
from ..inputs.parameters import with_assignments
from ..support.errors import InputError
from ..support.paths import output_path

Json = Annotated[bool, typer.Option("--json", help="Print one JSON object, and nothing else, on standard output.")]
Force = Annotated[bool, typer.Option("--force", help="Replace output files that exist.")]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=X", help="A value for a parameter of a formula. It may be repeated."),
]
RunFile = Annotated[str, typer.Argument(metavar="FILE", help="A run file.")]
Command = Callable[..., None]


def text_option(metavar: str, help_text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=help_text, show_default=False)


def with_run_options(names: Iterable[str] = RUN_OPTIONS) -> Callable[[Command], Command]:
    """Give a command these run options. With a model comes --set, whose values go into the formulas' text."""
    return with_options({name: RUN_OPTIONS[name] for name in names})


def with_options(chosen: Mapping[str, Option], repeatable: bool = False) -> Callable[[Command], Command]:
    """Give a command these options, which reach it in its parameter `options`: each as text, or a list of texts."""
    value: Any = list[str] | None if repeatable else str | None
    has_set = "model" in chosen and not repeatable

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def gather(**given: Any) -> None:
            texts = {name: text for name in chosen if (text := given.pop(name, None)) is not None}
            command(options=with_assignments(texts, given.pop("assigned", None) or ()) if has_set else texts, **given)

        keyword = inspect.Parameter.KEYWORD_ONLY
        parameters = []
        for name, option in chosen.items():
            kind = Annotated[value, text_option(option.metavar, option.help, flag(name))]
            parameters.append(inspect.Parameter(name, keyword, default=None, annotation=kind))
        if has_set:
            parameters.append(inspect.Parameter("assigned", keyword, default=None, annotation=Set))
        own = inspect.signature(command).parameters
        parameters += [parameter.replace(kind=keyword) for name, parameter in own.items() if name != "options"]
        gather.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        gather.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return gather

    return decorate


def claim_outputs(
    outputs: Iterable[tuple[str | None, Collection[str]]], force: bool, inputs: Iterable[str | None] = ()
) -> None:
    """Check every (path, allowed suffixes) before the work starts, and that none is another's or an input's."""
    taken = {Path(path).resolve() for path in inputs if path}
    for path, suffixes in outputs:
        if path is not None:
            if Path(path).resolve() in taken:
                raise InputError(f"{path} is named twice; each output needs a file of its own")
            taken.add(output_path(path, force, suffixes).resolve())
