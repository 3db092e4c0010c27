"""Traveling waves: set one's parameters, see it and its stability, and launch it on the lattice."""

import asyncio
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from rich.table import Table
from rich.text import Text
from textual import work
from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.widgets import Input, Static

from ...analysis.nonlinear.stability import HillProblem, Spectrum, gather, has_spectrum
from ...exports.waves import WAVE_SUFFIXES, export_wave
from ...inputs.options import as_text, parse_number
from ...inputs.recipes import shell_command, wave_call
from ...lattice.models import model_option
from ...plots import waves as plots
from ...support.errors import LatticeError
from ...waves.base import TravelingWave
from ...waves.names import WAVE_KINDS, example_wave, make_wave
from ..background import in_background
from ..drawing.axes import short
from ..drawing.look import Look
from ..keys import Command, bindings
from ..widgets.bars import ChoiceBar
from ..widgets.forms import MODEL_CHOICES, Form, FormField
from ..widgets.plot import MainPlot, Plot
from ..widgets.save_dialog import SaveDialog
from ..widgets.screens import ModelScreen

_TIPS = {
    "mean": "The mean over a period.",
    "background": "The level ahead.",
    "speed": "In sites per unit time.",
    "amplitude": "From crest to trough.",
    "wavenumber": "Between 0 and pi.",
}
_NUDGE = 0.05
_SETTLE_SECONDS = 0.25  # before stability is computed, in case the parameters are still changing
_LAUNCH_SITES = 100  # a launched wave runs until it has gone about this far

WAVE_COMMANDS = {
    "Wave": [
        Command("space", "space", "launch", "Launch it on the lattice", "Launch"),
        Command("e", "e", "edit", "Edit the parameters", "Edit"),
        Command("plus,equals_sign,pageup", "+", "nudge(1)", "Raise the last edited parameter", "Nudge"),
        Command("minus,pagedown", "-", "nudge(-1)", "Lower the last edited parameter"),
        Command("x", "x", "export", "Export, or copy the command", "Export"),
    ],
    "Kinds": [
        Command(str(index + 1), str(index + 1), f"kind({index})", wave_type.title.capitalize())
        for index, (wave_type, _) in enumerate(WAVE_KINDS.values())
    ],
}


class WaveDialog(SaveDialog):
    def __init__(self, wave: TravelingWave, spectrum: Spectrum | None) -> None:
        texts = {name: as_text(value) for name, value in wave._arguments().items()}
        model = model_option(wave.model)
        recipes = {
            "command": shell_command(["wave", wave.kind], texts | ({"model": model} if model else {})),
            "Python": f"import lattice_tui as lt; wave = {wave_call(str(wave), model)}",
        }
        super().__init__("wave", WAVE_SUFFIXES, recipes)
        self._write = partial(export_wave, wave, spectrum=spectrum)

    def writer(self) -> Callable[[Path], object]:
        return self._write


