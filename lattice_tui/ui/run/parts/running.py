"""Start, speed up, continue and check a run."""

from ....inputs.options import preset_options
from ....kernels.outcomes import Outcome
from ....lattice.presets import CHAIN_PRESETS, PRESETS
from ...keys import Command
from ..check import Check
from ..session import Session
from .base import Part

_SLOWEST, _FASTEST = 1 / 64, 64.0


class Running(Part):
    TOPIC = "Run"
    COMMANDS = [
        Command("space", "space", "play", "Start or pause", "Run"),
        Command("e", "e", "edit", "Edit the parameters and the model", "Edit"),
        Command("r", "r", "reset", "Reset to t = 0"),
        Command("c", "c", "go_on", "Continue to twice t_end"),
        Command("less_than_sign", "<", "speed(0.5)", "Slower"),
        Command("greater_than_sign", ">", "speed(2)", "Faster"),
        Command("f", "f", "full_speed", "Full speed on or off"),
        Command("k", "k", "check", "Check the error, by a repeat", "Check"),
    ]

    def play(self) -> None:
        player = self.bench.player
        if player.playing:
            player.pause()
        elif self.bench.form_is_edited:
            self.bench.start()
        else:
            if player.at_end:
                player.seek(0)
            player.play()

    def edit(self) -> None:
        self.bench.arrange(editing=True)
        self.bench.form.edit()

    def reset(self) -> None:
        player = self.bench.player
        self.bench.begin(Session(player.run.spec, player.session.options), play=False)

    async def go_on(self) -> None:
        player = self.bench.player
        if not player.session.ended:
            player.seek(len(player.run.t))
            player.play()
        elif player.session.run.outcome == Outcome.COMPLETED:
            await player.double()
            self.bench.fill_form()
        else:
            self.bench.complain(f"this run ended in {player.session.run.outcome}, and cannot go on")

    def speed(self, factor: float) -> None:
        player = self.bench.player
        player.speed, player.full_speed = min(max(player.speed * factor, _SLOWEST), _FASTEST), False

    def full_speed(self) -> None:
        self.bench.player.full_speed = not self.bench.player.full_speed

    def check(self) -> None:
        player = self.bench.player
        if player.run.t[-1] == 0:
            self.bench.inform("There is nothing to check yet; space runs.")
            return
        player.pause()
        self._set_check(check := Check(player.run))
        self.bench.follow_check(check)

    def cancel_check(self) -> None:
        if (check := self.bench.player.session.check) and check.verdict is None:
            self._set_check(None)

    def _set_check(self, check: Check | None) -> None:
        player, viewport = self.bench.player, self.bench.viewport
        player.session.check = check
        viewport.pins = tuple(pin._replace(check=check) if pin.run is player.run else pin for pin in viewport.pins)


class Regimes(Part):
    TOPIC = "Regimes"
    COMMANDS = [
        *(Command(str(k), str(k), f"preset({k - 1})", preset.title) for k, preset in enumerate(PRESETS.values(), 1)),
        Command("8", "8", f"preset({len(PRESETS)})", "Four chains, in turn"),
    ]

    def preset(self, index: int) -> None:
        name = list(PRESETS)[index] if index < len(PRESETS) else next(self.bench.chain_presets)
        self.bench.start(preset_options(name))
        if name in CHAIN_PRESETS:
            self.bench.inform(f"{CHAIN_PRESETS[name].title}; 8 gives the next.")
