import h5py
import numpy as np
import pytest
from scipy.io import savemat

import lattice_tui as lt

U = [1.5, -0.25, 2.0]


def read(tmp_path, content, **options):
    path = tmp_path / "data.txt"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return lt.read_initial(path, **options)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "1.5\n-0.25\n2\n",
        "1.5,-0.25,2",
        "u,1.5,-0.25,2",
        "   1.5000000e+00  -2.5000000e-01   2.0000000e+00\r\n",
        "# saved by NumPy\n1.5D0\n-.25\n+2.\n\n",
        "Größe, run 3\n\nu\n1,5\n-0,25\n2\n",
        "1,5\r-0,25\r2\r",
        "1,5;-0,25;2;",
        "sep=;\nTitle;\nn;u\n-1;1,5\n0;-0,25\n1;2\n;\n",
        '"n","u"\n"-1","1,5"\n"0","-0,25"\n"1","2"\n',
        "n\tu\n-1\t1.5\n0\t-0.25\n1\t2\n",
        "-1 0 1\n1.5 -0.25 2\n",
        ",u,n\n0,1.5,-1\n1,-0.25,0\n2,2,1\n",
        "n,u,note\n-1,1.5,ok\n0,-0.25,\n1,2,ok\n",
        ",1.5\n,-0.25\n,2\n",
    ],
)
def test_text(tmp_path, text, encoding):
    profile = read(tmp_path, text.encode(encoding))
    assert (profile.values.tolist(), profile.first_site) == (U, -1)


def test_sites_come_from_the_file(tmp_path):
    profile = read(tmp_path, "n,u\n7,1\n8,0\n")
    assert (profile.values.tolist(), profile.first_site) == ([1, 0], 7)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no row of numbers"),
        ("0,5\n1,5\n2,5\n", "one number or two"),
        ("0;1,234\n1;2,345\n", "decimals or thousands"),
        ("0;1,5\n1;2.5\n", "among decimal commas"),
        ("1.0\nNaN\n", "line 2 has 'NaN'"),
        ("1.O\n2.0\n3.0\n", "neither a header"),
        ("#N/A\n2.0\n3.0\n", "neither a header"),
        ("1.0\n#DIV/0!\n3.0\n", "not a number"),
        ("1.0\n2.0\n\n3.0\n", "line 3 breaks the column"),
        ("u,note\n1.5,checked\n2,ok\n", "line 2 has 'checked'"),
        ("1.0,,2.0", "empty cell"),
        (",1.0,2.0", "empty cell"),
        ("n,u\n0,\n1,\n", "empty cell"),
        ("n,u\n0,1,5\n1,2,5\n", "3 values under 2 headings"),
        ("0,1.0\n1\n", "line 2 has 1 values"),
        ("0,1.0\n2,1.0\n3,1.0\n", "rising by one"),
        ("1 2 3\n4 5 6\n7 8 9\n", "table of 3 x 3"),
        (b"\x89PNG\r\n\x1a\n\0\0", "neither text"),
        (b"\x93NUMPY\x01\0junk", "damaged"),
    ],
)
def test_an_ambiguity_is_an_error(tmp_path, text, message):
    with pytest.raises(lt.InputError, match=message):
        read(tmp_path, text)


def test_the_decimal_mark_settles_an_ambiguity(tmp_path):
    assert read(tmp_path, "0,5\n1,5\n", decimal="comma").values.tolist() == [0.5, 1.5]
    assert read(tmp_path, "0,5\n1,5\n", decimal="point").values.tolist() == [5, 5]


def test_binary_formats(tmp_path):
    np.save(tmp_path / "a.npy", np.array(U, dtype=">f4"))
    np.savez(tmp_path / "b.npz", n=[-1, 0, 1], u=U, other=[1, 2])
    savemat(tmp_path / "c.mat", {"x": U, "t": 3.0, "note": "text"})
    savemat(tmp_path / "d.mat", {"x": np.column_stack([[-1, 0, 1], U])}, format="4")
    with h5py.File(tmp_path / "e.mat", "w", userblock_size=512) as file:
        file["u"] = [U]
    with (tmp_path / "e.mat").open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    for path in tmp_path.iterdir():
        assert lt.read_initial(path).values.tolist() == U, path
    savemat(tmp_path / "f.mat", {"x": U, "y": U})
    with pytest.raises(lt.InputError, match=r"several arrays \(x, y\)"):
        lt.read_initial(tmp_path / "f.mat")
