from pathlib import Path

import pytest
from pytest import approx


def test_lists_ranges_and_repeats_make_a_grid(cli):
    result = cli(
        "sweep --u-minus 1 --u-plus 0.3:0.5:2 --u-plus 0.7 --method split4,split6 --t-end 300 --json --figure f.svg"
    )
    rows = result.json["rows"]
    assert [(row["u_plus"], row["method"]) for row in rows[:3]] == [(0.3, "split4"), (0.3, "split6"), (0.5, "split4")]
    assert result.json["regimes"] == {"DSW": 6}
    assert rows[0]["soliton_speed"] == approx(rows[1]["soliton_speed"], abs=1e-4)
    assert Path("f.svg").exists()


def test_bisection(cli):
    found = cli("sweep --u-minus 0.1,0.3 --u-plus 1 --bisect --tolerance 0.02 --json").json["boundary"]
    # The paper's section 4.1 has 0.18; the third decimal is a regression value.
    assert found["low"] < 0.181 < found["high"] <= found["low"] + 0.02


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("", "no initial data"),
        ("--u-minus 1 --u-plus 0:1", "start:stop:count"),
        ("--u-minus 1 --u-plus 0,nan", "finite"),
        ("--u-minus 0:1:2000 --u-plus 0:1:2000", "limit"),
        ("--preset dsw --t-max 5", "at least t_end"),
        ("--preset dsw --out a.txt", ".csv"),
        ("--preset dsw --out no/a.csv", "no folder"),
        ("--preset dsw --figure a.png", "several values"),
        ("--preset dsw --u-plus 0,1 --figure a.png --kind phase-diagram", "exactly two"),
        ("--preset dsw --workers 0", "at least 1"),
        ("--preset dsw --bisect", "two values"),
        ("--preset dsw --scheduler nonsense://", "Dask scheduler"),
    ],
)
def test_bad_input_gets_one_message_before_any_work(cli, options, words):
    result = cli(f"sweep {options}")
    assert (result.status, result.out, list(Path().iterdir())) == (2, "", [])
    assert words in result.err
