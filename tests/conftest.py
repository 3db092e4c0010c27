import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests already use every core

import json
import sys
from collections import Counter, defaultdict
from functools import cache
from typing import NamedTuple

import pytest

import lattice_tui as lt
from lattice_tui.cli import main


@cache
def _step_run(u_minus, u_plus, t_end, **options):
    center = options.pop("center", None)
    return lt.simulate(lt.Riemann(u_minus, u_plus, center), t_end, **options)


@pytest.fixture(scope="session")
def step_run():
    """Runs are read-only, so tests share them."""
    return _step_run


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(monkeypatch, capsys, tmp_path):
    """The command line, run in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def call(command):
        monkeypatch.setattr(sys, "argv", ["lattice-tui", *(command.split() if isinstance(command, str) else command)])
        with pytest.raises(SystemExit) as stop:
            main()
        return Result(stop.value.code or 0, *capsys.readouterr())

    return call


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="run the tests that are marked slow too")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--slow"):
        for item in items:
            if item.get_closest_marker("slow"):
                item.add_marker(pytest.mark.skip(reason="slow; give --slow"))


def pytest_terminal_summary(terminalreporter):
    totals = defaultdict(Counter)
    for report in (*terminalreporter.getreports("passed"), *terminalreporter.getreports("failed")):
        for name, counts in dict(report.user_properties).get("tally", {}).items():
            totals[name].update(counts)
    for name, counts in totals.items() if os.environ.get("LATTICE_TUI_STRESS") else ():
        terminalreporter.line(f"{name}: " + "; ".join(f"{count} {what}" for what, count in counts.most_common()))
