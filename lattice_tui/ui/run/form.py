"""The form for a run's parameters, with the predicted regime."""

from collections.abc import Mapping, Sequence

from rich.text import Text
from textual.app import ComposeResult
from textual.widgets import Collapsible, Input, Static

from ...analysis.regimes import quadratic_regime
from ...inputs.options import (
    CHAIN_OPTIONS,
    DATA_SOURCES,
    RUN_OPTIONS,
    as_text,
    foreign_options,
    parse_options,
    spec_from_options,
)
from ...inputs.starts import STARTS, Start, start_in, starts_for
from ...kernels.codes import METHODS
from ...lattice.initial import Riemann
from ...lattice.models import known_of
from ...runs.spec import RunSpec
from ...support.errors import InputError, LatticeError
from ..drawing.look import Look
from ..widgets.forms import MODEL_CHOICES, Form, FormField
from ..widgets.regime_map import RegimeMap

_COMMON = ("u_minus", "u_plus", "t_end", "model")
_START_OPTIONS = [name for start in STARTS for name in start.options]
_HINTS = {"model": "quadratic", "boundary": "infinite", "method": "auto", "initial": "file", "drive": "file"}
_HINTS |= dict.fromkeys(("sites", "dt", "times", "threshold", "threads", "decimal"), "auto")
_HINTS |= {"binary": "a,b", "wave": "see w", "probes": "n,n", "t_end": "1000"}
_HINTS |= {"accuracy": "like 1e-6", "formula": "in n", "amplitude": "1", "springs": "32", "start": "see More"}
_HINTS |= {name: as_text(start.default) for start in STARTS if start.default is not None for name in start.options}
_CHOICES = {"model": MODEL_CHOICES, "boundary": ("infinite", "periodic", "free", "fixed"), "method": METHODS}
# The field "start" picks which options for initial data are shown. It is no option of the run.
_TIPS = {name: option.help for name, option in RUN_OPTIONS.items()} | {"start": "What sets the chain going."}


