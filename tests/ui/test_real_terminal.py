import re
import signal

import numpy as np
import pytest
from terminal import Terminal

import lattice_tui as lt


@pytest.mark.parametrize("ending", ["hang-up", "SIGTERM"])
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
