"""Nothing is skipped unless it is recognised or reported, however long the file is."""

import bz2
import gzip
import json
import pickle
from contextlib import nullcontext

import numpy as np
import pytest

import lattice_tui as lt
from lattice_tui.inputs import unpacking

U = [1.25, 1, 1, 0.875, 0.625, 0.5, 0.5, 0.5]


@pytest.fixture(params=[0, 9000], ids=["short", "long"])
def values(request):
    return U + [0.125] * request.param


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "data").write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / "data"

    return save


def column(values):
    return "".join(f"{value}\n" for value in values)


TITLES = [
    *("Initial data", "Results", "Run 3", "run 12, smooth", "Experiment 7 (repeat)", "Step from 1 to 0.5", "u"),
    *("dt = 0.1\nsteps: 400", "Author: A. N. Other\nDate: 2026-12-20", "2026-12-20", "1D lattice"),
    *("amplitude", "V1", '"x"', "u(n,0)", "u_n(0)", "u [m/s]", "u\nm/s", "u\n[rad]", "Results\nu", "height\n(mm)"),
    *("#made today", "#u", "% 1.5", "#0.75", "Anfangswerte für Lauf 3", "=== initial data ===", "u(n) = sech(0.1 n)"),
    *("8 values from the last run", "out_17.dat", "# u\n# in volts", "Profile at t=0.5", "初期データ", "Values:"),
]


@pytest.mark.parametrize("title", TITLES)
def test_a_real_title_loads_in_silence(saved, values, title):
    assert lt.read_initial(saved(f"{title}\n{column(values)}")).values.tolist() == values


FIRST_CELLS = [
    *("Sech[3]", "sqrt(2)", "Pi", "Pi/4", "1/Sqrt[2]", "E^(-3)", "1 + Sech[3]", "Sqrt[2]/2", "np.float64(1.0)", "TRUE"),
    *("1 rad", "1.5 m/s", "2 metres per second", "about 1.25", "about 1", "ca. 1", "~1.25", "<0.5", "$1.25", "1.25*"),
    *("USD 1.25", "1.25 (approx)", "Err:502", "=SUM(A1:A3)", "u = 1.25", "–0.5", "Complex[1, 2]", "-", "0x1.4p0"),
]


@pytest.mark.parametrize("header", ["", "u\n", "# u\n", "height\n"])
@pytest.mark.parametrize("cell", FIRST_CELLS)
def test_a_first_value_never_passes_for_a_title(saved, header, cell):
    with pytest.raises(lt.InputError, match=f"line {1 + bool(header)}"):
        lt.read_initial(saved(f"{header}{cell}\n{column(U)}"))


@pytest.mark.parametrize("row", ["-3 Sech[3]", "-3 about 1.25", "-3,one", "x 1.5", "3 1 rad", "#NV 1", "-3 #WERT!"])
def test_nor_does_a_first_row(saved, values, row):
    mark = "," if "," in row else " "
    rows = column(f"{n}{mark}{value}" for n, value in enumerate(values, -2))
    with pytest.raises(lt.InputError, match="line 2"):
        lt.read_initial(saved(f"n{mark}u\n{row}\n{rows}"))
    with pytest.warns(lt.LatticeWarning, match="line 1") if row[0] == "#" else pytest.raises(lt.InputError):
        lt.read_initial(saved(f"{row}\n{rows}"))


@pytest.mark.parametrize("cell", ["#NV", "#¡REF!", "#ИМЯ?", "#N/D", "#Wert", "unknown", "see the note"])
@pytest.mark.parametrize("place", [0, 3, None])
def test_from_the_header_on_every_line_is_a_cell(saved, values, cell, place):
    cells = ["u", *values[:place], cell, *values[len(values[:place]) :]]
    with pytest.raises(lt.InputError, match=f"line {cells.index(cell) + 1}\\b"):
        lt.read_initial(saved(column(cells)))


@pytest.mark.parametrize("lines", ["#NV", "height\nunknown"])
def test_a_doubtful_skip_is_reported(saved, values, lines):
    with pytest.warns(lt.LatticeWarning, match=f"line {len(lines.split())}, .* was skipped"):
        assert lt.read_initial(saved(f"{lines}\n{column(values)}")).values.tolist() == values


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("form", ["\u2212{}", "\u00a0-{}", "\u200b-{}", "-{}\u3000"])
def test_signs_and_spaces_mean_the_same_at_any_length(saved, values, form, encoding):
    text = column(map(form.format, values[:3])) + column(values[3:])
    assert lt.read_initial(saved(text.encode(encoding))).values.tolist() == [-1.25, -1, -1, *values[3:]]


