"""The form for a sweep: any one or two of its numbers may be ranges, a model's own among them."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from textual.app import ComposeResult
from textual.widgets import Input, Static

from ...inputs.options import CHAIN_OPTIONS, as_text
from ...inputs.starts import STARTS, starts_for
from ...lattice.models import parameter_defaults, parameter_values, parameters_in
from ...support.errors import InputError, LatticeError
from ...sweeps.grid import SWEEP_OPTIONS, Point, grid, split_values
from ...sweeps.table import parameter_names
from ..widgets.forms import MODEL_CHOICES, Form, FormField

_DATA = {name: text for start in STARTS for name, text in start.swept.items()}
_SETTINGS = {"t_end": "1000", "t_max": "4000", "accuracy": "1e-3"}
_STARTS = sorted({start.name for start in STARTS if start.swept}, reverse=True)
_FIXED = ("start", *_DATA, *_SETTINGS, "model")
_MOST_POINTS = 20_000


class Plan(NamedTuple):
    texts: dict[str, str]
    points: list[Point]
    axes: tuple[str, ...]  # one for a curve, and two for a map


class SweepForm(Form):
    def __init__(self) -> None:
        super().__init__()
        self.legend = Static(classes="hint")
        self._own: dict[str, FormField] = {}  # for the model's parameters
        self._given: dict[str, str] = {}  # their values in its text

    def compose(self) -> ComposeResult:
        yield FormField("start", "step", tip="What sets the chain going.", choices=_STARTS)
        for name, text in (_DATA | _SETTINGS).items():
            yield FormField(name, text, tip=(SWEEP_OPTIONS | CHAIN_OPTIONS)[name].help)
        yield FormField("model", hint="quadratic", tip=SWEEP_OPTIONS["model"].help, choices=MODEL_CHOICES)
        yield self.legend

    def set_model(self, model: str) -> None:
        with self.prevent(Input.Changed):
            self._input("model").value = model
        self._follow_the_model()

    def restore(self, texts: Mapping[str, str]) -> None:
        fixed = {name: text for name, text in texts.items() if name in _FIXED}
        self.fill(_DATA | {"start": "piston" if "piston" in texts else "step", **fixed})
        self._follow_the_model()
        for name, field in self._own.items():
            with self.prevent(Input.Changed):
                field.input.value = texts.get(name, "")

    def edit(self) -> None:
        self._input(self._data[0]).focus()

    def plan(self, texts: Mapping[str, str] | None = None) -> Plan | None:
        """The sweep that these texts describe, by default the form's own. If there is none, the form says why."""
        self._follow_the_model()
        try:
            plan = self._plan(dict(texts or self.texts()))
        except LatticeError as error:
            self.blame(error)
            return None
        self.blame(None)
        return plan

    def _plan(self, texts: dict[str, str]) -> Plan:
        if texts.pop("start", "step") not in _STARTS:
            raise InputError(f"start must be {' or '.join(_STARTS)}", "start")
        for name in set(self._data) - texts.keys():
            raise InputError(f"{name} needs a value, or a range like 0.1:0.9:9", name)
        values = {name: split_values(name, [text]) for name, text in texts.items()}
        varied = [name for name, each in values.items() if len(set(each)) > 1]
        if "model" in varied:
            raise InputError("model takes one value here; `lattice-tui sweep` varies it", "model")
        if len(varied) > 2:
            raise InputError(f"{', '.join(varied)} all vary; give one range for a curve, or two for a map")
        if math.prod(map(len, values.values())) > _MOST_POINTS:
            raise InputError(f"this screen takes {_MOST_POINTS:,} points; `lattice-tui sweep` takes more")
        points = grid(values)
        return Plan(texts, points, tuple(name for name in parameter_names(points) if name in varied) or self._data[-1:])

    @property
    def _data(self) -> tuple[str, ...]:
        starts = starts_for(self._input("model").value)
        start = starts.get(self._input("start").value.strip(), starts["step"])
        return tuple(start.swept or starts["step"].swept)

    def _input(self, name: str) -> Input:
        return self.query_one(f"#{name}", Input)

    def _follow_the_model(self) -> None:
        """Give each of the model's parameters a form field, which starts from the value in the model's text."""
        model = self._input("model").value
        self.query_one("#field-start").display = len(starts_for(model)) > 1
        for name in _DATA:
            self.query_one(f"#field-{name}").display = name in self._data
        names, given = [], self._given
        with suppress(LatticeError):  # it is still being typed
            names, given = [name for name in parameters_in(model) if name not in _FIXED], parameter_values(model)
        for name in names:
            if name not in self._own:
                self._own[name] = FormField(name, id=f"own-{len(self._own)}")
                self.mount(self._own[name], before=self.legend)
            self._own[name].input.placeholder = as_text(parameter_defaults(model).get(name, ""))
            if given.get(name) != self._given.get(name):
                with self.prevent(Input.Changed):
                    self._own[name].input.value = given.get(name, "")
        for name, field in self._own.items():
            field.display = name in names
        self._given = given
