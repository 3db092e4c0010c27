"""The form for a run's parameters, with the predicted regime."""

from collections.abc import Mapping

from rich.text import Text
from textual.app import ComposeResult
from textual.widgets import Collapsible, Input, Static

from ...analysis.regimes import quadratic_regime
from ...inputs.options import (
    CHAIN_OPTIONS,
    CHAIN_STEP_OPTIONS,
    DATA_SOURCES,
    MODE_OPTIONS,
    RUN_OPTIONS,
    STEP_OPTIONS,
    as_text,
    parse_options,
    spec_from_options,
)
from ...kernels.codes import METHODS
from ...lattice.chain_data import ChainStep, Piston
from ...lattice.initial import Riemann
from ...lattice.models import known_of, names_a_chain
from ...runs.spec import RunSpec
from ...support.errors import InputError, LatticeError
from ..drawing.look import Look
from ..widgets.fields import MODEL_CHOICES, Field, Form
from ..widgets.regime_map import RegimeMap

_COMMON = ("u_minus", "u_plus", "t_end", "model")
_NOT_ON_A_CHAIN = (*STEP_OPTIONS, "binary", "formula")
# A chain's field "start" picks which of these are shown. It is no option of the run.
_STARTS = {"piston": ("piston",), "step": CHAIN_STEP_OPTIONS, "impact": ("impact",), "mode": MODE_OPTIONS}
_FIRST_VALUES = {"u_minus": "1", "u_plus": "0.5", "piston": "1", "v_minus": "1", "impact": "1", "mode": "1"}
_HINTS = {"model": "quadratic", "boundary": "infinite", "method": "auto", "initial": "file", "drive": "file"}
_HINTS |= dict.fromkeys(("sites", "dt", "times", "threshold", "threads", "decimal"), "auto")
_HINTS |= {"binary": "a,b", "wave": "see w", "probes": "n,n", "t_end": "1000"}
_HINTS |= {"accuracy": "like 1e-6", "formula": "in n", "amplitude": "1", "springs": "32", "start": "see More"}
_HINTS |= dict.fromkeys(CHAIN_STEP_OPTIONS, "0")
_CHOICES = {"model": MODEL_CHOICES, "boundary": ("infinite", "periodic", "free", "fixed"), "method": METHODS}
_CHOICES["start"] = tuple(_STARTS)
_TIPS = {name: option.help for name, option in RUN_OPTIONS.items()} | {"start": "What sets the chain going."}


