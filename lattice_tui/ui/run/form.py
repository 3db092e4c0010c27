"""The form for a run's parameters, with the predicted regime."""

from collections.abc import Mapping

from rich.text import Text
from textual.app import ComposeResult
from textual.widgets import Collapsible, Input, Static

from ...analysis.regimes import quadratic_regime
from ...inputs.options import DATA_SOURCES, RUN_OPTIONS, STEP_OPTIONS, as_text, parse_options, spec_from_options
from ...kernels.codes import METHODS
from ...lattice.initial import Riemann
from ...runs.spec import RunSpec
from ...support.errors import LatticeError
from ..drawing.look import Look
from ..widgets.fields import MODEL_CHOICES, Field, Form
from ..widgets.regime_map import RegimeMap

_COMMON = ("u_minus", "u_plus", "t_end")
_HINTS = {"model": "quadratic", "boundary": "infinite", "method": "split6", "initial": "file", "drive": "file"}
_HINTS |= dict.fromkeys(("sites", "dt", "times", "threshold", "threads", "decimal"), "auto")
_HINTS |= {"binary": "a,b", "wave": "see w", "probes": "n,n", "t_end": "1000"}
_HINTS |= {"accuracy": "like 1e-6", "formula": "in n"}
_CHOICES = {"model": MODEL_CHOICES, "boundary": ("infinite", "periodic", "free"), "method": METHODS}


class RunForm(Form):
    def __init__(self, look: Look) -> None:
        super().__init__()
        self._look = look
        self._as_run: Mapping[str, str] | None = None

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
        return Field(
            name, self._folded.get(name, ""), _HINTS.get(name, ""), RUN_OPTIONS[name].help, _CHOICES.get(name, ())
        )

    async def on_collapsible_expanded(self) -> None:
        """The rare fields are built on first sight, since they would double the time to the first frame."""
        contents = self.query_one(Collapsible.Contents)
        if not contents.children:
            await contents.mount_all([self._field(name) for name in RUN_OPTIONS if name not in (*_COMMON, "preset")])
        self.call_after_refresh(self.scroll_to_widget, self.query_one(Collapsible), top=True, animate=False)

    def texts(self) -> dict[str, str]:
        """Other initial data takes the place of the step, and typing a step takes it back."""
        texts = super().texts()
        if any(name in texts for name in DATA_SOURCES):
            return {name: text for name, text in texts.items() if name not in STEP_OPTIONS}
        return texts

    def fill(self, texts: Mapping[str, str]) -> None:
        super().fill(texts)
        changed = sum(name not in _COMMON for name in texts)
        self.query_one(Collapsible).title = f"More ({changed} set)" if changed else "More"
        self.check()

    def check(self) -> RunSpec | None:
        """The run that the form describes; if there is none, the form says why."""
        spec = None
        try:
            spec = spec_from_options(parse_options(self.texts()))
            self.blame(None)
        except LatticeError as error:
            self.blame(error)
        step = spec.initial if spec and spec.model.known.boundaries and isinstance(spec.initial, Riemann) else None
        label = Text()
        if step is None:
            if spec:
                label.append("press t" if isinstance(spec.initial, Riemann) else "not a step", style="italic")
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
        if event.input.id in STEP_OPTIONS and any(name in self.texts() for name in DATA_SOURCES):
            self.fill({name: text for name, text in super().texts().items() if name not in DATA_SOURCES})
        self.check()

    def on_regime_map_picked(self, event: RegimeMap.Picked) -> None:
        texts = {name: text for name, text in self.texts().items() if name not in DATA_SOURCES}
        self.fill(texts | {"u_minus": as_text(event.u_minus), "u_plus": as_text(event.u_plus)})
