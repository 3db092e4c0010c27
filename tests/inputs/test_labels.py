"""A label is obeyed or refused, never dropped: by the same rules for a chain as for a scalar lattice."""

import h5py
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx
from scipy.io import netcdf_file

import lattice_tui as lt

R, V = [0.1, 0.2, 0.3, 0.4], [0.5, 0.6, 0.7, 0.8]
FIELDS = [{"u": V}, {"r": R, "v": V}]


def written(folder, columns, form="csv"):
    path = folder / f"data.{form}"
    if form == "npz":
        np.savez(path, **columns)
    elif form == "nc":
        label, *fields = columns
        xr.Dataset({name: (label, columns[name]) for name in fields}, {label: columns[label]}).to_netcdf(path)
    elif form == "txt":
        np.savetxt(path, np.column_stack(list(columns.values())), header=" ".join(columns))
    else:
        pd.DataFrame(columns).to_csv(path, index=False)
    return path


@pytest.mark.parametrize("fields", FIELDS)
@pytest.mark.parametrize("form", ["csv", "txt", "npz", "nc"])
@pytest.mark.parametrize("label", ["n", "particle", "bead", "i", "j", "k", "index"])
def test_sites_under_any_usual_name_are_obeyed(tmp_path, label, form, fields):
    data = lt.read_initial(written(tmp_path, {label: [5, 6, 7, 8]} | fields, form))
    assert (data.first_site if "u" in fields else data.first_particle) == 5
    with pytest.raises(lt.InputError, match="rising by one"):
        lt.read_initial(written(tmp_path, {label: [2, 0, 3, 1]} | fields, form))


def test_other_arrays_do_not_pass_for_the_sites(tmp_path):
    others = {"k": np.fft.fftfreq(4), "site_energy": R, "index": [1, 2], "n": 4}
    assert lt.read_initial(written(tmp_path, {"u": V} | others, "npz")).first_site == lt.Profile(V).first_site
    assert lt.read_initial(written(tmp_path, {"index": range(4), "x": range(5, 9), "u": V})).first_site == 5
    assert lt.read_initial(written(tmp_path, {"index": range(5, 9), "r": R, "v": V, "energy": R})).first_particle == 5


@pytest.mark.parametrize("fields", FIELDS)
def test_two_frames_are_not_one_long_lattice(tmp_path, fields):
    with pytest.raises(lt.InputError, match="rising by one"):
        lt.read_initial(written(tmp_path, {"t": [0, 0, 1, 1], "particle": [0, 1, 0, 1]} | fields))


@pytest.mark.parametrize("form", ["csv", "npz"])
@pytest.mark.parametrize("sites", [{}, {"n": range(4)}])
def test_masses_are_said_to_be_unused(tmp_path, form, sites):
    with pytest.warns(lt.LatticeWarning, match="'mass' is not used"):
        data = lt.read_initial(written(tmp_path, sites | {"mass": [1, 2, 3, 4], "r": R, "v": V}, form))
    assert data.first_particle == 0


@pytest.mark.parametrize("form", ["csv", "txt", "npz"])
@pytest.mark.parametrize(("x", "v"), [("x", "v"), ("q", "p"), ("displacement", "velocity")])
def test_positions_give_strains(tmp_path, x, v, form):
    data = lt.read_initial(written(tmp_path, {x: [0, 0.5, 0.25, 1], v: V}, form))
    assert (data.r.tolist(), data.v.tolist()) == ([0.5, -0.25, 0.75], V)


@pytest.mark.parametrize("names", ["strain velocity", "r v energy", "r v p", "r v x"])
def test_strains_have_other_names_and_other_company(tmp_path, names):
    data = lt.read_initial(written(tmp_path, dict(zip(names.split(), (R, V, [0.3, 9, 9, 9]), strict=False))))
    assert (data.r.tolist(), data.v.tolist()) == (R, V)


def test_positions_may_stand_beside_remarks(tmp_path):
    columns = {"particle": range(4), "x": [0, 1, 3, 6], "v": V, "note": ["checked"] * 4}
    assert lt.read_initial(written(tmp_path, columns)).r.tolist() == [1, 2, 3]


def test_a_run_from_positions_has_those_displacements():
    x = np.random.default_rng(0).uniform(-0.1, 0.1, 4)
    for ends in ("free", "periodic"):
        run = lt.simulate(lt.ChainState.from_positions(x, V, ring=ends == "periodic"), 1, model="toda", boundary=ends)
        assert run.x[0] - run.x[0, 0] == approx(x - x[0])
    assert run.r[-1].sum() == approx(0)
    with pytest.raises(lt.InputError, match="3 values of x and 4 of v"):
        lt.ChainState.from_positions(x[1:], V)


def test_a_refusal_names_a_chains_fields(tmp_path):
    with pytest.raises(lt.InputError, match="needs the columns r and v"):
        lt.read_initial(written(tmp_path, {"n": range(4), "r": R}))
    for model in ("toda", "quadratic"):
        with pytest.raises(lt.InputError, match="r and v"):
            lt.simulate(pd.DataFrame({"r": R, "v": V}), 1, model=model)


