"""The `lattice-tui` command."""

import atexit
import gc
import os
import sys
import warnings
from typing import Annotated

import typer

from ..support.errors import InputError, LatticeError, LatticeWarning, reason
from ..support.version import __version__
from .output import Exit, complain
from .reproduce import reproduce
from .runs import check, export, info, resume, run
from .sweep import sweep
from .theory import compare, predict
from .view import view
from .wave import wave

_OBJECTS_BETWEEN_COLLECTIONS = 100_000  # at Python's own 700, collecting takes a tenth of a short command

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for command in (view, run, resume, check, export, predict, compare, wave, sweep, reproduce, info):
    app.command()(command)


@app.callback(invoke_without_command=True)
def start(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version and exit.")] = False,
) -> None:
    """Shocks, traveling waves and blow-up on the lattice 2 du_n/dt + u_{n+1}^2 - u_{n-1}^2 = 0.

    With no command it opens the terminal UI.
    """
    if version:
        print(f"lattice-tui {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        view()


def _run_command() -> None:
    with warnings.catch_warnings(action="default", category=LatticeWarning):
        warnings.simplefilter("ignore", DeprecationWarning)  # one library's, to another: nothing that a user can mend
        warnings.showwarning = lambda message, *_, **__: complain(f"warning: {message}")
        try:
            app(prog_name="lattice-tui")
        finally:
            sys.stdout.flush()  # now, while a failure can still be reported


def main() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # nor need it search them all for cycles on its way out
    for stream in (sys.stdout, sys.stderr):  # a file's name must not crash a report in a narrow locale
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        _run_command()
    except LatticeError as error:
        complain(f"error: {error}")
        sys.exit(Exit.BAD_INPUT if isinstance(error, InputError) else Exit.FAILURE)
    except MemoryError:
        complain("error: out of memory; ask for fewer sites or frames")
        sys.exit(Exit.FAILURE)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python tries again on its way out
        complain(f"error: cannot {f'use {error.filename}' if error.filename else 'write the output'}: {reason(error)}")
        sys.exit(Exit.FAILURE)
