"""What this terminal can show, and the colours and characters that we use on it."""

import locale
import os
import unicodedata
from dataclasses import dataclass
from functools import cache

import numpy as np
from rich.segment import Segment
from rich.style import Style
from textual.color import Color
from textual.filter import LineFilter
from textual.theme import Theme

from ...analysis import Regime
from ...plots.panel import Role

GLYPHS = ("braille", "block", "ascii")
SHADES = " .,:-=+*#%@"  # of a map with no colours
_VIRIDIS_STOPS = np.array([(68, 1, 84), (59, 82, 139), (33, 145, 140), (94, 201, 98), (253, 231, 37)])
VIRIDIS = [
    "#" + "".join(f"{round(np.interp(position, range(5), channel)):02x}" for channel in _VIRIDIS_STOPS.T)
    for position in np.linspace(0, 4, 29)
]

DARK = Theme(
    name="lattice",
    primary="#5FAFFF",
    secondary="#5FD7AF",
    accent="#FFAF5F",
    warning="#FFD75F",
    error="#FF5F5F",
    success="#5FD7AF",
    foreground="#DADADA",
    background="#121212",
    surface="#1C1C1C",
    panel="#303030",
    variables={"footer-background": "#1C1C1C"},
)

# Each in full colour, then as one of the terminal's own 16.
_ROLE_COLOURS: dict[Role, tuple[str, str]] = {
    "data": ("#5FAFFF", "cyan"),
    "second": ("#5FD7AF", "green"),
    "third": ("#D787D7", "magenta"),
    "fourth": ("#EEEEEE", "default"),
    "theory": ("#FFAF5F", "yellow"),
    "paper": ("#D7D7AF", "default"),
    "alarm": ("#FF5F5F", "red"),
    "guide": ("#8A8A8A", "default"),
}
# Each as a letter, in full colour, and as one of the terminal's own 16.
_REGIMES: dict[str, tuple[str, str, str]] = {
    "": ("?", "#585858", "default"),  # run, but unclear
    Regime.BINARY: ("b", "#FFAFD7", "bright_magenta"),
    Regime.INFLECTION: ("i", "#AFD75F", "bright_green"),
    Regime.CONSTANT: ("=", "#808080", "bright_black"),
    Regime.SS: ("|", "#BCBCBC", "default"),
    Regime.RW: ("r", "#5FAF87", "green"),
    Regime.DSW: ("d", "#5F87D7", "blue"),
    Regime.DSW_SS_RW: ("s", "#AF87D7", "magenta"),
    Regime.TDSW: ("t", "#87D7D7", "cyan"),
    Regime.US: ("u", "#D7AF5F", "yellow"),
    Regime.BLOW_UP: ("x", "#D75F5F", "red"),
    Regime.RW_RW: ("r", "#5FAF87", "green"),
    Regime.RW_DSW: (">", "#87D7D7", "cyan"),
    Regime.DSW_RW: ("<", "#AF87D7", "magenta"),
    Regime.DSW_DSW: ("d", "#5F87D7", "blue"),
    Regime.GAP: ("g", "#D7AF5F", "yellow"),
    Regime.WAKE: ("w", "#FFAFD7", "bright_magenta"),
}


@dataclass
class Look:
    glyphs: str
    full_colour: bool  # 256 colours or more

    def style(self, role: Role) -> Style:
        return _coloured(_ROLE_COLOURS[role][not self.full_colour])

    @property
    def key_style(self) -> Style:
        """The style of a key's name. With 16 colours it is only bold, since none can be read on every background."""
        return Style(bold=True) + (self.style("theory") if self.full_colour else None)

    def regime_colour(self, regime: str) -> str:
        return _REGIMES[regime][1 if self.full_colour else 2]

    def regime_letter(self, regime: str) -> str:
        return _REGIMES[regime][0]

    @property
    def paints(self) -> bool:
        """Whether maps can be drawn in colours and half blocks, and not in letters."""
        return self.full_colour and self.glyphs != "ascii"


@cache
def _coloured(colour: str) -> Style:
    return Style(color=colour)


def speaks_utf8() -> bool:
    # Python takes a locale that is not installed for UTF-8, so go by its name first.
    ctype = os.environ.get("LC_CTYPE", "").replace("C.UTF-8", "")
    name = os.environ.get("LC_ALL") or ctype or os.environ.get("LANG", "")
    encoding = name.partition(".")[2].partition("@")[0] or locale.getencoding()
    return encoding.lower().replace("-", "") == "utf8"


class AsciiFilter(LineFilter):
    """Replaces each character outside ASCII, cell for cell, in everything that Textual draws."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [s if s.text.isascii() else s._replace(text="".join(map(_ascii, s.text))) for s in segments]


_LOOK_ALIKES = {
    "-": "─▔▁−–—╸╺",
    "=": "━",
    "|": "│┃▏▕▎▊▌▐┊",
    "#": "█",
    ">": "▶→›❯",
    "<": "←",
    "v": "▼↓",
    "^": "▲↑",
    ".": "·…",
    "x": "×",
    "o": "●",
    "~": "±",
}


@cache
def _ascii(character: str) -> str:
    if character.isascii():
        return character
    for plain, fancy in _LOOK_ALIKES.items():
        if character in fancy:
            return plain
    if "\u2500" <= character <= "\u259f":
        return "+" if character < "\u2580" else " "
    return ("?" if unicodedata.category(character)[0] == "L" else " ") * Segment(character).cell_length
