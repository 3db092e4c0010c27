"""The footer: the keys that matter now, as many as there is room for."""

from collections.abc import Sequence

from rich.segment import Segment
from textual import events

from ..drawing.charts import Row
from ..keys import Command
from .rows import RowWidget


class KeyBar(RowWidget):
    _commands: Sequence[Command] = ()
    _placed: Sequence[Sequence[Command]] = ()

    def show(self, commands: Sequence[Command]) -> None:
        if commands != self._commands:
            self._commands = commands
            self.redraw()

    def draw_rows(self, width: int, height: int) -> list[Row]:
        commands = list(self._commands)
        while len(placed := _flowed(commands, width)) > height and any(each.spare for each in commands):
            commands.remove(max(commands, key=lambda each: each.spare))
        self._placed = placed[:height]
        return [[part for command in row for part in self._entry(command)] for row in self._placed]

    def on_click(self, event: events.Click) -> None:
        end = 0
        for command in self._placed[event.y] if event.y < len(self._placed) else ():
            if event.x < (end := end + _width(command)):
                self.app.simulate_key(command.keys.partition(",")[0])
                return

    def _entry(self, command: Command) -> Row:
        return [Segment(f" {command.label}", self.look.key_style), Segment(f" {command.footer} ")]


def _flowed(commands: Sequence[Command], width: int) -> list[list[Command]]:
    rows: list[list[Command]] = [[]]
    for command in commands:
        if sum(map(_width, [*rows[-1], command])) > width + 1:  # the last space may be cut
            rows.append([])
        rows[-1].append(command)
    return rows


def _width(command: Command) -> int:
    return len(command.label) + len(command.footer) + 3
