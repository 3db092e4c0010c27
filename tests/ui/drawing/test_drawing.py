import numpy as np
import pytest

from lattice_tui.ui.drawing.axes import SteadyLimits, short, ticks
from lattice_tui.ui.drawing.canvas import Canvas


@pytest.mark.parametrize("seed", range(5))
def test_tick_labels_are_round_true_and_distinct(seed):
    rng = np.random.default_rng(seed)
    for _ in range(200):
        low = rng.normal() * 10.0 ** rng.integers(-15, 9)
        span = (low, low + abs(low) * 10 ** rng.uniform(-6, 2))
        labels = ticks(span, int(rng.integers(2, 12)))
        assert len(set(labels.values())) == len(labels) >= 2
        assert [float(label) for label in labels.values()] == pytest.approx(list(labels), rel=1e-9)


def test_short_numbers():
    assert [short(x) for x in (0.0, 1234.56, 1.5e-12, 2e10, np.nan)] == ["0", "1235", "1.5e-12", "2e10", "undefined"]


def test_limits_hold_still_while_the_data_wobbles():
    limits = SteadyLimits()
    assert len({limits.around(0.5, 1.3 + 0.01 * np.sin(k)) for k in range(100)}) == 1


@pytest.mark.parametrize(("glyphs", "solid"), [("braille", "⣿"), ("block", "█"), ("ascii", "#")])
def test_period_two_fills_the_plot(glyphs, solid):
    canvas = Canvas(10, 3, (0, 99_999), (0, 1), glyphs)
    canvas.draw(np.arange(100_000), np.resize([0.0, 1.0], 100_000), 1)
    assert set(canvas.text.ravel()) == {solid}
