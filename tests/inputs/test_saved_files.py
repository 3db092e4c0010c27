"""Files as other programs save them."""

import warnings
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from pytest import approx

import lattice_tui as lt

FILES = Path(__file__).parents[1] / "data/inputs"
U = np.array([1, 1, 1, 0.875, 0.625, 0.5, 0.5, 0.5])
VALUES = {
    "matlab-scaled.txt": 0.001 * U,
    "octave-range.mat": np.arange(0.5, 1.1, 0.125),
    "fortran-exponents.dat": np.exp(-(np.arange(-20.0, 21) ** 2)),
    "mathematica-exponents.txt": np.exp(-(np.arange(-4.0, 5) ** 2)),
    "unicode-minus-long.txt": np.repeat([-0.5, 1], [100, 2200]),
    "octave-hdf5-sparse.h5": 0.875 * (U == 0.875),
}
FIRST_SITES = {"octave-hdf5-range.h5": 1}
WARNED_OF = {"pandas-series.csv": "pandas", "fortran-count.dat": "count"}
REFUSED = {"fortran-stars.dat": "line 1", "first-cell-empty.csv": "line 2"}
REFUSED |= {"mathematica-sech.dat": "line 1", "units-in-first-cells.csv": "line 1", "stray-first-cell.csv": "line 2"}
REFUSED |= {"excel-german-error.csv": "line 5", "mat73-empty.mat": "u is empty", "netcdf-fill-value.nc": "missing"}


def read(tmp_path, text):
    (tmp_path / "data").write_text(text)
    return lt.read_initial(tmp_path / "data")


@pytest.mark.parametrize("path", sorted(FILES.glob("[!d]*")), ids=lambda path: path.name)
def test_samples(path):
    if path.name in REFUSED:
        with pytest.raises(lt.InputError, match=REFUSED[path.name]):
            lt.read_initial(path)
    elif path.name in WARNED_OF:
        with pytest.warns(lt.LatticeWarning, match=f"line 1.*{WARNED_OF[path.name]}"):
            assert lt.read_initial(path).values[1:].tolist() == U.tolist()
    else:
        profile, values = lt.read_initial(path), VALUES.get(path.name, U)
        assert profile.values == approx(values, rel=1e-14, abs=0)
        assert profile.first_site == FIRST_SITES.get(path.name, -((len(values) - 1) // 2))


def test_a_drive_follows_its_header():
    ends = lt.read_drive(FILES / "drive-right-left.csv")
    assert (ends.left[1][-1], ends.right[1][-1]) == (1.3, 0.5)
    for name in ("drive-ur-ul.csv", "drive-comment-columns.txt"):
        assert lt.read_drive(FILES / name).left[1][-1] == 1.6
    with pytest.raises(lt.InputError, match="no column right"):
        lt.read_drive(FILES / "drive-index.csv")


@pytest.mark.parametrize(
    "text",
    [
        "[1.5, -0.25,\n 2.0]\n",
        "u = [1.5; -0.25; 2];",
        "n = [-1 0 1];\nu = [1.5 -0.25 2];",
        "[-1 1.5\n0 -0.25\n1 2]",
        "array([ 1.5 , -0.25,  2.  ], dtype=float32)",
        "{{-1, 3/2}, {0, -1/4},\n {1, 2.`20.}}",
        "u <- c(1.5, -0.25, 2)",
        "3-element Vector{Float64}:\n 1.5\n -0.25\n 2.0",
        " u =   1.50000000  -0.250000000   2.00000000",
        "u =\n\n   1.0e+02 *\n\n  Columns 1 through 2\n\n  0.0150  -0.0025\n\n  Column 3\n\n  0.0200\n",
        "3\n-1 1.5\n0 -0.25\n1 2",
        "u,1.5,-0.25,2\nn,-1,0,1",
        "height;Site\n1,5;-1\n-0,25;0\n2;1",
        "   n     u\n---- -----\n  -1   1.5\n   0 -0.25\n   1     2",
        "   n     u\n0 -1  1.50\n1  0 -0.25\n2  1  2.00",
        ",0,1\n0,-1,1.5\n1,0,-0.25\n2,1,2",
        "2026-12-20 run\n1.5 ! the left level\n# a remark\n-0.25\n2",
    ],
)
def test_other_spellings(tmp_path, text):
    profile = read(tmp_path, text)
    assert (profile.values.tolist(), profile.first_site) == (approx([1.5, -0.25, 2]), -1)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[1., 2., ..., 3.]", "line 1 has '...'"),
        ("[1, 2,\n3", "not closed"),
        ("1.0\n[2, 3]", "line 2"),
        ("t,u\n0,1.0\n1,2.0\n2,3.0", "no column n"),
        ("n\n1\n2\n3", "no column u"),
        ("title\n1.O\nu\n2.0\n3.0", "line 2"),
        ("O.5\n2.0\n3.0", "line 1"),
        ("1.0\n2.0\ntotal 3.0", "line 3"),
    ],
)
def test_refusals(tmp_path, text, words):
    with pytest.raises(lt.InputError, match=words):
        read(tmp_path, text)


@pytest.mark.parametrize("name", ["testhdf5_7.4_GLNX86.mat", "testdouble_4.2c_SOL2.mat"])
def test_matlabs_own_files(name):
    path = Path(scipy.io.matlab.__file__).parent / "tests/data" / name
    assert lt.read_initial(path).values == approx(np.arange(9) * np.pi / 4)


@pytest.mark.parametrize("name", ["a.h5", "a.npz", "a.mat", "a.csv", "spacetime.csv"])
def test_our_own_files_give_their_last_frame(tmp_path, step_run, name):
    run = step_run(1, 0.5, 5, times=4)
    lt.export(run, tmp_path / name, kind="spacetime" if "space" in name else None)
    profile = lt.read_initial(tmp_path / name)
    assert (profile.values.tolist(), profile.first_site) == (run.u[-1].tolist(), run.n[0])


@pytest.mark.parametrize("form", ["{u!r}\n", "{n},{u!r}\r\n", "{u!r} "])
def test_long_files_get_the_same_care(tmp_path, form):
    u = np.random.default_rng(0).normal(size=5000).tolist()
    rows = [form.format(n=n, u=value) for n, value in enumerate(u)]
    assert read(tmp_path, "".join(rows)).values.tolist() == u
    with pytest.raises(lt.InputError, match=r"line (4001|1)\b"):
        read(tmp_path, "".join([*rows[:4000], form.format(n=4000, u=np.nan), *rows[4000:]]))
    if "," not in form:
        with warnings.catch_warnings(record=True, action="always") as caught:
            read(tmp_path, "".join([form.format(u=5000), *rows]))
        assert "count" in str(caught[0].message)


def test_an_oversize_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.txt").open("wb") as file:
        file.truncate(10**9)
    with pytest.raises(lt.InputError, match="limit"):
        lt.read_initial(tmp_path / "huge.txt")


def test_the_summary_shows_what_was_read(cli):
    result = cli(["run", "--initial", str(FILES / "fortran-count.dat"), "--t-end", "100", "--times", "0:10:100"])
    assert "9 values on n = -4 .. 4; the end values are 8 and 0.5" in result.out
    assert "count" in result.err
    assert "MATLAB" in result.err