class RunForm(Form):
    def __init__(self, look: Look) -> None:
        super().__init__()
        self._look = look
        self._as_run: Mapping[str, str] | None = None
        self._is_over_theory = False

    def mark_as_run(self) -> None:
        """From now on the form says so if it differs from the run on the screen."""
        self._as_run = self.texts()
        self._label(self._regime)

    def _label(self, regime: Text) -> None:
        self._regime = regime
        start = Text("regime    ") if self._as_run in (None, self.texts()) else Text("not run   ", "bold")
        self.query_one("#regime", Static).update(start + regime, layout=False)

    def compose(self) -> ComposeResult:
        yield from map(self._field, _COMMON)
        yield Static(id="regime")
        yield RegimeMap(self._look)
        yield Collapsible(title="More")

    def _field(self, name: str) -> Field:
        return Field(name, self._folded.get(name, ""), _HINTS.get(name, ""), _TIPS[name], _CHOICES.get(name, ()))

    async def on_collapsible_expanded(self) -> None:
        """The rare fields are built on first sight, since they would double the time to the first frame."""
        contents = self.query_one(Collapsible.Contents)
        if not contents.children:
            rare = [name for name in RUN_OPTIONS if name not in (*_COMMON, *CHAIN_OPTIONS, "preset")]
            rare.sort(key=lambda name: name != "accuracy")
            await contents.mount_all(map(self._field, rare))
            self._show_what_applies()
        self.call_after_refresh(self.scroll_to_widget, self.query_one(Collapsible), top=True, animate=False)

    def make_room(self, for_theory: bool) -> None:
        """The table of theory takes the map's place."""
        self._is_over_theory = for_theory
        self.set_class(for_theory, "-over-theory")
        self._show_what_applies()

    def fold(self) -> None:
        self.query_one(Collapsible).collapsed = True
        self.call_after_refresh(self.scroll_home, animate=False)

    def texts(self) -> dict[str, str]:
        """Other initial data takes the place of the step, and typing a step takes it back."""
        texts = super().texts()
        left_out = {"start", *(_NOT_ON_A_CHAIN if self._has_a_chain else ())}
        if any(name in texts for name in DATA_SOURCES if name not in left_out):
            left_out |= {*STEP_OPTIONS, *CHAIN_OPTIONS}
        return {name: text for name, text in texts.items() if name not in left_out}

    def fill(self, texts: Mapping[str, str]) -> None:
        start = next((start for start, names in _STARTS.items() if texts.keys() & names), "")
        self._build_for(texts.get("model", ""))
        super().fill({**texts, "start": start})
        self._show_what_applies()
        self._count_the_rare()
        self.check()

    def _count_the_rare(self) -> None:
        changed = sum(name not in (*_COMMON, *CHAIN_OPTIONS) for name in self.texts())
        self.query_one(Collapsible).title = f"More ({changed} set)" if changed else "More"

    def edit(self) -> None:
        """Focus the number that is most often changed."""
        shown = {field.name: field for field in self.fields if field.display}
        next(shown[name] for name in ("u_plus", "v_minus", *_STARTS, "start") if name in shown).input.focus()

    @property
    def _has_a_chain(self) -> bool:
        return names_a_chain(super().texts().get("model", ""))

    def _build_for(self, model: str) -> None:
        if names_a_chain(model) and not self.query("#field-start"):
            self.mount_all([self._field(name) for name in ("start", *CHAIN_OPTIONS)], before="#field-t_end")

    def _show_what_applies(self) -> list[Field]:
        """Returns the fields of the initial data that are shown."""
        fields, is_chain = {str(field.name): field for field in self.fields}, self._has_a_chain
        data = _STARTS.get(fields["start"].input.value.strip(), ()) if is_chain else STEP_OPTIONS[:2]
        hidden = {*CHAIN_OPTIONS, *(_NOT_ON_A_CHAIN if is_chain else ["start"])} - {*data}
        for name, field in fields.items():
            field.display = name not in hidden
        self.query_one(RegimeMap).display = not (is_chain or self._is_over_theory)
        return [fields[name] for name in data]

    def _follow_the_model(self) -> None:
        """Another kind of lattice, or of start, brings other fields. They begin with something to run."""
        self._build_for(super().texts().get("model", ""))
        has_other_data = bool(self.texts().keys() & DATA_SOURCES)
        if self._has_a_chain and not has_other_data:
            start = self.query_one("#field-start", Field).input
            start.value = start.value or ("" if start.has_focus else next(iter(_STARTS)))
        data = self._show_what_applies()
        if not (has_other_data or any(field.input.value for field in data)):
            for field in data:
                field.input.value = _FIRST_VALUES.get(str(field.name), "")

    def check(self) -> RunSpec | None:
        """The run that the form describes; if there is none, the form says why."""
        spec = None
        try:
            if super().texts().get("start", "step") not in _STARTS:
                raise InputError(f"start must be one of {', '.join(_STARTS)}", "start")
            spec = spec_from_options(parse_options(self.texts()))
            self.blame(None)
        except LatticeError as error:
            self.blame(error)
        step = spec.initial if spec and known_of(spec.model).boundaries and isinstance(spec.initial, Riemann) else None
        label = Text()
        if step is None:
            if spec:
                label.append(
                    "press t" if isinstance(spec.initial, Riemann | ChainStep | Piston) else "not a step",
                    style="italic",
                )
        else:
            name = quadratic_regime(step.u_minus, step.u_plus)
            # The boundaries are known only for the plain step.
            label.append(
                f"{name}{'?' if step.width or step.center is not None else ''}",
                f"bold {self._look.regime_colour(name)}",
            )
        self._label(label)
        self.query_one(RegimeMap).mark((step.u_minus, step.u_plus) if step else None)
        return spec

    def on_input_changed(self, event: Input.Changed) -> None:
        is_a_start = event.input.id in (*STEP_OPTIONS, *CHAIN_OPTIONS) or (event.input.id == "start" and event.value)
        if is_a_start and self.texts().keys() & DATA_SOURCES:
            super().fill({name: text for name, text in super().texts().items() if name not in DATA_SOURCES})
            self._count_the_rare()
        if event.input.id in ("model", "start"):
            self._follow_the_model()
        self.check()

    def on_regime_map_picked(self, event: RegimeMap.Picked) -> None:
        texts = {name: text for name, text in self.texts().items() if name not in DATA_SOURCES}
        self.fill(texts | {"u_minus": as_text(event.u_minus), "u_plus": as_text(event.u_plus)})
