"""A model names its fields, and the code above the kernel asks nothing else."""

import re
import warnings
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import lattice_tui as lt
from lattice_tui import analysis, figures

SOURCE = Path(__file__).parents[2] / "lattice_tui"
ASKS = re.compile(r"is_chain|isinstance\(.*\b(Chain\w*|Piston|Impact|Mode|ScalarLattice)\b|(is|==|!=|is not) \w+_CELL")


def test_the_front_ends_never_ask_whether_a_model_is_a_chain():
    folders = ("plots", "figures", "exports", "cli", "ui")
    files = [path for folder in folders for path in (SOURCE / folder).rglob("*.py")]
    assert len(files) > 50
    assert [path.name for path in files if ASKS.search(path.read_text(encoding="utf-8"))] == []


@pytest.mark.parametrize(("data", "model", "names"), [(lt.Riemann(1, 0.5), None, "u"), (lt.Impact(1), "toda", "rvx")])
def test_a_run_serves_its_fields_by_name_and_no_others(data, model, names):
    run = lt.simulate(data, 3, model=model, times=4)
    for name in "urvx":
        assert hasattr(run, name) == (name in names)
        if name in names:
            assert run.field(name) is getattr(run, name)
            assert not run.field(name).flags.writeable
        else:
            with pytest.raises(lt.InputError, match=f"no field '{name}'"):
                run.field(name)


@pytest.mark.parametrize(
    "call",
    [
        lambda: lt.simulate(lt.Piston(1e60), 1, model="toda"),
        lambda: lt.simulate(lt.Piston(1), 20, model="toda", dt=5),
        lambda: lt.simulate(lt.Impact(1), 20, model="hertz", accuracy=1e-9),
        lambda: lt.simulate(lt.Piston(1e-9), 20, model="chain:cosh(r) - exp(r)/2 + r/2 + r**2"),
        lambda: lt.simulate(lt.Piston(1), 1, model="toda", threshold=0.1),
        lambda: lt.simulate(lt.Piston(1), 1),
        lambda: analysis.measure_dsw(lt.simulate(lt.Piston(1), 1, model="toda")),
        lambda: analysis.regime(1, 0, model="toda"),
    ],
)
def test_no_message_about_a_chain_speaks_of_u(call):
    with warnings.catch_warnings(action="error"), pytest.raises((lt.InputError, lt.LatticeWarning)) as caught:
        call()
    assert not re.search(r"\bu\b", str(caught.value))


def test_particle_0_starts_at_the_origin_and_a_far_field_carries_the_chain_along():
    run = lt.simulate(lt.ChainStep(0.25, 0.5, 0.25, 0.5), 8, model="toda", times=3)
    assert run.x == approx(0.25 * run.n + 0.5 * run.t[:, None])


def test_a_time_series_next_to_a_piston_is_that_of_a_probe():
    run = lt.simulate(lt.Piston(1), 30, model="toda", times=4, probes=[0, 2])
    series = lt.time_series(run, [0, 2], 20, 28)
    assert series.v[:, 0] == approx(1)
    for ours, probed in ((series.r, run.probes.r), (series.v, run.probes.v)):
        assert ours[:, 1] == approx(np.interp(series.t, run.probes.t, probed[:, 1]), abs=0.02)


def test_the_last_particle_has_no_strain_to_export(tmp_path):
    run = lt.simulate(lt.Impact(1), 6, model="toda", sites=4, probes=[3])
    table = np.genfromtxt(lt.export(run, tmp_path / "a.csv", kind="probes"), delimiter=",", skip_header=1)
    assert np.abs(run.probes.v).max() > 0.5
    assert np.isnan(table[:, 1:]).all()


def test_a_shorter_run_is_drawn_with_its_own_far_field():
    short, long = (lt.simulate(lt.ChainStep(0.2, 0.1, -0.1, 0.3), t, model="toda", times=2) for t in (1, 80))
    for field, far in (("r", [0.2, -0.1]), ("v", [0.1, 0.3])):
        line = figures.profile([short, long], field=field, window=(-70, 70)).axes[0].lines[0]
        assert line.get_ydata()[[0, -1]].tolist() == far


def test_a_steps_waves_and_a_walls_meet_halfway():
    """Between fixed ends 40 particles to each side, and with sound at about 1, that is soon after t = 15."""
    step, options = lt.ChainStep(0.1, 0, -0.1, 0), {"model": "toda", "boundary": "fixed", "sites": 81}
    assert lt.simulate(step, 15, **options).warnings == ()
    with pytest.warns(lt.LatticeWarning, match="ends may have changed its waves"):
        lt.simulate(step, 21, **options)


def test_beads_that_only_touch_lose_the_methods_order_when_pushed():
    with pytest.warns(lt.LatticeWarning, match="contacts open or close"):
        assert lt.simulate(lt.Piston(1), 2, model="hertz").r.max() == 0


def test_a_threshold_that_the_first_crest_would_pass_is_refused():
    with pytest.raises(lt.InputError, match="threshold must exceed"):
        lt.simulate(lt.Piston(1), 5, model="toda", threshold=0.5)


def test_a_free_end_rests_in_the_well_of_its_own_springs():
    """Next to it the other well would show as the largest strain."""
    run = lt.simulate(
        lt.ChainState([3, 3, 3], [0, 0.01, 0, 0]), 5, model="chain:(r + 1)**2*(r - 3)**2", boundary="free"
    )
    assert run.spec.scheme.signals[0, :, 0].tolist() == approx([3, 3])
