"""What a part of the run screen is."""

from typing import ClassVar

from ...keys import Command
from ..bench import Bench


class Part:
    """Each command's action names a method. The screen is redrawn after it."""

    TOPIC: ClassVar[str]
    COMMANDS: ClassVar[list[Command]]

    def __init__(self, bench: Bench) -> None:
        self.bench = bench
