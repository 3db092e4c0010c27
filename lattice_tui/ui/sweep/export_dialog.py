"""Export the sweep on the screen."""

from collections.abc import Callable, Mapping
from keyword import iskeyword
from pathlib import Path
from typing import TYPE_CHECKING

from ...inputs.options import CHAIN_OPTIONS
from ...inputs.recipes import shell_command
from ...support.paths import FIGURE_SUFFIXES
from ...sweeps.grid import SWEEP_OPTIONS, split_values
from ...sweeps.table import Sweep
from ..widgets.save_dialog import SaveDialog

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def figure_of(table: Sweep, kind: str) -> "Figure":
    from ... import figures  # matplotlib takes a while to import

    return figures.sweep(table, kind=kind)


class SweepDialog(SaveDialog):
    """A dialog that exports a sweep's table, or the figure `kind` that the screen shows."""

    def __init__(self, table: Sweep, texts: Mapping[str, str], kind: str) -> None:
        super().__init__("sweep", (*FIGURE_SUFFIXES, ".csv"), {"command": _command(texts), "Python": _call(texts)})
        self._table, self._kind = table, kind

    def writer(self) -> Callable[[Path], object]:
        def write(target: Path) -> None:
            if target.suffix.lower() == ".csv":
                self._table.save(target, overwrite=True)
            else:
                from ...figures.drawing import save

                save(figure_of(self._table, self._kind), target)

        return write


def _command(texts: Mapping[str, str]) -> str:
    own = {name: text for name, text in texts.items() if name not in SWEEP_OPTIONS | CHAIN_OPTIONS}
    words = [word for name, text in own.items() for word in ("--set", f"{name}={text}")]
    return shell_command(["sweep", *words], {name: text for name, text in texts.items() if name not in own})


def _call(texts: Mapping[str, str]) -> str:
    keywords = []
    for name, text in texts.items():
        values = split_values(name, [text])
        literal = repr(values if len(values) > 1 else values[0])
        keywords.append(f"**{{{name!r}: {literal}}}" if iskeyword(name) else f"{name}={literal}")
    return f"import lattice_tui as lt; table = lt.sweep({', '.join(keywords)})"
