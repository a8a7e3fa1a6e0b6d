"""`headtx flash` with the whole firmware, through real mpremote."""

import functools

import pytest
from click.testing import CliRunner

from headtx import VERSION
from headtx.settings import record
from headtx.settings.values import Settings
from headtx_tools import payload
from headtx_tools.cli import main
from headtx_tools.commands import flash as flash_command
from headtx_tools.install import image, pico_flash, uf2
from headtx_tools.install.chips import RP2040
from headtx_tools.install.tree import compile_tree
from headtx_tools.install.upgrade import upgrade
from host_tests.kit import altered, is_alarm, ma_for
from host_tests.rp2040.cable import plugged
from host_tests.rp2040.running import Board, flash_with

pytestmark = [pytest.mark.rp2040, pytest.mark.long]


@pytest.fixture(autouse=True)
def _patience_for_the_emulator(monkeypatch):
    monkeypatch.setattr(flash_command, "upgrade", functools.partial(upgrade, patience_s=600))


def flash(board, meddle=lambda data: data):
    with plugged(board.pico, meddle) as port:
        return CliRunner().invoke(main, ["--port", port, "flash"])


def holds_the_firmware(board):
    return compile_tree(payload.sources("pico"), RP2040).items() <= pico_flash.read_files(board.pico.flash()).items()


def test_a_board_with_only_micropython_becomes_a_transmitter():
    board = Board(uf2.decode(image.load()), celsius=60)
    result = flash(board)
    assert f"headtx {VERSION} for pico is running" in result.output
    assert holds_the_firmware(board)
    board.pico.power_cycle()
    powered = board.pico.now
    print(f"{len(board.pico.flash_writes)} flash operations; starts in {board.wait_for_a_value() - powered:.3f} s")
    assert board.loop_ma == pytest.approx(ma_for(60), abs=0.005)


def test_an_interrupted_upgrade_holds_the_alarm_and_a_second_one_restores_the_measurement_with_its_settings():
    old = altered(("headtx/__init__.py", VERSION, "0.0.1"))
    settings = record.encode(Settings().changed({"output.upper": "200"}))
    board = Board(flash_with(old, {record.FILE: settings, "headtx/retired.mpy": b""}), celsius=60)
    board.wait_for_a_value()

    def pull_cable(data):
        if b"main.new" in data:
            raise ConnectionError
        return data

    result = flash(board, pull_cable)
    assert result.exit_code == 2
    assert "Stopping headtx 0.0.1" in result.output
    assert "Run the same command again" in result.output
    interrupted = board.pico.now
    board.wait(10)
    board.pico.power_cycle()
    board.wait(10)
    assert all(map(is_alarm, board.currents_since(interrupted)))

    assert f"headtx {VERSION} for pico is running" in flash(board).output
    assert holds_the_firmware(board)
    assert board.pico.files()[record.FILE] == settings
    board.wait_for_a_value()
    assert board.loop_ma == pytest.approx(ma_for(60, upper=200), abs=0.005)
    assert [cause for _, cause in board.pico.restarts] == ["power"]