def test_a_long_sparse_vector_from_octave_is_no_table(saved):
    facts = "# name: u\n# type: sparse matrix\n# nnz: 4000\n# rows: 1\n# columns: 4001\n"
    profile = lt.read_initial(saved(facts + column(f"1 {k} 0.5" for k in range(2, 4002))))
    assert profile.values.tolist() == [0] + [0.5] * 4000


HEADERS = [
    *("t,u_R(t),u_L(t)", "Time (s),Right end [V],Left end [V]", "time_s,rightBoundary,leftBoundary", "t/s,uR/V,uL/V"),
    *("$t$,$u_{R}$,$u_{L}$", "t,u (right),u (left)", "t,drive.right,drive.left", "Zeit,right,left", "t,u_r,u_l\ns,m,m"),
    *("# columns: t right left", "# 1:t 2:right 3:left", "% t [s]  right [m]  left [m]", "# Time_s Right_V Left_V"),
    *("# Columns = time, right end, left end", 'VARIABLES = "t" "right" "left"', "t u_R(t) u_L(t)"),
]


def drive(header, count):
    mark = "," if "," in header and header[0] != "#" else " "
    return f"{header}\n" + column(mark.join([f"{t}.0", "0.5", f"{1 + t / 10}"]) for t in range(count))


@pytest.mark.parametrize("header", HEADERS)
def test_a_drive_obeys_the_words_of_its_header(saved, values, header):
    ends = lt.read_drive(saved(drive(header, len(values))))
    assert (ends.left[1][5], ends.right[1][5]) == (1.5, 0.5)


@pytest.mark.parametrize(
    ("header", "said"),
    [
        ("t,rechts,links", "'rechts' as the left end and 'links' as the right end"),
        ("# columns: a b c", "'b' as the left end"),
        ("t,left,other", "took 'other' as the right end"),
        ("# column 1: t\n# column 2: right\n# column 3: left", "column 2 as the left end"),
        ("", None),
        ("# made by hand", None),
        ("My drive file\n", None),
    ],
)
def test_or_says_which_heading_became_which_end(saved, values, header, said):
    with pytest.warns(lt.LatticeWarning, match=said) if said else nullcontext():
        assert lt.read_drive(saved(drive(header, len(values)))).left[1][5] == 0.5


@pytest.mark.parametrize("header", ["u(n),site index", "initial u [m],Lattice site", "u,n,u_error"])
def test_so_does_a_profile(saved, values, header):
    rows = column(f"{value},{n}" + ",0.1" * (header.count(",") - 1) for n, value in enumerate(values, 5))
    profile = lt.read_initial(saved(f"{header}\n{rows}"))
    assert (profile.values.tolist(), profile.first_site) == (values, 5)


def as_r_prints(values):
    return column(f"{f'[{k + 1}]':>7} " + " ".join(map(str, values[k : k + 4])) for k in range(0, len(values), 4))


@pytest.mark.parametrize(
    "write",
    [
        lambda u: gzip.compress(column(u).encode()),
        lambda u: bz2.compress(column(u).encode()),
        lambda u: json.dumps({"note": "mine", "u": u}),
        lambda u: json.dumps([{"u": value, "t": None} for value in u], indent=1),
        lambda u: "> u\n" + as_r_prints(u),
    ],
)
def test_what_common_tools_write(saved, values, write):
    assert lt.read_initial(saved(write(values))).values.tolist() == values


@pytest.mark.parametrize("count", range(5, 40))
def test_numpys_print_at_any_length(saved, count):
    u = np.linspace(-1, 1, count) ** 3
    assert lt.read_initial(saved(str(u))).values == pytest.approx(u, abs=1e-8)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"Octave-1-L\0\1\0\0\0u", "Octave's -binary format; save it with"),
        (gzip.compress(b"RDX3\nX\n\0\0\0\3"), "write.csv"),
        (pickle.dumps(U), "np.save"),
        ("LabVIEW Measurement\t\nWriter_Version\t2\n***End_of_Header***\n0\t1.5\n", "LabVIEW.*CSV"),
        (gzip.compress(column(U).encode())[:-9], "cannot be unpacked"),
        ('{"u": [1.5, null, 2]}', "null"),
        ('{"u": [1, 2], "u": [3, 4]}', "twice"),
        ("[1] 1 2 3\n[7] 4 5 6", "line 2"),
        ("# x y type\n0 1 i\n1 0 u\n", "line 3.*undefined"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",  # gzip's hold the time
)
def test_a_refusal_names_the_format_or_the_fault(saved, content, words):
    with pytest.raises(lt.InputError, match=words):
        lt.read_initial(saved(content))


def test_unpacking_has_a_limit(saved, monkeypatch):
    monkeypatch.setattr(unpacking, "MOST_BYTES", 2**20)
    with pytest.raises(lt.InputError, match="more than the limit"):
        lt.read_initial(saved(gzip.compress(b"1\n" * 2**20)))
