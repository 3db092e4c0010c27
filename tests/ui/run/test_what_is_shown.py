"""What the screen shows is what it says, exports and copies."""

import csv
import random
import re
import shlex
import time
from pathlib import Path

import numpy as np
import pytest

import lattice_tui as lt
from lattice_tui.runs.simulation import writing
from lattice_tui.runs.spec import describe
from lattice_tui.runs.stepper import Stepper
from lattice_tui.ui import background, history
from lattice_tui.ui.drawing.charts import render
from lattice_tui.ui.run.session import Session

SHORT = {"u_minus": "1", "u_plus": "0.5", "t_end": "40"}
KEYS = [*"ppnnNDDPavvy+++-0[],,.cm", "left", "right", "right", "home", "end", "end", "t_end", "t_end"]


async def finish(user):
    await user.until(lambda: not user.player.playing)


def exported(scene):
    runs, choices = scene.as_export(scene.view, ".csv")
    with lt.export(runs, "shown.csv", kind=scene.view, overwrite=True, **choices).open() as file:
        names, *rows = csv.reader(file)
    return dict(zip(names, np.array([[float(cell or "nan") for cell in row] for row in rows]).T, strict=True))


def assert_the_profile_agrees(plot, scene):
    columns = exported(scene)
    plotted = [name for name in columns if name.startswith("difference" if scene.reference else scene.run.field.name)]
    curves, matched = [curve for curve in plot.panel.curves if len(curve.x)], []
    for curve in curves:
        times = [trace.t for _, trace in scene.traces(scene.span)] if scene.similarity else [1]
        sites = [np.round(curve.x * t) for t in times if np.allclose(curve.x * t, np.round(curve.x * t))]
        rows = [np.flatnonzero(np.isin(columns["n"], n)) for n in sites]
        matched += [{name for name in plotted for own in rows if np.array_equal(columns[name][own], curve.y, True)}]
    assert all(matched)
    assert set().union(*matched) == set(plotted)
    if scene.cursor is not None and not scene.similarity:
        site = int(re.search(r"n = (-?\d+)", plot.reading)[1])
        said = [curve.label.rpartition(": ")[2].split()[0] for curve in curves if ": " in curve.label]
        drawn = [value for curve in curves for value in curve.y[curve.x == site]]
        if drawn:  # or else the cursor has been panned out of sight
            assert list(map(float, said or plot.reading.split()[-1:])) == pytest.approx(drawn, rel=1e-5)


def assert_the_map_agrees(plot, scene):
    n, *frames = exported(scene).values()
    chart = plot.panel.map
    assert np.array_equal(frames, [chart.frame(k)[np.isin(chart.n, n)] for k in range(len(chart.t))], equal_nan=True)
    if plot.reading:
        site, value = plot.reading.split()[2::3]
        assert float(value) == pytest.approx(chart.frame(scene.frame)[int(site) - chart.n[0]], rel=1e-5)


@pytest.mark.parametrize(
    ("seed", "options"),
    [
        (0, SHORT),
        pytest.param(1, SHORT, marks=pytest.mark.slow),
        pytest.param(4, {"model": "toda", "piston": "1", "t_end": "40"}, marks=pytest.mark.slow),
    ],
)
def test_after_any_keys_the_readout_and_the_csv_agree_with_the_curves(use, seed, options):
    rng = random.Random(seed)

    @use(**options, times="9")
    async def _(user):
        await user.press("f", "space")
        for key in rng.choices(KEYS, k=100 if seed else 25):
            if key == "t_end":
                await user.press("e", "tab", *rng.choice(["3", "25", "300"]), "enter")
            elif key != "c" or user.player.run.spec.t_end < 100:
                await user.press(key)
            await user.until(lambda: not (user.player.playing or user.bench.view.is_stepping))
            plot, scene = user.bench.view.main, user.bench.scene
            if scene.view == "probes":
                t, u, _ = exported(scene).values()
                assert np.array_equal([t, u], [plot.panel.curves[0].x, plot.panel.curves[0].y])
            else:
                (assert_the_profile_agrees if scene.view == "profile" else assert_the_map_agrees)(plot, scene)


@pytest.mark.slow
def test_a_zoom_that_misses_the_next_run_is_dropped(use):
    @use(**SHORT | {"t_end": "400"})
    async def _(user):
        await user.press("f", "space")
        await finish(user)
        await user.press("p", "j", "tab", *"600", "enter", "D", "e", "tab", *"20", "enter")
        await user.sees("t_end 20 minus pin 400")
        await finish(user)
        assert user.bench.scene.window is None
        assert np.abs(user.bench.view.main.panel.curves[0].y).max() < 1e-12
        await user.press("P", "p", "n")
        assert user.bench.scene.reference is None


