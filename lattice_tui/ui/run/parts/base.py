"""What a part of the run screen is."""

from typing import ClassVar

from ...keys import Command
from ..bench import Bench


class Part:
    """A group of commands. Each one's action names a method, after which the screen is redrawn."""

    TOPIC: ClassVar[str]
    COMMANDS: ClassVar[list[Command]]

    def __init__(self, bench: Bench) -> None:
        self.bench = bench
