import ast
import csv
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import lattice_tui as lt
from lattice_tui import analysis, figures, reproduce


@pytest.mark.slow
def test_everything_is_reproduced_and_the_known_disagreements_are_reported(cli, monkeypatch):
    def coarser(u_minus, u_plus, **others):
        """The two phase diagrams would take a third of the time."""
        return (
            sweep(u_minus=u_minus[::4], u_plus=u_plus[::4], **others)
            if np.ndim(u_minus)
            else sweep(u_minus=u_minus, u_plus=u_plus, **others)
        )

    sweep = lt.sweep
    monkeypatch.setattr(lt, "sweep", coarser)
    report = cli("reproduce --out paper --json").json
    assert len(report["files"]) == 25
    assert all(Path(name).stat().st_size > 20_000 for name in report["files"][:24])
    claims = {row["claim"]: row for row in csv.DictReader(Path("paper/claims.csv").read_text().splitlines())}
    for name, ours, agrees in [
        ("RW/US boundary, u_minus", 0.187, True),  # a regression value; the paper's section 4.1 has 0.18
        ("blow-up boundary, u_plus", -0.7246, True),  # an independent prototype's runs give -0.7247 to -0.7244
        ("(1, -0.8): speed of the left wave", 0.229, True),  # the paper, section 4.6
        ("(1, -0.8): wavenumber of the left wave", 2.79, False),  # a regression value
        ("(1, -0.725): time of blow-up", 4500, False),  # a regression value; an independent prototype's run gives 4422
        ("speed of the Hopf shock (1, 0.3)", 1.3, False),  # exact: u_minus + u_plus
    ]:
        assert float(claims[name]["ours"]) == approx(ours, rel=0.02)
        assert claims[name]["agrees"] == str(agrees)


def test_figures_go_by_name_or_number_and_are_not_overwritten(cli):
    assert cli("reproduce 3 hopf-family --out a/b --format svg --json").json["files"] == [
        "a/b/03-rarefaction.svg",
        "a/b/23-hopf-family.svg",
    ]
    assert "exists" in cli("reproduce 3 --out a/b --format svg").err
    assert len(cli("reproduce --list --json").json["figures"]) == 24


@pytest.mark.parametrize(
    ("options", "words"), [("", "--out"), ("25 --out a", "must be one of"), ("--out a --format gif", "png")]
)
def test_bad_input(cli, options, words):
    result = cli(f"reproduce {options}")
    assert (result.status, list(Path().iterdir())) == (2, [])
    assert words in result.err


def test_recipes_use_only_public_names():
    public = {"lt": lt.__all__, "analysis": analysis.__all__, "figures": figures.__all__}
    for path in Path(reproduce.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                assert node.level < 2 and not (node.module or "").startswith("lattice_tui.")
            if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") in public:
                assert node.attr in public[node.value.id]
