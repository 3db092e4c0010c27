"""Nothing is lost, and nothing lost goes unsaid."""

import pickle
import resource
import shutil
import subprocess
import sys
import tracemalloc
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray

import lattice_tui as lt
from lattice_tui import analysis, figures
from lattice_tui.runs.storage import reading
from lattice_tui.support import memory

DATA = Path(__file__).parents[2] / "data"
STEP = lt.Riemann(1, 0.5)


@pytest.fixture
def on_demand(monkeypatch):
    monkeypatch.setattr(reading, "_AT_ONCE_VALUES", 0)


@pytest.mark.parametrize("data", [STEP, lt.Binary(1, 0.8, 0.5, 0.6)])
def test_other_readers_see_a_widened_run_whole(tmp_path, data):
    lt.simulate(data, 300, sites=10, times=9, out=tmp_path / "a.h5")
    run = lt.resume(tmp_path / "a.h5", 900)
    with xarray.open_dataset(tmp_path / "a.h5", engine="h5netcdf") as opened:
        assert np.array_equal(opened.u.values, run.u)
        assert np.array_equal(opened.n, run.n)
    whole = lt.simulate(data, 900, times=25, sites=8000)
    assert np.array_equal(run.u, whole.u[:, np.isin(whole.n, run.n)])


def test_xarray_opens_a_live_run(tmp_path):
    def look(state):
        with xarray.open_dataset(tmp_path / "a.h5", engine="h5netcdf") as opened:
            assert opened.u.dims == ("t", "n")

    lt.simulate(STEP, 5, times=3, out=tmp_path / "a.h5", progress=look)


@pytest.mark.parametrize("version", [2, 4])
def test_a_stored_format_version_opens_and_resumes(tmp_path, version):
    run = lt.resume(shutil.copy(DATA / f"format-{version}.h5", tmp_path), 8)
    whole = lt.simulate(STEP, 8, times=5, probes=[1], sites=2000)
    assert np.array_equal(run.u, whole.u[:, np.isin(whole.n, run.n)])


@pytest.mark.slow
def test_frames_on_disk_take_no_memory(tmp_path, on_demand):
    figures.overview(lt.simulate(STEP, 1))
    tracemalloc.start()
    lt.simulate(STEP, 50, sites=30_000, boundary="periodic", times=500, out=tmp_path / "a.h5")  # 120 MB
    run = lt.resume(tmp_path / "a.h5", 60)
    figures.overview(run)
    analysis.compare(run)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30e6


def test_a_run_too_large_for_memory_is_refused_at_the_start(tmp_path, monkeypatch):
    monkeypatch.setattr(memory, "total_memory", lambda: 1e7)
    monkeypatch.setattr(memory, "memory_in_use", lambda: 0)
    with pytest.raises(lt.InputError, match="--out"):
        lt.simulate(STEP, 500, times=1000)
    assert lt.simulate(STEP, 500, times=1000, out=tmp_path / "a.h5").outcome == "completed"
    assert lt.simulate(STEP, 500, times=1000, sites=10).outcome == "completed"  # once accepted, it may widen


def test_a_loaded_run_outlives_its_file(tmp_path, on_demand):
    run = lt.simulate(STEP, 50, out=tmp_path / "a.h5")
    lt.resume(tmp_path / "a.h5", 500)
    lt.simulate(lt.Riemann(0, 1), 5, out=tmp_path / "a.h5", overwrite=True)
    assert np.array_equal(pickle.loads(pickle.dumps(run)).u, lt.simulate(STEP, 50).u)


def test_a_good_file_stays_until_there_is_something_to_keep(cli):
    cli("run --preset dsw --t-end 1 --times 2 --out good.h5")
    good = Path("good.h5").read_bytes()
    assert "is as it was" in cli("run --preset dsw --dt 5 --out good.h5 --force").err
    command = [sys.executable, "-m", "lattice_tui", "run", "--preset", "dsw", "--out", "good.h5", "--force"]
    full = subprocess.run(
        command, capture_output=True, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10**6,) * 2)
    )
    assert (full.returncode, full.stderr.count(b"\n")) == (1, 1)
    assert [path.read_bytes() for path in Path().iterdir()] == [good]


def spoil(path, frame, filler):
    with h5py.File(path) as file:
        offset = file["u"].id.get_chunk_info(frame).byte_offset
    with path.open("r+b") as raw:
        raw.seek(offset + 80)
        raw.write(filler * 20_000)


@pytest.mark.parametrize("filler", [b"\xff", b"\0", b"\x3f"])
def test_damage_is_named_and_the_good_frames_open(tmp_path, filler):
    whole = lt.simulate(STEP, 50, sites=2000, boundary="periodic", times=11, out=tmp_path / "a.h5")
    spoil(tmp_path / "a.h5", 4, filler)
    with pytest.warns(lt.LatticeWarning, match="damaged: its frames at t = 20, 25 are lost"):
        run = lt.load(tmp_path / "a.h5")
    assert np.array_equal(run.u, whole.u[np.isin(whole.t, run.t)])
    with pytest.warns(lt.LatticeWarning, match="damaged"):
        lt.resume(tmp_path / "a.h5", 60)
    assert len(lt.load(tmp_path / "a.h5").t) == 11


def test_damage_is_named_when_a_frame_is_read_on_demand(tmp_path, on_demand):
    lt.simulate(STEP, 50, sites=4000, boundary="periodic", times=11, out=tmp_path / "a.h5")
    spoil(tmp_path / "a.h5", 4, b"\xff")
    run = lt.load(tmp_path / "a.h5")
    with pytest.warns(lt.LatticeWarning, match="frame at t = 20 is lost"):
        assert np.isnan(run.u).all(axis=1).tolist() == [t == 20 for t in run.t]


@pytest.mark.filterwarnings("ignore::lattice_tui.LatticeWarning")
def test_every_public_result_pickles():
    wave, front = lt.periodic_wave(1, 1, 1), lt.traveling_front(-0.5, 0.59)
    run = lt.simulate(STEP, 300)
    results = [
        *(lt.simulate(data, 1) for data in (wave, front)),
        lt.simulate(np.ones(9), 1, boundary=lt.Driven(lambda t: 1 + t, 1)),
        *(wave, front, lt.wave_branch(wave, "amplitude", 1.1, points=2), analysis.floquet_spectrum(wave, 0.1)),
        *(lt.estimate_error(run), analysis.compare(run), analysis.measure_envelope(run), figures.profile(run)),
        *(analysis.dsw_modulation(1, 0.5), analysis.tdsw_modulation(1, -0.5), analysis.weak_tdsw(1, -0.5)),
    ]
    for result in results:
        if hasattr(result, "envelope"):
            assert pickle.loads(pickle.dumps(result)).envelope(0.3) == result.envelope(0.3)
        assert type(pickle.loads(pickle.dumps(result))) is type(result)
