"""Show a matplotlib figure in the terminal itself, by Sixel or Kitty graphics.

A terminal can be asked what it supports only while Textual is not reading it, so the UI steps aside. Asking at the
start would delay the first frame, and swallow keys typed ahead.
"""

import io
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from rich.console import Console
from textual.app import App, SuspendNotSupported

from ..support.errors import LatticeError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_PIXELS = 1000  # each way; xterm shows nothing of a larger Sixel picture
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
    """Returns what went wrong, since an exception would leave the UI suspended."""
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
        console.print(renderable.Image(picture, width="auto", height="auto"))
        console.print("Enter goes back.", end=" ")
        sys.stdin.readline()
    return ""
