"""The text reader may return the right values or raise InputError, and nothing else."""

import random
import warnings

import pytest

import lattice_tui as lt

TITLES = ["", "Initial data\n", "# made today\n", "Run 3, smooth\n\n", "% a remark\n"]
FORMATS = ["{!r}", "{:.6f}", "{:.8E}", "{:14.6e}"]
SLIPS = ["", "*******", "NaN", "#N/A", "1.O", "O.5", "1.5.2", "n/a", "--", "1e", "1+2i", "Infinity"]


def sample(rng, slip=None):
    """A file in some layout, its values, and its first site if it gives one."""
    form, first, count = rng.choice(FORMATS), rng.randint(-50, 50), rng.choice([4, 5, 8, 11, 31, 4001])
    cells = [form.format(rng.uniform(-3, 3)) for _ in range(count)]
    values = [float(cell) for cell in cells]
    if slip is not None:
        cells[rng.choice([0, 1, count - 2])] = slip or '""'
    mark = rng.choice([",", ";", "\t", " "])
    if mark == ";" and rng.random() < 0.5:
        cells = [cell.replace(".", ",") for cell in cells]
        layout = rng.choice(["row", "sites", "swapped"])
    else:
        layout = rng.choice(["column", "headed", "row", "sites", "swapped", "list", "wrapped"])
    numbered = list(enumerate(cells, first))
    text = {
        "column": "\n".join(cells),
        "headed": "\n".join(["u", *cells]),
        "row": mark.join(cells),
        "sites": rng.choice(["", f"n{mark}u\n"]) + "\n".join(f"{n}{mark}{cell}" for n, cell in numbered),
        "swapped": f"u{mark}n\n" + "\n".join(f"{cell}{mark}{n}" for n, cell in numbered),
        "list": "u = [" + ", ".join(cells) + "]",
        "wrapped": "\n".join(" " + " ".join(cells[k : k + 3]) for k in range(0, count, 3)),
    }[layout]
    text = (rng.choice(TITLES) + text + rng.choice(["", "\n"])).replace("\n", rng.choice(["\n", "\r\n"]))
    return text, values, first if layout in ("sites", "swapped") else -((count - 1) // 2)


@pytest.mark.slow
def test_good_files_are_read_and_slips_are_refused(tmp_path, trials):
    rng, path = random.Random(0), tmp_path / "data"
    for _ in range(trials(150, 10_000)):
        text, values, first = sample(rng)
        path.write_bytes(text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"])))
        profile = lt.read_initial(path)
        assert (profile.values.tolist(), profile.first_site) == (values, first), text[:300]
        text, _, _ = sample(rng, rng.choice(SLIPS))
        path.write_bytes(text.encode())
        with pytest.raises(lt.InputError):
            print(repr(text[:300]), lt.read_initial(path))


@pytest.mark.slow
def test_no_garbage_gives_another_error(tmp_path, trials):
    rng, path, refused = random.Random(1), tmp_path / "data", 0
    for _ in range(trials(600, 50_000)):
        letters = list(sample(rng)[0][:200])
        for _ in range(rng.randint(1, 6)):
            letters[rng.randrange(len(letters))] = rng.choice(
                [*"[]{}()*^/`,;.=#\"'e-0 \n", "", "# name: u\n# type: matrix\n"]
            )
        path.write_bytes("".join(letters).encode())
        for read in (lt.read_initial, lt.read_drive):
            try:
                with warnings.catch_warnings(action="ignore", category=lt.LatticeWarning):
                    read(path)
            except lt.InputError:
                refused += 1
    assert refused > 0
