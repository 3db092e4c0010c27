"""Lay runs, times or parities over one another."""

import math

from ....lattice.initial import Riemann
from ...keys import Command
from ..scene import MOST_PINS, PROFILE, SPACETIME, Pin
from .base import Part


class Comparing(Part):
    TOPIC = "Compare"
    COMMANDS = [
        Command("p", "p", "pin", f"Pin this run; up to {MOST_PINS}", "Pin"),
        Command("n", "n", "nudge(1)", "Raise the right level, and run again", "Next", when="pinned step"),
        Command("N", "N", "nudge(-1)", "Lower the right level, and run again"),
        Command("D", "D", "difference", "Subtract the first pin", "Diff", when="pinned"),
        Command("P", "P", "unpin", "Clear the pins", "Unpin", when="pinned"),
        Command("a", "a", "switch('similarity')", "The axis n/t, at three times"),
        Command("y", "y", "switch('parity')", "Even and odd sites apart"),
    ]

    def pin(self) -> None:
        self.add(Pin(self.bench.player.run, self.bench.player.session.check))

    def add(self, pin: Pin) -> None:
        """Add a pin, in place of an earlier pin of the same run, or if need be of the oldest."""
        viewport = self.bench.viewport
        pins = [pin if each.run.spec is pin.run.spec else each for each in viewport.pins]
        pins += [pin] * all(each is not pin for each in pins)
        viewport.pins = tuple(pins[-MOST_PINS:])
        words = f"Pinned up to t = {pin.run.t[-1]:.5g}" + ", in place of the oldest pin" * (len(pins) > MOST_PINS)
        is_unlike = not self.bench.scene.can_show(pin)
        self.bench.inform(words + (". It is drawn only with runs of its own kind." if is_unlike else "."))

    def unpin(self) -> None:
        viewport = self.bench.viewport
        viewport.pins = ()
        if "difference" in viewport.switches:
            viewport.switch("difference")

    def nudge(self, direction: int) -> None:
        step, texts = self.bench.player.run.spec.initial, self.bench.player.session.options
        if not (isinstance(step, Riemann) and texts):
            self.bench.complain("Only a step of a scalar lattice can be nudged.")
            return
        size = 10 ** math.floor(math.log10(abs(step.u_minus) or 1)) / 20
        self.bench.start(texts | {"u_plus": f"{round(step.u_plus / size + direction, 9) * size:.12g}"})

    def difference(self) -> None:
        viewport = self.bench.viewport
        if not viewport.pins:
            self.bench.inform("Pin a run with p first.")
            return
        viewport.switch("difference")
        viewport.view = SPACETIME if viewport.view == SPACETIME else PROFILE

    def switch(self, name: str) -> None:
        self.bench.viewport.switch(name)
        self.bench.viewport.view = PROFILE
