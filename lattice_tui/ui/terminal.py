"""Textual's hold on the terminal, with two of its habits mended."""

import re
import sys
from collections.abc import Iterable
from typing import Any

from textual._xterm_parser import XTermParser
from textual.drivers import linux_driver
from textual.message import Message

_ESCAPE_THEN_KEY = re.compile(r"\x1b(?=[^\[O])")  # every sequence that a key or the mouse sends goes on with [ or O
_ESCAPE_KEY = "\x1b[27u"  # in the Kitty protocol's form, which cannot be mistaken


class KeyParser(XTermParser):
    """A parser that keeps Escape apart from a key close after it. Textual's reads Alt, which no command here has."""

    _after_escape = False

    def feed(self, data: str) -> Iterable[Message]:
        waiting = "\x1b" * self._after_escape  # which the parser has been given already
        self._after_escape = data.endswith("\x1b")
        return super().feed(_ESCAPE_THEN_KEY.sub(_ESCAPE_KEY, waiting + data)[len(waiting) :])

    def tick(self) -> Iterable[Message]:
        for message in super().tick():
            self._after_escape = False
            yield message


class TerminalDriver(linux_driver.LinuxDriver):
    """A driver that draws on standard output and not on standard error, which may be a log."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._file = sys.__stdout__
        vars(linux_driver)["XTermParser"] = KeyParser  # the driver has no other way to be given one