@pytest.mark.parametrize("size", [(80, 24), pytest.param((160, 48), marks=pytest.mark.slow)])
def test_three_shocks_are_told_apart(use, size):
    @use(size, **SHORT | {"t_end": "400"})
    async def _(user):
        await user.press("f", "space")
        assert "Diff" not in user.text
        for _ in range(2):
            await finish(user)
            await user.press("p", "N")
        await finish(user)
        await user.press("right", "y", "y")
        assert re.search(r"─ 0.4: .*─ pin 0.5: .*─ pin 0.45: ", user.text, re.DOTALL)
        assert all(words in user.text for words in ("D Diff", "P Unpin", "k Check", "h History"))
        plot, look = user.bench.view.main, user.app.look
        chart = render(plot.panel, *plot.size, look)
        body = [part for row in chart.rows[chart.heading_rows : -2] for part in row[1:]]
        for curve in plot.panel.curves:
            assert sum(len(part.text.strip()) for part in body if part.style == look.style(curve.role)) > 20
        assert "".join(part.text for part in body).count("⣿") < 25  # no solid areas


@pytest.mark.slow
def test_after_continuing_the_command_has_the_step_that_accuracy_picked(use, cli):
    @use(**SHORT, accuracy="1e-6")
    async def _(user):
        await user.press("f", "space")
        await finish(user)
        await user.press("c")
        await user.sees("done    t =     80")
        await user.press("x")
        Path("command").write_text(user.app.screen._recipes["command"])
        user.player.run.save("shown.h5")

    command = Path("command").read_text()
    assert "accuracy" not in command
    cli([*shlex.split(command)[1:], "--out", "again.h5"])
    assert np.array_equal(lt.load("again.h5").u, lt.load("shown.h5").u)


@pytest.mark.slow
def test_a_check_stays_with_its_run(use):
    @use(**SHORT)
    async def _(user):
        await user.press("f", "space")
        await finish(user)
        await user.press("k", "v", "v", "v", "+")
        await user.sees("Checked: each site is good to about")
        await user.press("p", "n")
        await user.sees("pin 0.5 (±")
        assert "Checked" not in user.text
        await user.press("h", "enter")
        await user.sees("Checked: each site")


@pytest.mark.slow
@pytest.mark.parametrize("key", ["escape", "7"])
def test_a_check_ends_with_its_run_or_on_escape(use, key, monkeypatch):
    long_run = describe(lt.Riemann(1, 0.5), 1e6, times=2)  # a real check may end before the key is pressed
    monkeypatch.setattr("lattice_tui.ui.run.check.estimate_with_progress", lambda *_: Stepper(long_run).finish())

    @use(**SHORT)
    async def _(user):
        await user.press("f", "space")
        await finish(user)
        await user.press("k")
        await user.sees("Esc cancels")
        task = user.player.session.check._task
        await user.press(key)
        await user.until(task.future.done)
        assert task.future.exception() is not None
        assert "Check" not in user.text.replace("k Check", "")


def test_quitting_abandons_work_at_once():
    task = background.Task(lambda: Stepper(describe(lt.Riemann(1, 0.5), 1e5, times=2)).finish())
    background.abandon_all()
    assert task.future.exception(timeout=30) is not None


@pytest.mark.slow
def test_a_job_that_stops_is_said_to(use, tmp_path):
    writer = writing("job.h5", False).__enter__()
    stepper = Stepper(describe(lt.Riemann(1, 0.5), 100), None, writer)
    writer.start(stepper.contents(), None)
    while not stepper.advance(30):
        pass
    writer.commit(stepper.contents())

    @use(session=Session(lt.load("job.h5"), SHORT, Path("job.h5")))
    async def _(user):
        await user.sees("live")
        writer.__exit__()
        await user.sees("The job stopped at t = 30 of 100. To finish it: lattice-tui resume job.h5")
        await user.press("f", "space")
        await user.sees("This is a copy")


@pytest.mark.slow
def test_the_history_is_filtered_pinned_and_pruned(use):
    for level, dt in ((0.1, None), (0.2, 0.1), (0.3, None)):
        path = history.add_run(lt.simulate(lt.Riemann(1, level), 40, dt=dt)).result()
    old = path.with_name(f"{time.time() - 86400:.6f}-1.h5")  # with a label as earlier releases wrote it
    path.rename(old)
    label = f'["{old.name}", "20 Dec 10:00", "step (1, 0.3) on the infinite lattice", "completed at t = 40", {{}}]'
    old.with_suffix(".json").write_text(label)

    @use(**SHORT)
    async def _(user):
        await user.press("h")
        await user.sees("step (1, 0.2), dt 0.1: DSW")
        assert "infinite" not in user.text
        await user.press(*"yest")
        await user.sees("1 of 3")
        await user.press("enter", "p")
        await user.sees("pin 0.3")
        await user.press("h", "/", *"0.2", "down", "delete")
        await user.sees("Delete step (1, 0.2)")
        await user.press("y")
        await user.sees("0 of 2")
        assert len(list(old.parent.glob("*.h5"))) == 2


@pytest.mark.slow
def test_a_model_is_kept_from_the_form_to_the_other_screens(use):
    @use(**SHORT)
    async def _(user):
        await user.press("e", "tab", "tab", "pagedown", "escape", "w", "2")
        await user.until(lambda: user.app.screen.wave and user.app.screen.wave.kind == "solitary")
        assert str(user.app.screen.wave.model) == "quartic"
        await user.press("s")
        await user.sees("quartic")