@pytest.mark.parametrize("form", ["csv", "npz"])
@pytest.mark.parametrize("heading", ["left displacement (mm)", "x_left", "left force (N)", "left acceleration"])
def test_a_chain_is_driven_only_by_velocities(tmp_path, heading, form):
    t, rest = np.linspace(0, 2, 21), lt.ChainState(np.zeros(9), np.zeros(10))
    drive = lt.read_drive(written(tmp_path, {"t": t, heading: t / 10, "right": 0 * t}, form))
    with pytest.raises(lt.InputError, match="driven by their velocities"):
        lt.simulate(rest, 2, model="toda", boundary=drive)
    drive = lt.read_drive(written(tmp_path, {"t": t, "left velocity (m/s)": t / 10, "right": 0 * t}, form))
    assert lt.simulate(rest, 2, model="toda", boundary=drive).v[-1, 0] == approx(0.2)


@pytest.mark.parametrize("labelled", [pd.Series, lambda values, n: xr.DataArray(values, {"n": n})])
@pytest.mark.parametrize("order", [[0, 1, 2, 3], [3, 2, 1, 0], [2, 0, 3, 1]])
def test_an_index_gives_the_sites(labelled, order):
    r, v = (labelled(np.array(values)[order], np.array(order) - 52) for values in (R, V))
    profile, state = lt.simulate(v, 0.1).spec.initial, lt.ChainState(r, v)
    assert (profile.first_site, profile.values.tolist()) == (-52, V)
    assert (state.first_particle, state.r.tolist(), state.v.tolist()) == (-52, R, V)


def test_an_index_that_is_no_sites_is_said_to_be_unused():
    assert lt.Profile(pd.Series(V)).first_site == lt.Profile(V).first_site
    with pytest.warns(lt.LatticeWarning, match=r"index of the initial data .* not used"):
        lt.simulate(pd.Series(V, R), 0.1)


def test_a_sweep_takes_a_data_array(tmp_path):
    table = lt.sweep(u_minus=xr.DataArray(1.0), u_plus=xr.DataArray([0.5, 0.6]), t_end=1, workers=1)
    assert list(table["u_plus"]) == [0.5, 0.6]


@pytest.mark.parametrize("given", [np.poly1d([2, 1, 0, 0]), np.polynomial.Polynomial([0, 0, 1, 2])])
def test_numpys_polynomials_keep_their_meaning(given):
    assert lt.Polynomial(given).flux(3.0) == given(3.0) == 63


def test_a_capital_e_is_said_to_be_eulers_number():
    with pytest.warns(lt.LatticeWarning, match="E was taken for e = 2.718"):
        lt.simulate(lt.Piston(0.1), 1, model="chain:E*r**2/2")
    for model in ("chain:E*r**2/2, E=2", "chain:E^(-r) + r", "chain:1E0*r**2"):
        assert lt.simulate(lt.Piston(0.1), 1, model=model).warnings == ()


def test_matlabs_repeated_power_needs_parentheses():
    with pytest.raises(lt.InputError, match="parentheses"):
        lt.from_formula("(n+3).^2.^0.5", sites=4)
    assert lt.from_formula("((n+3).^2).^0.5", sites=4).values == approx([2, 3, 4, 5])
    assert lt.from_formula("2.^(n.^2)", sites=4).values == approx([2, 1, 2, 16])


@pytest.mark.parametrize("name", "nxv")
def test_a_potential_depends_on_r_alone(name):
    with pytest.raises(lt.InputError, match="it may use r, and cannot depend on the site"):
        lt.simulate(lt.Piston(0.1), 1, model=f"chain:(1 + {name})*r**2")


def test_hdf5_links_and_user_blocks(tmp_path):
    with h5py.File(tmp_path / "source.h5", "w", userblock_size=2048) as file:
        file["u"] = V
    with h5py.File(tmp_path / "link.h5", "w") as file:
        file["u"] = h5py.ExternalLink("source.h5", "/u")
    with h5py.File(tmp_path / "virtual.h5", "w") as file:
        layout = h5py.VirtualLayout((4,), float)
        layout[:] = h5py.VirtualSource("source.h5", "u", (4,))
        file.create_virtual_dataset("u", layout)
    assert [lt.read_initial(tmp_path / name).values.tolist() for name in ("source.h5", "link.h5")] == [V, V]
    with pytest.raises(lt.InputError, match="virtual dataset"):
        lt.read_initial(tmp_path / "virtual.h5")
    (tmp_path / "source.h5").unlink()
    with pytest.raises(lt.InputError, match="external link into 'source"):
        lt.read_initial(tmp_path / "link.h5")


def test_netcdfs_unsigned_values_are_those_of_xarray(tmp_path):
    with netcdf_file(path := tmp_path / "data.nc", "w") as file:
        file.createDimension("n", 3)
        u, other = file.createVariable("u", "i2", ["n"]), file.createVariable("other", "f8", ["n"])
        u[:], other[:] = np.array([1, 32769, 65000], "u2").view("i2"), 0
        u._Unsigned, u.valid_range, other.missing_value = "true", np.array([0, -6], "i2"), "none"
    with xr.open_dataset(path, drop_variables="other") as read:
        assert lt.read_initial(path).values.tolist() == read.u.values.tolist() == [1, 32769, 65000]
