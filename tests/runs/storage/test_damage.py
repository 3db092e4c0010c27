"""A loaded run is its own or an error, and a damaged file gives what it still has."""

import os
import shutil
import struct
import warnings
from pathlib import Path

import h5py
import numpy as np
import pytest

import lattice_tui as lt
from lattice_tui.runs.storage import inspection, reading, writing

DATA = Path(__file__).parents[2] / "data"
STEP = lt.Riemann(1, 0.5)
RING = {"boundary": "periodic", "sites": 2000, "times": 41}


@pytest.fixture(params=["at once", "on demand"])
def either_way(request, monkeypatch):
    if request.param == "on demand":
        monkeypatch.setattr(reading, "_AT_ONCE_VALUES", 0)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.h5"


def flip(path, offset, bit):
    data = bytearray(path.read_bytes())
    data[offset] ^= 1 << bit
    path.write_bytes(data)


def load_damaged(path):
    with pytest.warns(lt.LatticeWarning, match="damaged") as warned:
        return lt.load(path), " ".join(str(each.message) for each in warned)


@pytest.mark.parametrize(
    ("data", "change"), [(STEP, {"model": "quartic"}), (lt.Riemann(0.5, 1), {}), (STEP, {"times": np.arange(41) / 9})]
)
def test_a_run_whose_file_is_copied_over_says_so(path, tmp_path, monkeypatch, data, change):
    monkeypatch.setattr(reading, "_AT_ONCE_VALUES", 0)
    lt.simulate(data, 10, out=tmp_path / "other.h5", **RING | change)
    lt.simulate(STEP, 10, out=path, **RING)
    run = lt.load(path)
    shutil.copy2(tmp_path / "other.h5", path)
    with pytest.raises(lt.InputError, match="has changed since"):
        run.frame(0)


def test_so_does_one_of_format_2(path, tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "_AT_ONCE_VALUES", 0)
    run = lt.load(shutil.copy(DATA / "format-2.h5", path))
    with h5py.File(shutil.copy(path, tmp_path / "other.h5"), "a") as file:
        file.attrs["note"] = "mine"
    shutil.copy(tmp_path / "other.h5", path)
    assert run.frame(0).max() == 1
    with h5py.File(tmp_path / "other.h5", "a") as file:
        file.attrs["model"] = "quartic"
    shutil.copy(tmp_path / "other.h5", path)
    with pytest.raises(lt.InputError, match="has changed since"):
        run.frame(1)


def test_a_changed_parameter_is_named(path):
    lt.simulate(STEP, 10, out=path, dt=0.125, **RING)
    data = path.read_bytes()
    flip(path, data.index(struct.pack("<d", 0.125), data.index(b"dt\0")) + 6, 4)
    with pytest.raises(lt.InputError, match=r"damaged.*parameters"):
        lt.resume(path, 20)


def test_changed_site_numbers_are_named(path):
    lt.simulate(STEP, 10, out=path, **RING)
    with h5py.File(path, "a") as file:
        file["frames/0"].attrs["first_site"] += 2
    with pytest.raises(lt.InputError, match="damaged"):
        lt.load(path)


def test_swapped_frames_are_found_though_their_masses_agree(path):
    lt.simulate(STEP, 10, out=path, **RING)
    with h5py.File(path, "a") as file:
        file["u"][3] = file["u"][4]
    assert "t = 0.75 are lost" in load_damaged(path)[1]


@pytest.mark.parametrize("sample", ["format-2.h5", "format-3.h5", "format-4.h5"])
def test_a_broken_heap_does_not_hang_the_reader(path, sample):
    shutil.copy(DATA / sample, path)
    data = bytearray(path.read_bytes())
    at = data.index(b"GCOL") + 16
    data[at : at + 16] = bytes(16)  # free space of no length, which HDF5 steps over for ever
    path.write_bytes(data)
    with pytest.raises(lt.InputError, match="damaged"):
        lt.load(path)


@pytest.mark.parametrize("kept", [1 - 1e-9, 0.9, 0.5])
def test_a_ring_that_is_cut_short_gives_its_good_frames_and_goes_on(path, kept, either_way):
    lt.simulate(STEP, 10, out=path, **RING)
    whole = lt.simulate(STEP, 20, **RING | {"times": 81})
    path.write_bytes(path.read_bytes()[: int(kept * path.stat().st_size)])
    run, said = load_damaged(path)
    assert "cut short" in said
    assert len(run.t) >= 41 * kept - 6
    assert np.array_equal(run.u, whole.u[: len(run.t)])
    with pytest.warns(lt.LatticeWarning, match="damaged"):
        lt.resume(path, 20)
    later = lt.load(path)
    assert np.array_equal(later.u, whole.u[np.isin(whole.t, later.t)])
    assert later.t[-41:].tolist() == whole.t[-41:].tolist()


@pytest.mark.parametrize(("kept", "is_saved"), [(0.95, False), (0.7, False), (0.4, False), (0.6, True)])
def test_a_widened_run_that_is_cut_short_gives_its_good_frames(path, kept, is_saved, either_way):
    whole = lt.simulate(STEP, 900, sites=10, times=91, probes=[1])
    whole.save(path) if is_saved else lt.simulate(STEP, 900, sites=10, times=91, probes=[1], out=path)
    path.write_bytes(path.read_bytes()[: int(kept * path.stat().st_size)])
    run, said = load_damaged(path)
    assert len(run.t) > 20
    assert np.array_equal(run.u, whole.u[: len(run.t), np.isin(whole.n, run.n)])
    if "checkpoint" in said:
        with pytest.raises(lt.InputError, match="lost its checkpoint"):
            lt.resume(path)
        run.save(path, overwrite=True)
        assert np.array_equal(lt.load(path).u, run.u)


@pytest.mark.parametrize("sample", ["format-1.h5", "format-2.h5", "format-3.h5", "format-4.h5"])
def test_what_a_user_adds_to_a_file_is_no_damage_and_stays(path, sample):
    with h5py.File(shutil.copy(DATA / sample, path), "a") as file:
        file.attrs["note"], file["mine/fit"] = "hello", [1.5]
    with warnings.catch_warnings(action="error"):
        lt.resume(path, 8)
    with h5py.File(path) as file:
        assert (file.attrs["format_version"], file.attrs["note"], file["mine/fit"][0]) == (4, "hello", 1.5)


def test_a_damaged_type_does_not_crash_the_reader(path):
    shutil.copy(DATA / "format-2.h5", path)
    flip(path, path.read_bytes().index(b"boundary\0") + 17, 2)
    with pytest.raises(lt.InputError, match=r"damaged.*boundary"):
        lt.load(path)


@pytest.mark.parametrize("is_damaged", [False, True])
def test_a_large_file_goes_on_in_place_only_if_all_of_it_is_intact(path, monkeypatch, is_damaged):
    monkeypatch.setattr(writing, "_REWRITTEN_BYTES", 0)
    whole = lt.simulate(STEP, 300, sites=10, times=5, out=path)
    if is_damaged:
        flip(path, path.read_bytes().rindex(b"/frames/0\0") + 27, 6)  # in the virtual dataset, which we never read
    with path.open("rb") as old:
        assert inspection.opens_fully(old.fileno()) != is_damaged
        run = lt.resume(path, 600)
        assert (os.fstat(old.fileno()).st_ino != path.stat().st_ino) == is_damaged
    assert np.array_equal(run.u[:5, np.isin(run.n, whole.n)], whole.u)
