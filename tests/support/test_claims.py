import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import lattice_tui as lt
from lattice_tui.support.claims import Claim, is_claimed, replacing


def test_only_one_of_many_holds_a_claim(tmp_path):
    holders, most = [], []

    def contend(number):
        try:
            with Claim(tmp_path / "a"):
                holders.append(number)
                time.sleep(0.01)
                most.append(len(holders))
                holders.remove(number)
        except lt.InputError as error:
            assert "another run is writing" in str(error)

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(contend, range(30)))
    assert set(most) == {1}
    assert list(tmp_path.iterdir()) == []


def test_the_next_write_clears_up_after_a_kill(tmp_path):
    code = "import os, pathlib; from lattice_tui.support.claims import Claim\n"
    code += "with Claim(pathlib.Path('a')) as claim: claim.draft.touch(); os.kill(os.getpid(), 9)"
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path)
    (tmp_path / ".b.0123abcd.part").touch()
    assert len(list(tmp_path.iterdir())) == 3
    assert not is_claimed(tmp_path / "a")
    with replacing(tmp_path / "b") as draft:
        draft.touch()
    assert [path.name for path in tmp_path.iterdir()] == ["b"]


def test_a_job_on_another_machine_holds_its_claim_while_its_heart_beats(tmp_path):
    lock = tmp_path / ".a.00000000-1-1-00000000.lock"
    lock.touch()
    with pytest.raises(lt.InputError, match="another machine"), Claim(tmp_path / "a"):
        pass
    os.utime(lock, (0, time.time() - 60))
    with Claim(tmp_path / "a"):
        assert not lock.exists()


def test_a_read_only_file_is_not_replaced(cli, tmp_path):
    cli("run --preset dsw --t-end 1 --out a.h5")
    (tmp_path / "a.csv").write_text("mine")
    for path in tmp_path.iterdir():
        path.chmod(0o444)
    for command in ("resume a.h5 --t-end 2", "sweep --preset dsw --out a.csv --force"):
        assert "read-only" in cli(command).err
    assert (tmp_path / "a.csv").read_text() == "mine"
