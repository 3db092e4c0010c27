import re
import signal
import time

import numpy as np
import pytest
from terminal import Terminal

import lattice_tui as lt


@pytest.mark.parametrize("ending", ["hang-up", "SIGTERM"])
@pytest.mark.slow
def test_a_cut_off_session_keeps_its_run(tmp_path, ending):
    with Terminal("", tmp_path) as ui:
        ui.wait_for("ready")
        ui.type(" ")
        ui.wait_for("running")
        ui.listen(0.5)
        if ending == "hang-up":
            ui.hang_up()
        else:
            ui.process.send_signal(signal.SIGTERM)
            ui.wait_for("The run was saved")
        assert ui.process.wait(20) == 130
    (saved,) = tmp_path.glob("lattice-tui/rescued-*.h5")
    assert np.array_equal(lt.resume(lt.load(saved)).u, lt.simulate(lt.Riemann(1, 0.5), 1000).u)
    with Terminal("", tmp_path) as ui:
        ui.wait_for("The last session was cut off")
        ui.type("q")
        ui.seconds_until(str(saved))
        assert ui.process.wait(20) == 0


@pytest.mark.slow
def test_ascii_with_no_colour_and_silence_when_idle(tmp_path):
    with Terminal("view --preset blow-up", tmp_path, LANG="de_DE.ISO-8859-1", NO_COLOR="1") as ui:
        ui.wait_for("ready")
        ui.type("f ")
        ui.wait_for("BLOW-UP")
        ui.type("v?")
        ui.wait_for("Zoom in")
        while ui.listen(1):
            pass
        assert ui.listen(1.5) == 0
        assert ui.received.isascii()
        assert not re.search(rb"\x1b\[[\d;]*(?<!\d)[34][0-8][;m]", ui.received)


def test_with_no_terminal_it_points_to_run(cli):
    status, _, error = cli("")
    assert status == 2
    assert "lattice-tui run" in error


@pytest.mark.parametrize("pause", [0, 0.03])
@pytest.mark.slow
def test_keys_act_in_the_order_typed_whatever_their_timing(tmp_path, pause):
    random, keys, wanted = np.random.default_rng(5), [], {}
    for index in range(4):
        level, t_end = random.integers(1, 99) / 100, int(random.integers(20, 60))
        keys += [*random.choice(list("1234vdy0"), 3), *f"e{level}\t{t_end}\r", *f"xrun{index}.h5\r"]
        wanted[f"run{index}.h5"] = (level, t_end)
    with Terminal("", tmp_path) as ui:
        ui.wait_for("ready")
        for part in keys if pause else ["".join(keys)]:
            ui.type(part)
            ui.listen(pause)
        ui.type("q")
        deadline = time.monotonic() + 60
        while ui.process.poll() is None:
            ui.listen(0.1)
            assert time.monotonic() < deadline, ui.text
    specs = {name: lt.load(tmp_path / name).spec for name in wanted}
    assert {name: (spec.initial.u_plus, spec.t_end) for name, spec in specs.items()} == wanted


@pytest.mark.slow
def test_a_terminal_that_has_sixel_gets_the_figure(tmp_path):
    with Terminal("view --preset dsw --t-end 20", tmp_path) as ui:
        ui.wait_for("ready")
        ui.type("f ")
        ui.wait_for("done")
        ui.type("e\x1bi")  # Escape and the next key arrive together
        deadline, answered = time.monotonic() + 30, False
        while b"Any key goes back" not in ui.received:
            ui.listen(0.005)
            assert time.monotonic() < deadline
            if not answered and (answered := b"\x1b[c" in ui.received):
                ui.type("\x1b[?62;4c")
        assert re.search(rb"\x1bP[\d;]*q", ui.received)
        ui.type("\x03")
        ui.listen(1)
        ui.type("q")
        ui.listen(1)
        assert ui.process.wait(20) == 0


@pytest.mark.slow
def test_escape_and_a_digit_in_one_burst(tmp_path):
    with Terminal("", tmp_path) as ui:
        ui.wait_for("ready")
        ui.type("fe\x1b7")
        ui.wait_for("BLOW-UP")
