"""The examples, and the commands and code in the manual, are run as a reader would run them."""

import re
import runpy
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
EXAMPLES = {
    "blow_up_sweep.py": r"-0.8: blow-up by t = 859.*-0.7: TDSW.*-0.724519",
    "dsw_against_theory.py": r"soliton speed +1.26657 +1.266",
    "granular_impact.py": r"speed 0.84; peak velocity 0.68, and 0.68",
    "piston_speeds.py": r"-1: lattice 1.13\d, Whitham 1.135, fitting 1.133.*beyond -44.2",
    "soliton_collision.py": r"radiation: 4.\de-03",
    "soliton_through_rarefaction.py": r"in: height 2.00.*out: height 1.19, speed 2.82",
    "three_discretisations.py": r"paper's: [1-9]\d* of 64.*Kruskal's: 0 of 64",
    "unstable_wave.py": r"predicted rate: 0.12\nmeasured rate: 0.12",
}


@pytest.mark.parametrize("example", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.name)
@pytest.mark.slow
def test_example(example, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(example), run_name="__main__")
    assert re.search(EXAMPLES[example.name], capsys.readouterr().out, re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
@pytest.mark.slow
def test_page(page, cli):
    text, names = page.read_text(encoding="utf-8"), {}
    for target in re.findall(r"\]\((?!https)([^)#]+)", text):
        assert (page.parent / target).exists()
    for language, block in re.findall(r"```(sh|python)\n(.*?)```", text, re.DOTALL):
        if language == "python":
            exec(block, names)
            continue
        for words in (shlex.split(line, comments=True) for line in block.splitlines()):
            if words[0] == "lattice-tui" and words[1:] != ["reproduce", "--out", "paper"]:  # that has its own test
                assert cli(words[1:]).status == 0, words
