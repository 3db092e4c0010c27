"""Show a matplotlib figure in the terminal itself, by Sixel or Kitty graphics.

A terminal can be asked what it supports only while Textual is not reading it, so the UI steps aside. Asking at the
start would delay the first frame, and swallow keys typed ahead.
"""

import io
import os
import re
import select
import sys
import termios
import tty
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from rich.console import Console
from textual.app import App, SuspendNotSupported

from ..support.errors import LatticeError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_PIXELS = 1000  # in width and in height; xterm shows nothing of a larger Sixel picture
_SEQUENCE_SECONDS = 0.05
_LACKING = (
    "This terminal shows neither Sixel nor Kitty graphics, or tmux does not pass them on. "
    "Kitty, WezTerm, foot, iTerm2 and xterm -ti vt340 do; x exports the figure to a file."
)


def show_figure(app: App[Any], draw: Callable[[], "Figure"]) -> None:
    try:
        with app.suspend():
            problem = _show(draw)
    except SuspendNotSupported:
        problem = _LACKING
    if problem:
        app.notify(problem, severity="warning", timeout=10, markup=False)


def _show(draw: Callable[[], "Figure"]) -> str:
    """Show the figure until a key is pressed. A problem is returned, since raising would leave the UI suspended."""
    from textual_image import renderable  # which asks the terminal
    from textual_image.widget import get_cell_size  # type: ignore[attr-defined]

    if renderable.Image not in (renderable.SixelImage, renderable.TGPImage):
        return _LACKING
    console, picture = Console(file=sys.__stdout__), io.BytesIO()
    with console.screen(hide_cursor=False):
        console.print("Drawing ...", end="\r")
        try:
            draw().savefig(picture, format="png", dpi=150)
        except (LatticeError, MemoryError) as error:
            return str(error) or "out of memory"
        columns, rows = console.width, console.height - 2
        if renderable.Image is renderable.SixelImage:
            cell = get_cell_size()
            columns, rows = min(columns, _MOST_PIXELS // cell.width), min(rows, _MOST_PIXELS // cell.height)
        console.size = columns, rows
        with console.capture() as captured:
            console.print(renderable.Image(picture, width="auto", height="auto"))
        console.file.write(with_colours_selected(captured.get()))
        console.print("Any key goes back.", end=" ")
        _wait_for_a_key()
    return ""


def with_colours_selected(sixels: str) -> str:
    """The Sixel text with each colour selected once defined. textual-image 0.12 omits that, and xterm needs it."""
    return re.sub(r"(#\d+);2;\d+;\d+;\d+", r"\g<0>\1", sixels)


def _wait_for_a_key() -> None:
    """Read one key. Ctrl+C is a key like any other, and an arrow is several bytes."""
    terminal = sys.stdin.fileno()
    before = termios.tcgetattr(terminal)
    try:
        tty.setraw(terminal, termios.TCSANOW)
        if os.read(terminal, 1) == b"\x1b" and select.select([terminal], [], [], _SEQUENCE_SECONDS)[0]:
            termios.tcflush(terminal, termios.TCIFLUSH)
    finally:
        termios.tcsetattr(terminal, termios.TCSANOW, before)
