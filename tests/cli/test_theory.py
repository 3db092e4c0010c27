"""The speeds and amplitudes here were computed for this project by an independent prototype.

It integrated the full Whitham equations, solved a front's jump conditions, and evaluated the paper's DSW fitting
(section 4.2).
"""

import pytest
from pytest import approx

import lattice_tui as lt
from lattice_tui import analysis, figures


def test_predict_gives_the_best_theory_with_the_papers_beside_it(cli):
    report = cli("predict --u-minus 1 --u-plus 0.1 --json").json
    speed = report["quantities"]["soliton_speed"]
    assert (report["regime"], speed["theory"]) == ("DSW", "full Whitham")
    assert (speed["predicted"], speed["paper"]) == approx((1.2666, 1.0434), abs=1e-4)
    assert "1.26657" in cli("predict --u-minus 1 --u-plus 0.1").out


@pytest.mark.parametrize("preset", ["rw", "dsw", "dsw-ss-rw", "tdsw", "us"])
@pytest.mark.slow
def test_compare_finds_each_regime_as_predicted(cli, preset):
    cli(f"run --preset {preset} --out run.h5")
    report = cli("compare run.h5 --json --figure theory.svg").json
    assert report["observed"] == report["regime"]
    differences = [row["difference"] for row in report["quantities"].values() if row["difference"] is not None]
    assert len(differences) >= 2
    assert differences == approx([0] * len(differences), abs=0.01)
    assert report["files"] == ["theory.svg"]


@pytest.mark.slow
def test_compare_reports_blow_up_and_what_came_before(cli):
    cli("run --preset blow-up --out run.h5")
    # The onset is from the prototype's own run, and is good to about 0.3.
    assert cli("compare run.h5 --json").json["quantities"]["blow_up_onset"]["measured"] == approx(748, abs=0.5)
    assert "too short" in cli("compare run.h5 --time 400").out


@pytest.mark.parametrize("step", [(0.3, 1), (1, 0.3), (-0.6, 1), (1, -0.3), (-0.1, 1)])
def test_predictions_scale_and_mirror(step):
    plain, other = analysis.predict(*step), analysis.predict(-2 * step[1], -2 * step[0])
    sides = {"left": "right", "right": "left"}
    mirrored = {name: "_".join(sides.get(word, word) for word in name.split("_")) for name in plain.quantities}
    assert mirrored
    assert set(mirrored.values()) == set(other.quantities)
    factors = {
        "speed": -2,
        "mean": -2,
        "frequency": -2,
        "amplitude": 2,
        "plateau": 2,
        "wavenumber": 1,
        "flux": 4,
        "jump": 1,
    }
    for name, row in plain.quantities.items():
        factor = 2 if name == "frequency" else factors[name.split("_")[-1]]  # the orbit's has no direction
        assert other[mirrored[name]].predicted == approx(factor * row.predicted, abs=1e-5)


@pytest.mark.parametrize("changes", [{"center": 0.3}, {"center": 1.3}, {"width": 0.6}])
def test_the_plateau_follows_the_center_and_the_width(changes):
    report = analysis.compare(lt.simulate(lt.Riemann(-1, 1, **changes), 1000))
    assert report.regime is None
    assert report["plateau"].difference == approx(0, abs=1e-4)


def test_a_short_run_is_told_so_and_gets_no_numbers(step_run):
    report = analysis.compare(step_run(1, 0.5, 30))
    assert report.observed is None
    assert report["soliton_speed"].measured is None
    assert "too short" in str(report)


def test_overlays_lie_where_the_theory_says(step_run):
    run = step_run(1, 0.5, 1000)
    lines = {line.get_label(): line for line in figures.profile(run, time=500, theory=True).axes[0].lines}
    assert lines["full Whitham"].get_xdata().max() == approx(0.5 + 500 * 1.62611, abs=0.01)
    assert lines["DSW fitting"].get_ydata().max() == approx(0.5 + 0.90683, abs=1e-4)
    ends = [line.get_xdata()[-1] for line in figures.spacetime(run, theory=True).axes[0].lines]
    assert sorted(ends) == approx([-1999.5, 0.5, 115.15, 1605.06, 1626.61], abs=0.01)


def test_the_front_of_a_step(cli):
    assert cli("wave --u-minus 1 --u-plus -0.5 --json").json["speed"] == approx(0.5898952, abs=1e-6)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("predict", "--u-minus"),
        ("predict --u-minus 1", "u_plus"),
        ("predict --u-minus nan --u-plus 1", "finite"),
        ("compare missing.h5", "cannot read"),
        ("compare binary.h5", "from a step"),
        ("export binary.h5 --out a.png --theory", "from a step"),
        ("export binary.h5 --out a.csv --theory", "does not apply"),
        ("run --preset dsw --theory", "--figure"),
        ("wave --u-minus 1", "go together"),
    ],
)
def test_bad_input_gets_one_message(cli, command, words):
    cli("run --binary 1,0.5 --t-end 1 --out binary.h5")
    result = cli(command)
    assert (result.status, result.out) == (2, "")
    assert words in result.err
