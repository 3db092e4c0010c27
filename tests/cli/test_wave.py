"""Reference values were computed for this project by an independent prototype, by Fourier-Newton and Hill's method."""

import shlex

import numpy as np
import pytest
from scipy.io import loadmat

import lattice_tui as lt


def test_a_periodic_wave_with_its_stability_and_files(cli):
    report = cli(
        "wave periodic --mean 1 --amplitude 1.2 --wavenumber 2.68 --stability --figure a.png --out a.mat --json"
    ).json
    assert report["growth_rate"] == pytest.approx(0.0251046, abs=1e-7)
    assert report["files"] == ["a.png", "a.mat"]
    assert loadmat("a.mat")["eigenvalues"].real.max() == report["growth_rate"]


def test_a_branch(cli):
    result = cli("wave --background 0 --speed 1 --branch speed --stop 3 --points 3 --out a.csv --figure a.svg")
    assert "it reached speed = 3" in result.out
    assert np.genfromtxt("a.csv", delimiter=",", names=True)["mass"] == pytest.approx(3.117115698609 * np.arange(1, 4))


@pytest.mark.parametrize(
    "wave", ["periodic --mean 1 --amplitude 1 --wavenumber 1", "front --background -0.5 --speed 0.6"]
)
def test_the_printed_command_runs_the_wave_and_it_resumes(cli, wave):
    command = cli(f"wave {wave}").out.partition("to run it")[2]
    assert cli([*shlex.split(command)[1:], "--t-end", "5", "--out", "a.h5"]).status == 0
    assert cli("resume a.h5 --t-end 10").status == 0
    run, report = lt.load("a.h5"), cli(f"wave {wave} --json").json
    exact = lt.periodic_wave(1, 1, 1) if report["kind"] == "periodic" else lt.traveling_front(-0.5, 0.6)
    assert run.u[-1] == pytest.approx(exact.at(run.n, 10), abs=1e-6)


@pytest.mark.parametrize(
    ("command", "status"),
    [
        ("wave", 2),
        ("wave --mean 1", 2),
        ("wave solitary --background 1 --speed 1", 2),
        ("wave --mean 0 --amplitude 1 --wavenumber 1.45", 1),
    ],
)
def test_failures_take_one_line(cli, command, status):
    result = cli(command)
    assert (result.status, result.out, result.err.count("\n")) == (status, "", 1)