class WavesScreen(ModelScreen):
    COMMANDS_BY_TOPIC = WAVE_COMMANDS
    ADVICE = "1-3 pick the kind of wave. It is solved anew as you type; in a field, PageUp and PageDown nudge it."
    OWN_KEY = "w"
    BINDINGS = bindings(WAVE_COMMANDS)

    def __init__(self, look: Look, launch: Callable[[Mapping[str, str]], None]) -> None:
        super().__init__(look)
        self._launch = launch
        self._kinds = ChoiceBar(look, "Waves", [wave_type.title for wave_type, _ in WAVE_KINDS.values()])
        hint = Static("+ and - nudge the last field you edited.", classes="hint")
        fields = [FormField(name, tip=tip) for name, tip in _TIPS.items()]
        model = FormField("model", hint="quadratic", tip="Any flux or chain.", choices=MODEL_CHOICES)
        self._form = Form(*fields, model, hint)
        self._profile, self._detail, self._facts = MainPlot(look, id="main"), Plot(look), Static(id="facts")
        self._kind, self._nudged = "periodic", "amplitude"
        self.wave: TravelingWave | None = None
        self._spectrum: Spectrum | None = None

    def compose(self) -> ComposeResult:
        yield self._kinds
        yield Horizontal(self._form, self._profile, id="top")
        yield Horizontal(self._facts, self._detail, id="lower")
        yield self.key_bar

    def on_mount(self) -> None:
        self.take_up_model()

    def take_up_model(self) -> None:
        self._form.fill({"model": self.run_model})
        self.action_kind(list(WAVE_KINDS).index(self._kind))

    def action_kind(self, index: int) -> None:
        self._kind = list(WAVE_KINDS)[index]
        self._kinds.choose(index)
        for name in _TIPS:
            self.query_one(f"#field-{name}").display = name in WAVE_KINDS[self._kind][0].parameters
        model = self._form.texts().get("model", "")
        start = example_wave(self._kind, model)
        self._nudged = "amplitude" if "amplitude" in start else "speed"
        self._form.fill(start | {"model": model})
        self._solve()

    def on_choice_bar_picked(self, event: ChoiceBar.Picked) -> None:
        self.action_kind(event.index)

    def action_edit(self) -> None:
        self.query_one(f"#{self._nudged}").focus()

    def action_nudge(self, direction: int) -> None:
        name = str(self.focused.id) if self.focused and self.focused.id in _TIPS else self._nudged
        if self.wave is not None:
            value = getattr(self.wave, name)
            step = _NUDGE if name == "wavenumber" or abs(value) >= _NUDGE * 2 or not value else abs(value) / 4
            self.query_one(f"#{name}", Input).value = short(value + direction * step)

    def on_input_changed(self, event: Input.Changed) -> None:
        name = str(event.input.id)
        if name in _TIPS and event.value:
            self._nudged = name
            if self._kind == "solitary" and name != "background":  # it takes a speed or an amplitude, not both
                other = "speed" if name == "amplitude" else "amplitude"
                with self.prevent(Input.Changed):
                    self.query_one(f"#{other}", Input).value = ""
        self._solve()

    def on_input_submitted(self) -> None:
        self.leave_form()

    def action_launch(self) -> None:
        if self.wave is not None:
            t_end = short(_LAUNCH_SITES / abs(self.wave.speed), 1)
            model = {name: text for name, text in self._form.texts().items() if name == "model"}
            self._launch({"wave": str(self.wave), "t_end": t_end, **model})

    def action_export(self) -> None:
        if self.wave is not None:
            self.app.push_screen(WaveDialog(self.wave, self._spectrum))

    @work(exclusive=True)
    async def _solve(self) -> None:
        """Solve for the wave, then its stability. A newer change cancels this between any two stages."""
        texts = self._form.texts()
        model = texts.pop("model", "quadratic")
        self._spectrum = None
        try:
            values = {name: parse_number(name, text) for name, text in texts.items()}
            self.wave = wave = await in_background(make_wave, self._kind, values, model)
        except LatticeError as error:
            self.wave = None
            self._form.blame(error)
            self._profile.show(None)
            self._detail.show(None)
            self._facts.update("There is no wave to show.")
            return
        self._form.blame(None)
        self._profile.show(plots.profile(wave))
        self._detail.show(plots.coefficients(wave))
        if not has_spectrum(wave):
            self._describe(wave, "not computed")
            return
        self._describe(wave, "computing ...")
        await asyncio.sleep(_SETTLE_SECONDS)
        try:
            scan, columns = HillProblem(wave).scan(), []
        except LatticeError:
            self._describe(wave, "unknown: too many harmonics")
            return
        while column := await in_background(next, scan, None):
            columns.append(column)
        self._spectrum = gather(columns)
        rate = self._spectrum.growth_rate
        self._describe(wave, f"UNSTABLE at rate {short(rate)}" if rate else "stable")
        if rate:
            self._detail.show(plots.growth(self._spectrum))

    def _describe(self, wave: TravelingWave, stability: str) -> None:
        effort = wave.convergence
        table = Table.grid(padding=(0, 1))
        for name in wave.properties:
            if name not in wave._arguments():
                table.add_row(name, short(getattr(wave, name), 10))
        table.add_row("residual", f"{short(effort.residual, 2)} with {effort.modes} modes")
        table.add_row("iterations", f"{effort.newton_iterations} Newton, {effort.gmres_iterations} GMRES")
        table.add_row("stability", Text(stability, "bold"))
        self._facts.update(table)
