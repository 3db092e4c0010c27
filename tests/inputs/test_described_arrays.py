"""A dataset is data only once its writer's description of it has been applied."""

import h5py
import numpy as np
import pytest
import xarray

import lattice_tui as lt

U = np.array([1, 1, 1, 0.875, 0.625, 0.5, 0.5, 0.5])
N = np.arange(2, 10)
HISTORY = np.arange(-7, 1)[:, None] + U  # times x sites, and square


@pytest.fixture(params=["h5netcdf", "scipy"])
def through_netcdf(request, tmp_path):
    def read(variables, coords=None, **options):
        xarray.Dataset(variables, coords).to_netcdf(tmp_path / "a.nc", engine=request.param, **options)
        return lt.read_initial(tmp_path / "a.nc")

    return read


@pytest.mark.parametrize(
    ("variables", "coords", "options"),
    [
        ({"u": ("n", U)}, {}, {"encoding": {"u": {"dtype": "i2", "scale_factor": 0.125, "_FillValue": -1}}}),
        ({"u": ("n", U), "other": ("n", U * np.nan), "note": "text"}, {}, {}),
        ({"u": (("t", "n"), HISTORY)}, {"t": np.arange(8.0)}, {}),
        ({"u": (("n", "time"), HISTORY.T)}, {}, {}),
        ({"u": (("t", "n"), HISTORY[::-1])}, {"t": -np.arange(8.0)}, {}),
        ({"height": (("n", "t"), np.where(HISTORY < -6, np.nan, HISTORY).T)}, {"t": np.arange(8.0)}, {}),
    ],
)
def test_netcdf(through_netcdf, variables, coords, options):
    profile = through_netcdf(variables, {"n": N, **coords}, **options)
    assert (profile.values.tolist(), profile.first_site) == (U.tolist(), 2)


def test_a_coordinate_is_not_taken_for_the_data(through_netcdf):
    assert through_netcdf({"height": ("x", U)}, {"x": N / 10}).values.tolist() == U.tolist()


def test_a_chains_history(through_netcdf):
    state = through_netcdf({"r": (("n", "t"), HISTORY.T), "v": (("t", "n"), -HISTORY)})
    assert (state.r.tolist(), state.v.tolist()) == (U.tolist(), (-U).tolist())


@pytest.mark.parametrize(
    ("u", "words"),
    [
        (xarray.Variable("n", U, encoding={"_FillValue": 0.875}), "value 4 of u is missing"),
        (xarray.Variable("n", U, {"missing_value": 0.875}, {"_FillValue": None}), "missing"),
        (xarray.Variable("n", U, {"valid_range": [0.6, 2]}), "value 6 of u is missing"),
        (xarray.Variable("n", [1, 9.969209968386869e36, 1], encoding={"_FillValue": None}), "missing"),
        (xarray.Variable("t", U), "history"),
        (xarray.Variable(("run", "n"), HISTORY[:2]), "axes run and n"),
    ],
)
def test_netcdf_refusals(through_netcdf, u, words):
    with pytest.raises(lt.InputError, match=words):
        through_netcdf({"u": u})


def test_with_no_names_only_the_lengths_can_tell_the_axes(tmp_path):
    for history in (HISTORY[3:], HISTORY[3:].T):
        np.savez(tmp_path / "a.npz", t=np.arange(5), n=N, u=history)
        assert lt.read_initial(tmp_path / "a.npz").values.tolist() == U.tolist()
    np.savez(tmp_path / "a.npz", t=np.arange(8), n=N, u=HISTORY.T)
    with pytest.raises(lt.InputError, match="either axis may be t or n"):
        lt.read_initial(tmp_path / "a.npz")


def test_our_own_square_export_is_known(tmp_path):
    run = lt.simulate(U, 1, boundary="periodic", times=8)
    assert lt.read_initial(lt.export(run, tmp_path / "a.npz")).values.tolist() == run.u[-1].tolist()


def test_matlabs_classes(tmp_path):
    with h5py.File(tmp_path / "a.mat", "w") as file:
        file.create_dataset("when", data=np.arange(6, dtype="u4")).attrs["MATLAB_class"] = b"datetime"
        u = file.create_group("u")
        u.attrs.update({"MATLAB_class": b"double", "MATLAB_sparse": 3})
        u["data"], u["ir"], u["jc"] = [0.5], [1], [0, 1]
    assert lt.read_initial(tmp_path / "a.mat").values.tolist() == [0, 0.5, 0]
    with h5py.File(tmp_path / "a.mat", "a") as file:
        del file["u"]
    with pytest.raises(lt.InputError, match="when is of MATLAB's class datetime"):
        lt.read_initial(tmp_path / "a.mat")
