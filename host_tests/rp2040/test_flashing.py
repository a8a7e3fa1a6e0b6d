"""`headtx flash` with the whole firmware, through real mpremote and the boot loader's drive."""

import functools
import io
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest
from click.testing import CliRunner

from headtx import VERSION
from headtx.settings import record
from headtx.settings.values import Settings
from headtx_tools.cli import main
from headtx_tools.commands import flash as flash_command
from headtx_tools.install import backups, image, pico_flash, uf2
from headtx_tools.install.upgrade import upgrade
from host_tests.kit import altered, is_alarm, ma_for
from host_tests.rp2040.desk import Desk, cut_short, own_pc, whole  # noqa: F401
from host_tests.rp2040.running import Board, flash_with

pytestmark = [pytest.mark.rp2040, pytest.mark.long]

RELEASE = "b0e37ed"
CHECKOUT = Path(__file__).parents[2]
UP_TO_200 = {record.FILE: record.encode(Settings().changed({"output.upper": "200"}))}


@pytest.fixture(autouse=True)
def _patience_for_the_emulator(monkeypatch):
    monkeypatch.setattr(flash_command, "upgrade", functools.partial(upgrade, patience_s=600))


@pytest.fixture(scope="module")
def release_files(tmp_path_factory):
    """As the release's own `headtx build` makes them."""
    folder = tmp_path_factory.mktemp("release")
    try:
        archive = subprocess.run(["git", "archive", RELEASE], cwd=CHECKOUT, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"needs commit {RELEASE} in the checkout's history")
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder)
    code = "import sys; sys.path[:0] = ['tools', 'firmware']; from headtx_tools.cli import main; main(['build'])"
    subprocess.run([sys.executable, "-c", code], cwd=folder, check=True, capture_output=True)
    tree = folder / "build" / "pico"
    files = {path.relative_to(tree).as_posix(): path.read_bytes() for path in tree.rglob("*.*")}
    assert "headtx/lazy.mpy" in files
    return files


def stock_with(files):
    return pico_flash.lay_out(uf2.decode(image.load()), files)


def flash(folder, contents, copies=()):
    """Returns what it printed, and the board as it was before and after its restart."""
    boards = []

    def power_on(contents):
        boards.append(Board(contents, celsius=60))
        return boards[-1].pico

    desk = Desk(folder, contents, power_on, copies)
    with desk.connected() as port:
        result = CliRunner().invoke(main, ["--port", port, "flash"])
    assert f"headtx {VERSION} for pico is running" in result.output
    return result.output, boards[0], boards[-1]


def measures(board, upper):
    board.wait_for_a_value()
    return board.loop_ma == pytest.approx(ma_for(60, upper=upper), abs=0.005)


def test_a_board_with_only_micropython_becomes_a_transmitter(tmp_path):
    _, _, board = flash(tmp_path, uf2.decode(image.load()))
    assert measures(board, upper=100)


def test_the_release_is_upgraded_and_keeps_its_settings_trims_and_logs(tmp_path, release_files):
    kept = CHECKOUT / "host_tests/data/formats/flash-1"
    data = {
        name: (kept / name).read_bytes() for name in ("settings.dat", "calibration.dat", "events0.log", "events1.log")
    }
    said, old, new = flash(tmp_path, stock_with(release_files | data))
    assert "Stopping headtx 0.1.0" in said
    assert is_alarm(old.loop_ma)
    assert new.ask("get output.upper")["settings"] == {"output.upper": 392}
    assert "memory" not in str(new.ask("read"))
    [backup] = backups.home().glob("backups/*/*")
    for files in (pico_flash.read_files(new.pico.flash()), {path.name: path.read_bytes() for path in backup.iterdir()}):
        assert [name for name in data if not files[name].startswith(data[name])] == []
        assert not [path for path in files if path.endswith("py")]


@pytest.mark.parametrize(("settings", "upper"), [(UP_TO_200, 200), ({}, 100)], ids=["configured", "never configured"])
def test_the_upgrade_uf2_by_hand_runs_none_of_the_releases_files(release_files, settings, upper):
    damaged = dict.fromkeys(release_files, b"raise SystemExit")
    board = Board(whole(uf2.encode(flash_with(altered())[:0xA0000]), stock_with(damaged | settings)), celsius=60)
    assert measures(board, upper)


def test_a_copy_that_is_cut_short_is_made_again_and_the_settings_stay(tmp_path):
    old = flash_with(altered(("headtx/__init__.py", VERSION, "0.0.1")), UP_TO_200)
    said, _, board = flash(tmp_path, old, [cut_short])
    assert "Stopping headtx 0.0.1" in said
    assert said.count("Copying") == 2
    assert measures(board, upper=200)