class RunForm(Form):
    def __init__(self, look: Look) -> None:
        super().__init__()
        self._look = look
        self._as_run: Mapping[str, str] | None = None

    def mark_as_run(self) -> None:
        """Note the form's texts as those of the run on the screen, so that it can say when they differ."""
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

    def _field(self, name: str, choices: Sequence[str] = ()) -> FormField:
        choices = choices or _CHOICES.get(name, ())
        return FormField(name, self._folded.get(name, ""), _HINTS.get(name, ""), _TIPS[name], choices)

    async def on_collapsible_expanded(self) -> None:
        """Build the rare form fields when first shown, since they would double the time to the first frame."""
        contents = self.query_one(Collapsible.Contents)
        if not contents.children:
            rare = [name for name in RUN_OPTIONS if name not in (*_COMMON, *CHAIN_OPTIONS, "preset")]
            rare.sort(key=lambda name: name != "accuracy")
            await contents.mount_all(map(self._field, rare))
            self._show_what_applies()
        self.call_after_refresh(self.scroll_to_widget, self.query_one(Collapsible), top=True, animate=False)

    def make_room(self, for_theory: bool) -> None:
        """Give the regime map's place to the table of theory, or take it back."""
        self.set_class(for_theory, "-over-theory")
        self._show_what_applies()

    def fold(self) -> None:
        self.query_one(Collapsible).collapsed = True
        self.call_after_refresh(self.scroll_home, animate=False)

    def texts(self) -> dict[str, str]:
        """The run's options as text. Other initial data takes the place of the step, until a step is typed again."""
        texts = super().texts()
        left_out = {"start", *foreign_options(self._model)}
        if any(name in texts for name in DATA_SOURCES if name not in left_out):
            left_out |= {*_START_OPTIONS}
        return {name: text for name, text in texts.items() if name not in left_out}

    def fill(self, texts: Mapping[str, str]) -> None:
        start = start_in(texts)
        self._build_for(texts.get("model", ""))
        super().fill({**texts, "start": start.name if start and len(starts_for(texts.get("model", ""))) > 1 else ""})
        self._show_what_applies()
        self._count_the_rare()
        self.check()

    def _count_the_rare(self) -> None:
        changed = sum(name not in (*_COMMON, *CHAIN_OPTIONS) for name in self.texts())
        self.query_one(Collapsible).title = f"More ({changed} set)" if changed else "More"

    def edit(self) -> None:
        """Focus the number that is most often changed."""
        shown = {field.name: field for field in self.fields if field.display}
        names = [*(list(start.example)[-1] for start in STARTS), "start"]
        next(shown[name] for name in names if name in shown).input.focus()

    @property
    def _model(self) -> str:
        return super().texts().get("model", "")

    def _build_for(self, model: str) -> None:
        """Add the form fields for choosing a start, if the model has several."""
        if len(starts := starts_for(model)) > 1 and not self.query("#field-start"):
            self.mount_all([self._field("start", [*starts]), *map(self._field, CHAIN_OPTIONS)], before="#field-t_end")

    def _show_what_applies(self) -> Start | None:
        """Show the form fields of the chosen start, and return that start."""
        fields, starts = {str(field.name): field for field in self.fields}, starts_for(self._model)
        start = starts.get(fields["start"].input.value.strip() if len(starts) > 1 else next(iter(starts)))
        hidden = {*_START_OPTIONS, *foreign_options(self._model), *["start"] * (len(starts) == 1)}
        for name, field in fields.items():
            field.display = name not in hidden or bool(start and name in start.options)
        self.query_one(RegimeMap).display = fields["u_minus"].display and not self.has_class("-over-theory")
        return start

    def _follow_the_model(self) -> None:
        """Show the form fields that the model and its start need, filled with an example if they are empty."""
        self._build_for(self._model)
        has_other_data = bool(self.texts().keys() & DATA_SOURCES)
        if len(starts := starts_for(self._model)) > 1 and not has_other_data:
            choice = self.query_one("#field-start", FormField).input
            choice.value = choice.value or ("" if choice.has_focus else next(iter(starts)))
        start = self._show_what_applies()
        if start and not (has_other_data or super().texts().keys() & start.options):
            for field in self.fields:
                field.input.value = start.example.get(str(field.name), field.input.value)

    def check(self) -> RunSpec | None:
        """The run that the form describes; if there is none, the form says why."""
        spec = None
        try:
            if super().texts().get("start", "step") not in (starts := starts_for(self._model)):
                raise InputError(f"start must be one of {', '.join(starts)}", "start")
            spec = spec_from_options(parse_options(self.texts()))
            self.blame(None)
        except LatticeError as error:
            self.blame(error)
        step = spec.initial if spec and known_of(spec.model).boundaries and isinstance(spec.initial, Riemann) else None
        label = Text()
        if step:
            name = quadratic_regime(step.u_minus, step.u_plus)
            mark = "?" if step.width or step.center is not None else ""  # the boundaries are those of the plain step
            label.append(f"{name}{mark}", f"bold {self._look.regime_colour(name)}")
        elif spec:
            label.append("press t" if spec.initial._is_step else "not a step", "italic")
        self._label(label)
        self.query_one(RegimeMap).mark((step.u_minus, step.u_plus) if step else None)
        return spec

    def on_input_changed(self, event: Input.Changed) -> None:
        is_a_start = event.input.id in _START_OPTIONS or (event.input.id == "start" and event.value)
        if is_a_start and self.texts().keys() & DATA_SOURCES:
            super().fill({name: text for name, text in super().texts().items() if name not in DATA_SOURCES})
            self._count_the_rare()
        if event.input.id in ("model", "start"):
            self._follow_the_model()
        self.check()

    def on_regime_map_picked(self, event: RegimeMap.Picked) -> None:
        texts = {name: text for name, text in self.texts().items() if name not in DATA_SOURCES}
        self.fill(texts | {"u_minus": as_text(event.u_minus), "u_plus": as_text(event.u_plus)})
